//! JSON, for other software. It is thin: each route calls the action that the pages call.

mod alerts;
mod apps;
mod body;
mod gate;
mod history;
mod me;
mod money;
mod openapi;
mod prelude;
mod problem;
mod resellers;
mod resource;
mod roles;
mod services;
mod sources;
mod subscribers;
mod users;

pub use self::{
    gate::{Identity, identify},
    openapi::Operation,
    problem::{NO_VALID_TOKEN, problem, wrong_method},
};
use super::{
    authzen,
    router::{Route, get},
};

pub fn routes() -> Vec<Route> {
    let groups = [
        resource::routes::<users::Users>,
        resource::routes::<roles::Roles>,
        resource::routes::<resellers::Resellers>,
        resource::routes::<subscribers::Subscribers>,
        resource::routes::<services::Services>,
        resource::routes::<sources::Sources>,
        money::routes,
        history::routes,
        apps::routes,
        me::routes,
        alerts::routes,
    ];
    let documents = [
        get("/api/openapi.json", openapi::document),
        get("/.well-known/authzen-configuration", authzen::metadata),
    ];
    groups.into_iter().flat_map(|routes| routes()).chain(documents).collect()
}
