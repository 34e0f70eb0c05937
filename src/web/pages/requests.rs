//! Asking for access, and deciding on what others ask for.

use std::collections::BTreeSet;

use needs::approvals::Approve;
use needs::requests::Create;

use super::choices;
use super::prelude::*;
use crate::access::impact::Row;
use crate::actions::accounts::Record;
use crate::actions::governance::requests::{self, MOST_HOURS, OPEN, Request, RequestInput, STATES};
use crate::web::ui::form_page::FormPage;

const MOST_PERMISSIONS_SHOWN: usize = 200;

pub fn routes() -> Vec<Route> {
    vec![
        get("/requests", list).in_menu("Access", "Requests", "requests"),
        form("/requests/new", create),
        form("/requests/{id}", detail),
    ]
}

fn words(viewer: &Viewer, request: &Request) -> String {
    format!("The {}", request.what().words(viewer.rules(), request.source_id))
}

#[derive(Template)]
#[template(path = "requests/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<(Request, String)>,
    state: Field,
    may_ask: bool,
}

fn list(guard: &Guard<AnyOf<Create, Approve>>) -> Result<Reply> {
    let (actor, listing) = (&guard.actor, guard.listing());
    let rows =
        guard.read(|reader| requests::list(reader, guard.query.filled("state"), &listing))?;
    let state = guard.filters().select("state", "State", STATES.map(Choice::named)).or_none("Any");
    let may_ask = actor.can::<Create>() && actor.real.is_none() && !actor.is_root();
    guard.page("Requests", &List { viewer: guard, rows, state, may_ask })
}

fn create(guard: &Guard<Create>) -> Result<Reply> {
    let given = |name| (name, guard.query.get(name).to_owned());
    let mut form =
        guard.form([given("permission"), given("role"), given("source"), ("hours", "8".into())]);
    let made = form.submit(|values| {
        let [permission, role, source, hours, reason] =
            ["permission", "role", "source", "hours", "reason"].map(|it| values.get(it));
        guard.change(|change| {
            requests::create(change, &RequestInput { permission, role, source, hours, reason })
        })
    })?;
    if made.is_some() {
        return Ok(Reply::redirect("/requests")
            .saying("Your request is sent. The answer will come to your inbox."));
    }
    let (rules, tenant, sources) =
        (guard.rules(), guard.actor.position().tenant(), choices::sources(guard));
    let roles =
        rules.roles.in_order().filter(|it| !it.is_root() && it.tenant.reaches(rules, tenant));
    let roles: Vec<Choice> = roles.map(|it| Choice::named(&it.name)).collect();
    form.page("Request access", "Send request")
        .field(
            form.picker(
                "permission",
                "Permission",
                choices::REQUESTABLE,
                &choices::requestable(guard),
            )
            .or_none("None")
            .hint("A feature's page comes with it."),
        )
        .field(form.picker("role", "Or a role", choices::ROLES, &roles).or_none("None"))
        .field((!sources.is_empty()).then(|| {
            form.select("source", "Source", sources)
                .or_none("Everywhere")
                .hint("Only for what is decided for each source.")
        }))
        .field(
            form.number("hours", "Hours")
                .hint(format!("From its approval. Up to {MOST_HOURS}, which is 90 days."))
                .required(),
        )
        .field(form.text("reason", "Reason").required())
        .unless(guard.actor.is_root().then(|| "Root holds everything already.".into()))
        .show(guard, "/requests")
}

fn detail(guard: &Guard<AnyOf<Create, Approve>>) -> Result<Reply> {
    let id = guard.id()?;
    let (request, asker) = guard.read(|reader| requests::find(reader, id))?;
    let (name, mut form) =
        (&asker.profile.username, guard.form([("hours", request.hours.to_string())]));
    let is_own = asker.profile.id == guard.actor.account.id;
    let settled = form.submit(|values| {
        guard.change(|change| match values.get("verdict") {
            _ if is_own => requests::withdraw(change, id),
            "reject" => requests::reject(change, id, values.get("note")),
            _ => requests::approve(change, id, values.get("hours"), values.get("note")),
        })
    })?;
    if let Some(it) = settled {
        let until =
            it.granted_until.map(|end| format!(" until {}", guard.time(&end))).unwrap_or_default();
        return Ok(Reply::redirect("/requests")
            .saying(format!("The request of {name} is {}{until}.", it.state)));
    }
    let page =
        form.page(format!("Request {id} by {name}"), if is_own { "Withdraw" } else { "Approve" });
    let page = with_facts(guard, page, &request);
    let page = match requests::check_may_decide(&guard.actor, &asker) {
        _ if request.state_at(guard.actor.now) != OPEN => page.without_submit(),
        _ if is_own => page,
        Err(why) => page.note(why.to_string()).without_submit(),
        Ok(_) => with_impact(guard, page, &request, &asker)
            .field(form.number("hours", "Hours").hint("You can shorten it."))
            // In a one-line field, Enter after the reason for a rejection would approve.
            .field(form.area("note", "Note"))
            .button("Reject", "verdict", "reject"),
    };
    page.show(guard, "/requests")
}

fn with_facts<'a>(viewer: &Viewer, page: FormPage<'a>, it: &Request) -> FormPage<'a> {
    let state = match (it.state_at(viewer.actor.now), it.decided_at) {
        (OPEN, _) => format!("open until {}", viewer.time(&it.lapses_at())),
        (state, Some(at)) => format!("{state} by {} at {}", it.decided_by, viewer.time(&at)),
        (state, None) => state.into(),
    };
    let facts = [
        ("For", format!("{}, for {}", words(viewer, it), text::count(it.hours, "hour"))),
        ("Reason", it.reason.clone()),
        ("Asked", viewer.time(&it.created_at)),
        ("State", format!("It is {state}")),
        ("Granted until", it.granted_until.map(|end| viewer.time(&end)).unwrap_or_default()),
        ("Note", it.note.clone()),
    ];
    facts
        .into_iter()
        .filter(|it| !it.1.is_empty())
        .fold(page, |page, (label, value)| page.fact(label, value))
}

fn with_impact<'a>(
    viewer: &Viewer,
    page: FormPage<'a>,
    request: &Request,
    asker: &Record,
) -> FormPage<'a> {
    let [impact, at_the_end] = match requests::impact(&viewer.actor, request, asker) {
        Ok(impact) => impact,
        Err(why) => {
            return page
                .note(format!("It cannot be approved. {}", why.map_fields(|_| String::new())));
        }
    };
    let listed = |rows: Vec<&Row>| {
        let shown: Vec<String> = rows
            .iter()
            .take(MOST_PERMISSIONS_SHOWN)
            .map(|it| format!("{} ({})", it.title, it.code))
            .collect();
        let more = rows.len() - shown.len();
        shown.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
    };
    let page = match listed(impact.gains.rows().collect()) {
        gains if gains.is_empty() => page.fact("Would gain", "Nothing that it lacks today"),
        gains => page.fact("Would gain", gains),
    };
    let gained: BTreeSet<&str> = impact.gains.rows().map(|it| it.code.as_str()).collect();
    let kept = at_the_end.gains.rows().filter(|it| !gained.contains(it.code.as_str()));
    [("Would keep for longer", kept.collect()), ("Would lose", impact.losses.rows().collect())]
        .into_iter()
        .filter(|(_, rows): &(_, Vec<&Row>)| !rows.is_empty())
        .fold(page, |page, (label, rows)| page.fact(label, listed(rows)))
}
