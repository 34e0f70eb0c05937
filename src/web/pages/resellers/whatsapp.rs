//! The forms that set up a reseller's WhatsApp messages and send a test.

use super::lookup::find;
use crate::actions::notifications::whatsapp;
use crate::actions::notifications::whatsapp::SetupInput;
use crate::domain::notifications::template::{INVOICE_FIELDS, RECEIPT_FIELDS};
use crate::web::pages::prelude::*;

type MaySetUp = Guard<needs::resellers::WhatsApp>;

pub fn edit(guard: &MaySetUp) -> Result<Reply> {
    let reseller = find(guard)?;
    let setup = guard.read(|reader| whatsapp::settings_of(reader, reseller.id))?;
    let has_token = !setup.sealed_token.is_empty();
    let mut form = guard.form([
        ("version", setup.version.to_string()),
        ("enabled", setup.enabled.to_string()),
        ("instance", setup.instance),
        ("days_before", setup.days_before.to_string()),
        ("invoice_template", setup.invoice_template),
        ("receipt_template", setup.receipt_template),
    ]);
    let saved = form.submit(|it| {
        let removed = (it.switch("remove_token") == Some(true)).then_some("");
        let input = SetupInput {
            enabled: it.switch("enabled"),
            instance: it.given("instance"),
            token: removed.or(it.filled("token")).map(String::from),
            days_before: it.given("days_before"),
            invoice_template: it.given("invoice_template"),
            receipt_template: it.given("receipt_template"),
            version: it.version(),
        };
        guard.change(|change| whatsapp::update(change, reseller.id, &input))
    })?;
    if saved.is_some() {
        return Ok(Reply::redirect(&guard.path).saying("Saved the WhatsApp settings."));
    }
    let may_hold =
        |fields: &[&str]| format!("Empty sends none. It may hold {{{}}}.", fields.join("}, {"));
    let token_hint = match has_token {
        true => "One is stored. Leave this empty to keep it.",
        false => "It is stored encrypted, and is not shown again.",
    };
    form.page(format!("WhatsApp of {}", reseller.name), "Save")
        .note("Sent through the reseller's own Ultramsg account, to subscribers whose phone number has its country code.")
        .field(form.switch("enabled", "Send invoices and receipts"))
        .field(form.text("instance", "Instance ID").hint("Such as instance12345."))
        .field(form.new_password("token", "Token").hint(token_hint))
        .field(has_token.then(|| form.switch("remove_token", "Remove the stored token")))
        .field(form.number("days_before", "Days between the invoice and the last paid day"))
        .field(form.area("invoice_template", "Invoice message").hint(may_hold(INVOICE_FIELDS)))
        .field(form.area("receipt_template", "Receipt message").hint(may_hold(RECEIPT_FIELDS)))
        .link(has_token.then(|| ("Test".into(), format!("{}/test", guard.path))))
        .show(guard, format!("/resellers/{}", reseller.id))
}

pub fn test(guard: &MaySetUp) -> Result<Reply> {
    let (reseller, mut form) = (find(guard)?, guard.form([]));
    let back = format!("/resellers/{}/whatsapp", reseller.id);
    let sent = form
        .submit(|it| whatsapp::send_test(guard.panel(), &guard.actor, reseller.id, it.get("to")))?;
    if sent.is_some() {
        return Ok(Reply::redirect(back).saying("Ultramsg took the test message."));
    }
    form.page("Test the saved WhatsApp settings", "Send a test message")
        .field(
            form.text("to", "Send it to").hint("A phone number with its country code.").required(),
        )
        .show(guard, back)
}
