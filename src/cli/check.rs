//! The `check` and `who-can` commands.

use std::io;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, bail};
use serde::Deserialize;

use super::common::{NO, YES, command_line};
use crate::access::{Question, Rules};
use crate::actions;
use crate::actions::accounts::Record;
use crate::actions::governance::past::Past;
use crate::actions::policy::who_can::WhoCan;
use crate::actions::{OnField, Panel, Reader, accounts};
use crate::domain::{Timestamp, text_file};

#[derive(clap::Args)]
pub struct Check {
    /// The username of the account that is asked about
    #[arg(required_unless_present = "batch")]
    user: Option<String>,
    /// Its code, such as subscribers.renew
    #[arg(required_unless_present = "batch")]
    permission: Option<String>,
    /// The source, for a permission that is decided for each
    #[arg(long)]
    source: Option<String>,
    /// The account that owns the thing acted on
    #[arg(long)]
    owner: Option<String>,
    /// Evaluate today's rules at another instant: a day's end, or such as 2031-03-01T12:00:00Z
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
    /// Answer as the rules and accounts were then: a day's end, or such as 2031-03-01T12:00:00Z
    #[arg(long, value_name = "TIME", conflicts_with = "at")]
    as_of: Option<String>,
    /// Read one JSON question a line, and write one answer a line
    #[arg(long, conflicts_with_all = ["user", "permission", "source", "owner", "at", "as_of"])]
    batch: bool,
}

#[derive(Deserialize)]
struct Asked {
    user: String,
    permission: String,
    source: Option<String>,
    owner: Option<String>,
    at: Option<String>,
    as_of: Option<String>,
}

impl Check {
    pub fn run(&self, out: &mut dyn Write, panel: &Panel) -> Result<ExitCode> {
        let (Some(user), Some(permission)) = (self.user.clone(), self.permission.clone()) else {
            return batch(out, panel).map(|()| YES);
        };
        let asked = Asked {
            user,
            permission,
            source: self.source.clone(),
            owner: self.owner.clone(),
            at: self.at.clone(),
            as_of: self.as_of.clone(),
        };
        let answer = panel.read_as(&command_line(), |reader| {
            asked.put(reader, |question, rules| question.answer(rules))
        })?;
        let allowed = answer.reason.allows();
        writeln!(out, "{} ({})", if allowed { "allow" } else { "deny" }, answer.reason.name())?;
        answer.trace.iter().try_for_each(|sentence| writeln!(out, "  {}", sentence.text))?;
        Ok(if allowed { YES } else { NO })
    }
}

impl Asked {
    fn put<T>(
        &self,
        reader: &mut Reader<'_>,
        ask: impl FnOnce(Question<'_>, &Rules) -> T,
    ) -> actions::Result<T> {
        if self.at.is_some() && self.as_of.is_some() {
            return Err(actions::Error::invalid("as_of", "Give either at or as_of."));
        }
        let past =
            self.as_of.as_deref().map(|typed| Past::at(reader, "as_of", typed)).transpose()?;
        let rules = past.as_ref().map_or_else(|| reader.rules(), |past| past.rules.clone());
        let at = self
            .at
            .as_deref()
            .map(|at| Timestamp::parse(at, rules.settings.zone))
            .transpose()
            .on_field("at")?;
        let mut find = |name: &str| match &past {
            Some(past) => past.named(reader, name),
            None => Ok(accounts::find_named(reader, name)?.map(Record::into_account)),
        };
        let account = find(&self.user)?;
        let owner = self.owner.as_deref().map(find).transpose()?;
        let question = Question {
            account: account.as_ref(),
            permission: &self.permission,
            source: self.source.as_deref(),
            owner: owner.map(|found| found.map(|it| it.position())),
            at: at.or(past.map(|past| past.at)).unwrap_or_else(Timestamp::now),
        };
        Ok(ask(question, &rules))
    }
}

/// Opens standard input. UTF-8 is streamed; UTF-16, which PowerShell writes, is read all at once.
fn questions() -> Result<Box<dyn Read>> {
    let mut stdin = io::stdin().lock();
    if !matches!(stdin.fill_buf()?, [0xFE | 0xFF | 0, ..] | [_, 0, ..]) {
        return Ok(Box::new(stdin));
    }
    let mut bytes = Vec::new();
    stdin.read_to_end(&mut bytes)?;
    Ok(Box::new(io::Cursor::new(text_file::decode(&bytes).map_err(|cause| anyhow!(cause))?)))
}

/// Answers one question per line. An invalid line gets a denial with an error message, so that the
/// answers stay aligned with the questions.
fn batch(out: &mut dyn Write, panel: &Panel) -> Result<()> {
    let (mut input, mut line, mut number) = (BufReader::new(questions()?), Vec::new(), 0);
    while input.read_until(b'\n', &mut line).context("cannot read standard input")? > 0 {
        number += 1;
        let text = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line).trim_ascii();
        if !text.is_empty() {
            let asked = serde_json::from_slice::<Asked>(text)
                .map_err(|error| error.to_string())
                .on_field("");
            match asked.and_then(|asked| {
                panel.read_as(&command_line(), |reader| {
                    asked.put(reader, |question, rules| question.reason(rules))
                })
            }) {
                Ok(reason) => writeln!(
                    out,
                    r#"{{"allowed":{},"reason":"{}"}}"#,
                    reason.allows(),
                    reason.name()
                )?,
                Err(error @ (actions::Error::Invalid(_) | actions::Error::Conflict(_))) => {
                    let reason = if matches!(error, actions::Error::Conflict(_)) {
                        "before_history"
                    } else {
                        "bad_question"
                    };
                    eprintln!("error: line {number}: {error}");
                    let error = format!("line {number}: {error}");
                    writeln!(
                        out,
                        "{}",
                        serde_json::json!({ "allowed": false, "reason": reason, "error": error })
                    )?;
                }
                Err(error) => return Err(error.into()),
            }
        }
        line.clear();
        // A program at the other end may wait for this answer before it asks again.
        if input.buffer().is_empty() {
            out.flush()?;
        }
    }
    Ok(())
}

pub fn who_can(
    out: &mut dyn Write,
    panel: &Panel,
    code: &str,
    source: Option<&str>,
    as_of: Option<&str>,
) -> Result<()> {
    let past = panel.read_as(&command_line(), |reader| {
        as_of.map(|typed| Past::at(reader, "as_of", typed)).transpose()
    })?;
    let rules = past.as_ref().map_or_else(|| panel.rules(), |past| Ok(past.rules.clone()))?;
    let permission =
        rules.catalog.find(code).ok_or_else(|| anyhow!(rules.catalog.unknown(code)))?;
    let source = match source {
        _ if !permission.per_source => None,
        Some(name) => Some(rules.source_named(name).map_err(|cause| anyhow!(cause))?.id),
        None => bail!("{code} is decided for each source: name one with --source"),
    };
    let who_can = WhoCan { permission, source, at: Timestamp::now() };
    let holders = panel.read_as(&command_line(), |reader| match &past {
        Some(past) => past.holders(reader, permission, source),
        None => who_can.all(reader),
    })?;
    Ok(holders
        .iter()
        .try_for_each(|holder| writeln!(out, "{}\t{}", holder.name, holder.reason.name()))?)
}
