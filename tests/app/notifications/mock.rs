//! Stand-ins for other services, each on a loopback port of its own.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::Value;

use crate::support::eventually;

#[derive(Clone, Default)]
pub struct Request {
    /// Such as `POST /notify`.
    pub line: String,
    pub headers: HashMap<String, String>,
    pub body: Vec<u8>,
}

impl Request {
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    pub fn field(&self, name: &str) -> String {
        form_urlencoded::parse(&self.body).find(|(other, _)| other == name).unwrap().1.into()
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }
}

#[derive(Clone, Copy)]
pub enum Answer {
    Status(u16, &'static str),
    /// 429, with this `Retry-After`.
    Busy(u32),
    /// Not HTTP at all.
    Garbage,
    /// Says nothing until the caller gives up.
    Silence,
}

pub struct Mock {
    pub url: String,
    pub port: u16,
    state: Arc<Mutex<(Answer, Vec<Request>)>>,
}

impl Mock {
    pub fn http(answer: Answer) -> Self {
        Self::start(answer, serve_http)
    }

    /// Each mail is a request, with its recipient as the line.
    pub fn smtp(answer: Answer) -> Self {
        Self::start(answer, serve_smtp)
    }

    fn start(
        answer: Answer,
        serve: fn(&TcpStream, &dyn Fn(Request) -> Answer) -> Option<()>,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let state = Arc::new(Mutex::new((answer, Vec::new())));
        let shared = state.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let shared = shared.clone();
                let take = move |request| {
                    let mut state = shared.lock().unwrap();
                    state.1.push(request);
                    state.0
                };
                thread::spawn(move || serve(&stream, &take));
            }
        });
        Self { url: format!("http://127.0.0.1:{port}"), port, state }
    }

    pub fn answer(&self, answer: Answer) {
        self.state.lock().unwrap().0 = answer;
    }

    pub fn requests(&self) -> Vec<Request> {
        self.state.lock().unwrap().1.clone()
    }

    /// Counting from one.
    #[track_caller]
    pub fn request(&self, number: usize) -> Request {
        eventually("a request to the mock", || self.requests().get(number - 1).cloned())
    }
}

fn serve_http(mut stream: &TcpStream, take: &dyn Fn(Request) -> Answer) -> Option<()> {
    let mut reader = BufReader::new(stream);
    let mut lines = reader.by_ref().lines().map_while(Result::ok).take_while(|it| !it.is_empty());
    let line = lines.next()?.rsplit_once(' ')?.0.into();
    let header = |line: String| line.split_once(": ").map(|(a, b)| (a.to_lowercase(), b.into()));
    let headers: HashMap<String, String> = lines.filter_map(header).collect();
    let mut body = vec![0; headers.get("content-length").map_or(0, |it| it.parse().unwrap())];
    reader.read_exact(&mut body).ok()?;
    match take(Request { line, headers, body }) {
        Answer::Status(status, body) => {
            let head = format!("location: /elsewhere\r\ncontent-length: {}", body.len());
            write!(stream, "HTTP/1.1 {status} X\r\nconnection: close\r\n{head}\r\n\r\n{body}").ok()
        }
        Answer::Busy(seconds) => {
            write!(stream, "HTTP/1.1 429 X\r\nretry-after: {seconds}\r\ncontent-length: 0\r\n\r\n")
                .ok()
        }
        Answer::Garbage => stream.write_all(b"\0\xff not http\r\n\r\n").ok(),
        Answer::Silence => reader.read_to_end(&mut Vec::new()).ok().map(drop),
    }
}

fn serve_smtp(mut stream: &TcpStream, take: &dyn Fn(Request) -> Answer) -> Option<()> {
    let (mut lines, mut mail) =
        (BufReader::new(stream).lines().map_while(Result::ok), Request::default());
    stream.write_all(b"220 mock\r\n").ok()?;
    loop {
        let command = lines.next()?;
        let mut reply = "250 ok".to_owned();
        if let Some(recipient) = command.strip_prefix("RCPT TO:") {
            mail.line = recipient.into();
        } else if command == "DATA" {
            stream.write_all(b"354 go on\r\n").ok()?;
            let data: Vec<String> = lines.by_ref().take_while(|line| line != ".").collect();
            // As much of quoted-printable as a link needs.
            mail.body = data.join("\n").replace("=\n", "").replace("=3D", "=").into();
            reply = match take(mail.clone()) {
                Answer::Status(code, words) => format!("{code} {words}"),
                Answer::Busy(_) => "421 busy".into(),
                Answer::Garbage => "\0 not smtp".into(),
                Answer::Silence => continue,
            };
        }
        stream.write_all(format!("{reply}\r\n").as_bytes()).ok()?;
    }
}
