//! Network access. `freeradius` has the real server; the others make its calls themselves.

mod accounting;
mod disconnects;
mod freeradius;
mod isp;
mod logins;
mod nas;
mod paid_only;
mod router;
mod staff;

use serde_json::{Value, json};

use self::isp::{CORE, Isp, SECRET, day};
use crate::integration::client::{Answer, Client};
use crate::support::eventually;
