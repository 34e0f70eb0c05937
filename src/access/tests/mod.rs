//! The engine against a naive reading of the access model, over generated worlds.

mod agreement;
mod build;
mod generate;
mod model;
mod routes;
mod world;
