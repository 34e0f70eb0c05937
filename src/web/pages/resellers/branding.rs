//! A reseller's branding form, and the public routes for its logo and stylesheet.

use crate::actions::billing::brands;
use crate::actions::billing::brands::{Brand, BrandInput, FEATURE_BOXES, Logo};
use crate::domain::Colour;
use crate::web::http::assets::KEEP_FOR_GOOD;
use crate::web::pages::prelude::*;
use crate::web::ui::viewer::Look;

#[derive(Template)]
#[template(path = "resellers/branding.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    form: &'a Form<'a>,
    name: &'a str,
    logo: Option<String>,
    /// The domain that waits for approval, and the fields with which an operator answers.
    request: Option<(String, Vec<Field>)>,
    back: &'a str,
}

pub fn edit(guard: &Guard<needs::resellers::Branding>) -> Result<Reply> {
    let reseller = crate::web::pages::resellers::lookup::find(guard)?;
    let brand = guard.read(|reader| brands::of(reader, reseller.id))?;
    if !brand.enabled {
        guard.audited(guard.actor.require_operator("switch a reseller's branding on"))?;
    }
    let (mut form, back) =
        (guard.form_of(initial(guard, &brand)), format!("/resellers/{}", reseller.id));
    let saved = form.submit(|values| {
        let feature = |index: usize| {
            Some((
                values.given(&format!("features[{index}].title"))?,
                values.get(&format!("features[{index}].text")).into(),
            ))
        };
        let uploaded = guard
            .upload
            .as_ref()
            .map(|upload| Logo::check(upload.content.clone()))
            .transpose()?
            .map(Some);
        let input = BrandInput {
            enabled: values.switch("enabled"),
            colour: values.given("colour"),
            tagline: values.given("tagline"),
            features: (0..FEATURE_BOXES).map(feature).collect(),
            domain: values.given("domain"),
            domain_answer: values
                .filled("domain_answer")
                .map(|answer| (values.get("requested_domain").into(), answer == "approve")),
            logo: uploaded.or((values.switch("remove_logo") == Some(true)).then_some(None)),
            version: values.version(),
        };
        guard.change(|change| {
            brands::update(change, reseller.id, &input, guard.site.config.public_url.host())
        })
    })?;
    if let Some(saved) = saved {
        let waiting = saved
            .requested_domain
            .map(|it| format!(" The domain {it} waits for an operator's approval."));
        let saved =
            format!("Saved the branding of {}.{}", reseller.name, waiting.unwrap_or_default());
        return Ok(Reply::redirect(back).saying(saved));
    }
    let request = domain_request(guard, &form, &brand);
    let logo = brand.logo_type.is_some().then(|| Look::new(guard.rules(), Some(brand)).logo());
    form.answer(guard.page(
        "Branding",
        &Page { viewer: guard, form: &form, name: &reseller.name, logo, request, back: &back },
    ))
}

fn domain_request(viewer: &Viewer, form: &Form<'_>, brand: &Brand) -> Option<(String, Vec<Field>)> {
    let answers = [("", "Decide later"), ("approve", "Approve"), ("reject", "Reject")];
    let answer = form
        .radios(
            "domain_answer",
            "Your answer",
            answers.map(|(value, label)| Choice::new(value, label)),
        )
        .hint("Approve it only if the reseller owns the domain.");
    let fields =
        viewer.actor.account.is_operator().then(|| vec![form.hidden("requested_domain"), answer]);
    Some((brand.requested_domain.clone()?, fields.unwrap_or_default()))
}

fn initial(viewer: &Viewer, brand: &Brand) -> Params {
    let own_request =
        brand.requested_domain.clone().filter(|_| !viewer.actor.account.is_operator());
    let mut values = Params::from_iter([
        ("version", brand.version.to_string()),
        ("enabled", brand.enabled.to_string()),
        ("colour", brand.colour.clone()),
        ("tagline", brand.tagline.clone()),
        ("domain", own_request.or(brand.domain.clone()).unwrap_or_default()),
        ("requested_domain", brand.requested_domain.clone().unwrap_or_default()),
    ]);
    for (index, (title, text)) in brand.boxes().into_iter().enumerate() {
        values.set(&format!("features[{index}].title"), title);
        values.set(&format!("features[{index}].text"), text);
    }
    values
}

fn by_handle(context: &Public) -> Result<Brand> {
    let handle = text::code(&context.segment::<String>("handle")?)
        .map(String::from)
        .map_err(|_| Error::NotFound)?;
    brands::with_handle(context.panel(), &handle)
}

pub fn logo(context: &Public) -> Result<Reply> {
    let brand = by_handle(context)?;
    let content = brands::logo(context.panel(), &brand)?;
    let (media_type, content) = brand.logo_type.zip(content).ok_or(Error::NotFound)?;
    Ok(Reply::file(&media_type, content).with_header("cache-control", KEEP_FOR_GOOD))
}

/// Serves the brand's colours as a stylesheet, because the Content-Security-Policy forbids inline
/// styles.
pub fn theme(context: &Public) -> Result<Reply> {
    let accent = Colour::parse(&by_handle(context)?.colour).map_err(|_| Error::NotFound)?;
    let (ink, on_light, on_dark) = (accent.ink(), accent.link_on_light(), accent.link_on_dark());
    let css = format!(
        ":root {{ --accent: {accent}; --on-accent: {ink}; --link: light-dark({on_light}, {on_dark}); }}\n"
    );
    Ok(Reply::file("text/css", css.into()).with_header("cache-control", KEEP_FOR_GOOD))
}
