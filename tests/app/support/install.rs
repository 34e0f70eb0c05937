//! A fresh database, and the binary run against it.

use std::io::Write;
use std::process::{Command, Stdio};

use diesel::connection::SimpleConnection;
use diesel::{Connection, PgConnection, SqliteConnection};
use tempfile::TempDir;

use super::template;

pub const PASSWORD: &str = "a long test passphrase";

const POSTGRES: &str = "PORTREEVE_TEST_POSTGRES";

pub struct Install {
    pub folder: TempDir,
    pub database: String,
    /// Given to every command and server.
    pub env: Vec<(String, String)>,
    /// The server's URL and the database's name.
    pub(super) postgres: Option<(String, String)>,
}

pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// What a command that must fail said.
    #[track_caller]
    pub fn error(self) -> String {
        assert_eq!((self.code, self.stdout.as_str()), (2, ""), "{}", self.stderr);
        self.stderr
    }
}

impl Install {
    /// With an empty database, as before the first start.
    pub fn new() -> Self {
        if std::env::var(POSTGRES).is_ok() { Self::postgres() } else { Self::sqlite() }
    }

    pub fn sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let database = folder.path().join("test.db").to_str().unwrap().into();
        Self { folder, database, env: Vec::new(), postgres: None }
    }

    pub fn postgres() -> Self {
        Self::postgres_from("template1")
    }

    pub(super) fn postgres_from(template: &str) -> Self {
        let server =
            std::env::var(POSTGRES).unwrap_or_else(|_| panic!("this test needs {POSTGRES}"));
        let folder = tempfile::tempdir().unwrap();
        let name = format!("portreeve_test_{}", getrandom::u64().unwrap());
        PgConnection::establish(&server)
            .unwrap()
            .batch_execute(&format!("CREATE DATABASE {name} TEMPLATE {template}"))
            .unwrap();
        let mut database = url::Url::parse(&server).unwrap();
        database.set_path(&name);
        let env =
            vec![("PORTREEVE_SECRET_KEY".into(), "a secret key for the test suite alone".into())];
        Self { folder, database: database.into(), env, postgres: Some((server, name)) }
    }

    /// With the policy applied, given as TOML. Installs with the same policy share a secret key.
    pub fn with(policy: &str) -> Self {
        template::install_with(policy)
    }

    pub fn is_postgres(&self) -> bool {
        self.postgres.is_some()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_portreeve"));
        command.env_clear().envs(self.env.clone()).env("PORTREEVE_DATABASE", &self.database);
        command.current_dir(self.folder.path()).args(arguments);
        command
    }

    pub fn run_with_input(&self, arguments: &[&str], input: &str) -> Output {
        let mut command = self.command(arguments);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_owned());
        std::thread::spawn(move || stdin.write_all(input.as_bytes()));
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Output {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.run_with_input(arguments, "")
    }

    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        self.run(arguments).ok()
    }

    /// Writes a file, and returns its path.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        path.to_str().unwrap().into()
    }

    #[track_caller]
    pub fn apply(&self, policy: &str) -> String {
        self.ok(&["apply", &self.file("policy.toml", policy)])
    }

    /// For showing that a refusal changed nothing.
    pub fn export(&self) -> String {
        self.ok(&["export"])
    }

    /// The first line of `check`, such as `allow (role_allow)`.
    pub fn answer(&self, question: &[&str]) -> String {
        self.run(&[&["check"], question].concat()).stdout.lines().next().unwrap_or_default().into()
    }

    #[track_caller]
    pub fn set_password(&self, name: &str) {
        self.run_with_input(&["user", "set-password", name, "--password-stdin"], PASSWORD).ok();
    }

    /// Behind the panel's back, as one who tampers or turns the clock.
    pub fn connect(&self) -> Box<dyn SimpleConnection> {
        if self.is_postgres() {
            return Box::new(PgConnection::establish(&self.database).unwrap());
        }
        let mut connection = SqliteConnection::establish(&self.database).unwrap();
        connection.batch_execute("PRAGMA busy_timeout = 10000; PRAGMA synchronous = OFF").unwrap();
        Box::new(connection)
    }

    pub fn sql(&self, statements: &str) {
        self.connect().batch_execute(statements).unwrap();
    }
}

impl Drop for Install {
    fn drop(&mut self) {
        if let Some((server, name)) = &self.postgres
            && let Ok(mut connection) = PgConnection::establish(server)
        {
            let _ = connection.batch_execute(&format!("DROP DATABASE {name} WITH (FORCE)"));
        }
    }
}
