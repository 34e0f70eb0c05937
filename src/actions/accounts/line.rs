//! Fills a subscriber's network password, fixed address and MAC binding.

use crate::access::needs::subscribers;
use crate::actions::change::Change;
use crate::actions::error::{Error, Problems, Result};
use crate::domain::network::{check_password, parse_fixed_address};
use crate::domain::secret::SecretKey;
use crate::store;
use crate::store::accounts::Profile;

const SEALED_AS: &str = "network password";

pub(super) struct Input<'a> {
    /// An empty one removes the password.
    pub network_password: &'a Option<String>,
    pub fixed_address: &'a Option<String>,
    pub bind_mac: Option<bool>,
}

pub(super) fn fill(
    input: Input<'_>,
    change: &mut Change<'_>,
    problems: &mut Problems,
    profile: &mut Profile,
) -> Result<()> {
    if !profile.is_subscriber() {
        (profile.network_password, profile.fixed_address, profile.bind_mac, profile.mac) =
            Default::default();
        return Ok(());
    }
    // For anyone else, "nothing changed" would confirm a guess.
    let stored = open_password(change.key, &profile.network_password).filter(|_| {
        input.network_password.is_some() && change.actor.can::<subscribers::ViewPassword>()
    });
    if *input.network_password != stored {
        problems.set(
            "network_password",
            &mut profile.network_password,
            input.network_password,
            |typed| {
                check_password(typed)?;
                Ok(if typed.is_empty() {
                    String::new()
                } else {
                    change.key.seal(SEALED_AS, typed.as_bytes())
                })
            },
        );
    }
    problems.set_or_clear("fixed_address", &mut profile.fixed_address, input.fixed_address, |it| {
        parse_fixed_address(it).map(|address| address.to_string())
    });
    if let (Some(_), Some(address)) = (input.fixed_address, &profile.fixed_address)
        && store::accounts::id_with_fixed_address(&mut change.tx, address)?
            .is_some_and(|id| id != profile.id)
    {
        return Err(Error::conflict("fixed_address", "Another subscriber has this address."));
    }
    profile.bind_mac = input.bind_mac.unwrap_or(profile.bind_mac);
    if !profile.bind_mac {
        profile.mac.clear();
    }
    Ok(())
}

/// Returns `None` if no password is set.
pub(in crate::actions) fn open_password(key: &SecretKey, sealed: &str) -> Option<String> {
    String::from_utf8(key.open(SEALED_AS, sealed)?).ok()
}
