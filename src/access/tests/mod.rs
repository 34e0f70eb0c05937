//! Tests the engine against a naive implementation of the access model, on generated worlds.

mod agreement;
mod build;
mod generate;
mod model;
mod routes;
mod world;
