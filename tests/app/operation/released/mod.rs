//! An installation as the first release left it.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use serde_json::json;
use sha2::{Digest, Sha256};

use crate::integration::client::{Answer, Client, bearing};
use crate::notifications::company::set;
use crate::notifications::mock::{self, Mock};
use crate::sign_in::phone::{Phone, code_form};
use crate::support::{Install, PASSWORD, Server};

pub const KEY: &str = "the secret key of the fixture, for tests alone";
const MIGRATIONS: [&str; 6] = [
    "0001_access",
    "0002_business",
    "0003_sign_in",
    "0004_notifications",
    "0005_scale",
    "0006_uploads",
];
pub const NEWHIRES_LINK: &str = "/login/link?token=zgfri-qzE_JT8iZ-aiy3FSWpJft3XZSbKyNnOPNG6Ic";
const OLGAS_TOKEN: &str = "prv_IfnhoMVqopquId_px9X6MkEpfrvUpRjJPINGIpyj9_0";
const AMIRS_TOKEN: &str = "prv_ggSc3_1akdofG1gtLYsoFZyzoPR1aqorrwc0EDv0TPA";
const NORAS_TOKEN: &str = "prv_LCOzXngc5q04s-TdgxyPI_V_NPUS1VX-6kWWRh1s6sQ";
const TESS_AUTHENTICATOR: &str = "PWFKRPX32GKSWYSDXZ6MLDGNMF4GTER4";
const TESS_RECOVERY_CODE: &str = "487c-a1fe-e590-598f";

fn schema(kind: &str, version: usize) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("migrations").join(kind);
    MIGRATIONS[..version]
        .iter()
        .map(|name| fs::read_to_string(folder.join(name).join("up.sql")).unwrap())
        .collect()
}

pub fn with_key(mut install: Install) -> Install {
    install.env = vec![("PORTREEVE_SECRET_KEY".into(), KEY.into())];
    install
}

/// Fills an empty database, without the panel's help.
pub fn load(empty: Install) -> Install {
    load_rows(empty, 4, include_str!("rows.sql"))
}

/// Two chains with a little of everything that later releases treat differently.
pub fn at_migration_6() -> Install {
    load_rows(Install::new(), 6, include_str!("rows_at_0006.sql"))
}

fn load_rows(empty: Install, version: usize, rows: &str) -> Install {
    let applied: Vec<String> = (1..=version).map(|it| format!("('{it:04}')")).collect();
    let versions = format!(
        "CREATE TABLE __diesel_schema_migrations (version VARCHAR(50) PRIMARY KEY NOT NULL, \
        run_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP); \
        INSERT INTO __diesel_schema_migrations (version) VALUES {};",
        applied.join(", ")
    );
    let (kind, unhex) = match empty.is_postgres() {
        true => ("postgres", "CREATE FUNCTION unhex(text) RETURNS bytea RETURN decode($1, 'hex');"),
        false => ("sqlite", ""),
    };
    empty.sql(&["BEGIN;", &versions, unhex, &schema(kind, version), rows, "COMMIT;"].concat());
    with_key(empty)
}

/// Uses every kind of thing in it, as its owners would on the morning after an upgrade.
pub fn assert_whole(install: impl Into<Arc<Install>>) {
    let install = install.into();
    assert_eq!(install.export(), include_str!("export.toml"));
    install.ok(&["audit", "verify"]);
    assert_eq!(
        install.answer(&["nora", "alerts.receive", "--source", "north"]),
        "allow (role_allow)"
    );
    assert_eq!(install.answer(&["ada", "maps.edit"]), "deny (unknown_permission)");
    let server = Server::start(install, &[]);
    ways_in_work(&server);
    pages_show_the_rows(&server);
    money_and_secrets_carry_on(&server);
    server.ok(&["audit", "verify"]);
}

fn script(server: &Server, token: &str) -> Client {
    Client(bearing(&server.visitor(), token))
}

fn ways_in_work(server: &Server) {
    assert_eq!(
        script(server, NORAS_TOKEN).read("/api/auth/me")["permissions"],
        json!(["maps.view"])
    );
    let phone =
        Phone { key: TESS_AUTHENTICATOR.into(), enrolled_at: 0, recovery_codes: Vec::new() };
    // The step that the enrolment spent may lie ahead of this machine's clock.
    server.sql("UPDATE credentials SET totp_step = 0");
    for code in [&phone.next_code(), TESS_RECOVERY_CODE] {
        code_form(server, "tess", code).submit().follow().expect(200);
    }
}

fn pages_show_the_rows(server: &Server) {
    let [olga, ada, amir] = ["olga", "ada", "amir"].map(|name| {
        let browser = server.visitor();
        browser.log_in(name, PASSWORD).expect(303);
        browser
    });
    olga.open("/users?q=ZO%C3%8B").shows("Zoë 佐藤").hides("Suki");
    ada.open("/users").shows("nora").shows("erin").hides("zoë");
    ada.open("/subscribers?q=uki+bro").shows("suki").hides("émile");
    amir.open("/subscribers").shows("suki").shows("émile").hides("zack");
    amir.open("/transactions?q=suki").shows("Cash at the counter").hides("émile");
    ada.open("/audit?q=suki").shows("suki");
    for (browser, subscribers) in [(&olga, "3"), (&ada, "2"), (&amir, "2")] {
        assert_eq!(browser.open("/").texts(".tile[href='/subscribers'] strong"), [subscribers]);
    }
    amir.open("/").shows("Mast repairs on Sunday.");
    let branded = server.visitor().with_header("host", "acme.example.com").open("/login");
    let logos = branded.shows("Fast internet for the valley.").attributes("img[src*=brand]", "src");
    assert!(server.visitor().open(&logos[0]).bytes.starts_with(b"\x89PNG"));
}

fn money_and_secrets_carry_on(server: &Server) {
    let (olga, amir) = (script(server, OLGAS_TOKEN), script(server, AMIRS_TOKEN));
    assert_eq!(olga.list("/api/v1/resellers", "balance"), ["60.00", "27.00", "0.00"]);
    let amounts = olga.list("/api/v1/transactions", "amount");
    assert_eq!(amounts, ["0.00", "-3.00", "-10.00", "30.00", "-30.00", "100.00"]);
    super::shop::assert_balances_sum(server);

    let taken = mock::Answer::Status(200, r#"{"sent":"true","message":"ok","id":1}"#);
    let (ultramsg, apprise) = (Mock::http(taken), Mock::http(mock::Answer::Status(200, "{}")));
    set(server, "ultramsg_url", &ultramsg.url);
    set(server, "apprise_url", &apprise.url);
    let renew = |key| {
        amir.with_header("idempotency-key", key).post("/api/v1/subscribers/suki/renew", json!({}))
    };
    assert_eq!(renew("key-8").json(200), json!({ "paid_until": "2091-02-28", "balance": "60.00" }));
    assert_eq!(renew("new").json(200), json!({ "paid_until": "2091-03-31", "balance": "50.00" }));
    assert_eq!(ultramsg.request(1).field("token"), "acme-token");
    olga.post("/api/v1/sources/north/alerts", json!({ "title": "Back" })).expect(202);
    assert!(apprise.request(1).text().contains("ntfy://nora-secret-topic"));
}

#[test]
fn the_released_migrations_are_as_they_were() {
    let digest = Sha256::digest(schema("postgres", 6) + &schema("sqlite", 6));
    let digits: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(digits, "66cefcb71cf27e691c9e7b24a903bcf2d8b8cc273c86d0bf0d911d96b7e806ca");
}
