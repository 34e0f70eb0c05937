//! A payment's receipt. It shows no balance, because subscribers see it too.

use crate::actions::billing::receipts::Receipt;
use crate::actions::billing::{receipts, reversal};
use crate::web::pages::prelude::*;

#[derive(Template)]
#[template(path = "transactions/receipt.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    it: Receipt,
    back: String,
    may_reverse: bool,
}

pub fn page(viewer: &Viewer, it: Receipt, back: String) -> Result<Reply> {
    let may_reverse = it.reversal.is_none() && reversal::is_offered(&viewer.actor, &it.payment);
    viewer.page(&format!("Receipt {}", it.payment.id), &Page { viewer, it, back, may_reverse })
}

pub fn show(guard: &Guard<needs::transactions::View>) -> Result<Reply> {
    let receipt = guard.read(|reader| receipts::find(reader, guard.id()?))?;
    page(guard, receipt, guard.back_or("/transactions".into()))
}
