//! Validates, saves and reads a reseller's branding: its colour, texts, logo and domain.

use std::io::Cursor;
use std::sync::Arc;

use image::{ImageFormat, ImageReader, Limits};

use super::resellers;
use crate::access::{Actor, dangerously_unscoped, needs};
use crate::actions::accounts::turns::Turns;
use crate::actions::change::Change;
use crate::actions::change::notes::{Values, values};
use crate::actions::change::transaction::check_version;
use crate::actions::error::{Error, Problems, Result};
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::domain::{Colour, Parsed, ResellerId, secret, text};
use crate::store;
pub use crate::store::billing::brands::Brand;
use crate::store::{Frame, Lookup};

pub const LARGEST_LOGO: usize = 1024 * 1024;
/// Enough to decode 4,096 by 4,096 pixels of 8 bits a channel, with transparency.
const DECODING_MEMORY: u64 = 66 * 1024 * 1024;
static DECODING: Turns = Turns::new(1);
pub const FEATURE_BOXES: usize = 3;

#[derive(Default)]
pub struct BrandInput {
    pub enabled: Option<bool>,
    pub colour: Option<String>,
    pub tagline: Option<String>,
    /// The title and text of each feature box.
    pub features: Option<Vec<(String, String)>>,
    pub domain: Option<String>,
    /// An operator's answer to a domain request: the domain, and whether it is approved.
    pub domain_answer: Option<(String, bool)>,
    /// `Some(None)` removes the logo.
    pub logo: Option<Option<Logo>>,
    pub version: Option<i64>,
}

/// An uploaded image and its media type, detected from the content before the transaction begins.
pub struct Logo(Parsed<(Vec<u8>, &'static str)>);

impl Logo {
    pub fn check(content: Vec<u8>) -> Result<Self> {
        let media_type = DECODING.run(|| media_type(&content))?;
        Ok(Self(media_type.map(|media_type| (content, media_type))))
    }
}

fn media_type(content: &[u8]) -> Parsed<&'static str> {
    if content.len() > LARGEST_LOGO {
        return Err("The logo is larger than 1 MB.".into());
    }
    let format = image::guess_format(content).ok();
    let format =
        format.filter(|it| matches!(it, ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP));
    let format = format.ok_or("This file is no PNG, JPEG or WebP image.")?;
    let mut limits = Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(4096), Some(4096));
    limits.max_alloc = Some(DECODING_MEMORY);
    let mut reader = ImageReader::with_format(Cursor::new(content), format);
    reader.limits(limits);
    match reader.decode() {
        Ok(_) => Ok(format.to_mime_type()),
        Err(image::ImageError::Limits(_)) => Err(
            "The logo is wider or higher than 4,096 pixels, or takes more than 64 MB to decode."
                .into(),
        ),
        Err(_) => Err("This image is damaged and cannot be shown.".into()),
    }
}

fn blank(reseller_id: ResellerId) -> Brand {
    Brand {
        reseller_id,
        handle: String::new(),
        enabled: false,
        colour: String::new(),
        tagline: String::new(),
        features: String::new(),
        domain: None,
        logo_type: None,
        version: 0,
        requested_domain: None,
    }
}

/// `own_host` is the panel's host name, which no reseller may claim.
pub fn update(
    change: &mut Change<'_>,
    id: ResellerId,
    input: &BrandInput,
    own_host: &str,
) -> Result<Brand> {
    let permit = change.require::<needs::resellers::Branding>()?;
    let reseller = resellers::find_in_scope(change, id)?;
    let before = store::billing::brands::of(&mut change.tx, change.actor.scope(), id)?
        .unwrap_or_else(|| blank(id));
    check_version(input.version, before.version)?;
    let mut brand = Brand { enabled: input.enabled.unwrap_or(before.enabled), ..before.clone() };
    if !(brand.enabled && before.enabled) {
        change.actor.require_operator(
            "switch a reseller's branding on or off, or change it while it is off",
        )?;
    }
    let mut problems = Problems::default();
    fill(&mut problems, &mut brand, input, own_host);
    let logo = input.logo.as_ref().map(|logo| problems.check("logo", logo.as_ref()?.0.clone()));
    problems.into_result()?;
    settle_domain(&change.actor, &before, &mut brand, input)?;
    if let Some(domain) = &brand.domain
        && store::billing::brands::at_domain(&mut change.tx, domain)?
            .is_some_and(|other| other.reseller_id != id)
    {
        return Err(Error::name_taken("domain", domain));
    }
    if brand == before && logo.is_none() {
        return Ok(brand);
    }
    let mut new_logo = Values::new();
    if let Some(logo) = logo {
        brand.logo_type = logo.as_ref().map(|(_, media_type)| (*media_type).into());
        store::billing::brands::set_logo(
            change.tx.write(permit),
            id,
            logo.as_ref().map(|(content, _)| &content[..]),
        )?;
        new_logo = values([(
            "logo",
            logo.map_or("removed".into(), |(it, _)| format!("{} bytes", it.len())),
        )]);
    }
    // A new handle changes the logo and stylesheet URLs, so browsers can cache them forever.
    (brand.handle, brand.version) = (secret::random_token(), brand.version + 1);
    store::billing::brands::save(change.tx.write(permit), &brand)?;
    let new = describe(&brand).into_iter().chain(new_logo).collect();
    change.note_saved(resellers::target(change, &reseller), Some(describe(&before)), new);
    Ok(brand)
}

/// A domain entered by a reseller needs an operator's approval, because it may be someone else's.
fn settle_domain(
    actor: &Actor,
    before: &Brand,
    brand: &mut Brand,
    input: &BrandInput,
) -> Result<()> {
    if let Some((domain, is_approved)) = &input.domain_answer {
        actor.require_operator("approve a domain")?;
        let requested = brand.requested_domain.take_if(|requested| requested == domain);
        let requested = requested.ok_or(Error::Stale)?;
        if *is_approved {
            brand.domain = Some(requested);
        }
    } else if input.domain.is_some() && !actor.account.is_operator() {
        brand.requested_domain = brand.domain.clone().filter(|_| brand.domain != before.domain);
        if brand.requested_domain.is_some() {
            brand.domain.clone_from(&before.domain);
        }
    }
    brand.requested_domain.take_if(|requested| brand.domain.as_ref() == Some(requested));
    Ok(())
}

fn fill(problems: &mut Problems, brand: &mut Brand, input: &BrandInput, own_host: &str) {
    problems.set("colour", &mut brand.colour, &input.colour, |typed| match typed.trim() {
        "" => Ok(String::new()),
        typed => Ok(Colour::parse(typed)?.to_string()),
    });
    problems.set("tagline", &mut brand.tagline, &input.tagline, |it| text::line(it, 200));
    problems.set_or_clear("domain", &mut brand.domain, &input.domain, |typed| {
        match text::host(typed)? {
            host if host == own_host || !host.contains('.') => {
                Err("Use a domain of the reseller's own.".into())
            }
            host => Ok(host),
        }
    });
    if let Some(boxes) = &input.features {
        let parse = |(index, (title, body)): (usize, &(String, String))| {
            let title =
                problems.check(format_args!("features[{index}].title"), text::line(title, 60));
            let body =
                problems.check(format_args!("features[{index}].text"), text::paragraph(body, 200));
            Some(format!("{}\t{}", title?, body?)).filter(|line| line != "\t")
        };
        brand.features = boxes
            .iter()
            .take(FEATURE_BOXES)
            .enumerate()
            .filter_map(parse)
            .collect::<Vec<_>>()
            .join("\n");
    }
}

fn describe(brand: &Brand) -> Values {
    values([
        ("branding", if brand.enabled { "on" } else { "off" }.into()),
        ("colour", brand.colour.clone()),
        ("tagline", brand.tagline.clone()),
        ("feature boxes", brand.features.replace('\t', ": ").replace('\n', "; ")),
        ("domain", brand.domain.clone().unwrap_or_default()),
        ("requested domain", brand.requested_domain.clone().unwrap_or_default()),
    ])
}

pub fn of(reader: &mut Reader<'_>, id: ResellerId) -> Result<Brand> {
    Ok(store::billing::brands::of(reader.db, reader.actor.scope(), id)?
        .unwrap_or_else(|| blank(id)))
}

/// The brand and banners to show on the actor's pages.
pub fn frame(panel: &Panel, actor: &Actor) -> Result<Option<Arc<Frame>>> {
    let find = |lookup: &mut Lookup<'_>| lookup.frame(actor.account.id);
    Ok(panel.database.recall(find).unwrap_or_else(|| panel.database.look_up(find))?)
}

/// The brand shown to visitors on this host name. It is public, as are `with_handle` and `logo`.
pub fn at_domain(panel: &Panel, host: &str) -> Result<Option<Brand>> {
    panel.read(|db| Ok(store::billing::brands::at_domain(db, host)?.filter(|brand| brand.enabled)))
}

pub fn with_handle(panel: &Panel, handle: &str) -> Result<Brand> {
    panel.read(|db| store::billing::brands::with_handle(db, handle)?.ok_or(Error::NotFound))
}

pub fn logo(panel: &Panel, brand: &Brand) -> Result<Option<Vec<u8>>> {
    panel
        .read(|db| Ok(store::billing::brands::logo(db, dangerously_unscoped(), brand.reseller_id)?))
}
