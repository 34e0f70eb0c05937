//! The JSON API. It is a thin layer: each route calls the same action as the pages do.

mod alerts;
mod apps;
mod body;
mod gate;
mod history;
mod me;
mod money;
mod network;
pub(super) mod openapi;
mod prelude;
mod problem;
mod requests;
mod reseller_money;
mod resellers;
mod resource;
mod roles;
mod services;
mod sources;
mod subscribers;
mod users;

pub use self::gate::{Identity, identify};
pub use self::problem::{problem, wrong_method};
use super::route::Route;

pub fn routes() -> Vec<Route> {
    let groups = [
        resource::routes::<users::Users>,
        resource::routes::<roles::Roles>,
        resource::routes::<resellers::Resellers>,
        resource::routes::<subscribers::Subscribers>,
        resource::routes::<services::Services>,
        resource::routes::<sources::Sources>,
        resource::routes::<network::Routers>,
        network::routes,
        money::routes,
        reseller_money::routes,
        history::routes,
        apps::routes,
        me::routes,
        alerts::routes,
        requests::routes,
    ];

    groups.into_iter().flat_map(|routes| routes()).collect()
}
