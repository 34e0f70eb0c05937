//! Sources, the catalog, presets, and the answers to why, who and what if.
