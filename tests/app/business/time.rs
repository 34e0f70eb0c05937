use chrono::{Days, Utc};
use chrono_tz::Tz;

use super::company::*;
use crate::support::{Install, Server};

#[test]
fn months_keep_their_anchor_day() {
    let company = Company::new();
    company.fund("Acme", "100");
    for (name, start, ends) in [
        ("plain", "2091-01-31", ["2091-02-28", "2091-03-31", "2091-04-30"]),
        ("leap", "2092-01-31", ["2092-02-29", "2092-03-31", "2092-04-30"]),
    ] {
        let path = company.subscriber_until(name, "Acme", start);
        for end in ends {
            renewal_form(&company.root, &path).submit().expect(303);
            assert_eq!(company.fact(&path, "Paid until"), end);
            // An edit in between must not move the anchor.
            let form = company.root.open(&path).click("Edit details").form("Save");
            form.set("full_name", end).submit().expect(303);
        }
    }
    let at_once = company.subscriber_until("at-once", "Acme", "2091-01-31");
    renewal_form(&company.root, &at_once).periods("3").submit().expect(303);
    assert_eq!(company.fact(&at_once, "Paid until"), "2091-04-30");
}

#[test]
fn lapsed_time_is_renewed_from_today_in_the_panels_zone() {
    let company = Company::new();
    let weekly = service_form(&company.root, "Weekly", "0").set("length", "7").set("unit", "days");
    weekly.submit().expect(303);
    // These two never share a date.
    for (zone, paid_until) in
        [(Tz::Pacific__Kiritimati, "2020-01-01"), (Tz::Pacific__Pago_Pago, "")]
    {
        company.ok(&["settings", "set", "general.time_zone", zone.name()]);
        let form = subscriber_form(&company.root, zone.name(), "Acme").set("service", "Weekly");
        let path = created(&form.set("paid_until", paid_until));
        let in_a_week =
            || (Utc::now().with_timezone(&zone).date_naive() + Days::new(7)).to_string();
        let before = in_a_week();
        renewal_form(&company.root, &path).submit().expect(303);
        assert!([before, in_a_week()].contains(&company.fact(&path, "Paid until")));
    }
}

#[test]
fn an_override_lasts_through_its_last_day_in_the_panels_zone() {
    let mut install = Install::with(
        r#"users = [{ username = "root", type = "root" }, { username = "sue", type = "support" }]"#,
    );
    install.env.push(("TZ".into(), "America/Los_Angeles".into()));
    let server = Server::start(install, &[]);
    let root = server.sign_in("root");
    let sue = root.path_of("/users", "sue");
    for (zone, last_day, last_second, next_second) in [
        ("Asia/Tokyo", "2091-03-01", "2091-03-01T14:59:59Z", "2091-03-01T15:00:00Z"),
        // The clocks go forward on this day.
        ("Europe/Berlin", "2091-03-25", "2091-03-25T21:59:59Z", "2091-03-25T22:00:00Z"),
    ] {
        server.ok(&["settings", "set", "general.time_zone", zone]);
        let form = root.open(&sue).click("Add override").shows(zone).form("Save override");
        let saved = form.set("permission", "audit.view").set("expires", last_day).submit();
        saved.follow().shows(&format!("end of {last_day} ({zone})"));
        let at = |time| server.answer(&["sue", "audit.view", "--at", time]);
        assert_eq!(
            [at(last_second), at(next_second)],
            ["allow (override_allow)", "deny (no_grant)"]
        );
    }
}

#[test]
fn a_roles_expiry_is_extended_shortened_cleared_and_otherwise_left_alone() {
    let company = Company::new();
    company.apply(
        r#"users = [{ username = "cole", roles = [{ role = "collector", expires = "2091-03-01T10:30:00Z" }] }]"#,
    );
    let edit = format!("{}/edit", company.user("cole"));
    let form = || company.root.open(&edit).form("Save");
    company.refuses(303, || form().submit());

    for (typed, answer) in [
        ("2091-09-01", "allow (default)"),
        ("2091-04-01", "deny (no_grant)"),
        ("", "allow (default)"),
    ] {
        form().set("roles[0].expires", typed).submit().expect(303);
        assert_eq!(form().value("roles[0].expires"), typed);
        assert_eq!(
            company.answer(&["cole", "subscribers.view", "--at", "2091-06-01T00:00:00Z"]),
            answer
        );
    }
}
