//! The inbox page.

use super::prelude::*;
use crate::actions::Actor;
use crate::actions::notifications::inbox::Message;
use crate::actions::notifications::{inbox, receivers};

pub fn routes() -> Vec<Route> {
    vec![
        get("/inbox", list).in_menu("", "Inbox", "inbox").listed_only_for(expects_messages),
        post("/inbox/read", mark_read),
    ]
}

/// Whether the sidebar lists the inbox. Other users get only notices about their own grants, and
/// reach the inbox from their account page.
fn expects_messages(actor: &Actor) -> bool {
    actor.can::<needs::dashboard::View>() || !receivers::received_by(actor).is_empty()
}

#[derive(Template)]
#[template(path = "inbox/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<Message>,
    unread: i64,
}

fn list(viewer: &SignedIn) -> Result<Reply> {
    let (rows, unread) = viewer
        .read(|reader| Ok((inbox::list(reader, &viewer.listing())?, inbox::unread(reader)?)))?;
    viewer.page("Inbox", &List { viewer, rows, unread })
}

fn mark_read(own: &OwnAccount) -> Result<Reply> {
    let up_to = own.posted.get("up_to").parse().unwrap_or(0);
    own.change(|change| inbox::mark_read(change, up_to))?;
    Ok(Reply::redirect("/inbox"))
}
