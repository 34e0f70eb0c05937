//! The one-time link that creates the first root.

use super::admission::admit;
use super::client::{Client, Ticket};
use crate::access::dangerously_unscoped;
use crate::actions::accounts;
use crate::actions::accounts::AccountInput;
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::domain::{AccountType, reserved, secret};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Filter;

/// Returns the setup token, or `None` once a root exists. It is derived from the secret key, so it
/// is the same on every node and after a restart.
pub fn setup_token(panel: &Panel) -> Result<Option<String>> {
    panel.read(|db| token_if_due(panel, db))
}

fn token_if_due(panel: &Panel, db: &mut Db) -> Result<Option<String>> {
    let roots = Filter { kind: Some(AccountType::Root), ..Filter::default() };
    let is_due = store::accounts::count(db, dangerously_unscoped(), roots)? == 0;
    Ok(is_due.then(|| panel.key.sign("set-up", &panel.database.instance)[..32].into()))
}

pub fn create_first_root(
    panel: &Panel,
    client: &Client,
    token: &str,
    input: AccountInput,
) -> Result<Ticket> {
    let (id, epoch) = panel.change(&client.system(reserved::SETUP_LINK), |change| {
        if !token_if_due(panel, &mut change.tx)?.is_some_and(|due| secret::same(&due, token)) {
            return Err(Error::NotFound);
        }
        let id = accounts::create(change, &AccountInput { kind: Some("root".into()), ..input })?
            .profile
            .id;
        Ok((id, store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?.epoch))
    })?;
    admit(panel, client, id, epoch, "set-up link")
}
