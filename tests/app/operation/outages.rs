//! While the database is locked, away or full, nothing is allowed that should not be, nobody is
//! signed out, no change is half made, and the same process carries on afterwards.

use std::sync::mpsc;
use std::thread;

use serde_json::json;

use super::relay::{AFTER_COMMIT, BEFORE_COMMIT, Relay};
use super::shop::{Shop, Traffic, assert_books_whole};
use crate::integration::client::{Answer, may};
use crate::integration::company::forwarded;
use crate::sign_in::stored::column;
use crate::support::{Browser, Install, PASSWORD, Page, eventually};

type Request<'a> = &'a (dyn Fn() -> Page + Sync);

/// At once, so that their waits overlap.
fn statuses<const N: usize>(requests: [Request<'_>; N]) -> [u16; N] {
    thread::scope(|scope| {
        requests.map(|it| scope.spawn(move || it().status)).map(|it| it.join().unwrap())
    })
}

fn assert_reads_work(shop: &Shop, olga: &Browser) {
    olga.open("/subscribers").shows("suki");
    olga.open("/healthz");
    assert!(
        shop.olga.decision(may("olga", "maps.view"))
            && !shop.olga.decision(may("sam", "maps.view"))
    );
    forwarded(olga, "GET", "/maps").open("/auth/forward/noc");
}

/// With the database out of reach from `fail` until what it returns is called.
fn nothing_is_answered_meanwhile<Mend: FnOnce()>(shop: &Shop, fail: impl FnOnce() -> Mend) {
    let olga = shop.server.sign_in("olga");
    let (proxy, cookies) = (forwarded(&olga, "GET", "/maps"), olga.cookies.lock().unwrap().clone());
    let form = olga.open("/sources/new").form("Save source").set("name", "north");
    // This puts the allow in memory, from where it must not be served.
    assert_reads_work(shop, &olga);

    let mend = fail();
    let failed = statuses([
        &|| olga.get("/healthz"),
        &|| olga.get("/users"),
        &|| form.submit(),
        &|| shop.renew("meanwhile"),
        &|| shop.olga.get("/api/auth/me"),
        &|| shop.olga.evaluate(may("olga", "maps.view")),
        &|| proxy.get("/auth/forward/noc"),
        &|| proxy.get("/auth/request/noc"),
    ]);
    // nginx understands no 503.
    assert_eq!(failed, [503, 503, 503, 503, 503, 503, 503, 403]);
    assert_eq!(*olga.cookies.lock().unwrap(), cookies);
    mend();

    eventually("recovery", || Some(()).filter(|()| olga.get("/healthz").status == 200));
    assert_reads_work(shop, &olga);
    form.submit().expect(303);
    assert_eq!(assert_books_whole(&shop.server, &[]), 0);
}

fn behind_a_relay() -> (Shop, Relay) {
    let install = Install::postgres();
    let relay = Relay::to(&install);
    (Shop::serving(install, &["--database", &relay.url]), relay)
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_database_that_is_down_gives_503_until_it_is_back_on_postgres() {
    let (shop, relay) = behind_a_relay();
    nothing_is_answered_meanwhile(&shop, || {
        relay.go_down();
        || relay.come_back()
    });
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_lock_against_readers_gives_503_until_it_is_gone_on_postgres() {
    let shop = Shop::on(Install::postgres());
    nothing_is_answered_meanwhile(&shop, || {
        let mut holder = shop.server.connect();
        holder.batch_execute("BEGIN; LOCK TABLE panel").unwrap();
        move || drop(holder)
    });
}

#[test]
#[ignore = "needs PostgreSQL"]
fn restarts_during_renewals_lose_nothing_and_miss_no_revocation_on_postgres() {
    let (shop, relay) = behind_a_relay();
    let traffic = Traffic::of(&shop.olga, |traffic| {
        for (state, decision) in [("allow", true), ("deny", false), ("allow", true)] {
            traffic.wait_for(10);
            relay.go_down();
            let grant = format!("overrides = [{{ permission = 'maps.view', state = '{state}' }}]");
            shop.server.apply(&format!("[[users]]\nusername = 'sam'\n{grant}"));
            relay.come_back();
            let ask =
                || Some(shop.olga.evaluate(may("sam", "maps.view"))).filter(|it| it.status != 503);
            assert_eq!(eventually("an answer", ask).json(200)["decision"], decision);
        }
        traffic.wait_for(10);
    });
    assert_books_whole(&shop.server, &traffic.acknowledged.into_inner().unwrap());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_commit_whose_answer_is_lost_is_not_called_undone_on_postgres() {
    let (shop, _relay) = behind_a_relay();
    for (key, made) in [(BEFORE_COMMIT, 0), (AFTER_COMMIT, 1)] {
        assert!(shop.renew(key).problem(503).contains("saved whole, or not at all"));
        assert_eq!(assert_books_whole(&shop.server, &[]), made);
    }
    assert_eq!(shop.renew("next").json(200)["paid_until"], "2091-01-03");
}

#[test]
fn writers_that_pile_up_behind_a_lock_get_503_and_hold_up_no_reader() {
    let shop = Shop::on(Install::new());
    let olga = shop.server.sign_in("olga");
    // Each of her requests now wants to write down that she is active.
    shop.server.sql("UPDATE sessions SET last_seen_at = last_seen_at - 60");
    let seen = || column(&shop.server, "CAST(last_seen_at AS TEXT)", "sessions");
    let (seen_before, mut holder) = (seen(), shop.server.connect());
    holder
        .batch_execute("BEGIN; UPDATE panel SET id = id; UPDATE sessions SET state = state")
        .unwrap();

    #[cfg(target_os = "linux")]
    {
        let threads = || {
            std::fs::read_dir(format!("/proc/{}/task", shop.server.process.id())).unwrap().count()
        };
        // Enough to give each worker its first threads.
        let visits = 4 * thread::available_parallelism().unwrap().get();
        (0..visits).for_each(|_| drop(olga.open("/healthz")));
        let before = threads();
        (0..visits + 100).for_each(|_| drop(olga.open("/api/auth/me")));
        assert!(threads() < before + visits + 20, "each request left a thread waiting");
    }

    let (answer, answers) = mpsc::channel();
    thread::scope(|scope| {
        for number in 0..150 {
            let (shop, answer) = (&shop, answer.clone());
            scope.spawn(move || {
                answer.send((number.to_string(), shop.renew(&number.to_string()).status))
            });
        }
        assert_eq!(answers.recv().unwrap().1, 503);
        assert_reads_work(&shop, &olga);
        drop(holder);
    });
    let (made, refused): (Vec<_>, Vec<_>) = answers.try_iter().partition(|it| it.1 == 200);
    assert!(refused.iter().all(|it| it.1 == 503));
    let made = Vec::from_iter(made.into_iter().map(|it| it.0));
    assert_eq!(assert_books_whole(&shop.server, &made), made.len());
    eventually("her activity is noted", || {
        (olga.open("/account").status == 200 && seen() != seen_before).then_some(())
    });
}

#[test]
fn a_session_whose_successor_cannot_be_saved_goes_on() {
    let shop = Shop::on(Install::sqlite());
    let olga = shop.server.sign_in("olga");
    let view_as = format!("{}/impersonate", olga.path_of("/users", "sam"));
    let keys = || column(&shop.server, "key_hash", "sessions");
    let before = keys();

    shop.server.sql(
        "CREATE TRIGGER full BEFORE INSERT ON sessions BEGIN SELECT RAISE(ABORT, 'no room'); END",
    );
    assert!(olga.post(&view_as, &[]).status >= 500);
    assert_eq!(keys(), before);
    olga.open("/subscribers").shows("suki");

    shop.server.sql("DROP TRIGGER full");
    olga.post(&view_as, &[]).expect(303);
    assert!(keys().len() == 1 && keys() != before);
}

/// A limit on the size of its files stands in for the disk. It holds for the log as well.
#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gives_503_until_there_is_room() {
    let shop = Shop::on(Install::sqlite());
    let limit = |bytes: &str| {
        let arguments =
            [format!("--pid={}", shop.server.process.id()), format!("--fsize={bytes}:")];
        assert!(std::process::Command::new("prlimit").args(arguments).status().unwrap().success());
    };
    let (olga, sam) = (shop.server.sign_in("olga"), shop.server.sign_in("sam"));
    let before = shop.server.export();

    // With some room left, a write breaks off in the middle.
    let log = std::fs::metadata(format!("{}-wal", shop.server.database)).unwrap();
    limit(&(log.len() + 150_000).to_string());
    let made = Vec::from_iter(
        (0..200).map(|it| it.to_string()).take_while(|key| shop.renew(key).status == 200),
    );
    assert!(made.len() < 200);

    limit("0");
    assert!(shop.renew("full").problem(503).contains("nothing was changed"));
    // More than SQLite keeps in memory, so that it fails before the commit.
    let permission = |n| json!({ "code": format!("big.{n}"), "description": "x".repeat(450) });
    let manifest = json!({ "id": "big", "permissions": Vec::from_iter((0..5000).map(permission)) });
    shop.olga.send("PUT", "/api/v1/apps/big", &manifest).problem(503);
    shop.server.visitor().log_in("sam", PASSWORD).expect(503);
    olga.post("/logout", &[]).expect(503);
    forwarded(&sam, "GET", "/maps").get("/auth/forward/noc").expect(403);
    sam.get("/audit").expect(403);
    assert_reads_work(&shop, &olga);

    limit("unlimited");
    assert_eq!(assert_books_whole(&shop.server, &made), made.len());
    assert_eq!(shop.server.export(), before);
    shop.renew("full").json(200);
    assert_reads_work(&shop, &olga);
    assert_eq!(column(&shop.server, "integrity_check", "pragma_integrity_check"), ["ok"]);
}
