//! A route: its methods, path, guard and handler.

use actix_web::http::Method;
use actix_web::{HttpRequest, web};

use super::auth::guard::{Access, Admitted, Gate};
use super::http::menu::MenuEntry;
use super::http::reply::Reply;
use super::operation::Operation;
use crate::actions::{Actor, Result};

type Handler<G> = fn(&G) -> Result<Reply>;

pub struct Route {
    pub(super) methods: Vec<Method>,
    pub path: &'static str,
    access: Access,
    pub(super) body_limit: usize,
    pub menu: Option<MenuEntry>,
    pub(super) operation: Option<Operation>,
    pub(super) service: Box<dyn Fn() -> actix_web::Route + Send + Sync>,
}

pub fn get<G: Gate>(path: &'static str, handler: Handler<G>) -> Route {
    route(&[Method::GET], path, handler)
}

pub fn post<G: Gate>(path: &'static str, handler: Handler<G>) -> Route {
    route(&[Method::POST], path, handler)
}

/// A route whose handler both shows a form (GET) and processes it (POST).
pub fn form<G: Gate>(path: &'static str, handler: Handler<G>) -> Route {
    route(&[Method::GET, Method::POST], path, handler)
}

pub fn with_method<G: Gate>(method: Method, path: &'static str, handler: Handler<G>) -> Route {
    // The CSRF token is checked only on POST, so other methods must not accept cookies.
    const { assert!(G::TAKES_JSON) };
    route(&[method], path, handler)
}

pub(super) fn route<G: Gate>(methods: &[Method], path: &'static str, handler: Handler<G>) -> Route {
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

/// Runs the handler on a blocking thread, so that diesel and argon2 do not stall other requests.
pub(super) fn service<G: Gate>(handler: Handler<G>) -> actix_web::Route {
    web::to(move |Admitted(gate): Admitted<G>, request: HttpRequest| async move {
        let handle =
            move || (handler(&gate).unwrap_or_else(|error| gate.failure(error.into())), gate);
        web::block(handle).await.map(|(reply, gate)| reply.finish(gate.context(), &request))
    })
}

impl Route {
    /// Adds the route to the OpenAPI document.
    pub fn documented(self, operation: Operation) -> Self {
        Self { operation: Some(operation), ..self }
    }

    /// Sets the body limit, for a route that needs more than the default.
    pub fn with_body_limit(self, body_limit: usize) -> Self {
        Self { body_limit, ..self }
    }

    pub(super) fn need(&self) -> String {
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
        let codes = match &self.access {
            Access::AnyOf(codes) => codes.clone(),
            _ => Vec::new(),
        };
        let entry =
            MenuEntry { path: self.path, query: "", group, label, icon, codes, only_for: |_| true };
        Self { menu: Some(entry), ..self }
    }

    pub fn opening_on(self, query: &'static str) -> Self {
        Self { menu: self.menu.map(|entry| MenuEntry { query, ..entry }), ..self }
    }

    pub fn listed_only_for(self, only_for: fn(&Actor) -> bool) -> Self {
        Self { menu: self.menu.map(|entry| MenuEntry { only_for, ..entry }), ..self }
    }
}
