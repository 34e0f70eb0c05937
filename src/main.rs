//! Portreeve. Imports run one way: `cli`, `web` and `jobs` → `actions` → `store` → `access` → `domain`.

mod access;
mod actions;
mod cli;
mod domain;
mod jobs;
mod outside;
mod store;
mod web;

/// With the system's, two fifths of checking an import's rows went into allocating.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
