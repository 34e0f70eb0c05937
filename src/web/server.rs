//! Starts the HTTP server.

use std::net::TcpListener;
use std::sync::Arc;

use actix_web::middleware::from_fn;
use actix_web::{App, HttpServer, web};

use super::auth::{app_cookie, session};
use super::http::site::{Config, Site};
use super::middleware::{headers, latency, session_failures};
use super::{authzen, radius, router};
use crate::actions::Panel;

/// Per worker. Well above the number that can wait for a password hash or the write lock, so that a
/// flood of sign-ins or a locked database still leaves threads for reads.
const BLOCKING_THREADS: usize = 256;

/// How long in-flight requests get to finish after SIGTERM.
const DRAINING_SECONDS: u64 = 30;

/// Serves until a signal arrives, and then finishes the in-flight requests.
pub fn run(panel: Arc<Panel>, listener: TcpListener, config: Config) -> std::io::Result<()> {
    let (activity, replaced_sessions) = Default::default();
    let site = Arc::new(Site { panel, config, menu: router::menu(), activity, replaced_sessions });
    let address = listener.local_addr()?;

    let watched = site.clone();
    std::thread::Builder::new()
        .name("revision".into())
        .spawn(move || watched.panel.keep_cache_fresh())?;
    let app = move || {
        let pages = web::scope("")
            .wrap(session::middleware(&site))
            .wrap(from_fn(session_failures::session_failures))
            .wrap(from_fn(app_cookie::share))
            .configure(router::mount_pages)
            .default_service(router::fallback());
        let latency = latency::Latency::of(&site.panel);
        App::new()
            .app_data(web::Data::from(site.clone()))
            .wrap_fn(move |request, service| latency.time(request, service))
            .configure(authzen::mount)
            .configure(radius::mount)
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
