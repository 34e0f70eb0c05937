//! Routes are data: the server, the sidebar and the test that tries every route share this table.

use std::{future::ready, sync::LazyLock};

use actix_web::{HttpRequest, HttpResponse, http::Method, middleware::Compress, web};

use super::{
    Site, api,
    auth::guard::{Access, Admitted, Gate, SignedIn},
    authzen, forward_auth,
    http::{
        assets,
        context::Visit,
        limits::{BodyLimit, ORDINARY_BODY},
        reply::Reply,
    },
    pages,
};
use crate::actions::{Actor, Error, Result};

static ROUTES: LazyLock<Vec<Route>> = LazyLock::new(|| {
    [pages::routes(), api::routes(), forward_auth::routes()].into_iter().flatten().collect()
});

type Handler<G> = fn(&G) -> Result<Reply>;

pub struct Route {
    methods: Vec<Method>,
    pub path: &'static str,
    access: Access,
    body_limit: usize,
    pub menu: Option<MenuEntry>,
    operation: Option<api::Operation>,
    service: Box<dyn Fn() -> actix_web::Route + Send + Sync>,
}

pub struct MenuEntry {
    pub group: &'static str,
    pub label: &'static str,
    pub icon: &'static str,
    /// Beyond what the route's guard asks.
    only_for: fn(&Actor) -> bool,
}

pub fn get<G: Gate>(path: &'static str, handler: Handler<G>) -> Route {
    route(&[Method::GET], path, handler)
}

pub fn post<G: Gate>(path: &'static str, handler: Handler<G>) -> Route {
    route(&[Method::POST], path, handler)
}

/// One handler that shows a form and takes it.
pub fn form<G: Gate>(path: &'static str, handler: Handler<G>) -> Route {
    route(&[Method::GET, Method::POST], path, handler)
}

pub fn with_method<G: Gate>(method: Method, path: &'static str, handler: Handler<G>) -> Route {
    // A form's CSRF token is checked on POST, so no other change may come with a cookie.
    const { assert!(G::TAKES_JSON) };
    route(&[method], path, handler)
}

fn route<G: Gate>(methods: &[Method], path: &'static str, handler: Handler<G>) -> Route {
    Route {
        methods: methods.into(),
        path,
        access: G::access(),
        body_limit: G::LARGEST_BODY,
        menu: None,
        operation: None,
        service: Box::new(move || service(handler)),
    }
}

/// Handlers run on blocking threads, where diesel and argon2 hold up no other request.
fn service<G: Gate>(handler: Handler<G>) -> actix_web::Route {
    web::to(move |Admitted(gate): Admitted<G>, request: HttpRequest| async move {
        let handle =
            move || (handler(&gate).unwrap_or_else(|error| gate.failure(error.into())), gate);
        web::block(handle).await.map(|(reply, gate)| reply.finish(gate.visit(), &request))
    })
}

impl Route {
    /// Puts it in the OpenAPI document.
    pub fn documented(self, operation: api::Operation) -> Self {
        Self { operation: Some(operation), ..self }
    }

    /// For a route whose body may be larger than an ordinary form.
    pub fn with_body_limit(self, body_limit: usize) -> Self {
        Self { body_limit, ..self }
    }

    fn need(&self) -> String {
        match &self.access {
            Access::Public => "(public)".into(),
            Access::Session => "(session)".into(),
            Access::SignedIn => "(signed in)".into(),
            Access::OwnAccount => "(own account)".into(),
            Access::AnyOf(codes) => codes.join(" or "),
            Access::Token(codes) => format!("(token) {}", codes.join(" or ")).trim_end().into(),
            Access::Caller(codes) => {
                format!("(session or token) {}", codes.join(" or ")).trim_end().into()
            }
        }
    }

    pub fn in_menu(self, group: &'static str, label: &'static str, icon: &'static str) -> Self {
        Self { menu: Some(MenuEntry { group, label, icon, only_for: |_| true }), ..self }
    }

    pub fn listed_only_for(self, only_for: fn(&Actor) -> bool) -> Self {
        Self { menu: self.menu.map(|entry| MenuEntry { only_for, ..entry }), ..self }
    }
}

/// The sidebar's entries that `actor` may open.
pub fn menu(actor: &Actor) -> impl Iterator<Item = (&'static str, &'static MenuEntry)> {
    let opens = |route: &&Route| match &route.access {
        Access::AnyOf(codes) => codes.iter().any(|code| actor.can_code(code)),
        _ => true,
    };
    let listed = ROUTES.iter().filter(|route| route.menu.is_some()).filter(opens);
    listed.filter_map(|route| {
        Some((route.path, route.menu.as_ref().filter(|entry| (entry.only_for)(actor))?))
    })
}

/// Each with its method, path and need.
pub fn operations()
-> impl Iterator<Item = (&'static Method, &'static str, String, &'static api::Operation)> {
    ROUTES.iter().filter_map(|route| {
        Some((route.methods.first()?, route.path, route.need(), route.operation.as_ref()?))
    })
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
                ready(api::wrong_method(&allowed).finish(&Visit::of(&request), &request))
            };
            resource = resource.default_service(web::to(refuse));
        }
        config.service(resource);
    }
    config.service(web::scope("/api").default_service(web::to(
        |request: HttpRequest| async move {
            api::problem(Error::NotFound.into()).finish(&Visit::of(&request), &request)
        },
    )));
}

pub fn fallback() -> actix_web::Route {
    service(|_: &SignedIn| Err(Error::NotFound))
}

const SESSIONLESS: [&str; 2] = ["/healthz", "/static/{hash}/{name}"];

/// Pages are not compressed: they mix secrets with what a visitor typed, which would leak by length.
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

/// Method, path and need, separated by tabs.
pub fn route_table() -> Vec<String> {
    let lines = ROUTES.iter().flat_map(|route| {
        route.methods.iter().map(|method| format!("{method}\t{}\t{}", route.path, route.need()))
    });
    SESSIONLESS
        .iter()
        .map(|path| format!("GET\t{path}\t(public)"))
        .chain(lines)
        .chain(authzen::route_table())
        .collect()
}
