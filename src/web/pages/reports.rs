//! Monthly statements, and the chart of revenue.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use needs::reports;

use super::choices;
use super::prelude::*;
use crate::actions::billing::statements::Statement;
use crate::actions::billing::{resellers, statements};
use crate::actions::spreadsheets;
use crate::domain::{Money, Month};

/// Any further items are combined into one last bar.
const MOST_BARS: usize = 12;

pub fn routes() -> Vec<Route> {
    vec![
        get("/reports", overview).in_menu("Business", "Reports", "reports"),
        get("/resellers/{id}/statement", statement),
        get("/resellers/{id}/statement/export", export),
    ]
}

/// The `month` in the URL, or else the current month.
pub fn month(viewer: &Viewer) -> Result<Month> {
    Ok(viewer.query.parsed("month", Month::parse)?.unwrap_or(Month::of(viewer.today())))
}

#[derive(Template)]
#[template(path = "reports/months.html")]
struct Months {
    previous: String,
    next: Option<String>,
}

impl HtmlSafe for Months {}

impl Months {
    fn around(viewer: &Viewer, month: Month) -> Self {
        let url = |month: Month| viewer.url_with(&[("month", &month.to_string())]);
        Self {
            previous: url(month.previous()),
            next: (month.last_day() < viewer.today()).then(|| url(month.next())),
        }
    }
}

struct Bar {
    name: String,
    amount: Money,
    /// As a percentage of the longest bar.
    length: f64,
}

/// The largest first.
fn bars(sums: BTreeMap<String, Money>) -> Vec<Bar> {
    let mut sums: Vec<(String, Money)> =
        sums.into_iter().filter(|it| it.1 != Money::ZERO).collect();
    sums.sort_by_key(|&(_, amount)| Reverse(amount));
    if sums.len() > MOST_BARS + 1 {
        let rest = sums.split_off(MOST_BARS);
        sums.push((format!("{} others", rest.len()), Money::sum(rest.iter().map(|it| it.1))));
    }
    let longest = sums.iter().map(|it| it.1.0).max().unwrap_or(0).max(1);
    let bar = |(name, amount): (String, Money)| Bar {
        name,
        amount,
        length: 100.0 * amount.0.max(0) as f64 / longest as f64,
    };
    sums.into_iter().map(bar).collect()
}

#[derive(Template)]
#[template(path = "reports/overview.html")]
struct Overview<'a> {
    viewer: &'a Viewer,
    month: Month,
    months: Months,
    filters: Vec<Field>,
    revenue: Option<Money>,
    charts: Vec<(&'static str, Vec<Bar>)>,
    rows: Rows<resellers::Record>,
}

fn overview(guard: &Guard<reports::View>) -> Result<Reply> {
    let (month, only, mut form) = (month(guard)?, choices::reseller_filter(guard), guard.filters());
    let (rows, revenue) = guard.read(|reader| {
        let revenue =
            guard.actor.account.is_operator().then(|| statements::revenue(reader, only, month));
        let rows = match only {
            Some(id) => guard.listing().page_of(resellers::find(reader, id).into_iter().collect()),
            None => resellers::list(reader, false, &guard.listing())?,
        };
        Ok((rows, revenue.transpose()?))
    })?;
    form.values.set("month", month);
    let page = Overview {
        viewer: guard,
        month,
        months: Months::around(guard, month),
        filters: vec![
            form.month("month", "Month"),
            choices::reseller_facet(guard, &form, guard.scope()),
        ],
        revenue: revenue.as_ref().map(|it| Money::sum(it.by_service.values().copied())),
        charts: revenue.map_or(Vec::new(), |it| {
            vec![("By reseller", bars(it.by_reseller)), ("By service", bars(it.by_service))]
        }),
        rows,
    };
    guard.page("Reports", &page)
}

#[derive(Template)]
#[template(path = "reports/statement.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    it: Statement,
    months: Months,
    ledger_url: String,
}

fn find(viewer: &Viewer) -> Result<Statement> {
    let (id, month) = (viewer.id()?, month(viewer)?);
    viewer.read(|reader| statements::statement(reader, id, month))
}

fn statement(guard: &Guard<reports::View>) -> Result<Reply> {
    let it = find(guard)?;
    let (from, to) = (it.month.first_day.to_string(), it.month.last_day().to_string());
    let ledger_url =
        link("/transactions", &[("reseller", &it.reseller), ("from", &from), ("to", &to)]);
    let (title, months) = (
        format!("Statement of {} for {}", it.reseller, it.month.in_words()),
        Months::around(guard, it.month),
    );
    guard.page(&title, &Page { viewer: guard, it, months, ledger_url })
}

fn export(guard: &Guard<reports::View>) -> Result<Reply> {
    let it = find(guard)?;
    let file = spreadsheets::statement(&it, &guard.rules().settings.currency);
    let name =
        format!("attachment; filename=\"statement-{}-{}.csv\"", guard.id::<i64>()?, it.month);
    Ok(Reply::file("text/csv; charset=utf-8", file).with_header("content-disposition", name))
}
