//! The names and values of a query string or a form.

use std::future::ready;
use std::time::{Duration, Instant};

use actix_multipart::Multipart;
use actix_web::body::{MessageBody, SizedStream};
use actix_web::dev::Payload;
use actix_web::error::PayloadError;
use actix_web::rt::time::timeout;
use actix_web::web::Bytes;
use actix_web::{HttpMessage, HttpRequest, HttpResponse};
use futures_util::{StreamExt, stream};
use serde::{Deserialize, Serialize};

use crate::domain::Parsed;

/// The body limit for requests that are not signed in.
pub const PUBLIC_BODY: usize = 64 * 1024;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Params(Vec<(String, String)>);

#[derive(Clone)]
pub struct Upload {
    pub file_name: String,
    pub content: Vec<u8>,
}

/// Limited because an empty field takes one byte to send but dozens to store.
const MOST_FIELDS: usize = 50_000;

pub enum BodyError {
    TooLarge,
    TooSlow,
    TooManyFields,
    Unreadable,
}

impl Params {
    /// Replaces NUL, which PostgreSQL rejects, with another control character for validation to
    /// report.
    pub fn parse(encoded: &[u8]) -> Self {
        form_urlencoded::parse(encoded)
            .map(|(name, value)| (name.into_owned(), value.replace('\0', "\u{1}")))
            .collect()
    }

    /// Returns the last value, so that a checkbox overrides the hidden field before it.
    pub fn find(&self, name: &str) -> Option<&str> {
        self.iter().rfind(|&(other, _)| other == name).map(|(_, value)| value)
    }

    pub fn get(&self, name: &str) -> &str {
        self.find(name).unwrap_or_default()
    }

    /// Returns the value for an input's optional field, where `None` means "leave unchanged".
    pub fn given(&self, name: &str) -> Option<String> {
        self.find(name).map(String::from)
    }

    /// The words of all the values with this name, whether ticked one by one or typed with commas.
    pub fn list(&self, name: &str) -> Vec<&str> {
        let values = self.iter().filter(|&(other, _)| other == name);
        values.flat_map(|(_, value)| words(value)).collect()
    }

    pub fn switch(&self, name: &str) -> Option<bool> {
        self.find(name).map(|value| ["true", "on", "1"].contains(&value))
    }

    /// The form's version. A missing or invalid one becomes -1, so that the form counts as stale.
    pub fn version(&self) -> Option<i64> {
        Some(self.get("version").parse().unwrap_or(-1))
    }

    pub fn filled(&self, name: &str) -> Option<&str> {
        Some(self.get(name).trim()).filter(|value| !value.is_empty())
    }

    pub fn parsed<T>(
        &self,
        name: &str,
        parse: impl FnOnce(&str) -> Parsed<T>,
    ) -> crate::actions::Result<Option<T>> {
        self.filled(name)
            .map(parse)
            .transpose()
            .map_err(|message| crate::actions::Error::invalid(name, message))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        self.0.retain(|(other, _)| other != name);
        self.0.push((name.into(), value.to_string()));
    }

    /// Returns `path` with the non-empty parameters as its query string.
    pub fn link(&self, path: &str) -> String {
        let filled = self.iter().filter(|(_, value)| !value.is_empty());
        match form_urlencoded::Serializer::new(String::new()).extend_pairs(filled).finish() {
            query if query.is_empty() => path.into(),
            query => format!("{path}?{query}"),
        }
    }
}

impl<N: Into<String>, V: Into<String>> FromIterator<(N, V)> for Params {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
    }
}

pub fn link(path: &str, pairs: &[(&str, &str)]) -> String {
    pairs.iter().copied().collect::<Params>().link(path)
}

/// `link` with one parameter, in a shape that templates can call.
pub fn link_by(path: impl AsRef<str>, name: &str, value: &str) -> String {
    link(path.as_ref(), &[(name, value)])
}

/// How much of a rejected body is read and discarded. A browser shows the error response only if it
/// could finish its upload.
fn near_miss(limit: usize) -> usize {
    // A signed-in user may easily pick a file that is many times too large.
    if limit > PUBLIC_BODY { (limit * 4).max(64 * 1024 * 1024) } else { limit * 4 }
}

/// The `Content-Length`, or zero if there is none.
pub fn declared_length(request: &HttpRequest) -> usize {
    let header = request.headers().get("content-length");
    header.and_then(|it| it.to_str().ok()?.parse().ok()).unwrap_or_default()
}

/// Sends `refusal` at once, then drains a body of up to `near_miss` bytes before the connection may
/// close.
pub fn refuse_unread(
    request: &HttpRequest,
    payload: Payload,
    limit: usize,
    refusal: HttpResponse,
) -> HttpResponse {
    if !(1..=near_miss(limit)).contains(&declared_length(request)) {
        return refusal;
    }
    refusal.map_body(|_, body| match body.try_into_bytes() {
        Ok(page) => {
            let rest = stream::once(discard(payload))
                .filter_map(|()| ready(None::<Result<Bytes, PayloadError>>));
            SizedStream::new(page.len() as u64, stream::iter([Ok(page)]).chain(rest)).boxed()
        }
        Err(body) => body,
    })
}

async fn discard(mut payload: Payload) {
    let (mut length, began) = (0, Instant::now());
    while let Ok(Some(chunk)) = next_chunk(&mut payload, began, length).await {
        length += chunk.len();
    }
}

/// How long a body may stall.
const LONGEST_PAUSE: Duration = Duration::from_secs(15);
/// The minimum average rate after that pause, so that a slow upload cannot hold a slot forever.
const LEAST_BYTES_A_SECOND: usize = 16 * 1024;

async fn next_chunk(
    payload: &mut Payload,
    began: Instant,
    received: usize,
) -> Result<Option<Bytes>, BodyError> {
    let allowed = LONGEST_PAUSE + Duration::from_secs((received / LEAST_BYTES_A_SECOND) as u64);
    let wait = allowed.saturating_sub(began.elapsed()).min(LONGEST_PAUSE);
    let next = timeout(wait, payload.next()).await.map_err(|_| BodyError::TooSlow)?;
    next.transpose().map_err(|_| BodyError::Unreadable)
}

pub async fn read_body(
    request: &HttpRequest,
    mut payload: Payload,
    limit: usize,
) -> Result<Bytes, BodyError> {
    let read_out = near_miss(limit);
    if declared_length(request) > read_out {
        return Err(BodyError::TooLarge);
    }
    let (mut body, mut length, began) = (Vec::new(), 0, Instant::now());
    while length <= read_out
        && let Some(chunk) = next_chunk(&mut payload, began, length).await?
    {
        length += chunk.len();
        body.extend_from_slice(if length <= limit { &chunk } else { &[] });
    }
    if length > limit { Err(BodyError::TooLarge) } else { Ok(body.into()) }
}

/// Reads a URL-encoded or multipart form, which may have at most one file.
pub async fn read_form(
    request: &HttpRequest,
    payload: Payload,
    limit: usize,
) -> Result<(Params, Option<Upload>), BodyError> {
    let body = read_body(request, payload, limit).await?;
    if request.content_type() != "multipart/form-data" {
        if form_urlencoded::parse(&body).nth(MOST_FIELDS).is_some() {
            return Err(BodyError::TooManyFields);
        }
        return Ok((Params::parse(&body), None));
    }
    let pieces: Vec<_> =
        body.chunks(16 * 1024).map(|piece| Ok::<_, PayloadError>(body.slice_ref(piece))).collect();
    let mut parts = Multipart::new(request.headers(), stream::iter(pieces));
    let (mut fields, mut upload) = (Vec::new(), None);
    while let Some(part) = parts.next().await {
        let mut part = part.map_err(|_| BodyError::Unreadable)?;
        if fields.len() == MOST_FIELDS {
            return Err(BodyError::TooManyFields);
        }
        let content = part
            .bytes(limit)
            .await
            .map_err(|_| BodyError::TooLarge)?
            .map_err(|_| BodyError::Unreadable)?;
        match part.content_disposition().and_then(|it| it.get_filename()) {
            Some("") => {}
            Some(file_name) => {
                upload = Some(Upload { file_name: file_name.into(), content: content.into() })
            }
            None => fields.push((
                part.name().unwrap_or_default().into(),
                String::from_utf8_lossy(&content).replace('\0', "\u{1}"),
            )),
        }
    }
    Ok((Params(fields), upload))
}

/// Splits a typed list at commas and spaces.
pub fn words(typed: &str) -> impl Iterator<Item = &str> {
    typed.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty())
}
