//! Forward auth for apps without access control: their proxy asks here before each request.

use actix_web::http::StatusCode;
use askama::Template;

use super::api::{Identity, identify};
use super::auth::guard::Public;
use super::http::context::RequestContext;
use super::http::errors;
use super::http::params::link;
use super::http::reply::Reply;
use super::route::{Route, get};
use super::ui::error_page::request_url;
use crate::access::{NoRoute, Question, RequestPath};
use crate::actions::{Actor, Error, Result, accounts};
use crate::domain::reserved;

pub fn routes() -> Vec<Route> {
    vec![get("/auth/forward/{app}", forward), get(NGINX_PATH, for_nginx)]
}

pub const NGINX_PATH: &str = "/auth/request/{app}";

/// nginx answers 500 if all headers of the answer pass 4 kB, and most servers refuse a URL of 8 kB.
const LONGEST_SIGN_IN_URL_FOR_NGINX: usize = 3000;
const LONGEST_SIGN_IN_URL: usize = 7000;

type Headers = Vec<(&'static str, String)>;

enum Verdict {
    Allowed(Headers),
    /// Holds the sign-in URL.
    MustSignIn(String),
    BadToken,
    Denied(Denial),
}

/// A page with no assets, because it is shown at the app's address.
#[derive(Template)]
#[template(path = "layouts/denied.html")]
struct Denial {
    why: String,
    /// The URL of the request form, filled in.
    ask: Option<String>,
}

/// The endpoint for Caddy and Traefik, which pass any non-2xx response on to the visitor.
fn forward(context: &Public) -> Result<Reply> {
    Ok(match evaluate(context, LONGEST_SIGN_IN_URL) {
        Ok(Verdict::MustSignIn(url)) => {
            text("Sign in first.", StatusCode::FOUND).with_header("location", url)
        }
        Ok(Verdict::Denied(denial))
            if denial.ask.is_some()
                && context.headers("accept").any(|it| it.contains("text/html")) =>
        {
            Reply::page(&denial).with_status(StatusCode::FORBIDDEN)
        }
        verdict => answer(verdict, errors::status),
    })
}

/// nginx turns every status but 200, 401 and 403 into a 500.
fn for_nginx(context: &Public) -> Result<Reply> {
    Ok(answer(evaluate(context, LONGEST_SIGN_IN_URL_FOR_NGINX), |_| StatusCode::FORBIDDEN))
}

fn text(message: &str, status: StatusCode) -> Reply {
    Reply::file("text/plain; charset=utf-8", format!("{message}\n").into()).with_status(status)
}

fn answer(verdict: Result<Verdict>, status: fn(&Error) -> StatusCode) -> Reply {
    match verdict {
        Ok(Verdict::Allowed(headers)) => {
            headers.into_iter().fold(text("Allowed.", StatusCode::OK), |reply, (name, value)| {
                reply.with_header(name, value)
            })
        }
        Ok(Verdict::MustSignIn(url)) => {
            text("Sign in first.", StatusCode::UNAUTHORIZED).with_header("location", url)
        }
        Ok(Verdict::BadToken) => text("The token is not valid.", StatusCode::UNAUTHORIZED)
            .with_header("www-authenticate", "Bearer"),
        Ok(Verdict::Denied(Denial { why, ask })) => {
            ask.into_iter().fold(text(&why, StatusCode::FORBIDDEN), |reply, url| {
                reply.with_header("request-access", url)
            })
        }
        Err(error) => text(&errors::message(&error), status(&error)),
    }
}

/// Even an empty header is sent, because some proxies keep the visitor's own if one is missing.
fn identity(context: &RequestContext, actor: &Actor, app: &str) -> Result<Headers> {
    let mut headers = vec![
        ("remote-user", actor.account.name.clone()),
        // With the installation's id, a new panel cannot hand an app's user to someone else.
        ("remote-id", format!("{}-{}", context.panel().instance(), actor.account.id)),
        ("remote-type", actor.account.kind.to_string()),
        ("remote-reseller", reseller_header(actor).into()),
        ("remote-groups", Vec::from_iter(actor.groups_in(app)).join(",")),
    ];
    if actor.rules.catalog.app(app).is_some_and(|it| it.send_profile) {
        let own = context
            .panel()
            .read_as(actor, |reader| accounts::find(reader, actor.account.id))?
            .profile;
        headers.extend([("remote-name", own.full_name), ("remote-email", own.email)]);
    }
    Ok(headers)
}

fn reseller_header(actor: &Actor) -> &str {
    match actor.account.reseller.map(|id| actor.rules.resellers.name(id)) {
        None => reserved::NO_RESELLER,
        // A reseller with this reserved name is sent as a full-width hyphen, which folds to the
        // same name.
        Some(reserved::NO_RESELLER) => "\u{FF0D}",
        Some(name) => name,
    }
}

fn evaluate(context: &RequestContext, longest_url: usize) -> Result<Verdict> {
    if !context.is_from_trusted_proxy {
        let refusal = Err(Error::refused(
            "Forward auth answers only the proxies that are named in --trusted-proxies.",
        ));
        return context.panel().audit_if_refused(&context.client.visitor(), refusal);
    }
    let header = |name: &str| {
        context.only_header(name).ok_or_else(|| {
            Error::refused(format!("The proxy must send exactly one {name} header."))
        })
    };
    let (method, uri, app): (_, _, String) =
        (header("x-forwarded-method")?, header("x-forwarded-uri")?, context.segment("app")?);
    let path =
        RequestPath::parse(uri).ok_or_else(|| Error::refused(NoRoute::AmbiguousPath.sentence()))?;
    let sign_in_at = |page: &str| {
        let mut url = String::new();
        // A URL that is too long returns to its path instead, or else to the app's front page.
        for uri in [uri, uri.split('?').next().unwrap_or("/"), "/"] {
            let next = return_url(context, &app, uri)?;
            url = context.site.config.public_url.join(&link(page, &[("next", &next)]));
            if url.len() <= longest_url {
                break;
            }
        }
        Ok(Verdict::MustSignIn(url))
    };
    let actor = match identify(context, true)? {
        Identity::Known(actor) => actor,
        Identity::Held(pending_step) => return sign_in_at(Reply::path_of(pending_step)),
        Identity::Nobody if context.bearer.is_some() => return Ok(Verdict::BadToken),
        Identity::Nobody => return sign_in_at("/login"),
    };
    let denial = denial(context, &actor, &app, method, &path);
    context.panel().metrics.count_decisions([denial.is_some().into(), denial.is_none().into()]);
    match denial {
        None => Ok(Verdict::Allowed(identity(context, &actor, &app)?)),
        Some(_) if actor.account.kind == crate::domain::AccountType::Anonymous => {
            sign_in_at("/login")
        }
        Some(denial) => Ok(Verdict::Denied(denial)),
    }
}

/// Also notes the use of what an allowed request needs.
fn denial(
    context: &RequestContext,
    actor: &Actor,
    app: &str,
    method: &str,
    path: &RequestPath,
) -> Option<Denial> {
    let rules = &actor.visible_rules();
    let demands = match rules.catalog.demands(Some(app), method, path) {
        Ok(demands) => demands,
        Err(why) => return Some(Denial { why: why.sentence().into(), ask: None }),
    };
    for &(id, source) in &demands {
        let question = Question {
            account: Some(&actor.account),
            permission: rules.catalog.code(id),
            source,
            owner: None,
            at: actor.now,
        };
        let in_scope = actor.token.as_ref().is_none_or(|token| token.covers(question.permission));
        if !(in_scope && question.reason(rules).allows()) {
            let source = source.and_then(|name| rules.sources.find(name)).map_or("", |it| &it.name);
            let permission =
                rules.catalog.get(id).filter(|it| !it.per_source || !source.is_empty());
            let ask = permission
                .and_then(|it| request_url(actor, it, if it.per_source { source } else { "" }));
            let why = format!("This needs the permission {}.", question.permission);
            return Some(Denial {
                why,
                ask: ask.map(|path| context.site.config.public_url.join(&path)),
            });
        }
    }
    let used = demands
        .iter()
        .filter_map(|&(id, _)| rules.catalog.get(id))
        .chain(actor.group_permissions(app));
    used.for_each(|it| actor.note_use(&context.panel().uses, it));
    None
}

/// The URL to return to after sign-in. Empty unless the app has registered its host.
fn return_url(context: &RequestContext, app: &str, uri: &str) -> Result<String> {
    let scheme =
        if context.only_header("x-forwarded-proto") == Some("http") { "http" } else { "https" };
    let url =
        format!("{scheme}://{}{uri}", context.only_header("x-forwarded-host").unwrap_or_default());
    let is_registered =
        context.panel().rules()?.catalog.app(app).is_some_and(|app| app.return_url(&url).is_some());
    Ok(if is_registered { url } else { String::new() })
}
