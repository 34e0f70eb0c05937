//! The OpenAPI document, made from the route table and from the types that the handlers use.

use serde_json::json;

use super::prelude::*;
use super::problem::ProblemDetails;
use crate::web::http::public_url::PublicUrl;
use crate::web::operation::schema;

pub fn document(public_url: &PublicUrl, routes: &[Route]) -> Reply {
    let mut paths = json!({});
    for route in routes {
        if let (Some(method), Some(operation)) = (route.methods.first(), &route.operation) {
            paths[route.path][method.as_str().to_lowercase()] =
                operation.describe(route.path, &route.need());
        }
    }
    let problem = json!({
        "description": "What went wrong.",
        "content": { "application/problem+json": { "schema": schema::<ProblemDetails>(true) } },
    });
    Reply::json(&json!({
        "openapi": "3.1.0",
        "info": { "title": "Portreeve", "version": env!("CARGO_PKG_VERSION") },
        "servers": [{ "url": public_url.join("") }],
        "security": [{ "token": [] }],
        "components": {
            "securitySchemes": { "token": { "type": "http", "scheme": "bearer" } },
            "responses": { "Problem": problem },
        },
        "paths": paths,
    }))
}
