//! Links from the names in ledger and audit rows, to those pages that the viewer can open.

use super::viewer::Viewer;
use crate::access::Position;
use crate::access::needs::{resellers, subscribers, users};
use crate::actions::{Reader, Result, accounts};
use crate::domain::{AccountId, AccountType, ResellerId};

pub struct Links<'a> {
    viewer: &'a Viewer,
    accounts: Vec<Position>,
    opens_users: bool,
    opens_subscribers: bool,
    opens_resellers: bool,
}

impl<'a> Links<'a> {
    pub fn to(
        viewer: &'a Viewer,
        reader: &mut Reader<'_>,
        ids: impl Iterator<Item = Option<AccountId>>,
    ) -> Result<Self> {
        Ok(Self {
            viewer,
            accounts: accounts::positions(reader, &Vec::from_iter(ids.flatten()))?,
            opens_users: viewer.actor.can::<users::View>(),
            opens_subscribers: viewer.actor.can::<subscribers::View>(),
            opens_resellers: viewer.actor.can::<resellers::View>(),
        })
    }

    pub fn is_in_scope(&self, id: AccountId) -> bool {
        self.accounts.iter().any(|it| it.id == id)
    }

    pub fn account(&self, id: Option<AccountId>) -> Option<String> {
        let it = self.accounts.iter().find(|it| Some(it.id) == id)?;
        match it.kind == AccountType::Subscriber && self.opens_subscribers {
            true => Some(format!("/subscribers/{}", it.id)),
            false => self.opens_users.then(|| format!("/users/{}", it.id)),
        }
    }

    pub fn reseller(&self, id: Option<ResellerId>) -> Option<String> {
        let rules = self.viewer.rules();
        let it = rules.resellers.get(id.filter(|_| self.opens_resellers)?)?;
        self.viewer.scope().holds_reseller(rules, it.id).then(|| format!("/resellers/{}", it.id))
    }
}
