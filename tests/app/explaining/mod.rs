//! Sources, the catalog, presets, and the answers to why, who and what if.

mod attention;
mod catalog;
mod compare;
mod large;
mod presets;
mod reading;
mod sources;
mod what_if;
mod who;
mod why;
