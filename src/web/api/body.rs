//! The bodies that create and change things. They fill the same inputs as the forms do.

use serde::{Deserialize, Deserializer};

/// Declares a body whose fields may all be absent, and fills the input's fields of the same names
/// from it. `=> convert` is for a field that the input takes as another type.
macro_rules! body {
    (
        $name:ident fills $input:ty {
            $($(#[$note:meta])* $field:ident: $type:ty $(=> $convert:expr)?,)*
        }
        $(where null clears {
            $($cleared:ident: $cleared_type:ty $(=> $convert_cleared:expr)?,)*
        })?
        $(besides {
            $($(#[$other_note:meta])* $other:ident: $other_type:ty,)*
        })?
    ) => {
        #[derive(serde::Deserialize, schemars::JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $($(#[$note])* $field: Option<$type>,)*
            $($(
                #[serde(default, deserialize_with = "crate::web::api::body::null_clears")]
                $cleared: Option<$cleared_type>,
            )*)?
            $($($(#[$other_note])* $other: Option<$other_type>,)*)?
        }

        impl From<$name> for $input {
            fn from(body: $name) -> Self {
                Self {
                    $($field: body.$field$(.map($convert))?,)*
                    $($($cleared: body.$cleared$(.map($convert_cleared))?,)*)?
                    ..Self::default()
                }
            }
        }
    };
}

/// Lets the macro be imported by its path.
pub(super) use body;

/// An input clears a reference with an empty text, and JSON with null.
pub fn null_clears<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    Option::<T>::deserialize(deserializer).map(|value| Some(value.unwrap_or_default()))
}
