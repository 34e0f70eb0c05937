//! Reviews of grants, and their reports.

use chrono::Days;
use needs::reviews::{Edit, View};

use super::choices;
use super::prelude::*;
use crate::actions::governance::past;
use crate::actions::governance::reviews::{
    self, Decision, END, Item, KEEP, Line, REVOKE, Review, ReviewInput,
};
use crate::domain::Timestamp;
use crate::web::ui::review::Prompt;

const VERDICTS: [(&str, &str); 3] = [(KEEP, "Keep"), (REVOKE, "Revoke"), (END, "End on a date")];

pub fn routes() -> Vec<Route> {
    vec![
        get("/reviews", list).in_menu("Access", "Reviews", "reviews"),
        form("/reviews/new", start),
        form("/reviews/{id}", detail),
        form("/reviews/{id}/close", close),
        get("/reviews/{id}/export", export),
    ]
}

#[derive(Template)]
#[template(path = "reviews/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<Review>,
}

fn list(guard: &Guard<View>) -> Result<Reply> {
    let (mut all, wanted) = (guard.read(reviews::list)?, guard.search());
    all.retain(|it| wanted.finds(&it.title));
    guard.page("Reviews", &List { viewer: guard, rows: guard.listing().page_of(all) })
}

fn start(guard: &Guard<Edit>) -> Result<Reply> {
    let mut form = guard.form([("due", (guard.today() + Days::new(14)).to_string())]);
    let started = form.submit(|values| {
        let [title, due, admin, reseller, role, source] =
            ["title", "due", "admin", "reseller", "role", "source"].map(|it| values.get(it));
        guard.change(|change| {
            reviews::start(change, &ReviewInput { title, due, admin, reseller, role, source })
        })
    })?;
    if let Some(review) = started {
        return Ok(Reply::redirect(format!("/reviews/{}", review.id)));
    }
    let admins = (!guard.actor.is_confined()).then(|| choices::admins(guard)).transpose()?;
    form.page("Start a review", "Start review")
        .note("It takes in the roles and allowing overrides of the staff in your scope, unless you narrow it. A reseller's group is not among them.")
        .field(form.text("title", "Title").required())
        .field(form.date("due", "Due").required())
        .field(admins.map(|all| form.select("admin", "Under the admin", all).or_none("Any")))
        .field(choices::reseller_facet(guard, &form, guard.scope()))
        .field(form.picker("role", "Role", choices::ROLES, &choices::roles(guard)).or_none("Any"))
        .field(form.select("source", "Source", choices::sources(guard)).or_none("Any"))
        .show(guard, "/reviews")
}

#[derive(Template)]
#[template(path = "reviews/open.html")]
struct Open<'a> {
    viewer: &'a Viewer,
    review: Review,
    recorded_since: Timestamp,
    form: &'a Form<'a>,
    rows: Rows<Line>,
}

impl Open<'_> {
    /// What was typed, if the form came back and the line is the same, and otherwise what is stored.
    fn value(&self, name: &str, line: &Line) -> String {
        let typed = |name: &str| self.form.values.find(&format!("{name}.{}", line.item.position));
        let stored = || match (name, line.verdict()) {
            ("verdict", verdict) => verdict.into(),
            ("version", _) => line.version(),
            (_, END) => line
                .item
                .ends_at
                .map(|end| end.as_typed(self.viewer.rules().settings.zone))
                .unwrap_or_default(),
            _ => String::new(),
        };
        let is_same = typed("version").is_some_and(|it| it == line.version());
        typed(name).filter(|_| is_same).map_or_else(stored, String::from)
    }
}

#[derive(Template)]
#[template(path = "reviews/report.html")]
struct Report<'a> {
    viewer: &'a Viewer,
    review: Review,
    recorded_since: Timestamp,
    items: Vec<Item>,
    digest: String,
}

fn decisions(values: &Params) -> Vec<Decision<'_>> {
    let decision = |(name, version)| {
        let position: i64 = str::strip_prefix(name, "version.")?.parse().ok()?;
        let [verdict, ends] = ["verdict", "ends"].map(|it| values.get(&format!("{it}.{position}")));
        Some(Decision { position, version, verdict, ends })
    };
    values.iter().filter_map(decision).take(actions::PAGE_SIZE as usize).collect()
}

fn detail(guard: &Guard<View>) -> Result<Reply> {
    let (id, mut form) = (guard.id()?, guard.form([]));
    let saved = form.submit(|values| {
        let decisions = decisions(values);
        guard.change(|change| reviews::decide(change, id, &decisions))
    })?;
    if let Some(count) = saved {
        let next = match form.values.get("turn").parse::<u32>() {
            Ok(page) => guard.url_with(&[("page", &page.to_string())]),
            _ if form.values.find("close").is_some() => format!("/reviews/{id}/close"),
            _ => guard.url(),
        };
        return Ok(Reply::redirect(next).saying(format!(
            "Saved {}. Access changes when the review is closed.",
            text::count(count, "verdict")
        )));
    }
    let ((review, items), recorded_since) =
        (guard.read(|reader| reviews::find(reader, id))?, guard.read(past::began)?);
    let title = review.title.clone();
    if review.closed_at.is_some() && !form.has_problems() {
        let digest = guard.read(|reader| reviews::digest(reader, id))?;
        return guard
            .page(&title, &Report { viewer: guard, review, recorded_since, items, digest });
    }
    let rows = guard.listing().page_of(guard.read(|reader| reviews::lines(reader, id))?);
    form.answer(
        guard.page(&title, &Open { viewer: guard, review, recorded_since, form: &form, rows }),
    )
}

fn close(guard: &Guard<Edit>) -> Result<Reply> {
    let (id, mut form) = (guard.id()?, guard.form([]));
    let ((review, _), back) =
        (guard.read(|reader| reviews::find(reader, id))?, format!("/reviews/{id}"));
    let closed = form.submit(|_| {
        guard.change_after(Prompt::titled(format!("Close {}", review.title)), |change| {
            reviews::close(change, id)?;
            Ok(Reply::redirect(&back).saying("The review is closed, and its verdicts are applied."))
        })
    })?;
    if let Some(reply) = closed {
        return Ok(reply);
    }
    let lines = guard.read(|reader| reviews::lines(reader, id))?;
    let count = |verdict: &str| {
        lines.iter().filter(|it| it.grant.is_some() && it.verdict() == verdict).count()
    };
    let page = form.page(format!("Close {}?", review.title), "Close review");
    let page =
        VERDICTS.into_iter().fold(page, |page, (verdict, label)| page.fact(label, count(verdict)));
    let lost = lines.iter().filter(|it| it.has_lost_verdict());
    let lost: Vec<String> =
        lost.map(|it| format!("the {} of {}", it.item.words, it.item.username)).collect();
    let page = match lost.len() {
        0 => page,
        all => page.note(format!(
            "These have changed since their verdicts, and need new ones: {}.",
            text::some_of(&lost, all)
        )),
    };
    page.fact("No verdict", count(""))
        .note("Closing applies the verdicts and fixes the report. A grant with no verdict is left as it is.")
        .unless(review.closed_at.map(|_| "This review is closed already.".into()))
        .show(guard, back)
}

fn export(guard: &Guard<View>) -> Result<Reply> {
    let id = guard.id()?;
    let csv = guard.read(|reader| reviews::csv(reader, id))?;
    let name = format!("attachment; filename=\"review-{id}.csv\"");
    Ok(Reply::file("text/csv; charset=utf-8", csv.into()).with_header("content-disposition", name))
}
