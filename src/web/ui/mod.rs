//! The parts that pages are built from: layout, forms, lists and reviews.

pub mod field;
pub mod form;
mod listing;
pub mod review;
pub mod viewer;
