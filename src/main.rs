//! Portreeve. Imports run one way: `cli`, `web` and `jobs` → `actions` → `store` → `access` → `domain`.

mod access;
mod actions;
mod cli;
mod clients;
mod domain;
mod jobs;
mod store;
mod web;

/// Checking an import's rows makes many small allocations, at which the system's is slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
