//! The embedded stylesheet, script and icons, under names that change when their content does.

use std::collections::HashMap;
use std::io::Read;
use std::sync::{LazyLock, OnceLock};

use actix_web::http::header::{AcceptEncoding, Encoding};
use actix_web::{HttpMessage, HttpRequest, HttpResponse};
use flate2::Compression;
use flate2::read::GzEncoder;
use include_dir::{Dir, include_dir};

use crate::domain::secret::digest;

static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/static");

pub const KEEP_FOR_GOOD: &str = "public, max-age=31536000, immutable";

/// This path has no content hash, because a service worker's subscriptions are tied to its folder.
pub const PUSH_WORKER: &str = "/static/push/push-worker.js";

struct Asset {
    url: String,
    media_type: &'static str,
    content: Vec<u8>,
    gzipped: OnceLock<Vec<u8>>,
}

impl Asset {
    /// Compressed once, so it uses the best level, which is a quarter smaller than actix's fast
    /// one.
    #[expect(clippy::expect_used, reason = "it reads from memory")]
    fn gzipped(&self) -> &[u8] {
        self.gzipped.get_or_init(|| {
            let mut gzipped = Vec::new();
            let mut encoder = GzEncoder::new(&self.content[..], Compression::best());
            encoder.read_to_end(&mut gzipped).expect("memory that can be read");
            gzipped
        })
    }
}

/// Also drops indentation. Together they are a sixth of the stylesheet, even when it is compressed.
fn without_comments(css: &str) -> String {
    let code: String = css.split("*/").filter_map(|part| part.split("/*").next()).collect();
    code.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Each asset is a file, or a folder's files joined in the order of their names.
static ASSETS: LazyLock<HashMap<&str, Asset>> = LazyLock::new(|| {
    let sources = [
        ("app.css", "css", "text/css; charset=utf-8"),
        ("app.js", "app.js", "text/javascript; charset=utf-8"),
        ("filters.js", "filters.js", "text/javascript; charset=utf-8"),
        ("push.js", "push.js", "text/javascript; charset=utf-8"),
        ("push-worker.js", "push-worker.js", "text/javascript; charset=utf-8"),
        ("htmx.js", "vendor/htmx-2.0.10/htmx.min.js", "text/javascript; charset=utf-8"),
        ("icons.svg", "icons.svg", "image/svg+xml"),
        ("logo.svg", "logo.svg", "image/svg+xml"),
        // iOS allows push only to a site that has one, and is on the home screen.
        ("app.webmanifest", "app.webmanifest", "application/manifest+json"),
    ];
    let load = |(name, path, media_type): (&'static str, &str, &'static str)| {
        let mut files: Vec<_> = FILES
            .get_dir(path)
            .into_iter()
            .flat_map(Dir::files)
            .chain(FILES.get_file(path))
            .collect();
        files.sort_by_key(|file| file.path());
        let mut content: Vec<u8> =
            files.into_iter().flat_map(|file| file.contents()).copied().collect();
        if name.ends_with(".css") {
            content = without_comments(&String::from_utf8_lossy(&content)).into();
        }
        (
            name,
            Asset {
                url: format!("/static/{}/{name}", &digest(&content)[..10]),
                media_type,
                content,
                gzipped: OnceLock::new(),
            },
        )
    };
    sources.into_iter().map(load).collect()
});

pub fn url(name: &str) -> &'static str {
    ASSETS.get(name).map_or("", |asset| &asset.url)
}

/// During an upgrade a page may request another version's hash. That is served, but not cached.
pub async fn serve(request: HttpRequest) -> HttpResponse {
    let Some(asset) = ASSETS.get(request.match_info().query("name")) else {
        return HttpResponse::NotFound().finish();
    };
    let caching = if request.path() == asset.url { KEEP_FOR_GOOD } else { "no-store" };
    let mut response = HttpResponse::Ok();
    response
        .content_type(asset.media_type)
        .insert_header(("cache-control", caching))
        .insert_header(("vary", "accept-encoding"));
    match takes_gzip(&request) {
        true => response.insert_header(("content-encoding", "gzip")).body(asset.gzipped()),
        false => response.body(&asset.content[..]),
    }
}

fn takes_gzip(request: &HttpRequest) -> bool {
    let offered = [Encoding::gzip(), Encoding::identity()];
    let chosen = request.get_header::<AcceptEncoding>().and_then(|it| it.negotiate(offered.iter()));
    chosen == Some(Encoding::gzip())
}
