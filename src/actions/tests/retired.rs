//! A retired code widens nothing, so holding it does not allow granting the code it used to widen.

use super::company;
use super::install::Install;
use crate::actions::accounts::OverrideInput;
use crate::actions::{Error, Result, accounts};

/// Gives `holder` the widener `maps.view_all` and retires it. Then `ann`, who lacks `maps.view`,
/// tries to give that to `sam`.
fn give_the_target(holder: &str) -> Result<()> {
    let install = Install::with(
        r#"
        roles = [{ name = "admin", allow = ["users.override"] }]
        users = [
          { username = "ann", type = "admin" },
          { username = "sam", type = "support", admin = "ann" },
        ]
        [[apps]]
        id = "maps"
        permissions = [
          { code = "maps.view", effect = "read" },
          { code = "maps.view_all", effect = "read", widens = "maps.view" },
        ]
        "#,
    );
    let allow = |code: &str| OverrideInput {
        permission: code.into(),
        state: "allow".into(),
        ..OverrideInput::default()
    };
    let [holder, sam] = [holder, "sam"].map(|name| install.actor(name).account.id);
    install.as_root(|it| accounts::set_override(it, holder, &allow("maps.view_all"))).unwrap();
    company::retire(&install, "maps", "maps.view_all");
    assert!(["ann", "sam"].iter().all(|name| !install.actor(name).can_code("maps.view")));
    let ann = install.actor("ann");
    install.panel.change(&ann, |it| accounts::set_override(it, sam, &allow("maps.view")).map(drop))
}

#[test]
fn the_givers_retired_widener_is_not_holding() {
    assert!(matches!(give_the_target("ann"), Err(Error::Refused(_))));
}

#[test]
fn the_receivers_retired_widener_hides_no_gain() {
    assert!(matches!(give_the_target("sam"), Err(Error::Refused(_))));
}
