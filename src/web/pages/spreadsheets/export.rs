//! CSV downloads: list exports and example import files.

use std::io;

use crate::actions::spreadsheets;
use crate::actions::spreadsheets::{Export, Selection, Sheet};
use crate::web::pages::choices;
use crate::web::pages::prelude::*;

const CSV: &str = "text/csv; charset=utf-8";
/// The query parameters that filter a list, as opposed to sorting or paging it.
const FILTERS: [&str; 10] =
    ["q", "type", "status", "reseller", "role", "actor", "target", "action", "from", "to"];

pub fn filters(viewer: &Viewer) -> Params {
    FILTERS.into_iter().filter_map(|name| Some((name, viewer.query.filled(name)?))).collect()
}

fn saved_as(reply: Reply, name: &str) -> Reply {
    reply.with_header("content-disposition", format!("attachment; filename=\"{name}.csv\""))
}

pub fn download(viewer: &Viewer, selection: Selection) -> Result<Reply> {
    let name = format!("{}-{}", selection.name(), viewer.today());
    let chosen = filters(viewer);
    let described: Vec<String> =
        chosen.iter().map(|(name, value)| format!("{name} {}", text::quoted(value))).collect();
    let (panel, search) = (viewer.panel(), viewer.listing().search);
    let mut export = Export::begin(panel, &viewer.actor, selection, search, described.join(", "))?;
    // Read the first chunk now, while a failure can still set the HTTP status.
    let first = export.next_part(panel)?;
    let (site, mut failure) = (viewer.site.clone(), None);
    let rest = std::iter::from_fn(move || {
        if let Some(failure) = failure.take() {
            return Some(Err(failure));
        }
        let part = export.next_part(&site.panel).unwrap_or_else(|error| {
            tracing::error!("an export broke off: {error}");
            failure = Some(io::Error::other(error));
            Some(Export::BROKEN_OFF.into())
        });
        part.map(Ok)
    });
    Ok(saved_as(Reply::stream(CSV, first.map(Ok).into_iter().chain(rest)), &name))
}

pub fn example(viewer: &Viewer, sheet: Sheet) -> Result<Reply> {
    let resellers = choices::resellers(viewer);
    let reseller = match viewer.actor.account.reseller {
        Some(own) => viewer.rules().resellers.name(own),
        None => resellers.first().map_or("", |first| &first.value),
    };
    let file = Reply::file(CSV, spreadsheets::example(sheet, reseller));
    Ok(saved_as(file, &format!("{}-example", sheet.name())))
}
