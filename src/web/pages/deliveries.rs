//! The delivery status of outgoing messages. Their text is private and is never shown here.

use super::prelude::*;
use crate::actions::notifications::outbox;
use crate::actions::notifications::outbox::{
    DROPPED, Delivery, FAILED, Filter, SENDING, SENT, STATES, WAITING,
};
use crate::domain::Channel;

pub fn routes() -> Vec<Route> {
    vec![
        get("/deliveries", list).in_menu("System", "Deliveries", "deliveries"),
        post("/deliveries/{id}/retry", retry),
    ]
}

#[derive(Template)]
#[template(path = "deliveries/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<(Delivery, String)>,
    filters: [Field; 2],
}

/// Returns the badge's CSS class and label.
fn badge(state: &str) -> (&'static str, &'static str) {
    match state {
        SENT => ("good", "Sent"),
        FAILED => ("bad", "Failed"),
        DROPPED => ("", "Dropped"),
        SENDING => ("", "Sending"),
        _ => ("warn", "Waiting"),
    }
}

fn list(guard: &Guard<needs::deliveries::View>) -> Result<Reply> {
    let filter = Filter {
        state: guard
            .query
            .parsed("state", |typed| text::one_of("state", typed, STATES, |it| it))?,
        channel: guard.query.parsed("channel", Channel::parse)?,
    };
    let rows = guard.read(|reader| outbox::list(reader, filter, &guard.listing()))?;
    let (form, channels) =
        (guard.filters(), Channel::ALL.map(|it| Choice::new(it.name(), it.title())));
    let filters = [
        form.select("state", "State", STATES.map(|it| Choice::new(it, badge(it).1))).or_none("Any"),
        form.select("channel", "Channel", channels).or_none("Any"),
    ];
    guard.page("Deliveries", &List { viewer: guard, rows, filters })
}

fn retry(guard: &Guard<needs::deliveries::Retry>) -> Result<Reply> {
    guard.change(|change| outbox::retry(change, guard.id()?))?;
    Ok(Reply::redirect("/deliveries").saying("It is being tried again."))
}
