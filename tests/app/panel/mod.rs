//! Signing in, guards, users, roles, the tree, resellers, audit and commands.

mod decisions;
