//! Pages that set up or remove an authenticator and renew recovery codes.

use qrcode::{Color, QrCode};

use super::confirmation::{confirm, password_field, show_confirming, ticket};
use crate::actions::Actor;
use crate::actions::auth::second_factor;
use crate::domain::settings::COMPANY;
use crate::domain::totp::TotpKey;
use crate::web::http::context::RequestContext;
use crate::web::pages::prelude::*;
use crate::web::ui::shown_once::ShownOnce;

#[derive(Template)]
#[template(path = "account/enrol.html")]
struct Enrol<'a> {
    form: &'a Form<'a>,
    is_required: bool,
    key: String,
    /// The QR code's width in modules, and the SVG path of its dark modules.
    qr: Option<(usize, String)>,
    current_password: Option<Field>,
}

fn recovery_codes(secrets: Vec<String>, next: &str) -> ShownOnce<'_> {
    let advice = "Keep these somewhere safe. Each one signs you in once if you lose your authenticator, and they are not shown again.";
    ShownOnce { title: "Your recovery codes", advice, secrets, next }
}

fn qr_code(text: &str) -> Option<(usize, String)> {
    let code = QrCode::new(text).ok()?;
    let (width, dark) = (
        code.width(),
        code.to_colors().into_iter().enumerate().filter(|&(_, colour)| colour == Color::Dark),
    );
    Some((
        width,
        dark.map(|(index, _)| format!("M{} {}h1v1h-1z", index % width, index / width)).collect(),
    ))
}

/// `viewer` is `None` when enrolment is a pending sign-in step. The page then has no sidebar.
pub fn enrolment(
    context: &RequestContext,
    actor: &Actor,
    viewer: Option<&Viewer>,
) -> Result<Reply> {
    // The key travels in the form, encrypted for this session, and is stored only once confirmed.
    let (seal, purpose) = (&context.panel().key, format!("enrolment {}", context.csrf));
    let key = seal.open(&purpose, context.posted.get("key")).map_or_else(TotpKey::random, TotpKey);
    let mut form = context.form([]);
    let enrolled = form.submit(|it| {
        let confirmed = confirm(context, actor, it)?;
        context.panel().change(actor, |change| {
            second_factor::enrol(change, &confirmed, ticket(context)?, &key, it.get("code"))
        })
    })?;
    if let Some((codes, ticket)) = enrolled {
        let next = if viewer.is_some() {
            "/account".into()
        } else {
            context.destination(context.query.get("next"))?
        };
        let page = recovery_codes(codes, &next);
        return Ok(viewer
            .map_or_else(|| context.plain_page(page.title, &page), |it| it.page(page.title, &page))?
            .beginning_session(ticket));
    }
    form.values.set("key", seal.seal(&purpose, &key.0));
    let qr = qr_code(&key.url(actor.rules.settings.get(COMPANY), &actor.account.name));
    let page = Enrol {
        is_required: viewer.is_none(),
        key: key.base32(),
        qr,
        current_password: password_field(&form, actor)?,
        form: &form,
    };
    let title = "Set up an authenticator";
    form.answer(viewer.map_or_else(|| context.plain_page(title, &page), |it| it.page(title, &page)))
}

pub fn add(own: &OwnAccount) -> Result<Reply> {
    enrolment(own, &own.actor, Some(own))
}

pub fn remove(own: &OwnAccount) -> Result<Reply> {
    let mut form = own.form([]);
    let removed = form.submit(|it| {
        let confirmed = confirm(own, &own.actor, it)?;
        own.change(|change| second_factor::remove_own(change, &confirmed, ticket(own)?))
    })?;
    if let Some(ticket) = removed {
        return Ok(Reply::redirect("/account")
            .beginning_session(ticket)
            .saying("Your authenticator is removed."));
    }
    let note = "This also deletes your recovery codes and ends your other sessions. If your account requires a second factor, you must set up a new one right away.";
    show_confirming(
        own,
        &form,
        form.page("Remove your authenticator?", "Remove authenticator").note(note).destructive(),
    )
}

pub fn renew_codes(own: &OwnAccount) -> Result<Reply> {
    let mut form = own.form([]);
    let renewed = form.submit(|it| {
        let confirmed = confirm(own, &own.actor, it)?;
        own.change(|change| second_factor::renew_recovery_codes(change, &confirmed))
    })?;
    match renewed.map(|codes| recovery_codes(codes, "/account")) {
        Some(page) => own.page(page.title, &page),
        None => show_confirming(
            own,
            &form,
            form.page("Make new recovery codes?", "Make new codes")
                .note("Your current recovery codes will stop working."),
        ),
    }
}
