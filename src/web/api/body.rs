//! Request bodies for create and update. They convert to the same inputs as the forms do.

use serde::{Deserialize, Deserializer};

/// Declares a body with all-optional fields, and its conversion to the input's fields of the same
/// names. `=> convert` converts a field whose type differs in the input.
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

/// Reads JSON `null` as the empty value, which is how an input clears a field.
pub fn null_clears<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    Option::<T>::deserialize(deserializer).map(|value| Some(value.unwrap_or_default()))
}
