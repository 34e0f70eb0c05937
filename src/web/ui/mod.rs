//! The parts that pages are built from: layout, forms, lists and reviews.

pub(super) mod error_page;
pub mod field;
pub mod form;
pub(super) mod form_page;
pub(super) mod links;
mod listing;
pub mod review;
pub mod shown_once;
pub mod viewer;
