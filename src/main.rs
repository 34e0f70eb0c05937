//! Portreeve. Imports run one way: `cli`, `web` and `jobs` → `actions` → `store` → `access` → `domain`.

mod access;
mod actions;
mod cli;
mod domain;
mod jobs;
mod outside;
mod store;
mod web;

fn main() -> std::process::ExitCode {
    cli::run()
}
