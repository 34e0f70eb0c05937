use super::prelude::*;
use crate::{
    access::Scope,
    actions::sign_in::sessions,
    domain::AccountId,
    store::{Listing, accounts::Profile, sessions::Session},
    web::session::ticket_in,
};

pub fn routes() -> Vec<Route> {
    vec![
        get("/sessions", list).in_menu("System", "Sessions", "sessions"),
        post("/sessions/{session}/end", |guard: &Guard<needs::sessions::Revoke>| end(guard)),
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
    /// Of an account that the caller has found in scope.
    pub fn of(viewer: &'a Viewer, account: AccountId) -> Result<Self> {
        Self::load(
            viewer,
            Scope::Only(account),
            &Listing { search: String::new(), ..viewer.listing() },
        )
    }

    fn load(viewer: &'a Viewer, scope: Scope, listing: &Listing) -> Result<Self> {
        let limits = sessions::limits(&viewer.rules().settings, viewer.actor.now);
        let rows = viewer.read(|db| Ok(store::sessions::list(db, scope, limits, listing)?))?.map(
            |(session, owner)| {
                let note =
                    ticket_in(&session.state).and_then(|ticket| match ticket.csrf == viewer.csrf {
                        true => Some("This session"),
                        false => ticket.awaits_code.then_some("Waiting for its code"),
                    });
                let base = if owner.id == viewer.actor.account.id { "/account" } else { "" };
                let end_url = sessions::check_may_revoke(&viewer.actor, &owner)
                    .ok()
                    .map(|()| format!("{base}/sessions/{}/end", session.key_hash));
                Row { session, owner, note, end_url }
            },
        );
        Ok(Self { viewer, rows })
    }
}

/// "Firefox on Linux". The order matters: each browser also claims to be those after it.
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
    let scope = guard.actor.reading_scope::<needs::sessions::View>();
    guard.page("Sessions", &List { sessions: Sessions::load(guard, scope, &guard.listing())? })
}

pub fn end(viewer: &Viewer) -> Result<Reply> {
    let key_hash: String = viewer.segment("session")?;
    viewer.change(|change| sessions::end(change, &key_hash))?;
    Ok(Reply::redirect(viewer.back()).saying("The session has ended."))
}
