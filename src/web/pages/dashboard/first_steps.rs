//! The setup checklist that root sees on a new installation.

use crate::actions::accounts::Filter;
use crate::domain::AccountType;
use crate::web::pages::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/first_steps.html")]
pub struct FirstSteps {
    steps: [Step; 6],
}

impl HtmlSafe for FirstSteps {}

struct Step {
    title: &'static str,
    purpose: &'static str,
    url: &'static str,
    is_done: bool,
}

impl FirstSteps {
    /// Shown until a custom role and a staff account exist, because some installations need no
    /// more.
    pub fn of(viewer: &Viewer, reader: &mut Reader<'_>) -> Result<Option<Self>> {
        if !viewer.actor.is_root() {
            return Ok(None);
        }
        let rules = viewer.rules();
        let has_staff = has_staff(reader)?;
        let has_role = rules.roles.iter().any(|role| role.builtin.is_none());
        if has_staff && has_role {
            return Ok(None);
        }
        let steps = [
            Step {
                title: "Set your company's name, time zone and currency",
                purpose: "The currency is fixed once money has moved.",
                url: "/settings/general",
                is_done: !rules.settings.is_untouched(),
            },
            Step {
                title: "Add a preset, or another app's manifest",
                purpose: "They bring the permissions of your other software into the tree.",
                url: "/catalog/apps",
                is_done: rules.catalog.apps().len() > 1,
            },
            Step {
                title: "Add a service",
                purpose: "What a subscriber buys: a price and a period.",
                url: "/services/new",
                is_done: !actions::billing::services::list(reader)?.is_empty(),
            },
            Step {
                title: "Add a reseller",
                purpose: "Subscribers belong to one. If you sell directly, add your own company.",
                url: "/resellers/new",
                is_done: !rules.resellers.is_empty(),
            },
            Step {
                title: "Create a role",
                purpose: "The permissions that one job needs, under one name.",
                url: "/permissions/new",
                is_done: has_role,
            },
            Step {
                title: "Add a member of staff",
                purpose: "Give them a role, and keep root for yourself.",
                url: "/users/new",
                is_done: has_staff,
            },
        ];
        Ok(Some(Self { steps }))
    }

    fn done(&self) -> usize {
        self.steps.iter().filter(|step| step.is_done).count()
    }
}

fn has_staff(reader: &mut Reader<'_>) -> Result<bool> {
    use AccountType::{Admin, Collector, Readonly, Support};
    for kind in [Admin, Support, Collector, Readonly] {
        let of_kind = Filter { kind: Some(kind), ..Filter::default() };
        if !actions::accounts::names(reader, of_kind, 1)?.is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}
