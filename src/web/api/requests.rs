//! Requests for access.

use actix_web::http::StatusCode;
use needs::approvals::Approve;
use needs::requests::Create;

use super::prelude::*;
use super::resource::{Page, cut, listing};
use crate::access::Actor;
use crate::actions::governance::requests::{self, Request, RequestInput};

pub fn routes() -> Vec<Route> {
    vec![
        get("/api/v1/requests", list).documented(
            Operation::new(
                "List the caller's requests and, for an approver, those in scope, newest first",
            )
            .listing::<Shown>()
            .filtered_by(&["state"]),
        ),
        post("/api/v1/requests", create).documented(
            Operation::new("Ask for a permission or a role").taking::<Asked>().giving::<Shown>(201),
        ),
        post("/api/v1/requests/{id}/approve", approve).documented(
            Operation::new("Approve a request, for its hours or fewer")
                .taking::<Approval>()
                .giving::<Shown>(200),
        ),
        post("/api/v1/requests/{id}/reject", reject).documented(
            Operation::new("Reject a request").taking::<Rejection>().giving::<Shown>(200),
        ),
    ]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Asked {
    permission: Option<String>,
    role: Option<String>,
    source: Option<String>,
    /// From 1 to 2160, counted from the approval.
    hours: i64,
    reason: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Approval {
    hours: Option<i64>,
    note: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Rejection {
    note: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Shown {
    id: i64,
    /// open, approved, rejected, withdrawn or lapsed.
    state: String,
    user: String,
    permission: Option<String>,
    role: Option<String>,
    source: Option<String>,
    hours: i64,
    reason: String,
    created_at: String,
    decided_by: Option<String>,
    note: String,
    /// The end of the time that was approved.
    expires: Option<String>,
}

impl Shown {
    fn of(actor: &Actor, it: Request, user: String) -> Self {
        let rules = actor.visible_rules();
        Self {
            id: it.id,
            state: it.state_at(actor.now).into(),
            user,
            permission: it.permission_id.map(|id| rules.catalog.code(id).into()),
            role: named(rules.roles.name(it.role_id)),
            source: named(rules.sources.name(it.source_id)),
            hours: it.hours,
            created_at: it.created_at.rfc3339(),
            decided_by: named(&it.decided_by),
            expires: it.granted_until.map(|end| end.rfc3339()),
            reason: it.reason,
            note: it.note,
        }
    }
}

fn shown(change: &mut Change<'_>, request: Request) -> Result<Reply> {
    let (_, asker) = requests::find(&mut change.reader(), request.id)?;
    Ok(Reply::json(&Shown::of(&change.actor, request, asker.profile.username)))
}

fn list(api: &Api<AnyOf<Create, Approve>>) -> Result<Reply> {
    let listing = listing(api)?;
    let mut rows =
        api.read(|reader| requests::list(reader, api.query.filled("state"), &listing))?.items;
    let next = cut(&mut rows, &listing, |(last, _)| last.id.to_string());
    let items = rows.into_iter().map(|(it, user)| Shown::of(&api.actor, it, user)).collect();
    Ok(Reply::json(&Page { items, next }))
}

fn create(api: &Api<Create>) -> Result<Reply> {
    let body: Asked = api.body()?;
    let [permission, role, source] =
        [&body.permission, &body.role, &body.source].map(|it| it.as_deref().unwrap_or_default());
    let input = RequestInput {
        permission,
        role,
        source,
        hours: &body.hours.to_string(),
        reason: &body.reason,
    };
    let reply =
        api.change(|change| requests::create(change, &input).and_then(|it| shown(change, it)))?;
    Ok(reply.with_status(StatusCode::CREATED))
}

fn approve(api: &Api<Approve>) -> Result<Reply> {
    let (id, body): (i64, Approval) = (api.id()?, api.body()?);
    let (hours, note) =
        (body.hours.map(|it| it.to_string()).unwrap_or_default(), body.note.unwrap_or_default());
    api.change(|change| {
        requests::approve(change, id, &hours, &note).and_then(|it| shown(change, it))
    })
}

fn reject(api: &Api<Approve>) -> Result<Reply> {
    let (id, body): (i64, Rejection) = (api.id()?, api.body()?);
    let note = body.note.unwrap_or_default();
    api.change(|change| requests::reject(change, id, &note).and_then(|it| shown(change, it)))
}
