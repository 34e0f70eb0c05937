//! Once a change is acknowledged, the next answer obeys it: on each node, however busy it is.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use serde_json::json;

use super::client::{Answer, Client, bearing, may, token};
use super::company::{BEHIND_A_PROXY, company, forwarded};
use crate::support::Server;

/// Two nodes, each with a thread that keeps asking one question, and so keeps it in memory.
struct Cluster {
    nodes: [Server; 2],
    askers: [Client; 2],
    subject: &'static str,
    done: Arc<AtomicBool>,
    crowd: Vec<JoinHandle<()>>,
}

impl Cluster {
    fn asking_about(subject: &'static str, asker: impl FnOnce(&Server) -> Client) -> Self {
        let first = company();
        let (asker, second) =
            (asker(&first), Server::start(first.install.clone(), &BEHIND_A_PROXY));
        let (askers, done) = ([asker.at(&first), asker.at(&second)], Arc::<AtomicBool>::default());
        let keep_asking = |asker: Client| {
            let done = done.clone();
            thread::spawn(move || {
                while !done.load(Ordering::Relaxed) {
                    let status = asker.evaluate(may(subject, "maps.view")).status;
                    assert!([200, 401, 403].contains(&status), "{status}");
                }
            })
        };
        let crowd = askers.clone().map(keep_asking).into();
        Self { nodes: [first, second], askers, subject, done, crowd }
    }

    /// Enough connections to reach every worker of both nodes.
    fn everywhere(&self) -> Vec<&Client> {
        self.askers.iter().cycle().take(8).collect()
    }

    #[track_caller]
    fn answers(&self, decision: bool) {
        for asker in self.everywhere() {
            assert_eq!(asker.decision(may(self.subject, "maps.view")), decision);
        }
    }

    #[track_caller]
    fn turns_away(&self, status: u16) {
        for asker in self.everywhere() {
            asker.evaluate(may(self.subject, "maps.view")).expect(status);
        }
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.done.store(true, Ordering::Relaxed);
        let failures = self.crowd.drain(..).filter_map(|thread| thread.join().err()).count();
        assert!(failures == 0 || thread::panicking(), "a question in the background failed");
    }
}

#[test]
fn a_change_by_the_api_is_obeyed_at_once() {
    let cluster = Cluster::asking_about("zoe", |server| Client::of(server, "gateway"));
    let olga = Client::of(&cluster.nodes[1], "olga");
    let deny = json!([{ "permission": "maps.view", "state": "deny" }]);
    cluster.answers(true);
    for (path, field, revoked, restored) in [
        ("users/zoe", "roles", json!([]), json!(["Mapper"])),
        ("users/zoe", "overrides", deny, json!([])),
        ("users/zoe", "active", json!(false), json!(true)),
        ("roles/Mapper", "allow", json!([]), json!(["maps.view"])),
        ("resellers/Zenith", "group", json!("Reader"), json!(null)),
        ("resellers/Zenith", "active", json!(false), json!(true)),
    ] {
        for (value, decision) in [(revoked, false), (restored, true)] {
            olga.patch(&format!("/api/v1/{path}"), json!({ field: value })).json(200);
            cluster.answers(decision);
        }
    }
    olga.patch("/api/v1/users/zoe", json!({ "username": "zoey" })).json(200);
    cluster.answers(false);
    olga.post("/api/v1/users", json!({ "username": "zoe", "type": "admin" })).json(201);
    cluster.answers(true);
    olga.delete("/api/v1/users/zoe").expect(204);
    cluster.answers(false);
}

#[test]
fn a_change_by_the_command_line_is_obeyed_at_once() {
    let cluster = Cluster::asking_about("sam", |server| Client::of(server, "gateway"));
    cluster.answers(true);
    for (policy, decision) in [
        ("users = [{ username = 'sam', roles = [] }]", false),
        (
            "users = [{ username = 'sam', overrides = [{ permission = 'maps.view', state = 'allow' }] }]",
            true,
        ),
        ("users = [{ username = 'sam', overrides = [] }]", false),
        ("users = [{ username = 'sam', roles = ['Mapper'] }]", true),
        ("apps = [{ id = 'noc', permissions = [] }]", false),
    ] {
        cluster.nodes[0].apply(policy);
        cluster.answers(decision);
    }
}

#[test]
fn a_change_on_a_page_is_obeyed_at_once() {
    let cluster = Cluster::asking_about("sam", |server| Client::of(server, "gateway"));
    let olga = cluster.nodes[0].sign_in("olga");
    let (sam, gateway) = (olga.path_of("/users", "sam"), olga.path_of("/users", "gateway"));
    cluster.answers(true);
    for (state, decision) in [("deny", false), ("allow", true)] {
        let form = olga.open(&format!("{sam}/permissions/new")).form("Save override");
        form.set("permission", "maps.view").set("state", state).submit().expect(303);
        cluster.answers(decision);
    }
    olga.open(&format!("{sam}/delete")).form("Delete sam").submit().expect(303);
    cluster.answers(false);

    let tokens = olga.open(&format!("{gateway}/sign-in"));
    let question = olga.open(&tokens.attributes("a[href*=tokens]", "href")[0]);
    question.form("Revoke token").submit().expect(303);
    cluster.turns_away(401);
}

#[test]
fn a_caller_is_turned_away_as_soon_as_it_loses_its_standing() {
    let cluster = Cluster::asking_about("amir", |server| {
        Client::of(server, "amir").with_header("x-forwarded-for", "192.0.2.7")
    });
    let acme = |field: &str| format!("resellers = [{{ name = 'Acme', {field} }}]");
    let amir = |field: &str| format!("users = [{{ username = 'amir', {field} }}]");
    cluster.answers(true);
    for (revocation, status, repair) in [
        (acme("allowed_ips = ['198.51.100.0/24']"), 403, acme("allowed_ips = ['192.0.2.0/24']")),
        (amir("roles = ['Mapper']"), 403, amir("roles = ['Mapper', 'Asker']")),
        (amir("active = false"), 401, amir("active = true")),
        (acme("active = false"), 401, acme("active = true")),
    ] {
        cluster.nodes[0].apply(&revocation);
        cluster.turns_away(status);
        cluster.nodes[0].apply(&repair);
        cluster.answers(true);
    }
}

#[test]
fn a_move_to_another_chain_takes_its_accounts_out_of_the_callers_scope() {
    let cluster = Cluster::asking_about("amir", |server| {
        server.apply("users = [{ username = 'ada', roles = ['Asker'] }]");
        Client::of(server, "ada")
    });
    cluster.answers(true);
    cluster.nodes[0].apply("resellers = [{ name = 'Acme', admin = 'bea' }]");
    cluster.answers(false);
}

#[test]
fn forward_auth_on_a_second_node_obeys_at_once() {
    let first = company();
    let second = Server::start(first.install.clone(), &BEHIND_A_PROXY);
    let by_cookie = Client(first.sign_in("sam")).at(&second).0;
    let by_token = bearing(&second.visitor(), &token(&first, "sam", &[]));
    let olga = Client::of(&first, "olga");
    for (roles, status) in [(json!(["Mapper"]), 200), (json!([]), 403), (json!(["Mapper"]), 200)] {
        olga.patch("/api/v1/users/sam", json!({ "roles": roles })).json(200);
        for sam in [&by_cookie, &by_token].repeat(4) {
            forwarded(sam, "GET", "/maps").get("/auth/forward/noc").expect(status);
        }
    }
}
