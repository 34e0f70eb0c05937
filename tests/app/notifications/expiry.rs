use chrono::{SecondsFormat, TimeDelta, Utc};
use serde_json::json;

use super::company::*;
use crate::support::Server;

fn in_hours(hours: i64) -> String {
    (Utc::now() + TimeDelta::hours(hours)).to_rfc3339_opts(SecondsFormat::Secs, true)
}

#[test]
fn the_holder_and_the_setter_hear_once_in_the_last_day() {
    let (server, apprise) = with_apprise(OK);
    let _second = Server::start(server.install.clone(), &[]);
    let (api, root, nora) =
        (Api::of(&server, "root"), server.sign_in("root"), server.sign_in("nora"));
    let roles = json!([
        "support",
        {"role": "Listener", "source": "north", "expires": in_hours(20)},
        {"role": "collector", "expires": in_hours(30)},
    ]);
    api.send("PATCH", "/users/nora", json!({"roles": roles})).expect(200);
    assert_eq!(apprise.request(1).json()["title"], "Your role Listener on north expires soon");
    root.open("/inbox").shows("The role Listener on north of nora expires soon");

    // That this one is announced shows that the others were looked at again.
    let grant = json!({"permission": "audit.view", "state": "allow", "expires": in_hours(2), "reason": "Cover"});
    api.send("PATCH", "/users/sam", json!({"overrides": [grant]})).expect(200);
    comes_to_show(&server.sign_in("sam"), "/inbox", "Your permission audit.view expires soon");
    assert_eq!(root.open("/inbox").texts("tbody tr").len(), 2);
    assert_eq!(nora.open("/inbox").texts("tbody tr").len(), 1);
}
