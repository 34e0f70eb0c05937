//! The reseller list and detail pages.

mod branding;
mod edit;
mod group;
mod lookup;
mod selling;
mod wan;
mod whatsapp;

use self::lookup::find;
use super::prelude::*;
use super::transactions::Ledger;
use crate::actions::billing::contact::Contact;
use crate::actions::billing::resellers;
use crate::actions::billing::resellers::Record;
use crate::actions::change::impersonator;
use crate::actions::{Listing, accounts, billing, notifications, stats};
use crate::domain::AccountType;
use crate::web::ui::form::idempotency_key;

pub fn routes() -> Vec<Route> {
    vec![
        get("/resellers", list).in_menu("Business", "Resellers", "resellers"),
        form("/resellers/new", edit::create),
        get("/resellers/{id}", detail),
        form("/resellers/{id}/edit", edit::update),
        form("/resellers/{id}/delete", delete),
        form("/resellers/{id}/funds", add_money),
        form("/resellers/{id}/prices", selling::prices),
        form("/resellers/{id}/contact", selling::contact),
        form("/resellers/{id}/branding", branding::edit)
            .with_body_limit(4 * actions::billing::brands::LARGEST_LOGO),
        form("/resellers/{id}/whatsapp", whatsapp::edit),
        form("/resellers/{id}/whatsapp/test", whatsapp::test),
        form("/resellers/{id}/wan-check", wan::switch),
        get("/brand/{handle}/logo", branding::logo),
        get("/brand/{handle}/theme.css", branding::theme),
    ]
}

fn may(viewer: &Viewer, code: &str, record: &Record) -> bool {
    viewer.can(code) && viewer.actor.grantor().manages_reseller(record.id)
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
    /// A sub-reseller is indented if its parent is on this page and the list is not sorted by
    /// balance.
    fn is_indented(&self, record: &Record) -> bool {
        self.viewer.listing().sort != "balance"
            && self.rows.items.iter().any(|it| Some(it.id) == record.parent_id)
    }
}

fn list(guard: &Guard<needs::resellers::View>) -> Result<Reply> {
    let ungrouped_only = guard.query.get("group") == "none";
    let (rows, subscribers) = guard.read(|reader| {
        let counts = guard
            .actor
            .can::<needs::subscribers::View>()
            .then(|| stats::subscribers_by_reseller(reader));
        Ok((resellers::list(reader, ungrouped_only, &guard.listing())?, counts.transpose()?))
    })?;
    guard.page("Resellers", &List { viewer: guard, rows, subscribers })
}

#[derive(Template)]
#[template(path = "resellers/detail.html")]
struct Detail<'a> {
    viewer: &'a Viewer,
    it: Record,
    admin: String,
    subscribers: i64,
    /// Each staff account, and whether the viewer may impersonate it.
    staff: Vec<(accounts::Profile, bool)>,
    may_brand: bool,
    sends_whatsapp: bool,
    checks_wan: bool,
    contact: Contact,
    ledger: Option<Ledger<'a>>,
}

fn detail(guard: &Guard<needs::resellers::View>) -> Result<Reply> {
    let (it, actor) = (find(guard)?, &guard.actor);
    let own_rows = billing::ledger::Filter { reseller: Some(it.id), ..Default::default() };
    let listing = Listing { search: String::new(), ..guard.listing_of(12) };
    let ledger =
        actor.can::<needs::transactions::View>().then(|| Ledger::load(guard, &own_rows, &listing));
    let ledger = ledger.transpose()?;
    let page = guard.read(|reader| {
        let counts = stats::subscribers_by_reseller(reader)?;
        let ids = resellers::staff_ids(reader, &it)?;
        let mut staff = accounts::find_all(reader, &ids[..ids.len().min(200)])?;
        staff.retain(|record| {
            actor.can::<needs::users::View>() || record.profile.kind == AccountType::Reseller
        });
        let is_branded = actions::billing::brands::of(reader, it.id)?.enabled;
        Ok(Detail {
            viewer: guard,
            contact: Contact::of(&it),
            ledger,
            admin: accounts::name_of(reader, it.admin_id)?,
            subscribers: counts.get(&it.id).copied().unwrap_or(0),
            staff: staff
                .into_iter()
                .map(|it| {
                    (it.profile.clone(), impersonator::check(actor, &it.into_account()).is_ok())
                })
                .collect(),
            sends_whatsapp: notifications::whatsapp::settings_of(reader, it.id)?.enabled,
            checks_wan: notifications::wan::is_checking(reader, it.id)?,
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
    let (staff, obstacle) = guard.read(|reader| {
        Ok((
            resellers::staff_ids(reader, &record)?.len(),
            resellers::check_deletable(reader, &record).err(),
        ))
    })?;
    let staff = text::count(staff, "staff account");
    form.deletion(&record.name, format!("Its {staff}, its own roles and its branding go with it. Its transactions and audit entries stay."))
        .unless(obstacle.as_ref().map(crate::web::http::errors::message))
        .show(guard, format!("/resellers/{}", record.id))
}

fn add_money(guard: &Guard<needs::resellers::AddMoney>) -> Result<Reply> {
    let (record, mut form) = (find(guard)?, guard.form([idempotency_key()]));
    let back = format!("/resellers/{}", record.id);
    let added = form.submit(|it| {
        guard.change(|change| {
            billing::add_money(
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
