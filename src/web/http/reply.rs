//! A handler's reply, and its conversion to an HTTP response with or without htmx.

use std::io;

use actix_session::SessionExt;
use actix_web::cookie::time::Duration;
use actix_web::cookie::{Cookie, SameSite};
use actix_web::http::StatusCode;
use actix_web::web::Bytes;
use actix_web::{HttpRequest, HttpResponse, web};
use askama::Template;
use futures_util::{Stream, stream};
use serde::Serialize;

use super::context::RequestContext;
use super::flash::Flash;
use super::params::link;
use super::ticket;
use crate::actions::auth::{PendingStep, Ticket};

const HTML: &str = "text/html; charset=utf-8";

pub struct Reply {
    status: StatusCode,
    content: Content,
    headers: Vec<(&'static str, String)>,
    cookies: Vec<(&'static str, String)>,
    flash: Option<Flash>,
    session: SessionStep,
}

enum Content {
    Page(String),
    Fragment(String),
    File(String, Vec<u8>),
    Stream(&'static str, Parts),
    Redirect(String),
    Nothing,
}

type Parts = Box<dyn Iterator<Item = io::Result<Vec<u8>>> + Send>;

enum SessionStep {
    Keep,
    Begin(Box<Ticket>),
    End,
}

/// Templates write to memory, and none has a step that can fail.
#[expect(clippy::expect_used, reason = "templates write to memory, and none can fail")]
pub fn html(template: &impl Template) -> String {
    template.render().expect("a template that renders")
}

/// Preallocates enough for a full list page, to avoid copying the buffer as it grows.
#[expect(clippy::expect_used, reason = "templates write to memory, and none can fail")]
pub fn html_of_page(template: &impl Template) -> String {
    let mut page = String::with_capacity(48 << 10);
    template.render_into(&mut page).expect("a template that renders");
    page
}

impl Reply {
    /// Marks where `growing_by` inserts its parts. HTML escaping keeps user text from containing
    /// it.
    pub const GROWS_HERE: &str = "<!-- grows here -->";

    fn new(content: Content) -> Self {
        Self {
            status: StatusCode::OK,
            content,
            headers: Vec::new(),
            cookies: Vec::new(),
            flash: None,
            session: SessionStep::Keep,
        }
    }

    pub fn page(template: &impl Template) -> Self {
        Self::new(Content::Page(html_of_page(template)))
    }

    pub fn fragment(template: &impl Template) -> Self {
        Self::new(Content::Fragment(html(template)))
    }

    pub fn file(media_type: &str, content: Vec<u8>) -> Self {
        Self::new(Content::File(media_type.into(), content))
    }

    /// Streams the parts, producing each when the client is ready. An error aborts the connection.
    pub fn stream(
        media_type: &'static str,
        parts: impl Iterator<Item = io::Result<Vec<u8>>> + Send + 'static,
    ) -> Self {
        Self::new(Content::Stream(media_type, Box::new(parts)))
    }

    /// Sends a page up to `GROWS_HERE` at once, then each of `parts` as it comes, then the rest.
    pub fn growing_by(self, parts: impl Iterator<Item = String> + Send + 'static) -> Self {
        let (Content::Page(html) | Content::Fragment(html)) = &self.content else { return self };
        let (start, end) = html.split_once(Self::GROWS_HERE).unwrap_or((html, ""));
        let all = [start.to_owned()].into_iter().chain(parts).chain([end.to_owned()]);
        // The header stops nginx from buffering the parts.
        Self::stream(HTML, all.map(|part| Ok(part.into()))).with_header("x-accel-buffering", "no")
    }

    pub fn nothing() -> Self {
        Self::new(Content::Nothing).with_status(StatusCode::NO_CONTENT)
    }

    pub fn json(value: &impl Serialize) -> Self {
        Self::file("application/json", serde_json::to_vec(value).unwrap_or_default())
    }

    pub fn redirect(to: impl Into<String>) -> Self {
        Self::new(Content::Redirect(to.into()))
    }

    pub fn to_login(context: &RequestContext) -> Self {
        let reply = Self::redirect(link("/login", &[("next", &context.wanted())]));
        if context.ticket.is_some() { reply.ending_session() } else { reply }
    }

    pub fn to_pending_step(pending_step: PendingStep, next: &str) -> Self {
        Self::redirect(link(Self::path_of(pending_step), &[("next", next)]))
    }

    pub fn path_of(pending_step: PendingStep) -> &'static str {
        match pending_step {
            PendingStep::Code => "/login/code",
            PendingStep::NewPassword => "/login/password",
            PendingStep::Enrolment => "/login/authenticator",
        }
    }

    /// Sets a cookie. An empty value removes it.
    pub fn with_cookie(mut self, purpose: &'static str, value: String) -> Self {
        self.cookies.push((purpose, value));
        self
    }

    pub fn retrying_after(self, seconds: Option<i64>) -> Self {
        seconds.into_iter().fold(self, |reply, seconds| reply.with_header("retry-after", seconds))
    }

    pub fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub fn with_header(mut self, name: &'static str, value: impl ToString) -> Self {
        self.headers.push((name, value.to_string()));
        self
    }

    pub fn saying(self, text: impl Into<String>) -> Self {
        self.flashing(Flash { text: text.into(), ..Flash::default() })
    }

    pub fn warning(self, warnings: &[String]) -> Self {
        Self { flash: self.flash.map(|it| it.warning(warnings)), ..self }
    }

    pub fn flashing(self, flash: Flash) -> Self {
        Self { flash: Some(flash), ..self }
    }

    pub fn beginning_session(self, ticket: Ticket) -> Self {
        Self { session: SessionStep::Begin(Box::new(ticket)), ..self }
    }

    pub fn ending_session(self) -> Self {
        Self { session: SessionStep::End, ..self }
    }

    pub fn finish(self, context: &RequestContext, request: &HttpRequest) -> HttpResponse {
        match &self.session {
            SessionStep::Keep => {}
            SessionStep::Begin(ticket) => {
                ticket::begin(&context.site, &request.get_session(), ticket)
            }
            SessionStep::End => request.get_session().purge(),
        }
        let mut response = HttpResponse::build(self.status);
        for header in self.headers {
            response.insert_header(header);
        }
        let is_page = matches!(self.content, Content::Page(_));
        let shown = (is_page && context.flash.is_some()).then(String::new);
        let flash = self.flash.map(|flash| flash.seal(&context.panel().key)).or(shown);
        for (purpose, value) in self.cookies.into_iter().chain(flash.map(|value| ("flash", value)))
        {
            response.cookie(cookie(context, purpose, value));
        }
        if is_page && context.is_new_visitor() {
            let mut lasting = cookie(context, "visit", context.client.browser_id.clone());
            lasting.set_max_age(Duration::days(400));
            response.cookie(lasting);
        }
        match self.content {
            Content::Page(html) | Content::Fragment(html) => {
                response.content_type(HTML).insert_header(("vary", "HX-Request")).body(html)
            }
            Content::Nothing => response.finish(),
            Content::File(media_type, content) => response.content_type(media_type).body(content),
            Content::Stream(media_type, parts) => {
                response.content_type(media_type).streaming(off_the_worker(parts))
            }
            // The browser would follow a 303 itself, and htmx would swap a whole page into a
            // fragment.
            Content::Redirect(to) if context.is_htmx => {
                response.status(StatusCode::NO_CONTENT).insert_header(("hx-redirect", to)).finish()
            }
            Content::Redirect(to) => {
                response.status(StatusCode::SEE_OTHER).insert_header(("location", to)).finish()
            }
        }
    }
}

/// Produces each part on a blocking thread, because it may wait for the database or a job.
fn off_the_worker(parts: Parts) -> impl Stream<Item = io::Result<Bytes>> {
    stream::try_unfold(parts, |mut parts| async {
        let (part, parts) = web::block(|| (parts.next(), parts)).await.map_err(io::Error::other)?;
        if matches!(part, Some(Err(_))) {
            // An error drops the connection and any unsent data, so let a final message flush
            // first.
            actix_web::rt::time::sleep(std::time::Duration::from_millis(250)).await;
        }
        Ok(part.transpose()?.map(|part| (part.into(), parts)))
    })
}

fn cookie(context: &RequestContext, purpose: &str, value: String) -> Cookie<'static> {
    let secure = context.site.config.public_url.is_https();
    let is_removal = value.is_empty();
    let mut cookie = Cookie::build(context.site.cookie_name(purpose), value)
        .path("/")
        .http_only(true)
        .same_site(SameSite::Lax)
        .secure(secure)
        .finish();
    if is_removal {
        cookie.make_removal();
    }
    cookie
}
