//! One module for each group of pages. The sidebar lists them in the order of `routes`.

pub use self::sign_in::sso::CALLBACK as SSO_CALLBACK;

mod account;
pub mod audit;
mod banners;
mod catalog;
mod choices;
mod compare;
pub mod connections;
mod dashboard;
mod deliveries;
mod explanation;
mod impersonation;
mod inbox;
mod nas;
mod notifications;
mod past;
mod portal;
mod prelude;
pub mod reports;
mod requests;
mod resellers;
mod reviews;
mod roles;
mod router_password;
mod search;
mod services;
mod sessions;
mod settings;
mod sign_in;
mod sources;
mod spreadsheets;
mod subscribers;
mod traffic;
pub mod transactions;
mod tree;
mod users;

pub fn routes() -> Vec<crate::web::route::Route> {
    let groups = [
        spreadsheets::routes,
        dashboard::routes,
        portal::routes,
        inbox::routes,
        subscribers::routes,
        resellers::routes,
        services::routes,
        transactions::routes,
        reports::routes,
        banners::routes,
        connections::routes,
        nas::routes,
        users::routes,
        roles::routes,
        tree::routes,
        sources::routes,
        catalog::routes,
        requests::routes,
        reviews::routes,
        sessions::routes,
        deliveries::routes,
        audit::routes,
        settings::routes,
        compare::routes,
        search::routes,
        account::routes,
        notifications::routes,
        sign_in::routes,
        impersonation::routes,
        choices::routes,
    ];
    groups.into_iter().flat_map(|routes| routes()).collect()
}
