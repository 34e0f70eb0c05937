//! The import steps: upload, preview and confirm. Each may reach a different node, so the file is
//! stored in the database, and progress is streamed in the response that runs the import.

use std::sync::mpsc;

use actix_web::http::StatusCode;

use crate::actions::change::notes;
use crate::actions::spreadsheets;
use crate::actions::spreadsheets::{DateQuestion, ImportFile, Mode, Report, Sheet, Step, uploads};
use crate::domain::spreadsheet::DateOrder;
use crate::web::http::errors;
use crate::web::http::reply::html;
use crate::web::pages::prelude::*;

const STALE: &str = "These accounts have changed since the preview, so nothing was imported.";

#[derive(Template)]
#[template(path = "spreadsheets/upload.html")]
struct Upload<'a> {
    form: &'a Form<'a>,
    sheet: Sheet,
}

#[derive(Template)]
#[template(path = "spreadsheets/dates.html")]
struct Dates<'a> {
    pending: &'a Pending,
    question: &'a DateQuestion,
}

#[derive(Template)]
#[template(path = "spreadsheets/preview.html")]
struct Preview<'a> {
    pending: &'a Pending,
    file: &'a ImportFile,
    report: &'a Report,
}

#[derive(Template)]
#[template(path = "spreadsheets/progress.html")]
struct Progress {
    sheet: Sheet,
}

#[derive(Template)]
#[template(source = r#"<h1>{{ title }}</h1>{{ outcome|safe }}"#, ext = "html")]
struct NotImported<'a> {
    title: &'a str,
    outcome: Outcome<'a>,
}

#[derive(Template)]
#[template(path = "spreadsheets/_rows_done.html")]
struct RowsDone {
    done: usize,
    total: usize,
}

#[derive(Template)]
#[template(path = "spreadsheets/outcome.html")]
struct Outcome<'a> {
    pending: &'a Pending,
    /// A summary of the import, or the reason that it failed.
    told: std::result::Result<String, String>,
    may_retry: bool,
}

/// The state that each step's form passes to the next.
#[derive(Clone, Template)]
#[template(path = "spreadsheets/pending.html")]
struct Pending {
    sheet: Sheet,
    csrf: String,
    upload: String,
    order: Option<DateOrder>,
}

impl HtmlSafe for Pending {}

impl Pending {
    fn posted(viewer: &Viewer, sheet: Sheet) -> Result<Self> {
        let order = viewer.posted.parsed("dates", DateOrder::parse)?;
        Ok(Self {
            sheet,
            csrf: viewer.csrf.clone(),
            upload: viewer.posted.get("upload").into(),
            order,
        })
    }

    fn stored_file(&self, viewer: &Viewer) -> Result<ImportFile> {
        uploads::read(viewer.panel(), &viewer.actor, self.sheet, &self.upload, self.order)
    }
}

fn title(sheet: Sheet) -> String {
    format!("Import {}", sheet.name())
}

fn changes(step: &Step) -> Vec<(&str, Option<&str>, Option<&str>)> {
    notes::changes(&step.old, &step.new)
}

/// A new account's values, except the username and the default `active = true`.
fn particulars(step: &Step) -> impl Iterator<Item = (&String, &String)> {
    step.new
        .iter()
        .filter(|&(field, value)| field != "username" && !(field == "active" && value == "true"))
}

pub fn preview(viewer: &Viewer, sheet: Sheet) -> Result<Reply> {
    let mut form = viewer.form([]);
    match form.submit(|_| try_out(viewer, sheet).map_err(|error| error.told_on("file")))? {
        Some(reply) => Ok(reply),
        None => form.answer(viewer.page(&title(sheet), &Upload { form: &form, sheet })),
    }
}

fn try_out(viewer: &Viewer, sheet: Sheet) -> Result<Reply> {
    let (mut pending, panel, actor) =
        (Pending::posted(viewer, sheet)?, viewer.panel(), &viewer.actor);
    let file = match &viewer.upload {
        Some(it) => ImportFile::read(sheet, &it.file_name, &it.content, pending.order)?,
        None if pending.upload.is_empty() => return Err(Error::invalid("", "Choose a file.")),
        None => pending.stored_file(viewer)?,
    };
    let mut keep = || -> Result<()> {
        if let Some(upload) = &viewer.upload {
            pending.upload = uploads::keep(panel, actor, &file, &upload.content)?;
        }
        Ok(())
    };
    if let Some(question) = file.date_question() {
        keep()?;
        return viewer.page(&title(sheet), &Dates { pending: &pending, question });
    }
    let report = spreadsheets::import(panel, actor, &file, Mode::Preview, drop)?;
    if report.faults.is_empty() && report.adds.count + report.changes.count > 0 {
        keep()?;
    }
    let page = Preview { pending: &pending, file: &file, report: &report };
    Ok(viewer.page(&title(sheet), &page)?.with_status(status_of(&report)))
}

fn status_of(report: &Report) -> StatusCode {
    match &report.faults[..] {
        [] => StatusCode::OK,
        faults if faults.iter().any(|fault| fault.is_refusal) => StatusCode::FORBIDDEN,
        _ => StatusCode::UNPROCESSABLE_ENTITY,
    }
}

enum Event {
    RowsDone(usize),
    Ended(Box<Result<Report>>),
}

/// A short import responds like any other form. A long one streams a progress page.
pub fn confirm(viewer: &Viewer, sheet: Sheet) -> Result<Reply> {
    let pending = Pending::posted(viewer, sheet)?;
    let file = pending.stored_file(viewer)?;
    let (total, title) = (file.row_count, &title(sheet));
    let mut events = start(viewer, file, pending.upload.clone()).into_iter().peekable();
    if let Some(Event::Ended(ended)) = events.next_if(|it| matches!(it, Event::Ended(_))) {
        let (status, outcome) = Outcome::of(&pending, *ended);
        return match outcome.told {
            Ok(done) => Ok(Reply::redirect(format!("/{}", sheet.name())).saying(done)),
            Err(_) => Ok(viewer.page(title, &NotImported { title, outcome })?.with_status(status)),
        };
    }
    let parts = events.map(move |event| match event {
        Event::RowsDone(done) => html(&RowsDone { done, total }),
        Event::Ended(ended) => html(&Outcome::of(&pending, *ended).1),
    });
    Ok(viewer.page(title, &Progress { sheet })?.growing_by(parts))
}

/// Runs the import on its own thread. It holds the write lock, so it never waits for the browser,
/// and it continues if the browser disconnects.
fn start(viewer: &Viewer, file: ImportFile, upload: String) -> mpsc::Receiver<Event> {
    let (site, actor, slot) = (viewer.site.clone(), viewer.actor.clone(), viewer.slot.clone());
    let (digest, (sender, events)) = (viewer.posted.get("digest").to_owned(), mpsc::channel());
    std::thread::spawn(move || {
        let mode = Mode::Confirm { upload: &upload, digest: &digest };
        let progress = |done| drop(sender.send(Event::RowsDone(done)));
        let ended = spreadsheets::import(&site.panel, &actor, &file, mode, progress);
        drop((file, slot));
        drop(sender.send(Event::Ended(ended.into())));
    });
    events
}

impl<'a> Outcome<'a> {
    fn of(pending: &'a Pending, ended: Result<Report>) -> (StatusCode, Self) {
        let may_retry = !matches!(ended, Err(Error::Conflict(_) | Error::Refused(_)));
        let (status, told) = match ended {
            Ok(report) => (
                status_of(&report),
                match report.faults.first() {
                    Some(fault) => Err(format!("{STALE} The first error: {fault}")),
                    None => Ok(format!(
                        "Imported {}: {} added, {} changed.",
                        pending.sheet.name(),
                        report.adds.count,
                        report.changes.count
                    )),
                },
            ),
            Err(Error::Stale) => (StatusCode::CONFLICT, Err(STALE.into())),
            Err(error) => (errors::status(&error), Err(errors::message(&error))),
        };
        (status, Self { pending, told, may_retry })
    }
}
