//! The decision against a naive model.
