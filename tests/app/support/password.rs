//! A ready password hash, for tests that only need to be signed in.

use std::sync::LazyLock;

use argon2::password_hash::PasswordHasher;
use argon2::{Argon2, Params};

use super::{Install, PASSWORD};

/// A hash names its own cost, so the panel checks this one quickly with no setting for tests.
static CHEAP_HASH: LazyLock<String> = LazyLock::new(|| {
    let cheapest = Params::new(Params::MIN_M_COST, Params::MIN_T_COST, 1, None).unwrap();
    Argon2::from(cheapest).hash_password(PASSWORD.as_bytes()).unwrap().to_string()
});

/// Stores the ready hash if the account has never been used, and otherwise runs the real command,
/// which also ends its sessions and links.
#[track_caller]
pub fn set_quickly(install: &Install, name: &str) {
    let (hash, quoted) = (CHEAP_HASH.as_str(), name.replace('\'', "''"));
    let unused_account = format!(
        "(SELECT id FROM accounts WHERE username = '{quoted}' \
          AND id NOT IN (SELECT account_id FROM credentials) \
          AND id NOT IN (SELECT account_id FROM sessions) \
          AND id NOT IN (SELECT account_id FROM links))"
    );
    // Without such an account the subject is NULL, which fails and so rolls all of this back.
    // The new revision makes running servers read the account again.
    let stored = install.connect().batch_execute(&format!(
        "BEGIN;
         UPDATE panel SET revision = revision + 1;
         INSERT INTO touches (revision, kind, subject)
           SELECT revision, 'account', {unused_account} FROM panel;
         INSERT INTO credentials
           (account_id, password_hash, epoch, must_change_password, mfa_required, totp_step)
           VALUES ({unused_account}, '{hash}', 1, FALSE, FALSE, 0);
         COMMIT;"
    ));
    if let Err(error) = stored {
        assert!(error.to_string().contains("subject"), "cannot store the ready hash: {error}");
        install.set_password(name);
    }
}
