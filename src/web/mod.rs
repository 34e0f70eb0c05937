//! The only actix and askama.

mod assets;
mod client_address;
mod errors;
mod field;
mod form;
mod guard;
mod headers;
mod listing;
mod pages;
mod params;
mod public_url;
mod reply;
mod review;
mod routes;
mod session;
mod viewer;
mod visit;

use std::{net::TcpListener, sync::Arc};

use actix_web::{App, HttpServer, middleware, web};
pub use public_url::PublicUrl;
pub use routes::route_table;

use crate::{actions::Panel, domain::IpList};

pub struct Config {
    pub public_url: PublicUrl,
    pub trusted_proxies: IpList,
}

/// What every worker shares.
pub struct Site {
    panel: Panel,
    config: Config,
}

impl Site {
    /// Cookies do not tell ports apart, so panels on one host need names of their own.
    fn cookie_name(&self, purpose: &str) -> String {
        format!("portreeve_{}_{purpose}", self.panel.database.instance)
    }
}

/// Serves until a signal arrives, and then finishes the requests in hand.
pub fn run(panel: Panel, listener: TcpListener, config: Config) -> std::io::Result<()> {
    let site = Arc::new(Site { panel, config });
    let address = listener.local_addr()?;
    let app = move || {
        let pages = web::scope("")
            .wrap(session::middleware(&site))
            .wrap(middleware::from_fn(errors::session_failures))
            .configure(routes::mount_pages)
            .default_service(routes::fallback());
        App::new()
            .app_data(web::Data::from(site.clone()))
            .wrap(headers::security(&site.config))
            .configure(routes::mount_sessionless)
            .service(pages)
    };
    actix_web::rt::System::new().block_on(async {
        let server = HttpServer::new(app).tcp_nodelay(true).listen(listener)?.run();
        eprintln!("Listening on http://{address}");
        server.await
    })
}
