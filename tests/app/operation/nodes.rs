//! Several processes on one database. What they obey, and races for money, are tested with those subjects.

use std::sync::Arc;
use std::thread;

use super::released;
use crate::sign_in::stored::column;
use crate::support::{Install, Server};

fn start_at_once(install: Install) -> Vec<Server> {
    let install = Arc::new(install);
    let nodes: Vec<Server> = thread::scope(|scope| {
        let starting = [(); 3].map(|()| scope.spawn(|| Server::start(install.clone(), &[])));
        starting.into_iter().map(|it| it.join().unwrap()).collect()
    });
    for node in &nodes {
        node.visitor().open("/healthz");
        assert!(!node.log().contains("ERROR"), "{}", node.log());
    }
    install.ok(&["audit", "verify"]);
    nodes
}

/// What starting has written.
fn installed(install: &Install) -> [Vec<String>; 4] {
    [
        column(install, "CAST(version AS TEXT)", "__diesel_schema_migrations"),
        column(install, "action || ' ' || target_name", "audit"),
        column(install, "code", "permissions"),
        column(install, "CAST(id AS TEXT)", "push_key"),
    ]
}

#[test]
fn nodes_that_start_at_once_on_an_empty_database_set_it_up_once() {
    let (nodes, alone) = (start_at_once(Install::new()), Server::start(Install::new(), &[]));
    assert_eq!(installed(&nodes[0]), installed(&alone));

    // A link from one, a form from the next and a session on the third: nothing is sticky.
    let log = nodes[0].log();
    let link = log.lines().find_map(|line| line.strip_prefix(&nodes[0].url)).unwrap();
    let mut form = nodes[1].visitor().open(link).form("Create and sign in");
    form.browser.url.clone_from(&nodes[2].url);
    let mut root =
        form.set("username", "olga").set("password", crate::support::PASSWORD).submit().browser;
    root.url.clone_from(&nodes[0].url);
    root.open("/users").shows("olga");
}

#[test]
fn nodes_that_start_at_once_on_an_older_database_migrate_it_once() {
    let nodes = start_at_once(released::load(Install::new()));
    let alone = Server::start(released::load(Install::new()), &[]);
    assert_eq!(installed(&nodes[0]), installed(&alone));
    released::assert_whole(nodes[0].install.clone());
}
