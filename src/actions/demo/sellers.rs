//! Finds the demo's resellers.

use crate::actions::change::Change;
use crate::actions::error::{Error, Result};
use crate::domain::ResellerId;

pub(super) fn reseller(change: &Change<'_>, name: &str) -> Result<ResellerId> {
    Ok(change.tx.rules.resellers.find(name).ok_or(Error::NotFound)?.id)
}
