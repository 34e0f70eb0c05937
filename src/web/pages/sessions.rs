//! Pages that list and end sessions.

use super::prelude::*;
use crate::actions::Listing;
use crate::actions::accounts::Profile;
use crate::actions::auth::sessions;
use crate::actions::auth::sessions::Session;
use crate::web::http::context::local_path;
use crate::web::http::ticket::ticket_in;

pub fn routes() -> Vec<Route> {
    vec![
        get("/sessions", list).in_menu("System", "Sessions", "sessions"),
        form("/sessions/{session}/end", |guard: &Guard<needs::sessions::Revoke>| {
            end(guard, "/sessions")
        }),
    ]
}

#[derive(Template)]
#[template(path = "sessions/table.html")]
pub struct Sessions<'a> {
    viewer: &'a Viewer,
    rows: Rows<Row>,
}

impl HtmlSafe for Sessions<'_> {}

struct Row {
    session: Session,
    owner: Profile,
    note: Option<&'static str>,
    end_url: Option<String>,
}

impl<'a> Sessions<'a> {
    pub fn of(viewer: &'a Viewer, owner: &Profile) -> Result<Self> {
        let listing = Listing { search: String::new(), ..viewer.listing() };
        Ok(Self::new(viewer, viewer.read(|reader| sessions::list_of(reader, owner, &listing))?))
    }

    fn new(viewer: &'a Viewer, rows: Rows<(Session, Profile)>) -> Self {
        let rows = rows.map(|(session, owner)| {
            let note =
                ticket_in(&session.state).and_then(|ticket| match ticket.csrf == viewer.csrf {
                    true => Some("This session"),
                    false => ticket.awaits_code.then_some("Waiting for its code"),
                });
            let base = if owner.id == viewer.actor.account.id { "/account" } else { "" };
            let path = format!("{base}/sessions/{}/end", session.key_hash);
            let end_url = sessions::check_may_revoke(&viewer.actor, &owner)
                .ok()
                .map(|_| link(&path, &[("next", &viewer.url())]));
            Row { session, owner, note, end_url }
        });
        Self { viewer, rows }
    }
}

/// Returns a name like "Firefox on Linux". Order matters: a user agent may also match later
/// entries.
fn browser_name(user_agent: &str) -> String {
    let first = |marks: &[(&str, &'static str)]| {
        marks.iter().find(|(mark, _)| user_agent.contains(mark)).map(|&(_, name)| name)
    };
    let browser = first(&[
        ("Edg/", "Edge"),
        ("OPR/", "Opera"),
        ("Firefox/", "Firefox"),
        ("Chrome/", "Chrome"),
        ("Safari/", "Safari"),
    ]);
    let system = first(&[
        ("Android", "Android"),
        ("iPhone", "iOS"),
        ("iPad", "iOS"),
        ("Windows", "Windows"),
        ("Mac OS", "macOS"),
        ("Linux", "Linux"),
    ]);
    match (browser, system) {
        (Some(browser), Some(system)) => format!("{browser} on {system}"),
        _ => user_agent.chars().take(60).collect(),
    }
}

#[derive(Template)]
#[template(path = "sessions/list.html")]
struct List<'a> {
    sessions: Sessions<'a>,
}

fn list(guard: &Guard<needs::sessions::View>) -> Result<Reply> {
    let rows = guard.read(|reader| sessions::list(reader, &guard.listing()))?;
    guard.page("Sessions", &List { sessions: Sessions::new(guard, rows) })
}

/// Confirms and ends the session, then returns to the page that listed it, or else to `list`.
pub fn end(viewer: &Viewer, list: &str) -> Result<Reply> {
    let (key_hash, mut form): (String, _) = (viewer.segment("session")?, viewer.form([]));
    let origin = viewer.query.filled("next").map_or(viewer.back(), local_path);
    let back = if origin.starts_with(&viewer.path) { list } else { origin };
    let (session, owner) =
        viewer.audited(viewer.read(|reader| sessions::find_revocable(reader, &key_hash)))?;
    if form.submit(|_| viewer.change(|change| sessions::end(change, &key_hash)))?.is_some() {
        return Ok(Reply::redirect(back).saying("The session has ended."));
    }
    let page = match ticket_in(&session.state).is_some_and(|it| it.csrf == viewer.csrf) {
        true => form.page("End this session?", "End session").note("This signs you out."),
        false => form.page(format!("End a session of {}?", owner.username), "End session").note(
            "That browser is signed out at once. Whoever has the password can sign in again.",
        ),
    };
    page.fact("Browser", browser_name(&session.browser))
        .fact("Address", &session.address)
        .fact("Last activity", viewer.time(&session.last_seen_at))
        .destructive()
        .show(viewer, back)
}
