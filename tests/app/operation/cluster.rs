//! PostgreSQL servers of a test's own, which it may stop.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

pub struct Cluster {
    folder: TempDir,
    pub port: u16,
}

/// Debian keeps the server's programs off the PATH, in a folder for each version.
fn program(name: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    versions
        .map(|it| it.path().join("bin").join(name))
        .filter(|it| it.exists())
        .max()
        .unwrap_or(name.into())
}

impl Cluster {
    pub fn primary() -> Self {
        Self::made_by(
            "initdb",
            &[
                "--username",
                "portreeve",
                "--auth",
                "trust",
                "--encoding",
                "UTF8",
                "--no-locale",
                "--no-sync",
            ],
        )
    }

    /// A standby that has what the primary has now, and is an hour behind with the rest.
    pub fn delayed_standby(&self) -> Self {
        let primary = format!("postgres://portreeve@127.0.0.1:{}", self.port);
        Self::made_by(
            "pg_basebackup",
            &["--dbname", &primary, "--write-recovery-conf", "--checkpoint", "fast", "--no-sync"],
        )
    }

    fn made_by(maker: &str, arguments: &[&str]) -> Self {
        // Not under TMPDIR, which the user postgres may be unable to enter.
        let folder = tempfile::tempdir_in("/tmp").unwrap();
        let cluster = Self {
            folder,
            port: TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port(),
        };
        if cluster.is_root() {
            assert!(
                Command::new("chown")
                    .arg("postgres:")
                    .arg(cluster.folder.path())
                    .status()
                    .unwrap()
                    .success()
            );
        }
        assert!(cluster.run(maker, arguments));
        cluster.start();
        cluster
    }

    fn is_root(&self) -> bool {
        tempfile::tempfile().unwrap().metadata().unwrap().uid() == 0
    }

    /// PostgreSQL's programs refuse to run as root.
    fn run(&self, name: &str, arguments: &[&str]) -> bool {
        let mut command = Command::new(if self.is_root() { "setpriv" } else { "env" });
        if self.is_root() {
            command.args(["--reuid", "postgres", "--regid", "postgres", "--init-groups"]);
        }
        command.arg(program(name)).args(["--pgdata", "data"]).args(arguments);
        command.current_dir(self.folder.path()).output().unwrap().status.success()
    }

    pub fn start(&self) {
        let options =
            format!("-p {} -h 127.0.0.1 -k '' -F -c recovery_min_apply_delay=1h", self.port);
        assert!(self.run("pg_ctl", &["start", "--log", "log", "--wait", "--options", &options]));
    }

    pub fn stop(&self) {
        self.run("pg_ctl", &["stop", "--mode", "immediate"]);
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.stop();
    }
}
