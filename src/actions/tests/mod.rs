//! Runs random sequences of real actions as a non-root actor, and checks the invariants after each.

mod company;
mod crowd;
mod dice;
mod files;
mod history;
mod install;
mod lists;
mod money;
mod moves;
mod oracle;
mod retired;
mod sequences;
mod snapshot;
