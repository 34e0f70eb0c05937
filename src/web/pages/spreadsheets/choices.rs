//! The preview's choices about how to read a file, and the options that they stand for.

use crate::actions::billing::services;
use crate::actions::spreadsheets::code_page::{self, CodePage};
use crate::actions::spreadsheets::{
    Column, FileColumn, ImportFile, MOST_LISTED, Question, ReadOptions, ServiceChoice, Sheet,
    Theirs,
};
use crate::domain::spreadsheet::DateOrder;
use crate::domain::{AccountType, fold, secret};
use crate::web::pages::choices;
use crate::web::pages::prelude::*;

/// The value of a list in which the user has yet to choose.
const OPEN: &str = "?";
const CREATE: &str = "create";
/// Put before a service's name, so that no name can be taken for another choice.
const USE: &str = "use ";

/// The posted choices, for a step that only passes them on.
pub fn posted(values: &Params) -> Params {
    let is_choice = |name: &str| {
        ["dates", "encoding", "sheet", "read_as"].contains(&name)
            || ["column.", "default.", "service."].iter().any(|it| name.starts_with(it))
    };
    values.iter().filter(|(name, _)| is_choice(name)).collect()
}

pub fn options(viewer: &Viewer, sheet: Sheet) -> Result<ReadOptions> {
    let values = &viewer.posted;
    let mut options = ReadOptions {
        order: values.parsed("dates", DateOrder::parse)?,
        encoding: values.parsed("encoding", code_page::parse_encoding)?,
        worksheet: values.filled("sheet").map(String::from),
        is_root: viewer.actor.is_root(),
        ..ReadOptions::default()
    };
    // Another sheet or encoding has other headings, so the choices about the old ones are dropped.
    let is_same_table = values.find("read_as").is_none_or(|it| it == read_as(values));
    for (name, value) in values.iter().filter(|&(_, value)| value != OPEN) {
        let column = |name| sheet.column_named(name).map_err(|cause| Error::invalid("", cause));
        match name.split_once('.') {
            Some(("default", field)) => options.defaults.push((column(field)?, value.into())),
            Some(("column", at)) if is_same_table && options.map.len() < 2 * MOST_LISTED => {
                let Ok(at) = at.parse() else { continue };
                for ours in value.split(',').take(2) {
                    let ours = (!ours.is_empty()).then(|| column(ours)).transpose()?;
                    options.map.push((Theirs::Position(at), ours));
                }
            }
            _ => {}
        }
    }
    let service = |index: usize| {
        let part = |part: &str| values.given(&format!("service.{index}{part}"));
        let choice = match part("")?.as_str() {
            CREATE => ServiceChoice::Create { price: part(".price")?, months: part(".months")? },
            other => ServiceChoice::Use(other.strip_prefix(USE)?.into()),
        };
        Some((part(".name")?, choice))
    };
    options.services.extend((0..MOST_LISTED).filter_map(service));
    Ok(options)
}

fn read_as(values: &Params) -> String {
    format!("{} {}", values.get("sheet").trim(), values.get("encoding"))
}

/// Changes with the choices, so that a confirmation can tell whether they are those previewed.
pub fn fingerprint(values: &Params) -> String {
    let posted = posted(values);
    let mut pairs: Vec<(&str, &str)> = posted.iter().filter(|it| !it.1.is_empty()).collect();
    pairs.sort_unstable();
    secret::digest(format!("{pairs:?}"))
}

#[derive(Template)]
#[template(path = "spreadsheets/choices.html")]
pub struct Choices<'a> {
    /// Every choice as the page shows it.
    pub values: Params,
    pub is_open: bool,
    hidden: Vec<Field>,
    source: Vec<Field>,
    columns: Vec<(&'a FileColumn, Field)>,
    defaults: Vec<Field>,
    services: Vec<Vec<Field>>,
}

impl HtmlSafe for Choices<'_> {}

impl<'a> Choices<'a> {
    pub fn of(viewer: &Viewer, file: &'a ImportFile, options: &ReadOptions) -> Result<Self> {
        let mut form = viewer.form([]);
        form.values = Params::default();
        form.values.set("dates", options.order.map_or("", DateOrder::name));
        let source = source_fields(&mut form, file);
        form.values.set("read_as", read_as(&form.values));
        let hidden = vec![form.hidden("dates"), form.hidden("read_as")];
        let (mut columns, mut defaults, mut services) = (Vec::new(), Vec::new(), Vec::new());
        if !matches!(file.question(), Some(Question::Encoding(_))) {
            // Of very many columns, those that matter are listed before the rest are cut.
            let mut all: Vec<_> = file.columns.iter().enumerate().collect();
            all.sort_by_key(|(_, it)| it.fills.is_empty() && it.doubt.is_none());
            all.truncate(MOST_LISTED);
            all.sort_by_key(|&(at, _)| at);
            columns.extend(
                all.into_iter()
                    .map(|(at, it)| (it, column_field(viewer, &mut form, file.sheet, at, it))),
            );
            defaults = default_fields(viewer, &mut form, file.sheet)?;
            services = service_rows(viewer, &mut form, file, options)?;
        }
        let is_open =
            form.values.iter().any(|(name, value)| name.starts_with("service.") && value == OPEN);
        Ok(Self { values: form.values, is_open, hidden, source, columns, defaults, services })
    }
}

fn source_fields(form: &mut Form<'_>, file: &ImportFile) -> Vec<Field> {
    let (source, mut fields) = (&file.source, Vec::new());
    if source.worksheets.len() > 1 {
        form.values.set("sheet", &source.worksheet);
        fields.push(form.select("sheet", "Sheet", source.worksheets.iter().map(Choice::named)));
    }
    if let Some(page) = &source.code_page {
        form.values.set("encoding", if page.is_unsure { "" } else { page.encoding.name() });
        fields.push(match page.is_unsure {
            true => form.radios("encoding", "Which is spelled rightly?", encodings(page)),
            false => form.select("encoding", "Encoding", encodings(page)),
        });
    }
    fields
}

/// Each encoding with how the file reads in it, the guess first.
fn encodings(page: &CodePage) -> Vec<Choice> {
    let offered = code_page::OFFERED
        .iter()
        .filter_map(|&(name, users)| Some((code_page::parse_encoding(name).ok()?, users)));
    let mut offered: Vec<_> = offered.collect();
    if offered.iter().all(|it| it.0 != page.encoding) {
        offered.push((page.encoding, "Detected"));
    }
    offered.sort_by_key(|it| it.0 != page.encoding);
    let choice = |(encoding, users): (&'static encoding_rs::Encoding, &str)| {
        let (name, samples) = (encoding.name(), page.samples_as(encoding)?);
        Some(Choice::new(name, format!("{samples}\u{200E} ({users}, {name})")))
    };
    offered.into_iter().filter_map(choice).collect()
}

fn column_field(
    viewer: &Viewer,
    form: &mut Form<'_>,
    sheet: Sheet,
    at: usize,
    it: &FileColumn,
) -> Field {
    let name = format!("column.{at}");
    let filled: Vec<&str> = it.fills.iter().map(|it| it.name()).collect();
    let is_open = it.doubt.is_some() && filled.is_empty();
    form.values.set(&name, if is_open { OPEN.into() } else { filled.join(",") });
    let offered =
        sheet.importable().filter(|&it| it != Column::PasswordHash || viewer.actor.is_root());
    let mut offered: Vec<Choice> = offered.map(|it| Choice::new(it.name(), label(it))).collect();
    offered.insert(1, Choice::new("username,email", "Username and email"));
    offered.insert(0, Choice::new("", "Ignore"));
    offered.splice(..0, is_open.then(|| Choice::new(OPEN, "Choose…")));
    let field = form.select(&name, &format!("Import “{}” as", it.heading), offered);
    let is_password = sheet == Sheet::Subscribers && filled.is_empty() && it.samples().is_none();
    match &it.doubt {
        Some(doubt) => field.with_problem(&doubt.why),
        None if is_password => {
            field.hint("If their routers dial with it, choose Network password.")
        }
        None => field,
    }
}

fn label(column: Column) -> String {
    match column {
        Column::Active => "Active, or a status".into(),
        Column::Inactive => "Inactive (yes means off)".into(),
        Column::PasswordHash => "Password hash, for signing in".into(),
        other => other.name()[..1].to_uppercase() + &other.name()[1..].replace('_', " "),
    }
}

fn default_fields(viewer: &Viewer, form: &mut Form<'_>, sheet: Sheet) -> Result<Vec<Field>> {
    let mut keep = |name: &'static str| {
        form.values.set(name, viewer.posted.get(name));
        name
    };
    let other = keep(if sheet == Sheet::Users { "default.type" } else { "default.service" });
    let reseller = keep("default.reseller");
    let resellers = choices::resellers(viewer);
    Ok(vec![
        form.picker(reseller, "Reseller", choices::RESELLERS, &resellers).or_none("No default"),
        match sheet {
            Sheet::Users => {
                let types = AccountType::ALL.into_iter().filter(|&it| it != AccountType::Anonymous);
                form.select(other, "Type", choices::types(types))
            }
            Sheet::Subscribers => form.select(other, "Service", choices::services(viewer)?),
        }
        .or_none("No default"),
    ])
}

/// One row for each service name in the file that is not one of ours.
fn service_rows(
    viewer: &Viewer,
    form: &mut Form<'_>,
    file: &ImportFile,
    options: &ReadOptions,
) -> Result<Vec<Vec<Field>>> {
    let known = viewer.read(services::list)?;
    let keys: Vec<String> = known.iter().map(|it| fold(&it.name)).collect();
    let may_create = viewer.actor.can::<needs::services::Create>();
    let mut offered = vec![Choice::new(OPEN, "Choose…"), Choice::new(USE, "No service")];
    offered.extend(may_create.then(|| Choice::new(CREATE, "A new service of this name")));
    offered.extend(known.iter().map(|it| Choice {
        group: "An existing service".into(),
        ..Choice::new(format!("{USE}{}", it.name), &it.name)
    }));
    let unknown = file.services.iter().filter(|(key, _)| !keys.contains(key));
    let row = |(index, (key, name)): (usize, (&String, &String))| {
        let (choice, price, months) = match options.services.iter().find(|it| fold(&it.0) == *key) {
            Some((_, ServiceChoice::Create { price, months })) => {
                (CREATE.into(), &**price, &**months)
            }
            Some((_, ServiceChoice::Use(other))) => (format!("{USE}{other}"), "", "1"),
            None => (OPEN.into(), "", "1"),
        };
        let mut set = |part: &str, value: &str| {
            let field = format!("service.{index}{part}");
            form.values.set(&field, value);
            field
        };
        let [named, chosen] = [set(".name", name), set("", &choice)];
        let terms = may_create.then(|| [set(".price", price), set(".months", months)]);
        let mut fields = vec![
            form.hidden(&named),
            form.select(&chosen, &format!("Import “{name}” as"), offered.clone()),
        ];
        if let Some([price, months]) = terms {
            let code = &viewer.rules().settings.currency.code;
            fields.push(form.text(&price, &format!("Price in {code}, if new")));
            fields.push(form.number(&months, "For how many months"));
        }
        fields
    };
    Ok(unknown.enumerate().map(row).collect())
}
