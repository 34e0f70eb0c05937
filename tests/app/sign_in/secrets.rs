use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;

use super::cast::*;
use super::phone::{Phone, code_form};
use super::stored::loot;
use crate::support::{Install, PASSWORD};

#[test]
fn no_secret_is_in_the_database_the_log_the_audit_trail_or_an_export() {
    let server = company();
    server.set_password("sam");
    let (root, sam) = (server.sign_in("root"), server.sign_in("sam"));
    let [smtp, client, mistyped] = ["smtp-hush-hush", "client-hush-hush", "typed as the name"];
    root.open("/settings/email").form("Save").set("email.password", smtp).submit().expect(303);
    set(&server, "sso.client_secret", client);
    server.visitor().log_in(mistyped, NEW_PASSWORD).expect(422);
    let phone = Phone::enrol(&sam);
    code_form(&server, "sam", &phone.recovery_codes[0]).submit().expect(303);
    let token = shown_once(token_form(&sam, "a-name-to-find").submit());
    assert_is(&bearer(&server, &token), "sam");
    let link = link_for(&root, "kim");
    server.visitor().open(&link);

    let found = [loot(&server), root.open("/audit").html, server.export()].concat();
    assert!(found.contains("a-name-to-find") && found.contains("$argon2id$"));
    let link_token = link.split_once('=').unwrap().1;
    let secrets = [PASSWORD, NEW_PASSWORD, smtp, client, mistyped, &phone.key, &token, link_token];
    for secret in secrets.into_iter().chain(phone.recovery_codes.iter().map(String::as_str)) {
        for form in [secret.into(), secret.replace('-', ""), BASE64_STANDARD_NO_PAD.encode(secret)]
        {
            assert!(!found.contains(&form), "{secret} is kept as {form}");
        }
    }
}

#[test]
fn a_sealed_key_copied_to_another_account_opens_nothing() {
    let server = company();
    let kims = Phone::enrol(&server.sign_in("kim"));
    Phone::enrol(&server.sign_in("sam"));
    server.sql(
        "UPDATE credentials SET totp_key = (SELECT totp_key FROM credentials
         JOIN accounts ON id = account_id WHERE username = 'kim')",
    );
    code_form(&server, "sam", &kims.next_code()).submit().expect(422);
    code_form(&server, "kim", &kims.next_code()).submit().expect(303);
}

#[test]
fn the_server_does_not_start_with_another_key() {
    let mut install = Install::with(COMPANY);
    install.env =
        vec![("PORTREEVE_SECRET_KEY".into(), "not the key, though long enough for one".into())];
    let output = install.run(&["serve", "--listen", "127.0.0.1:0"]);
    assert_eq!(output.code, 2);
    assert!(output.stderr.contains("not the secret key"), "{}", output.stderr);
}
