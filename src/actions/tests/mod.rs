//! Random sequences of real actions by someone who is not root, and what none of them may do.

mod company;
mod crowd;
mod dice;
mod files;
mod install;
mod lists;
mod money;
mod moves;
mod oracle;
mod retired;
mod sequences;
mod snapshot;
