//! One decision from names, in process: the panel's own `access` module against Cedar.
//!
//! Usage: `in-process POLICY.json`, a policy file whose roles have only `allow` lists.

#[allow(dead_code, unused_imports, reason = "only the decision is measured")]
#[path = "../../src/access/mod.rs"]
mod access;
#[allow(dead_code, unused_imports, reason = "only the decision is measured")]
#[path = "../../src/domain/mod.rs"]
mod domain;

use std::{collections::HashSet, hint::black_box, sync::Arc, time::Instant};

use access::{
    Account, App, Assignment, Audience, Catalog, Directory, Effect, Permission, Question, Role,
    Rules, State, Tenant,
};
use cedar_policy::{
    Authorizer, Context, Decision, Entities, Entity, EntityId, EntityTypeName, EntityUid,
    PolicySet, Request,
};
use domain::{AccountId, AccountType, PermissionId, RoleId, Timestamp};
use serde::Deserialize;

const QUESTIONS: usize = 20_000;
/// Cedar is asked only so many of them each round, or a round would take minutes.
const CEDAR_QUESTIONS: usize = 2_000;
const ROUNDS: usize = 5;

#[derive(Clone, Deserialize)]
struct Policy {
    roles: Vec<RoleEntry>,
    users: Vec<UserEntry>,
}

#[derive(Clone, Deserialize)]
struct RoleEntry {
    name: String,
    allow: Vec<String>,
}

#[derive(Clone, Deserialize)]
struct UserEntry {
    username: String,
    roles: Vec<String>,
}

impl Policy {
    fn codes(&self) -> Vec<&str> {
        let mut codes: Vec<&str> =
            self.roles.iter().flat_map(|role| &role.allow).map(String::as_str).collect();
        codes.sort_unstable();
        codes.dedup();
        codes
    }

    /// Each role ten times over, with the users spread across the copies. No answer changes.
    fn with_ten_times_the_roles(&self) -> Self {
        let copy = |number: usize| {
            self.roles.iter().map(move |role| RoleEntry {
                name: format!("{}-{number}", role.name),
                ..role.clone()
            })
        };
        let spread = |(index, user): (usize, &UserEntry)| UserEntry {
            username: user.username.clone(),
            roles: user.roles.iter().map(|role| format!("{role}-{}", index % 10)).collect(),
        };
        Self {
            roles: (0..10).flat_map(copy).collect(),
            users: self.users.iter().enumerate().map(spread).collect(),
        }
    }

    /// Every other one is about a permission that the user holds.
    fn questions(&self) -> Vec<(String, String)> {
        let (codes, mut seed) = (self.codes(), 1_u64);
        let mut below = |bound: usize| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (seed >> 33) as usize % bound
        };
        let question = |number: usize| {
            let user = &self.users[below(self.users.len())];
            let held =
                user.roles.get(below(user.roles.len().max(1))).filter(|_| number.is_multiple_of(2));
            let code = match held.and_then(|name| self.roles.iter().find(|role| role.name == *name))
            {
                Some(role) => &role.allow[below(role.allow.len())],
                None => codes[below(codes.len())],
            };
            (user.username.clone(), code.to_owned())
        };
        (0..QUESTIONS).map(question).collect()
    }
}

/// Holds accounts and rules as the server's memory does.
fn portreeve(policy: &Policy) -> impl Fn(&str, &str) -> bool + use<> {
    let permission = |(code, id): (&str, i64)| Permission {
        chain: None,
        paid_only: false,
        group: String::new(),
        id: PermissionId(id),
        app: "app".into(),
        code: code.into(),
        title: code.into(),
        description: String::new(),
        category: String::new(),
        page: None,
        independent: false,
        effect: Effect::Write,
        audience: Audience::Everyone,
        per_source: false,
        widens: None,
        default_for: Vec::new(),
        routes: Vec::new(),
        position: id,
        retired: false,
    };
    let app = App {
        id: "app".into(),
        name: "App".into(),
        hosts: Vec::new(),
        send_profile: false,
        registered_by: None,
        chain: None,
    };
    let catalog =
        Catalog::new(vec![app], policy.codes().into_iter().zip(1..).map(permission).collect());
    let (mut roles, mut accounts) = (Directory::<RoleId, Role>::default(), Directory::default());
    for (entry, id) in policy.roles.iter().zip(1..) {
        let (name, (title, description, allow, deny)) = (entry.name.clone(), Default::default());
        let mut role = Role {
            id: RoleId(id),
            name,
            title,
            description,
            builtin: None,
            tenant: Tenant::Root,
            version: 1,
            allow,
            deny,
        };
        entry
            .allow
            .iter()
            .filter_map(|code| catalog.find(code))
            .for_each(|it| role.set(it.id, State::Allow));
        roles.insert(role.id, entry.name.clone(), role);
    }
    for (entry, id) in policy.users.iter().zip(1..) {
        let assignments = entry
            .roles
            .iter()
            .filter_map(|name| roles.find(name))
            .map(|role| Assignment::permanent(role.id))
            .collect();
        let account = Account {
            assignments,
            ..Account::bare(AccountId(id), &entry.username, AccountType::Support)
        };
        accounts.insert(account.id, entry.username.clone(), Arc::new(account));
    }
    let (rules, at) = (
        Rules { catalog: Arc::new(catalog), roles: Arc::new(roles), ..Rules::default() },
        Timestamp::now(),
    );
    move |user, permission| {
        let account = accounts.find(user).map(Arc::as_ref);
        Question { account, permission, source: None, owner: None, at }.reason(&rules).allows()
    }
}

/// One policy a role.
fn cedar(policy: &Policy) -> impl Fn(&str, &str) -> bool + use<> {
    let [user_type, role_type, action_type, app_type] =
        ["User", "Role", "Action", "App"].map(|it| it.parse::<EntityTypeName>().expect("a type"));
    let uid = |kind: &EntityTypeName, id: &str| {
        EntityUid::from_type_name_and_id(kind.clone(), EntityId::new(id))
    };
    let permit = |role: &RoleEntry| {
        let actions: Vec<String> =
            role.allow.iter().map(|code| format!("Action::{code:?}")).collect();
        format!(
            "permit(principal in Role::{:?}, action in [{}], resource);\n",
            role.name,
            actions.join(", ")
        )
    };
    let policies: PolicySet =
        policy.roles.iter().map(permit).collect::<String>().parse().expect("valid policies");
    let entity = |user: &UserEntry| {
        let roles: HashSet<EntityUid> =
            user.roles.iter().map(|role| uid(&role_type, role)).collect();
        Entity::new_no_attrs(uid(&user_type, &user.username), roles)
    };
    let entities =
        Entities::from_entities(policy.users.iter().map(entity), None).expect("valid entities");
    let (authorizer, resource) = (Authorizer::new(), uid(&app_type, "app"));
    move |user, code| {
        let request = Request::new(
            uid(&user_type, user),
            uid(&action_type, code),
            resource.clone(),
            Context::empty(),
            None,
        )
        .expect("a request");
        authorizer.is_authorized(&request, &policies, &entities).decision() == Decision::Allow
    }
}

fn nanoseconds_each(
    decide: &impl Fn(&str, &str) -> bool,
    questions: &[(String, String)],
    passes: usize,
) -> f64 {
    let start = Instant::now();
    for (user, code) in questions.iter().cycle().take(questions.len() * passes) {
        black_box(decide(black_box(user), black_box(code)));
    }
    start.elapsed().as_nanos() as f64 / (questions.len() * passes) as f64
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the path of a policy file in JSON")?;
    let policy: Policy = serde_json::from_slice(&std::fs::read(path)?)?;
    let (questions, ours, ours_larger, theirs) = (
        policy.questions(),
        portreeve(&policy),
        portreeve(&policy.with_ten_times_the_roles()),
        cedar(&policy),
    );
    for (user, code) in &questions {
        assert_eq!(
            [ours(user, code), ours_larger(user, code)],
            [theirs(user, code); 2],
            "{user} {code}"
        );
    }
    let allowed = questions.iter().filter(|(user, code)| ours(user, code)).count();
    println!(
        "{} users, {} roles: the same answers to {QUESTIONS} questions, {allowed} of them allowed",
        policy.users.len(),
        policy.roles.len()
    );
    let round = |_| {
        [
            nanoseconds_each(&ours, &questions, 50),
            nanoseconds_each(&ours_larger, &questions, 50),
            nanoseconds_each(&theirs, &questions[..CEDAR_QUESTIONS], 1),
        ]
    };
    let rounds: Vec<[f64; 3]> = (0..ROUNDS).map(round).collect();
    let [plain, larger, peer] = [0, 1, 2].map(|column| {
        let mut times: Vec<f64> = rounds.iter().map(|round| round[column]).collect();
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    });
    println!("Cedar {}: {:.1} µs a decision", cedar_policy::get_sdk_version(), peer / 1000.0);
    println!("Portreeve: {plain:.0} ns, {:.0} times as fast", peer / plain);
    println!(
        "Portreeve with ten times the roles: {larger:.0} ns, {:.2} times as long",
        larger / plain
    );
    Ok(())
}
