//! Account input from forms, commands and files. It refers to things by name, and an absent field
//! is left unchanged.

use super::grant_input::{OverrideInput, RoleInput};
use super::passwords::NewPassword;
use super::{grant_input, line, subscription};
use crate::access::Assignment;
use crate::actions::change::{Change, ownership};
use crate::actions::error::{Error, OnField, Problems, Result};
use crate::domain::{AccountId, AccountType, Money, parse_name, text};
use crate::store::accounts::{Profile, Record};

/// The longest lists that one input may give an account.
pub const MOST_ROLES: usize = 500;
const MOST_OVERRIDES: usize = 2000;
const MOST_BLOCKS: usize = 2000;

#[derive(Clone, Default)]
pub struct AccountInput {
    pub username: Option<String>,
    pub kind: Option<String>,
    pub full_name: Option<String>,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub reseller: Option<String>,
    pub admin: Option<String>,
    pub active: Option<bool>,
    pub roles: Option<Vec<RoleInput>>,
    pub overrides: Option<Vec<OverrideInput>>,
    pub blocked_sources: Option<Vec<String>>,
    pub read_only_sources: Option<Vec<String>>,
    pub service: Option<String>,
    pub price: Option<String>,
    pub paid_until: Option<String>,
    /// Switches the paid time to `service` immediately, with no charge.
    pub switches_now: bool,
    pub address: Option<String>,
    pub notes: Option<String>,
    pub network_password: Option<String>,
    pub fixed_address: Option<String>,
    pub bind_mac: Option<bool>,
    pub password: Option<NewPassword>,
    /// Revokes the account's tokens, if a password is set.
    pub revoke_tokens: bool,
    /// The version of the account when the form was rendered.
    pub version: Option<i64>,
}

pub(super) fn blank(change: &mut Change<'_>, kind: AccountType) -> Record {
    let profile = Profile {
        id: AccountId(change.tx.next_id()),
        username: String::new(),
        kind,
        full_name: String::new(),
        email: String::new(),
        phone: String::new(),
        reseller_id: None,
        admin_id: None,
        active: true,
        service_id: None,
        own_price: None,
        paid_until: None,
        anchor_day: None,
        paid_time: String::new(),
        due: Money::ZERO,
        address: String::new(),
        notes: String::new(),
        network_password: String::new(),
        fixed_address: None,
        bind_mac: false,
        mac: String::new(),
        created_by: change.actor.account.name.clone(),
        created_at: change.actor.now,
        last_login_at: None,
        version: 0,
    };
    Record {
        profile,
        assignments: Vec::new(),
        overrides: Vec::new(),
        blocks: Vec::new(),
        read_only: Vec::new(),
    }
}

impl AccountInput {
    pub(super) fn new_record(&self, change: &mut Change<'_>) -> Result<Record> {
        let kind = self.kind.as_deref().filter(|kind| !kind.trim().is_empty());
        let kind = kind.ok_or_else(|| Error::invalid("type", "A new account needs a type."))?;
        let record = blank(change, AccountType::parse(kind).on_field("type")?);
        let input =
            Self { username: self.username.clone().or(Some(String::new())), ..self.clone() };
        input.fill(change, None, record)
    }

    pub(super) fn applied_to(&self, change: &mut Change<'_>, before: &Record) -> Result<Record> {
        self.fill(change, Some(before), before.clone())
    }

    fn fill(
        &self,
        change: &mut Change<'_>,
        before: Option<&Record>,
        mut record: Record,
    ) -> Result<Record> {
        let (mut problems, profile) = (Problems::default(), &mut record.profile);
        problems.set("username", &mut profile.username, &self.username, parse_name);
        problems.set("type", &mut profile.kind, &self.kind, AccountType::parse);
        problems
            .set("full_name", &mut profile.full_name, &self.full_name, |it| text::line(it, 200));
        problems.set("email", &mut profile.email, &self.email, text::email);
        problems.set("phone", &mut profile.phone, &self.phone, |it| text::line(it, 40));
        profile.active = self.active.unwrap_or(profile.active);
        if let Some(NewPassword(Err(problem))) = &self.password {
            problems.add("password", problem);
        }
        let was = before.map(|before| &before.profile);
        self.keep_anonymous_built_in(&mut problems, was, profile);
        self.fill_tenant(change, &mut problems, was, profile)?;
        subscription::fill(self.subscription(), change, &mut problems, was, profile)?;
        let Self { network_password, fixed_address, bind_mac, .. } = self;
        let input = line::Input { network_password, fixed_address, bind_mac: *bind_mac };
        line::fill(input, change, &mut problems, profile)?;
        self.fill_grants(change, &mut problems, was, &mut record);
        problems.into_result().map(|()| record)
    }

    fn keep_anonymous_built_in(
        &self,
        problems: &mut Problems,
        was: Option<&Profile>,
        is: &Profile,
    ) {
        let built_in = was.filter(|was| was.kind == AccountType::Anonymous);
        let kept = |was: &Profile| {
            (was.kind, &was.username) == (is.kind, &is.username) && self.password.is_none()
        };
        if built_in.map_or(is.kind == AccountType::Anonymous, |was| !kept(was)) {
            problems.add(
                "type",
                "There is one anonymous account. It keeps its name and type, and has no password.",
            );
        }
    }

    fn fill_tenant(
        &self,
        change: &mut Change<'_>,
        problems: &mut Problems,
        was: Option<&Profile>,
        profile: &mut Profile,
    ) -> Result<()> {
        let (rules, actor, kind) = (change.rules(), change.actor.position(), profile.kind);
        let scope = change.actor.scope();
        let is_transfer = was.is_some_and(Profile::is_subscriber) && !change.actor.is_root();
        if kind.is_never_tied() {
            (profile.reseller_id, profile.admin_id) = (None, None);
        }
        if let Some(typed) = self.reseller.as_deref().map(str::trim) {
            let in_scope = |it: &crate::access::Reseller| scope.holds_reseller(&rules, it.id);
            profile.reseller_id = match (!typed.is_empty())
                .then(|| rules.resellers.find_among("reseller", typed, in_scope))
            {
                None => None,
                Some(Ok(reseller)) => Some(reseller.id),
                // Unknown and out-of-scope resellers get the same error, to hide which exist.
                Some(Err(_)) if is_transfer => {
                    let (name, to) = (&profile.username, text::quoted(typed));
                    return Err(Error::refused(format!(
                        "You cannot transfer {name} to {to}: it is no reseller in your scope."
                    )));
                }
                Some(Err(problem)) => {
                    problems.add("reseller", problem);
                    return Ok(());
                }
            };
        }
        if was.is_none() && !kind.is_never_tied() {
            // By default a new account inherits its creator's reseller and chain.
            profile.reseller_id = profile.reseller_id.or(actor.reseller);
            profile.admin_id = actor.tenant().chain(&rules);
        }
        profile.admin_id = profile.admin_id.filter(|_| profile.reseller_id.is_none());
        match self.admin.as_deref().map(str::trim) {
            Some("") if was.is_some() => profile.admin_id = None,
            None | Some("") => {}
            Some(_) if kind.is_never_tied() || profile.reseller_id.is_some() => problems.add(
                "admin",
                "Only support, collector and read-only accounts that belong to no reseller have an admin.",
            ),
            Some(name) => {
                profile.admin_id = problems.check("admin", ownership::admin_named(&mut change.tx, scope, name)?);
            }
        }
        match profile.reseller_id {
            Some(_) if kind.is_never_tied() => {
                problems.add("reseller", format!("Accounts of type {kind} belong to no reseller."))
            }
            None if kind.is_always_tied() => {
                problems.add("reseller", format!("Accounts of type {kind} need a reseller."))
            }
            _ => {}
        }
        Ok(())
    }

    fn subscription(&self) -> subscription::Input<'_> {
        let Self { service, price, paid_until, address, notes, switches_now, .. } = self;
        subscription::Input {
            service,
            price,
            paid_until,
            address,
            notes,
            switches_now: *switches_now,
        }
    }

    fn fill_grants(
        &self,
        change: &Change<'_>,
        problems: &mut Problems,
        was: Option<&Profile>,
        record: &mut Record,
    ) {
        let (rules, kind) = (change.rules(), record.profile.kind);
        if kind == AccountType::Root {
            (record.assignments, record.overrides, record.blocks, record.read_only) =
                Default::default();
        } else if was.is_none_or(|was| was.kind == AccountType::Root) {
            record
                .assignments
                .extend(rules.builtin(kind).map(|role| Assignment::permanent(role.id)));
        }
        if let Some(roles) = &self.roles
            && problems.fits("roles", roles.len(), record.assignments.len(), MOST_ROLES)
        {
            record.assignments =
                grant_input::parse_assignments(change, problems, roles, &record.assignments);
        }
        if let Some(overrides) = &self.overrides
            && problems.fits("overrides", overrides.len(), record.overrides.len(), MOST_OVERRIDES)
        {
            record.overrides =
                grant_input::parse_overrides(change, problems, overrides, &record.overrides);
        }
        for (field, names, ids) in [
            ("blocked_sources", &self.blocked_sources, &mut record.blocks),
            ("read_only_sources", &self.read_only_sources, &mut record.read_only),
        ] {
            if let Some(names) = names
                && problems.fits(field, names.len(), ids.len(), MOST_BLOCKS)
            {
                *ids = problems.each(field, names, |name| Ok(rules.source_named(name)?.id));
                ids.sort_unstable();
                ids.dedup();
            }
        }
    }
}
