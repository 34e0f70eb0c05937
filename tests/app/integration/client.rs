//! A program that talks JSON to the panel.

use serde_json::{Value, json};

use crate::support::{Browser, Install, Page, Server};

#[derive(Clone)]
pub struct Client(pub Browser);

/// No scope means all that the owner holds.
#[track_caller]
pub fn token(install: &Install, owner: &str, scope: &[&str]) -> String {
    let name = format!("script-{}", getrandom::u32().unwrap());
    let mut arguments = vec!["token", "create", owner, "--name", &name];
    arguments.extend(scope.iter().flat_map(|code| ["--scope", code]));
    install.ok(&arguments).trim().into()
}

pub fn bearing(browser: &Browser, token: &str) -> Browser {
    browser.with_header("authorization", &format!("Bearer {token}"))
}

impl Client {
    #[track_caller]
    pub fn of(server: &Server, owner: &str) -> Self {
        Self::limited(server, owner, &[])
    }

    #[track_caller]
    pub fn bearing(server: &Server, token: &str) -> Self {
        Self(bearing(&server.visitor(), token))
    }

    pub fn limited(server: &Server, owner: &str, scope: &[&str]) -> Self {
        Self(bearing(&server.visitor(), &token(server, owner, scope)))
    }

    pub fn with_header(&self, name: &str, value: &str) -> Self {
        Self(self.0.with_header(name, value))
    }

    /// The same token, sent to another node.
    pub fn at(&self, server: &Server) -> Self {
        let mut moved = self.clone();
        moved.0.url.clone_from(&server.url);
        moved
    }

    pub fn send(&self, method: &str, path: &str, body: &Value) -> Page {
        self.0.send(method, path, "application/json", body.to_string().into())
    }

    pub fn get(&self, path: &str) -> Page {
        self.0.get(path)
    }

    pub fn post(&self, path: &str, body: Value) -> Page {
        self.send("POST", path, &body)
    }

    pub fn patch(&self, path: &str, body: Value) -> Page {
        self.send("PATCH", path, &body)
    }

    pub fn delete(&self, path: &str) -> Page {
        self.0.send("DELETE", path, "", Vec::new())
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> Value {
        self.get(path).json(200)
    }

    /// One field of each item on a list's page.
    #[track_caller]
    pub fn list(&self, path: &str, field: &str) -> Vec<String> {
        column(&self.read(path)["items"], field)
    }

    pub fn evaluate(&self, request: Value) -> Page {
        self.post("/access/v1/evaluation", request)
    }

    #[track_caller]
    pub fn decision(&self, request: Value) -> bool {
        self.evaluate(request).json(200)["decision"].as_bool().unwrap()
    }

    #[track_caller]
    pub fn reason(&self, mut request: Value) -> String {
        request["context"] = json!({ "explain": true });
        self.evaluate(request).json(200)["context"]["reason"].as_str().unwrap().into()
    }
}

pub trait Answer {
    fn json(self, status: u16) -> Value;
    /// The `detail` of an RFC 9457 problem.
    fn problem(self, status: u16) -> String;
}

impl Answer for Page {
    #[track_caller]
    fn json(self, status: u16) -> Value {
        let page = self.expect(status);
        assert_eq!(page.header("content-type"), "application/json", "{}", page.path);
        serde_json::from_slice(&page.bytes).unwrap()
    }

    #[track_caller]
    fn problem(self, status: u16) -> String {
        let page = self.expect(status);
        assert_eq!(page.header("content-type"), "application/problem+json", "{}", page.path);
        let problem: Value = serde_json::from_slice(&page.bytes).unwrap();
        assert_eq!(problem["status"], status);
        problem["detail"].as_str().unwrap().into()
    }
}

#[track_caller]
pub fn column(rows: &Value, field: &str) -> Vec<String> {
    rows.as_array().unwrap().iter().map(|row| row[field].as_str().unwrap().into()).collect()
}

pub fn question(user: &str, action: &str, resource: Value) -> Value {
    json!({ "subject": { "type": "user", "id": user }, "action": { "name": action }, "resource": resource })
}

pub fn resource(kind: &str, id: &str) -> Value {
    json!({ "type": kind, "id": id })
}

/// For a permission that needs no source and no owner.
pub fn may(user: &str, code: &str) -> Value {
    question(user, code, resource("app", "any"))
}
