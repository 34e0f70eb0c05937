//! Pages that list, post, remove and dismiss banners.

use chrono::Days;

use super::choices;
use super::prelude::*;
use crate::access::Tenant;
use crate::actions::billing::banners;
use crate::actions::billing::banners::{Banner, BannerInput, LEVELS};

pub fn routes() -> Vec<Route> {
    vec![
        get("/banners", list).in_menu("Business", "Banners", "banners"),
        form("/banners/new", create),
        form("/banners/{id}/delete", take_down),
        post("/banners/{id}/dismiss", dismiss),
    ]
}

#[derive(Template)]
#[template(path = "banners/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<Banner>,
}

impl List<'_> {
    fn audience(&self, banner: &Banner) -> &str {
        match banner.tenant {
            Tenant::Reseller(id) => self.viewer.rules().resellers.name(id),
            Tenant::Chain(_) => "Everyone under an admin",
            Tenant::Root | Tenant::Company => "Everyone",
        }
    }
}

fn list(guard: &Guard<needs::banners::View>) -> Result<Reply> {
    let (mut all, listing) = (guard.read(banners::list)?, guard.listing());
    let wanted = guard.search();
    all.retain(|banner| wanted.finds(&banner.message));
    let rows = listing.page_of(all);
    guard.page("Banners", &List { viewer: guard, rows })
}

fn create(guard: &Guard<needs::banners::Edit>) -> Result<Reply> {
    let mut form = guard
        .form([("level", "info".into()), ("ends", (guard.today() + Days::new(7)).to_string())]);
    let posted = form.submit(|it| {
        let ends = format!("{} {}", it.get("ends"), it.get("time"));
        let input = BannerInput {
            reseller: it.get("reseller"),
            level: it.get("level"),
            message: it.get("message"),
            ends: &ends,
        };
        guard.change(|change| banners::post(change, &input))
    })?;
    if posted.is_some() {
        return Ok(Reply::redirect("/banners").saying("The banner is up."));
    }
    form.page("Post a banner", "Post banner")
        .field(form.area("message", "Message").required())
        .field(
            form.picker(
                "reseller",
                "Shown to the accounts of",
                choices::RESELLERS,
                &choices::resellers(guard),
            )
            .or_none("Everyone in your scope"),
        )
        .field(form.radios("level", "Level", LEVELS.map(Choice::named)))
        .field(form.date("ends", "Last day").required())
        .field(form.text("time", "Ends at (optional)").hint(format!(
            "Such as 18:00, in {}. Empty means the end of that day.",
            guard.rules().settings.zone
        )))
        .show(guard, "/banners")
}

fn take_down(guard: &Guard<needs::banners::Edit>) -> Result<Reply> {
    let (id, mut form): (i64, _) = (guard.id()?, guard.form([]));
    if form.submit(|_| guard.change(|change| banners::take_down(change, id)))?.is_some() {
        return Ok(Reply::redirect("/banners").saying("The banner is down."));
    }
    let in_scope = guard.read(banners::list)?;
    let banner = in_scope.into_iter().find(|banner| banner.id == id).ok_or(Error::NotFound)?;
    form.page("Take this banner down?", "Take down")
        .note("The banner is deleted and disappears from every page at once.")
        .fact("Message", banner.message)
        .destructive()
        .show(guard, "/banners")
}

fn dismiss(own: &OwnAccount) -> Result<Reply> {
    own.change(|change| banners::dismiss(change, own.id()?))?;
    Ok(Reply::redirect(own.back()))
}
