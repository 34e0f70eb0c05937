//! Conversions between domain types and SQL columns.

use diesel::backend::Backend;
use diesel::deserialize::FromSql;
use diesel::expression::AsExpression;
use diesel::serialize::{Output, ToSql};
use diesel::sql_types::{BigInt, Nullable, Text};
use diesel::{Queryable, deserialize, serialize};

use super::error::{Result, corrupt};
use crate::access::Tenant;
use crate::domain::{
    AccountId, AccountType, Money, NasId, PermissionId, ResellerId, RoleId, ServiceId, SourceId,
    Timestamp,
};

/// Implements diesel's traits without its derives, which would have to go on the types in `domain`.
macro_rules! stored_as {
    ($sql:ty: $name:ty, |$it:ident| $bound:ty = $write:expr, $borrowed:ty = $borrow:expr, $owned:ty = $read:expr) => {
        stored_as!(@bind $name, |$it| $bound = $write; $sql, Nullable<$sql>);
        stored_as!(@bind &$name, |$it| $bound = $write; $sql, Nullable<$sql>);

        impl<B: Backend> ToSql<$sql, B> for $name where $borrowed: ToSql<$sql, B> {
            fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, B>) -> serialize::Result {
                let $it = self;
                <$borrowed>::to_sql($borrow, out)
            }
        }

        impl<B: Backend> FromSql<$sql, B> for $name where $owned: FromSql<$sql, B> {
            fn from_sql(value: B::RawValue<'_>) -> deserialize::Result<Self> {
                let $it = <$owned>::from_sql(value)?;
                Ok($read)
            }
        }

        impl<B: Backend> Queryable<$sql, B> for $name where Self: FromSql<$sql, B> {
            type Row = Self;

            fn build(row: Self) -> deserialize::Result<Self> {
                Ok(row)
            }
        }
    };
    (@bind $name:ty, |$it:ident| $bound:ty = $write:expr; $($sql:ty),*) => {$(
        impl AsExpression<$sql> for $name {
            type Expression = <$bound as AsExpression<$sql>>::Expression;

            fn as_expression(self) -> Self::Expression {
                let $it = self;
                AsExpression::<$sql>::as_expression($write)
            }
        }
    )*};
}

macro_rules! stored_as_integers {
    ($($name:ty),*) => {$(stored_as!(BigInt: $name, |it| i64 = it.0, i64 = &it.0, i64 = Self(it));)*};
}

stored_as_integers!(
    AccountId,
    NasId,
    PermissionId,
    ResellerId,
    RoleId,
    ServiceId,
    SourceId,
    Timestamp,
    Money
);
stored_as!(Text: AccountType, |it| &'static str = it.name(), str = it.name(), String = Self::parse(&it)?);
stored_as!(Text: crate::domain::Channel, |it| &'static str = it.name(), str = it.name(), String = Self::parse(&it)?);

pub fn tenant_to_columns(tenant: Tenant) -> (String, Option<i64>) {
    match tenant {
        Tenant::Root => ("root".into(), None),
        Tenant::Company => ("company".into(), None),
        Tenant::Chain(admin) => ("chain".into(), Some(admin.0)),
        Tenant::Reseller(reseller) => ("reseller".into(), Some(reseller.0)),
    }
}

pub fn tenant_from_columns(kind: &str, id: Option<i64>) -> Result<Tenant> {
    match (kind, id) {
        ("root", None) => Ok(Tenant::Root),
        ("company", None) => Ok(Tenant::Company),
        ("chain", Some(id)) => Ok(Tenant::Chain(AccountId(id))),
        ("reseller", Some(id)) => Ok(Tenant::Reseller(ResellerId(id))),
        _ => Err(corrupt(format!("the tenant {kind}"))),
    }
}
