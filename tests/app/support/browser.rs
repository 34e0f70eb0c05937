//! A browser without script: it keeps cookies, and follows a redirect only when asked.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ureq::Agent;
use ureq::http::Request;

use super::Page;

/// A clone is another tab: it shares the cookies.
#[derive(Clone)]
pub struct Browser {
    pub url: String,
    pub cookies: Arc<Mutex<BTreeMap<String, String>>>,
    headers: Vec<(String, String)>,
}

impl Browser {
    pub fn new(url: &str) -> Self {
        Self { url: url.into(), cookies: Arc::default(), headers: Vec::new() }
    }

    /// Another tab, which sends this header too.
    pub fn with_header(&self, name: &str, value: &str) -> Self {
        let mut tab = self.clone();
        tab.headers.push((name.into(), value.into()));
        tab
    }

    pub fn with_htmx(&self) -> Self {
        self.with_header("hx-request", "true")
    }

    pub fn send(&self, method: &str, path: &str, content_type: &str, body: Vec<u8>) -> Page {
        self.try_send(method, path, content_type, body)
            .unwrap_or_else(|error| panic!("{method} {path}: {error}"))
    }

    /// Each request has a connection of its own, so requests spread over the server's workers.
    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        content_type: &str,
        body: Vec<u8>,
    ) -> Result<Page, ureq::Error> {
        let config =
            Agent::config_builder().http_status_as_error(false).max_redirects(0).proxy(None);
        // The default buffers are 128 KiB each, and an unoptimised build is slow to zero them.
        let head_size = path.len() + self.headers.iter().map(|it| it.1.len()).sum::<usize>();
        let config = config.input_buffer_size(16 << 10).output_buffer_size((16 << 10) + head_size);
        let agent: Agent = config.timeout_global(Some(Duration::from_secs(120))).build().into();
        let path = path.split('#').next().unwrap();
        let mut request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let cookies: Vec<String> = self
            .cookies
            .lock()
            .unwrap()
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        let usual = [
            ("cookie".to_owned(), cookies.join("; ")),
            ("content-type".to_owned(), content_type.to_owned()),
        ];
        for (name, value) in
            usual.iter().chain(&self.headers).filter(|(_, value)| !value.is_empty())
        {
            request = request.header(name, value);
        }
        let sent = if body.is_empty() && method == "GET" {
            agent.run(request.body(()).unwrap())
        } else {
            agent.run(request.body(body).unwrap())
        };
        let (head, mut body) = sent?.into_parts();
        for line in head.headers.get_all("set-cookie") {
            let (name, value) =
                line.to_str().unwrap().split(';').next().unwrap().split_once('=').unwrap();
            let mut jar = self.cookies.lock().unwrap();
            if value.is_empty() {
                jar.remove(name)
            } else {
                jar.insert(name.into(), value.into())
            };
        }
        let bytes = body.with_config().limit(1 << 28).read_to_vec()?;
        let html = String::from_utf8_lossy(&bytes).into();
        Ok(Page {
            browser: self.clone(),
            path: path.into(),
            status: head.status.as_u16(),
            headers: head.headers,
            html,
            bytes,
        })
    }

    pub fn get(&self, path: &str) -> Page {
        self.send("GET", path, "", Vec::new())
    }

    /// A page that must open.
    #[track_caller]
    pub fn open(&self, path: &str) -> Page {
        self.get(path).expect(200)
    }

    /// These fields and no others: not even the CSRF token.
    pub fn post_raw<N: AsRef<str>, V: AsRef<str>>(&self, path: &str, fields: &[(N, V)]) -> Page {
        let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
        self.send("POST", path, "application/x-www-form-urlencoded", body.into())
    }

    /// A request that no page offered, with the session's CSRF token.
    pub fn post(&self, path: &str, fields: &[(&str, &str)]) -> Page {
        self.post_raw(path, &[&[("csrf", self.csrf().as_str())], fields].concat())
    }

    pub fn csrf(&self) -> String {
        let tab = Self {
            headers: self
                .headers
                .iter()
                .filter(|(name, _)| !name.starts_with("hx-"))
                .cloned()
                .collect(),
            ..self.clone()
        };
        tab.get("/no-such-page").attributes("input[name=csrf]", "value").pop().unwrap_or_default()
    }

    pub fn log_in(&self, name: &str, password: &str) -> Page {
        self.open("/login").form("Sign in").set("username", name).set("password", password).submit()
    }

    /// The path of the row that is named so in a list, such as `/users/17`.
    #[track_caller]
    pub fn path_of(&self, list: &str, name: &str) -> String {
        let query: String = form_urlencoded::byte_serialize(name.as_bytes()).collect();
        self.open(&format!("{list}?q={query}")).link(name)
    }
}
