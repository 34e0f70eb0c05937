//! A separate id type for each kind of record.

use std::fmt;
use std::num::ParseIntError;
use std::str::FromStr;

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub struct $name(pub i64);

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }

        impl FromStr for $name {
            type Err = ParseIntError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                text.parse().map(Self)
            }
        }
    )*};
}

ids!(AccountId, NasId, PermissionId, ResellerId, RoleId, ServiceId, SourceId);

impl PermissionId {
    /// Permission ids are allocated densely, so they also serve as indexes in bit sets.
    pub fn bit(self) -> usize {
        self.0 as usize
    }
}

impl SourceId {
    /// Stands for every source that no rule names, including those created later.
    pub const ANY_OTHER: Self = Self(-1);
}
