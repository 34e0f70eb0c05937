//! A request as plain data, which a handler can take to a blocking thread.

use std::str::FromStr;
use std::sync::Arc;

use actix_session::SessionExt;
use actix_web::http::Method;
use actix_web::http::header::{HeaderMap, HeaderValue};
use actix_web::{HttpRequest, web};

use super::flash::Flash;
use super::params::{Params, Upload};
use super::site::Site;
use super::{client_address, ticket};
use crate::actions::auth::{Client, Resumed, Ticket, tokens};
use crate::actions::spreadsheets::Slot;
use crate::actions::{Actor, Error, Panel, Result, auth};
use crate::domain::{Search, secret, text};

pub struct RequestContext {
    pub site: Arc<Site>,
    pub client: Client,
    pub ticket: Option<Ticket>,
    pub path: String,
    pub query: Params,
    pub is_post: bool,
    pub posted: Params,
    pub upload: Option<Upload>,
    /// Held by a request that uploads or imports a spreadsheet.
    pub slot: Option<Arc<Slot>>,
    /// Whether the posted fields came, encrypted, from a review page that showed their effect.
    pub reviewed: bool,
    /// A sign-in form came with a wrong CSRF token. It is treated as a request to show the form.
    pub has_expired: bool,
    /// The `Host` header. The client controls it, so it only picks the brand and the SSO start URL.
    pub host: Option<String>,
    pub is_htmx: bool,
    pub in_dialog: bool,
    pub flash: Option<Flash>,
    /// The CSRF token for the forms in this response.
    pub csrf: String,
    /// The bearer token, if it is one of the panel's. A guarded app's own tokens are ignored.
    pub bearer: Option<String>,
    /// The raw body of an API request. A form's fields are in `posted`.
    pub body: web::Bytes,
    pub is_from_trusted_proxy: bool,
    headers: HeaderMap,
    /// The panel's own cookies, keyed by purpose.
    cookies: Params,
    pub segments: Params,
    /// The page on which the request was made.
    origin_page: Option<String>,
}

impl RequestContext {
    #[expect(clippy::expect_used, reason = "the site is registered at start-up")]
    pub fn of(request: &HttpRequest) -> Self {
        let site =
            request.app_data::<web::Data<Site>>().expect("set at start-up").clone().into_inner();
        let header = |name: &str| request.headers().get(name).and_then(|value| value.to_str().ok());
        let cookie = |purpose: &'static str| {
            Some((purpose, request.cookie(&site.cookie_name(purpose))?.value().to_owned()))
        };
        let cookies: Params = ["visit", "flash", "sso"].into_iter().filter_map(cookie).collect();
        let browser_id = cookies.given("visit").unwrap_or_else(secret::random_token);
        let ticket = ticket::ticket(&request.get_session());
        let origin_page = header("hx-current-url")
            .or(header("referer"))
            .and_then(|url| url::Url::parse(url).ok());
        Self {
            client: Client { browser_id, ..client(request, &site) },
            path: request.path().into(),
            query: Params::parse(request.query_string().as_bytes()),
            is_post: request.method() == Method::POST,
            posted: Params::default(),
            upload: None,
            slot: None,
            has_expired: false,
            reviewed: false,
            host: header("host").and_then(|host| text::host(host.split(':').next()?).ok()),
            is_htmx: header("hx-request").is_some(),
            in_dialog: header("hx-target") == Some("dialog"),
            flash: cookies.find("flash").and_then(|sealed| Flash::open(&site.panel.key, sealed)),
            csrf: ticket.as_ref().map(|ticket| ticket.csrf.clone()).unwrap_or_default(),
            bearer: request.headers().get("authorization").and_then(bearer).map(String::from),
            body: web::Bytes::new(),
            is_from_trusted_proxy: request
                .peer_addr()
                .is_some_and(|peer| site.config.trusted_proxies.contains(peer.ip())),
            headers: request.headers().clone(),
            segments: request.match_info().iter().map(decoded).collect(),
            origin_page: origin_page
                .map(|url| url[url::Position::BeforePath..url::Position::AfterQuery].into()),
            cookies,
            ticket,
            site,
        }
    }

    pub fn panel(&self) -> &Panel {
        &self.site.panel
    }

    pub fn resume(&self, ticket: &Ticket) -> Result<Resumed> {
        auth::resume(self.panel(), ticket, &self.client)
    }

    /// The session's actor from the cache, or `None` on a miss or if the session is not active.
    pub fn recall_actor(&self) -> Option<Actor> {
        auth::resume_from_cache(self.panel(), self.ticket.as_ref()?, &self.client)
    }

    /// The `{id}` in the route's path.
    pub fn id<T: FromStr>(&self) -> Result<T> {
        self.segment("id")
    }

    pub fn segment<T: FromStr>(&self, name: &str) -> Result<T> {
        self.segments.get(name).parse().map_err(|_| Error::NotFound)
    }

    /// The `q` in the URL.
    pub fn search(&self) -> Search {
        Search::new(&self.listing().search)
    }

    pub fn is_at(&self, path: impl AsRef<str>) -> bool {
        self.path == path.as_ref()
    }

    pub fn url(&self) -> String {
        self.query.link(&self.path)
    }

    /// This URL with some parameters changed and the paging reset.
    pub fn url_with(&self, changes: &[(&str, &str)]) -> String {
        let mut query = self.query.clone();
        query.set("page", "");
        query.set("after", "");
        changes.iter().for_each(|(name, value)| query.set(name, value));
        query.link(&self.path)
    }

    /// The page that the request was made from.
    pub fn back(&self) -> &str {
        local_path(self.origin_page.as_deref().unwrap_or_default())
    }

    /// Where to return after signing in: a full page, never an htmx fragment or a form's action.
    pub fn wanted(&self) -> String {
        let wanted = if self.is_post || self.is_htmx { self.back().into() } else { self.url() };
        if wanted == "/" { String::new() } else { wanted }
    }

    /// The redirect target after sign-in: `next` if it is a local path or an app's URL, else `/`.
    pub fn destination(&self, next: &str) -> Result<String> {
        Ok(self.app_url(next)?.map_or_else(|| local_path(next).into(), String::from))
    }

    /// `next`, if it is on a host that an app has registered.
    pub fn app_url(&self, next: &str) -> Result<Option<url::Url>> {
        if !next.starts_with("http") {
            return Ok(None);
        }
        Ok(self.panel().rules()?.catalog.apps().iter().find_map(|app| app.return_url(next)))
    }

    /// A header's values. One that is not UTF-8 becomes empty, so that it still counts as present.
    pub fn headers(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers
            .get_all(name)
            .map(|value| std::str::from_utf8(value.as_bytes()).unwrap_or_default())
    }

    /// Returns `None` if the header is missing or repeated, since a repeated one is ambiguous.
    pub fn only_header(&self, name: &str) -> Option<&str> {
        let mut values = self.headers(name);
        values.next().filter(|_| values.next().is_none())
    }

    pub fn cookie(&self, purpose: &str) -> Option<&str> {
        self.cookies.find(purpose)
    }

    pub fn is_new_visitor(&self) -> bool {
        self.cookie("visit").is_none()
    }
}

/// Decodes a path segment. The router leaves `%2F`, `%25` and `%2B` encoded, and names may use
/// them.
fn decoded<'a>((name, value): (&'a str, &str)) -> (&'a str, String) {
    (name, percent_encoding::percent_decode_str(value).decode_utf8_lossy().replace('\0', "\u{1}"))
}

pub fn bearer(authorization: &HeaderValue) -> Option<&str> {
    let (scheme, token) = authorization.to_str().ok()?.split_once(' ')?;
    Some(token.trim())
        .filter(|token| scheme.eq_ignore_ascii_case("bearer") && token.starts_with(tokens::PREFIX))
}

pub fn client(request: &HttpRequest, site: &Site) -> Client {
    let browser = request.headers().get("user-agent").and_then(|value| value.to_str().ok());
    Client {
        address: client_address::of(request, &site.config.trusted_proxies),
        browser: browser.unwrap_or_default().chars().take(300).collect(),
        browser_id: String::new(),
        request: format!("{} {}", request.method(), request.path()).chars().take(200).collect(),
    }
}

/// `wanted` if it is a path on this site, and else the front page.
pub fn local_path(wanted: &str) -> &str {
    let is_plain = wanted.chars().all(|c| c.is_ascii_graphic() && c != '\\');
    if is_plain && wanted.starts_with('/') && !wanted.starts_with("//") { wanted } else { "/" }
}
