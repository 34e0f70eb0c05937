//! The most that actix-web can do on this machine: parse the same JSON, and answer a constant.

use actix_web::{App, HttpServer, web};
use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
struct Entity {
    id: String,
}

#[derive(Deserialize)]
struct Action {
    name: String,
}

#[derive(Deserialize)]
struct Request {
    subject: Entity,
    action: Action,
    resource: Entity,
}

#[derive(Serialize)]
struct Answer {
    decision: bool,
}

async fn evaluate(request: web::Json<Request>) -> web::Json<Answer> {
    let parts = [&request.subject.id, &request.action.name, &request.resource.id];
    web::Json(Answer { decision: parts.iter().all(|part| !part.is_empty()) })
}

fn main() -> std::io::Result<()> {
    let address = std::env::args().nth(1).expect("the address to listen on");
    let app = || App::new().route("/access/v1/evaluation", web::post().to(evaluate));
    actix_web::rt::System::new()
        .block_on(async { HttpServer::new(app).tcp_nodelay(true).bind(address)?.run().await })
}
