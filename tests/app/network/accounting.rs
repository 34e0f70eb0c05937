//! Records that are repeated, lost or late.

use super::*;

fn bytes(down: u64, up: u64, seconds: u32) -> Value {
    json!({
        "Acct-Output-Gigawords": down >> 32, "Acct-Output-Octets": down as u32,
        "Acct-Input-Gigawords": up >> 32, "Acct-Input-Octets": up as u32,
        "Acct-Session-Time": seconds,
    })
}

#[test]
fn only_the_rise_counts_and_nothing_reopens_a_stopped_session() {
    let isp = Isp::new();
    for (down, up, seconds) in
        [(6_000_000_000, 2000, 600), (1000, 1000, 300), (6_000_000_000, 2000, 600)]
    {
        isp.account("Interim-Update", "1", bytes(down, up, seconds));
    }
    isp.account("Start", "1", json!({}));
    let listed = isp.root.read("/api/v1/connections")["items"].clone();
    let [it] = &listed.as_array().unwrap()[..] else { panic!("{listed}") };
    assert_eq!(
        [&it["nas"], &it["download_bytes"], &it["upload_bytes"]],
        [&json!("core"), &json!(6_000_000_000_u64), &json!(2000)]
    );

    isp.account("Stop", "1", bytes(7_000_000_000, 3000, 900));
    isp.account("Stop", "never started", bytes(1_000_000_000, 1000, 60));
    for session in ["1", "never started"] {
        isp.account("Interim-Update", session, bytes(1, 1, 30));
        isp.account("Start", session, json!({}));
    }
    assert_eq!(isp.online(), [""; 0]);
    let total = "8.0 GB down and 4.0 kB up";
    isp.page_comes_to_show("ann", total);
    isp.sign_in("ann").open("/portal").shows(total);
}

#[test]
fn a_restart_ends_only_earlier_sessions_and_their_ids_may_be_used_again() {
    let isp = Isp::new();
    isp.subscriber("bob", "Acme", "x");
    isp.account("Interim-Update", "1", bytes(5000, 0, 600));
    isp.account("Start", "2", json!({ "User-Name": "bob" }));
    isp.account("Accounting-On", "", json!({ "Acct-Delay-Time": 30 }));
    assert_eq!(isp.online(), ["bob"]);
    isp.account("Interim-Update", "1", bytes(5000, 0, 600));
    assert_eq!(isp.online(), ["bob"]);
    isp.account("Start", "1", json!({}));
    isp.account("Interim-Update", "1", bytes(2000, 0, 1));
    assert_eq!(isp.online().len(), 2);
    isp.page_comes_to_show("ann", "7.0 kB down");
}

#[test]
fn a_session_follows_a_rename_and_odd_records_stop_no_others() {
    let isp = Isp::new();
    let class = isp.dial("ann")["Class"].clone();
    isp.change("subscribers/ann", json!({ "username": "anna" }));
    isp.account("Start", "a\0b", json!({ "Class": class, "Calling-Station-Id": "x\0y" }));
    for name in ["nobody", "tess", "a\0"] {
        isp.account("Start", "2", json!({ "User-Name": name }));
    }
    isp.account("Failed", "3", json!({}));
    for session in ["4", "5", "6"] {
        let mut most = bytes(u64::MAX, u64::MAX, u32::MAX);
        most["User-Name"] = "anna".into();
        isp.account("Stop", session, most);
    }
    assert_eq!(isp.online(), ["anna"]);
    isp.page_comes_to_show("anna", "PB down");
}

#[test]
fn connections_are_listed_within_scope_and_in_pages() {
    let isp = Isp::new();
    isp.subscriber("zack", "Zenith", "x");
    isp.account("Start", "1", json!({ "Framed-IP-Address": "100.64.0.9" }));
    isp.account(
        "Start",
        "2",
        json!({ "User-Name": "zack", "Calling-Station-Id": "00:00:5e:00:53:02" }),
    );
    let acme = Client::of(&isp, "acme");
    assert_eq!(acme.list("/api/v1/connections", "username"), ["ann"]);
    for (query, found) in
        [("q=100.64.0.9", "ann"), ("q=5e:00:53:02", "zack"), ("q=ZAC&nas=core", "zack")]
    {
        assert_eq!(isp.root.list(&format!("/api/v1/connections?{query}"), "username"), [found]);
    }
    let first = isp.root.read("/api/v1/connections?limit=1");
    let second = isp
        .root
        .read(&format!("/api/v1/connections?limit=1&cursor={}", first["next"].as_str().unwrap()));
    assert_ne!(first["items"][0]["username"], second["items"][0]["username"]);
    assert_eq!((second["items"].as_array().unwrap().len(), &second["next"]), (1, &Value::Null));

    isp.apply("roles = [{ name = 'reseller', allow = ['sessions.view_all'] }]");
    let page = isp.sign_in("acme").open("/connections").shows("zack");
    assert_eq!(page.attributes("td.actions a", "aria-label"), ["Disconnect ann"]);
    acme.post("/api/v1/subscribers/zack/disconnect", json!({})).expect(404);
}

#[test]
fn old_detail_is_pruned_by_its_setting() {
    let isp = Isp::new();
    let mut old = bytes(9000, 0, 60);
    old["Acct-Delay-Time"] = (5 * 86_400).into();
    isp.account("Stop", "old", old);
    isp.account("Stop", "new", bytes(1000, 0, 60));
    assert_eq!(isp.page_comes_to_show("ann", "10.0 kB down").text().matches("Ended").count(), 2);
    isp.ok(&["settings", "set", "network.keep_days", "2"]);
    let _restarted = crate::support::Server::start(isp.install.clone(), &[]);
    assert_eq!(isp.page_comes_to_show("ann", "1.0 kB down and").text().matches("Ended").count(), 1);
}

#[test]
fn a_stop_that_is_repeated_late_counts_once_and_a_shorter_interval_loses_no_line() {
    let isp = Isp::new();
    isp.ok(&["settings", "set", "network.interim_seconds", "60"]);
    let mut first = bytes(1_000_000, 0, 30);
    first["Acct-Delay-Time"] = 90.into();
    isp.account("Stop", "1", first);
    isp.account("Stop", "1", bytes(1_000_000, 0, 30));
    isp.account("Start", "2", json!({ "Acct-Delay-Time": 200 }));
    assert_eq!(isp.online(), ["ann"]);
    isp.page_comes_to_show("ann", "1.0 MB down and 0 B up");
}
