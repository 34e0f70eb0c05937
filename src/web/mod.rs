//! The only actix and askama.

mod api;
pub mod auth;
mod authzen;
mod forward_auth;
pub mod http;
pub mod middleware;
mod pages;
mod router;
#[cfg(test)]
mod tests;
pub mod ui;

use std::{net::TcpListener, sync::Arc};

use actix_web::{App, HttpServer, middleware::from_fn, web};

use self::{
    auth::{app_cookie, session},
    http::{activity, errors},
    middleware::{headers, latency},
};
pub use self::{http::public_url::PublicUrl, router::route_table};
use crate::{
    actions,
    actions::Panel,
    domain::{IpList, Moment},
};

pub struct Config {
    pub public_url: PublicUrl,
    pub trusted_proxies: IpList,
    pub cookie_domain: Option<String>,
}

/// What every worker shares.
pub struct Site {
    panel: Arc<Panel>,
    config: Config,

    activity: activity::Unwritten,
    replaced_sessions: session::Replaced,
}

/// For each worker. Well above the number that can be waiting for a password hash or for their turn
/// to write, so that neither a flood of sign-ins nor a locked database leaves none for reading.
const BLOCKING_THREADS: usize = 256;

/// How long the requests in hand may take once SIGTERM has come.
const DRAINING_SECONDS: u64 = 30;

/// A write at every use would make each answer wait for the disk.
const TOKEN_USE_NOTED_EVERY_SECONDS: i64 = 60;

impl Site {
    fn note_token_use(self: &Arc<Self>, id: i64, last_noted: Option<Moment>) {
        if last_noted.is_none_or(|last| Moment::now().0 - last.0 >= TOKEN_USE_NOTED_EVERY_SECONDS) {
            activity::note(self, activity::Of::Token(id));
        }
    }

    /// Memory then has every change that was acknowledged before the call.
    async fn refresh_memory(self: &Arc<Self>) -> actions::Result<()> {
        let (refreshed, is_first) = self.panel.join_refresh();
        if is_first {
            // As a task, it runs after the requests that this worker has ready have joined too.
            let site = self.clone();
            actix_web::rt::spawn(async move { site.panel.start_refresh() });
        }
        Ok(refreshed.await.map_err(stopping)??)
    }

    /// Cookies do not tell ports apart, so panels on one host need names of their own.
    fn cookie_name(&self, purpose: &str) -> String {
        format!("portreeve_{}_{purpose}", self.panel.instance())
    }
}

fn stopping<E>(_: E) -> actions::Error {
    actions::Error::Outside("The server is stopping.".into())
}

/// Serves until a signal arrives, and then finishes the requests in hand.
pub fn run(panel: Arc<Panel>, listener: TcpListener, config: Config) -> std::io::Result<()> {
    let (activity, replaced_sessions) = Default::default();
    let site = Arc::new(Site { panel, config, activity, replaced_sessions });
    let address = listener.local_addr()?;

    let watched = site.clone();
    std::thread::Builder::new()
        .name("revision".into())
        .spawn(move || watched.panel.keep_cache_fresh())?;
    let app = move || {
        let pages = web::scope("")
            .wrap(session::middleware(&site))
            .wrap(from_fn(errors::session_failures))
            .wrap(from_fn(app_cookie::share))
            .configure(router::mount_pages)
            .default_service(router::fallback());
        let latency = latency::Latency::of(&site.panel);
        App::new()
            .app_data(web::Data::from(site.clone()))
            .wrap_fn(move |request, service| latency.time(request, service))
            .configure(authzen::mount)
            .service(
                web::scope("")
                    .wrap(headers::security(&site.config))
                    .configure(router::mount_sessionless)
                    .service(pages),
            )
    };
    actix_web::rt::System::new().block_on(async {
        let server = HttpServer::new(app)
            .tcp_nodelay(true)
            .worker_max_blocking_threads(BLOCKING_THREADS)
            .shutdown_timeout(DRAINING_SECONDS)
            .listen(listener)?
            .run();
        tracing::info!(target: "listening", "Listening on http://{address}");
        server.await
    })
}
