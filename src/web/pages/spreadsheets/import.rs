//! The import steps: upload, preview and confirm. Each may reach a different node, so the file is
//! stored in the database, and progress is streamed in the response that runs the import.

use std::sync::mpsc;

use actix_web::http::StatusCode;

use super::choices::{self, Choices};
use super::invite;
use crate::actions::change::notes;
use crate::actions::spreadsheets;
use crate::actions::spreadsheets::{
    Column, DateQuestion, ImportFile, Mode, Question, ReadOptions, Report, Sheet, Step, uploads,
};
use crate::domain::spreadsheet::DateOrder;
use crate::web::http::errors;
use crate::web::http::flash::Flash;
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
    choices: Choices<'a>,
    /// What must be answered before there can be a report.
    question: &'static str,
    report: Option<&'a Report>,
    /// Set if the import can be confirmed.
    digest: Option<String>,
    has_new_choices: bool,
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
    /// The label and URL of the link that invites the new accounts.
    invitation: Option<(String, String)>,
}

/// The state that each step's form passes to the next.
#[derive(Clone, Template)]
#[template(path = "spreadsheets/pending.html")]
struct Pending {
    sheet: Sheet,
    csrf: String,
    upload: String,
    choices: Params,
}

impl HtmlSafe for Pending {}

impl Pending {
    fn posted(viewer: &Viewer, sheet: Sheet) -> Self {
        let (csrf, upload) = (viewer.csrf.clone(), viewer.posted.get("upload").into());
        Self { sheet, csrf, upload, choices: choices::posted(&viewer.posted) }
    }

    fn stored_file(&self, viewer: &Viewer, options: &ReadOptions) -> Result<ImportFile> {
        uploads::read(viewer.panel(), &viewer.actor, self.sheet, &self.upload, options)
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
        (Pending::posted(viewer, sheet), viewer.panel(), &viewer.actor);
    let options = choices::options(viewer, sheet)?;
    let file = match &viewer.upload {
        Some(it) => ImportFile::read(sheet, &it.file_name, &it.content, &options)?,
        None if pending.upload.is_empty() => return Err(Error::invalid("", "Choose a file.")),
        None => pending.stored_file(viewer, &options)?,
    };
    let choices = Choices::of(viewer, &file, &options)?;
    let question = match file.question() {
        Some(Question::Encoding(_)) => {
            "The file is not UTF-8, and does not show its encoding. Choose the right spelling."
        }
        Some(Question::Columns) if !file.has(Column::Username) => {
            "There is no username column. Choose the column that holds it."
        }
        Some(Question::Columns) => "Choose what to do with each marked column.",
        Some(Question::Dates(_)) | None if choices.is_open => {
            "The file names services that are not known here. Choose what each becomes."
        }
        Some(Question::Dates(_)) | None => "",
    };
    let is_ready = question.is_empty() && file.question().is_none();
    let report = is_ready
        .then(|| spreadsheets::import(panel, actor, &file, Mode::Preview, drop))
        .transpose()?;
    if let Some(upload) = &viewer.upload {
        pending.upload = uploads::keep(panel, actor, &file, &upload.content)?;
    }
    if let (Some(Question::Dates(question)), "") = (file.question(), question) {
        pending.choices = choices.values.iter().filter(|it| it.0 != "dates").collect();
        return viewer.page(&title(sheet), &Dates { pending: &pending, question });
    }
    pending.choices = Params::default();
    let has_work = |it: &&Report| it.faults.is_empty() && it.adds.count + it.changes.count > 0;
    let page = Preview {
        pending: &pending,
        file: &file,
        choices,
        question,
        report: report.as_ref(),
        digest: report.as_ref().filter(has_work).map(Report::digest),
        has_new_choices: has_new_choices(viewer),
    };
    let status = report.as_ref().map_or(StatusCode::UNPROCESSABLE_ENTITY, status_of);
    Ok(viewer.page(&title(sheet), &page)?.with_status(status))
}

/// Whether the user changed a choice and then confirmed, without seeing its preview.
fn has_new_choices(viewer: &Viewer) -> bool {
    let values = &viewer.posted;
    values.find("update").is_none()
        && values.find("previewed").is_some_and(|it| it != choices::fingerprint(values))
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
    /// With the label and URL of the link that invites the new accounts.
    Ended(Box<Result<Report>>, Option<(String, String)>),
}

/// A short import responds like any other form. A long one streams a progress page.
pub fn confirm(viewer: &Viewer, sheet: Sheet) -> Result<Reply> {
    if viewer.posted.find("update").is_some() || has_new_choices(viewer) {
        return preview(viewer, sheet);
    }
    let pending = Pending::posted(viewer, sheet);
    let file = pending.stored_file(viewer, &choices::options(viewer, sheet)?)?;
    let (total, title) = (file.row_count, &title(sheet));
    let mut events = start(viewer, file, pending.upload.clone()).into_iter().peekable();
    if let Some(Event::Ended(ended, next)) = events.next_if(|it| matches!(it, Event::Ended(..))) {
        let (status, outcome) = Outcome::of(&pending, *ended, next);
        return match outcome.told {
            Ok(text) => Ok(Reply::redirect(format!("/{}", sheet.name())).flashing(Flash {
                text,
                next: outcome.invitation,
                ..Flash::default()
            })),
            Err(_) => Ok(viewer.page(title, &NotImported { title, outcome })?.with_status(status)),
        };
    }
    let parts = events.map(move |event| match event {
        Event::RowsDone(done) => html(&RowsDone { done, total }),
        Event::Ended(ended, next) => html(&Outcome::of(&pending, *ended, next).1),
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
        let added =
            ended.as_ref().ok().filter(|it| it.faults.is_empty()).and_then(|it| it.added_ids);
        let invitation = added.and_then(|ids| invite::offer(&site.panel, &actor, file.sheet, ids));
        drop((file, slot));
        drop(sender.send(Event::Ended(ended.into(), invitation)));
    });
    events
}

impl<'a> Outcome<'a> {
    fn of(
        pending: &'a Pending,
        ended: Result<Report>,
        invitation: Option<(String, String)>,
    ) -> (StatusCode, Self) {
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
        (status, Self { pending, told, may_retry, invitation })
    }
}
