//! Routes are data: the server, the sidebar and the test that tries every route share this table.

use std::future::ready;
use std::sync::LazyLock;

use actix_web::http::Method;
use actix_web::middleware::Compress;
use actix_web::{HttpRequest, HttpResponse, web};

use super::auth::guard::{Public, SignedIn};
use super::http::assets;
use super::http::context::RequestContext;
use super::http::limits::{BodyLimit, ORDINARY_BODY};
use super::http::menu::MenuEntry;
use super::http::reply::Reply;
use super::http::site::Site;
use super::route::{Route, get, service};
use super::{api, authzen, forward_auth, pages, radius};
use crate::actions::{Error, Result};

static ROUTES: LazyLock<Vec<Route>> = LazyLock::new(|| {
    let documents = vec![
        get("/api/openapi.json", openapi_document),
        get("/.well-known/authzen-configuration", authzen::metadata),
    ];
    [pages::routes(), api::routes(), documents, forward_auth::routes()]
        .into_iter()
        .flatten()
        .collect()
});

pub fn menu() -> Vec<MenuEntry> {
    ROUTES.iter().filter_map(|route| route.menu.clone()).collect()
}

fn openapi_document(context: &Public) -> Result<Reply> {
    Ok(api::openapi::document(&context.site.config.public_url, &ROUTES))
}

pub fn mount_pages(config: &mut web::ServiceConfig) {
    let firsts = ROUTES
        .iter()
        .enumerate()
        .filter(|&(index, route)| ROUTES[..index].iter().all(|it| it.path != route.path));
    for (_, Route { path, .. }) in firsts {
        let limits =
            ROUTES.iter().filter(|route| route.path == *path).map(|route| route.body_limit);
        let limit = BodyLimit(limits.max().unwrap_or(ORDINARY_BODY));
        let (mut resource, mut allowed) = (web::resource(*path).app_data(limit), Vec::new());
        for route in ROUTES.iter().filter(|route| route.path == *path) {
            for method in route
                .methods
                .iter()
                .chain(route.methods.contains(&Method::GET).then_some(&Method::HEAD))
            {
                resource = resource.route((route.service)().method(method.clone()));
                allowed.push(method.as_str());
            }
        }
        if path.starts_with("/api/") {
            let allowed = allowed.join(", ");
            let refuse = move |request: HttpRequest| {
                ready(api::wrong_method(&allowed).finish(&RequestContext::of(&request), &request))
            };
            resource = resource.default_service(web::to(refuse));
        }
        config.service(resource);
    }
    config.service(web::scope("/api").default_service(web::to(
        |request: HttpRequest| async move {
            api::problem(Error::NotFound.into()).finish(&RequestContext::of(&request), &request)
        },
    )));
}

pub fn fallback() -> actix_web::Route {
    service(|_: &SignedIn| Err(Error::NotFound))
}

const SESSIONLESS: [&str; 2] = ["/healthz", "/static/{hash}/{name}"];

/// Mounts the health check and assets. Only assets are compressed: pages mix secrets with user
/// input, so their compressed length could leak the secrets (BREACH).
pub fn mount_sessionless(config: &mut web::ServiceConfig) {
    let [health_path, asset_path] = SESSIONLESS;
    config.service(web::resource(health_path).get(health).head(health));
    config.service(web::resource(asset_path).wrap(Compress::default()).get(assets::serve));
}

async fn health(site: web::Data<Site>) -> HttpResponse {
    match web::block(move || site.panel.rules()).await {
        Ok(Ok(_)) => HttpResponse::Ok().content_type("text/plain").body("ok\n"),
        _ => HttpResponse::ServiceUnavailable()
            .content_type("text/plain")
            .body("the database is unavailable\n"),
    }
}

/// Lists each route's method, path and required access, separated by tabs.
pub fn route_table() -> Vec<String> {
    let lines = ROUTES.iter().flat_map(|route| {
        route.methods.iter().map(|method| format!("{method}\t{}\t{}", route.path, route.need()))
    });
    SESSIONLESS
        .iter()
        .map(|path| format!("GET\t{path}\t(public)"))
        .chain(lines)
        .chain(authzen::route_table())
        .chain(radius::route_table())
        .collect()
}
