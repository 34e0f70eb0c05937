//! The heading, buttons and tabs above each of a user's pages.

use needs::users;

use super::edit;
use crate::access::delegation::Grantor;
use crate::access::{Evaluator, Override};
use crate::actions::accounts::{Profile, Record};
use crate::actions::change::impersonator;
use crate::domain::AccountType;
use crate::web::pages::prelude::*;

/// Which of an account's buttons the viewer gets.
pub(super) struct Buttons {
    pub(super) edit: bool,
    pub(super) delete: bool,
    pub(super) grant: bool,
}

/// What the viewer may do to the accounts that it manages, computed once for a whole list.
pub(super) struct Powers<'a> {
    viewer: &'a Viewer,
    grantor: Grantor<'a>,
    over_subscribers: Buttons,
    over_others: Buttons,
}

impl<'a> Powers<'a> {
    pub(super) fn of(viewer: &'a Viewer) -> Self {
        let (actor, grant) = (&viewer.actor, viewer.actor.can::<users::Override>());
        Self {
            viewer,
            grantor: actor.grantor(),
            over_subscribers: Buttons {
                edit: actor.can::<users::AssignRoles>(),
                delete: actor.can::<needs::subscribers::Delete>(),
                grant,
            },
            over_others: Buttons {
                edit: actor.can::<edit::MayEdit>(),
                delete: actor.can::<users::Delete>(),
                grant,
            },
        }
    }

    pub(super) fn buttons(&self, profile: &Profile) -> Buttons {
        let manages = self.grantor.manages(self.viewer.rules(), profile.position());
        let may = if profile.is_subscriber() { &self.over_subscribers } else { &self.over_others };
        Buttons {
            edit: manages && may.edit,
            delete: manages && may.delete && profile.kind != AccountType::Anonymous,
            grant: manages && may.grant && profile.kind != AccountType::Root,
        }
    }
}

/// The top of each of an account's tabs.
#[derive(Template)]
#[template(path = "users/header.html")]
pub(super) struct Header<'a> {
    viewer: &'a Viewer,
    pub(super) record: &'a Record,
    pub(super) buttons: Buttons,
    may_impersonate: bool,
}

impl HtmlSafe for Header<'_> {}

impl Header<'_> {
    /// Whether the override would be denied today or before it ends.
    pub(super) fn lacks_effect(&self, it: &Override) -> bool {
        let account = self.record.account();
        Evaluator::new(self.viewer.rules(), &account, self.viewer.actor.now)
            .no_effect_of_override(it)
            .is_some()
    }
}

impl<'a> Header<'a> {
    pub(super) fn of(viewer: &'a Viewer, record: &'a Record) -> Self {
        let may_impersonate = impersonator::check(&viewer.actor, &record.account()).is_ok();
        Self {
            viewer,
            record,
            buttons: Powers::of(viewer).buttons(&record.profile),
            may_impersonate,
        }
    }
}

/// A subscriber has its own deletion page, which requires `subscribers.delete`.
pub(super) fn deletion_url(profile: &Profile) -> String {
    let list = if profile.is_subscriber() { "subscribers" } else { "users" };
    format!("/{list}/{}/delete", profile.id)
}
