//! Requests, unused rights, reviews, and access on a past date.

mod company;
mod past;
mod requests;
mod reviews;
mod uses;
