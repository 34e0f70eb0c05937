//! Columns and tables that are computed from other rows, to keep reads fast.

pub mod counters;
pub mod day_ranges;
pub mod search_text;
pub mod stats;
pub mod tenant_columns;
pub(super) mod text_index;
