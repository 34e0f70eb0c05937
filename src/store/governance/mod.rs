//! The history of access, its last uses, requests and reviews.

pub mod history;
mod json_rows;
pub mod past;
pub mod requests;
pub mod reviews;
pub mod uses;
