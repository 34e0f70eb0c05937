mod branding;
mod edit;
mod wan;
mod whatsapp;

use super::prelude::*;
use crate::actions::redaction;
use crate::{
    actions::{impersonation, money, resellers},
    domain::AccountType,
    store::{accounts, resellers::Record},
    web::form::idempotency_key,
};

pub fn routes() -> Vec<Route> {
    vec![
        get("/resellers", list).in_menu("Business", "Resellers", "resellers"),
        form("/resellers/new", edit::create),
        get("/resellers/{id}", detail),
        form("/resellers/{id}/edit", edit::update),
        form("/resellers/{id}/delete", delete),
        form("/resellers/{id}/funds", add_money),
        form("/resellers/{id}/branding", branding::edit)
            .with_body_limit(4 * actions::brands::LARGEST_LOGO),
        form("/resellers/{id}/whatsapp", whatsapp::edit),
        form("/resellers/{id}/whatsapp/test", whatsapp::test),
        form("/resellers/{id}/wan-check", wan::switch),
        get("/brand/{handle}/logo", branding::logo),
        get("/brand/{handle}/theme.css", branding::theme),
    ]
}

fn find(viewer: &Viewer) -> Result<Record> {
    let id = viewer.id()?;
    viewer.read(|db| Ok(store::resellers::find(db, viewer.scope(), id)?))?.ok_or(Error::NotFound)
}

fn may(viewer: &Viewer, code: &str, record: &Record) -> bool {
    viewer.can(code) && viewer.actor.giver().manages_reseller(record.id)
}

fn may_fund(viewer: &Viewer, record: &Record) -> bool {
    viewer.actor.can::<needs::resellers::AddMoney>()
        && viewer.actor.account.reseller != Some(record.id)
}

#[derive(Template)]
#[template(path = "resellers/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<Record>,
    subscribers: Option<foldhash::HashMap<crate::domain::ResellerId, i64>>,
}

impl List<'_> {
    /// Under its parent, where that is just above.
    fn is_indented(&self, record: &Record) -> bool {
        self.viewer.listing().sort != "balance"
            && self.rows.items.iter().any(|it| Some(it.id) == record.parent_id)
    }
}

fn list(guard: &Guard<needs::resellers::View>) -> Result<Reply> {
    let (scope, ungrouped_only) = (guard.scope(), guard.query.get("group") == "none");
    let (rows, subscribers) = guard.read(|db| {
        let counts = guard
            .actor
            .can::<needs::subscribers::View>()
            .then(|| store::figures::subscribers_by_reseller(db, scope));
        Ok((
            store::resellers::list(db, scope, ungrouped_only, &guard.listing())?,
            counts.transpose()?,
        ))
    })?;
    guard.page(
        "Resellers",
        &List { viewer: guard, rows, subscribers: subscribers.map(|it| it.into_iter().collect()) },
    )
}

#[derive(Template)]
#[template(path = "resellers/detail.html")]
struct Detail<'a> {
    viewer: &'a Viewer,
    it: Record,
    admin: String,
    subscribers: i64,
    /// Each with whether the viewer may impersonate it.
    staff: Vec<(accounts::Profile, bool)>,
    may_brand: bool,
    sends_whatsapp: bool,
    checks_wan: bool,
}

fn detail(guard: &Guard<needs::resellers::View>) -> Result<Reply> {
    let (mut it, actor) = (find(guard)?, &guard.actor);
    let page = guard.read(|db| {
        redaction::maker_name(db, actor, &mut it.created_by)?;
        let counts = store::figures::subscribers_by_reseller(db, guard.scope())?;
        let ids = store::holders::staff_of(db, &[it.id])?;
        let mut staff = accounts::find_all(db, guard.scope(), &ids[..ids.len().min(200)])?;
        staff.retain(|record| {
            actor.can::<needs::users::View>() || record.profile.kind == AccountType::Reseller
        });
        let is_branded = store::brands::of(db, it.id)?.is_some_and(|brand| brand.enabled);
        Ok(Detail {
            viewer: guard,
            admin: accounts::name_of(db, it.admin_id.filter(|_| actor.account.is_operator()))?,
            subscribers: counts.iter().find(|(id, _)| *id == it.id).map_or(0, |own| own.1),
            staff: staff
                .into_iter()
                .map(|it| {
                    (it.profile.clone(), impersonation::check(actor, &it.into_account()).is_ok())
                })
                .collect(),
            sends_whatsapp: store::whatsapp::of(db, it.id)?.is_some_and(|setup| setup.enabled),
            checks_wan: store::routers::is_checking(db, it.id)?,
            may_brand: actor.can::<needs::resellers::Branding>()
                && (is_branded || actor.account.is_operator()),
            it,
        })
    })?;
    guard.page(&page.it.name, &page)
}

fn delete(guard: &Guard<needs::resellers::Delete>) -> Result<Reply> {
    let (record, mut form) = (find(guard)?, guard.form([]));
    if form.submit(|_| guard.change(|change| resellers::delete(change, record.id)))?.is_some() {
        return Ok(Reply::redirect("/resellers").saying(format!("Deleted {}.", record.name)));
    }
    let (staff, obstacle) = guard.read(|db| {
        Ok((
            store::holders::staff_of(db, &[record.id])?.len(),
            resellers::check_deletable(db, &record).err(),
        ))
    })?;
    let staff = text::count(staff, "staff account");
    form.deletion(&record.name, format!("Its {staff}, its own roles and its branding go with it. Its transactions and audit entries stay."))
        .unless(obstacle.as_ref().map(crate::web::errors::message))
        .show(guard, format!("/resellers/{}", record.id))
}

fn add_money(guard: &Guard<needs::resellers::AddMoney>) -> Result<Reply> {
    let (record, mut form) = (find(guard)?, guard.form([idempotency_key()]));
    let back = format!("/resellers/{}", record.id);
    let added = form.submit(|it| {
        guard.change(|change| {
            money::add_money(
                change,
                record.id,
                it.get("amount"),
                it.get("note"),
                it.get("idempotency_key"),
            )
        })
    })?;
    if let Some(row) = added {
        let (amount, balance) = (guard.money(&row.amount), guard.money(&row.balance));
        return Ok(Reply::redirect(back).saying(format!(
            "Added {amount} to {}, whose balance is now {balance}.",
            record.name
        )));
    }
    let hint = if guard.actor.account.is_operator() {
        "A negative amount is a debit."
    } else {
        "It comes out of your own balance."
    };
    form.page(format!("Add money to {}", record.name), "Add money")
        .fact("Balance", guard.money(&record.balance))
        .field(
            form.text("amount", &format!("Amount in {}", guard.rules().settings.currency.code))
                .hint(hint)
                .required(),
        )
        .field(form.text("note", "Note"))
        .unless(
            (!may_fund(guard, &record))
                .then(|| "You can fund only your sub-resellers, never your own balance.".into()),
        )
        .show(guard, back)
}
