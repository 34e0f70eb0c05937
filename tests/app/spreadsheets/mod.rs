//! CSV in and out, by command and by page.

mod busy;
mod command;
mod delegation;
mod export;
mod faults;
mod mapping;
mod page;
mod passwords;
mod spellings;
mod workbooks;

use std::io::Write;
use std::net::TcpStream;
use std::time::Duration;

use crate::business::company::Company;
use crate::support::{Browser, Install, Page};

const ACME: &str = r#"
sources = [{ name = "north" }]
resellers = [{ name = "Acme" }]
users = [
  { username = "root", type = "root" },
  { username = "acme", type = "reseller", reseller = "Acme" },
]
"#;

fn import(install: &Install, list: &str, content: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
    let path = install.file("rows.csv", content);
    let output = install.run(&[&["import", list, &path], flags].concat());
    Outcome {
        code: output.code,
        stdout: output.stdout,
        stderr: output.stderr.replace(&path, "FILE"),
    }
}

#[derive(Debug)]
struct Outcome {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Outcome {
    #[track_caller]
    fn ends(self, summary: &str) -> Self {
        assert_eq!((self.code, self.stdout.lines().last()), (0, Some(summary)), "{self:?}");
        self
    }

    #[track_caller]
    fn fails(self, cause: &str) -> Self {
        assert!(
            self.code == 2 && self.stdout.is_empty() && self.stderr.contains(cause),
            "{self:?}"
        );
        self
    }
}

pub fn preview(who: &Browser, list: &str, content: impl AsRef<[u8]>) -> Page {
    let form = who.open(&format!("/{list}/import")).form("Preview");
    form.submit_with_file("file", "rows.csv", content.as_ref())
}

#[track_caller]
pub fn confirm(preview: Page) -> Page {
    preview.expect(200).form("Confirm and import").submit()
}

/// Sends the head of a request and no more, for an answer that must be watched as it comes.
pub fn ask(who: &Browser, head: &str) -> TcpStream {
    let jar = who.cookies.lock().unwrap();
    let cookies: String = jar.iter().map(|(name, value)| format!("{name}={value}; ")).collect();
    let mut stream = TcpStream::connect(who.url.trim_start_matches("http://")).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
    let request =
        format!("{head}\r\nHost: panel\r\nConnection: close\r\nCookie: {cookies}\r\n\r\n");
    stream.write_all(request.as_bytes()).unwrap();
    stream
}

/// To add, to change, unchanged and errors.
fn counts(preview: &Page) -> String {
    preview.texts(".tile strong").join(" ")
}

/// Below the header, as a spreadsheet reads them.
#[track_caller]
fn exported(who: &Browser, url: &str) -> Vec<Vec<String>> {
    let file = who.open(url);
    let rows = csv::Reader::from_reader(&file.bytes[..]).into_deserialize();
    rows.map(Result::unwrap).collect()
}

/// Each subscriber's row of the export, joined by `|`.
fn subscribers(company: &Company) -> Vec<String> {
    exported(&company.root, "/subscribers/export").iter().map(|row| row.join("|")).collect()
}

fn exported_names(who: &Browser, url: &str) -> Vec<String> {
    exported(who, url).into_iter().map(|mut row| row.remove(0)).collect()
}

pub fn many_subscribers(count: usize) -> String {
    let rows = (0..count).map(|it| format!("customer-{it:05},Customer {it},Acme,Fibre\n"));
    format!("username,full_name,reseller,service\n{}", rows.collect::<String>())
}

impl Company {
    #[track_caller]
    fn load(&self, list: &str, content: &str) {
        assert_eq!(import(self, list, content, &[]).code, 0, "{content:.300}");
    }
}
