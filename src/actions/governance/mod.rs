//! Requests for access, unused rights, reviews, and access on a past date.

pub mod changes;
pub mod past;
pub mod requests;
pub mod reviews;
pub mod uses;
