//! Sequences of actions against the delegation rules.
