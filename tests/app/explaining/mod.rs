//! Sources, the catalog, presets, and the answers to why, who and what if.

mod attention;
mod catalog;
mod compare;
mod editing;
mod large;
mod no_effect;
mod presets;
mod reading;
mod search;
mod sources;
mod what_if;
mod who;
mod why;
