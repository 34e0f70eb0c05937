use super::company::{changes_nothing, names};
use crate::support::{Install, PASSWORD, Server};

fn link(server: &Server) -> String {
    let log = server.log();
    let printed = log.lines().find(|line| line.contains("/setup?token=")).expect("a set-up link");
    printed.strip_prefix(&server.url).unwrap().into()
}

#[test]
fn the_link_creates_the_first_root_and_then_is_void() {
    let server = Server::start(Install::new(), &[]);
    let link = link(&server);
    server.visitor().open("/login").shows("no root yet");
    let [olga, late] = ["olga", "late"].map(|name| {
        let form = server.visitor().open(&link).form("Create and sign in");
        form.set("username", name).set("password", PASSWORD)
    });

    changes_nothing(&server, || {
        let refused = olga.clone().set("password", "short").submit().expect(422).shows("Password");
        assert_eq!(refused.form("Create and sign in").value("username"), "olga");
    });
    olga.submit().follow().expect(200);
    assert_eq!(server.answer(&["olga", "audit.view"]), "allow (root)");

    changes_nothing(&server, || late.submit().expect(404));
    server.visitor().get(&link).expect(404);
    server.visitor().open("/login").hides("no root yet");
    let restarted = Server::start(server.install.clone(), &[]);
    assert!(!restarted.log().contains("/setup"));
    restarted.visitor().get(&link).expect(404);
}

#[test]
fn only_this_panels_own_token_opens_the_form() {
    let [server, other] = [(); 2].map(|()| Server::start(Install::new(), &[]));
    let form = server.visitor().open(&link(&server)).form("Create and sign in");
    let mut form = form.set("username", "olga").set("password", PASSWORD);
    changes_nothing(&server, || {
        for path in ["/setup", "/setup?token=", &link(&other)] {
            form.browser.get(path).expect(404);
            form.action = path.into();
            form.submit().expect(404);
        }
    });
}

#[test]
fn of_two_who_use_the_link_at_once_one_becomes_root() {
    let server = Server::start(Install::new(), &[]);
    let forms = ["olga", "otto"].map(|name| {
        let form = server.visitor().open(&link(&server)).form("Create and sign in");
        form.set("username", name).set("password", PASSWORD)
    });
    let mut answers = std::thread::scope(|scope| {
        forms.each_ref().map(|form| scope.spawn(|| form.submit())).map(|it| it.join().unwrap())
    });
    answers.sort_by_key(|page| page.status);
    assert_eq!(answers.each_ref().map(|page| page.status), [303, 404]);
    assert_eq!(names(&answers[0].browser.open("/users?type=root")).len(), 1);
}
