//! The recipe in `docs/netbox`, with a real NetBox. Its migrations take minutes, so `.ci/run` skips it.

use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::company::company;
use super::proxies::{NGINX, Proxy};
use crate::panel::tree::toggle;
use crate::sign_in::stored::column;
use crate::support::{Install, eventually};

struct Service(Child);

impl Service {
    /// Starts it on a free port, which it also returns.
    fn start(command: impl FnOnce(u16) -> Command) -> (Self, u16) {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let service = Self(command(port).stdout(Stdio::null()).spawn().unwrap());
        eventually("the service listens", || TcpStream::connect(("127.0.0.1", port)).ok());
        (service, port)
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        // gunicorn's worker would outlive a kill.
        let _ = Command::new("kill").arg(self.0.id().to_string()).status();
        let _ = self.0.wait();
    }
}

fn configuration(database: &str, redis: u16) -> String {
    let url = url::Url::parse(database).unwrap();
    let (name, user, password) = (&url.path()[1..], url.username(), url.password().unwrap_or(""));
    format!(
        "ALLOWED_HOSTS = ['localhost']\nSECRET_KEY = 'for this test alone' * 4\n\
         CENSUS_REPORTING_ENABLED = False\nISOLATED_DEPLOYMENT = True\n\
         DATABASES = {{'default': dict(ENGINE='django.db.backends.postgresql', NAME='{name}', USER='{user}', PASSWORD='{password}', HOST='127.0.0.1', PORT={})}}\n\
         REDIS = {{it: dict(HOST='127.0.0.1', PORT={redis}) for it in ('tasks', 'caching')}}\n{}",
        url.port().unwrap(),
        include_str!("../../../docs/netbox/settings.py")
    )
}

#[test]
#[ignore = "needs nginx, redis-server, and PORTREEVE_TEST_NETBOX: a virtual environment with netbox and gunicorn"]
fn a_toggle_changes_the_groups_at_the_next_request_on_postgres() {
    let programs = Path::new(&std::env::var("PORTREEVE_TEST_NETBOX").unwrap()).join("bin");
    let netbox = Install::postgres();
    let folder = netbox.folder.path();
    let (_redis, redis) = Service::start(|port| {
        let mut command = Command::new("redis-server");
        command.current_dir(folder).args(["--bind", "127.0.0.1", "--port", &port.to_string()]);
        command
    });
    netbox.file("our_configuration.py", configuration(&netbox.database, redis));
    netbox.file("portreeve_groups.py", include_str!("../../../docs/netbox/portreeve_groups.py"));
    let program = |name: &str, arguments: &[&str]| {
        let mut command = Command::new(programs.join(name));
        command
            .args(arguments)
            .env_clear()
            .env("PYTHONPATH", folder)
            .env("NETBOX_ROOT", folder)
            .env("HOME", folder);
        command.env("NETBOX_CONFIGURATION", "our_configuration");
        command
    };
    assert!(program("netbox", &["migrate", "--verbosity", "0"]).status().unwrap().success());
    let (_app, port) = Service::start(|port| {
        program(
            "gunicorn",
            &[
                "--bind",
                &format!("127.0.0.1:{port}"),
                "--timeout",
                "120",
                "--preload",
                "--header-map",
                "drop",
                "netbox.wsgi",
            ],
        )
    });

    let server = company();
    server.apply(include_str!("../../../docs/netbox/manifest.toml"));
    server.apply("users = [{ username = 'bob', email = 'bob@example.com', roles = ['support'] }]");
    let proxy =
        Proxy::start(&server, |file| file.replace("/noc", "/netbox"), port, "nginx", &NGINX);
    let (olga, mut bob) = (server.sign_in("olga"), server.sign_in("bob"));
    bob.url.clone_from(&proxy.url);
    let groups = || {
        bob.with_header("remote-groups", "editors").open("/user/profile/").shows("bob@example.com");
        column(&netbox, "name", "users_group JOIN users_user_groups ON group_id = users_group.id")
    };
    assert_eq!(groups(), ["readers"]);
    assert!(bob.cookies.lock().unwrap().contains_key("sessionid"));
    toggle(&olga, "support", "netbox.edit", "Allow").submit().expect(303);
    assert_eq!(groups(), ["editors", "readers"]);
    toggle(&olga, "support", "netbox.edit", "Deny").submit().expect(303);
    assert_eq!(groups(), ["readers"]);
    toggle(&olga, "support", "netbox.open", "Deny").submit().expect(303);
    bob.get("/user/profile/").expect(403);
}
