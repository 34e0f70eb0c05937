//! An authenticator app.

use std::time::{SystemTime, UNIX_EPOCH};

use totp_rs::{Builder, Secret};

use super::cast::shown_once;
use crate::support::{Browser, Form, PASSWORD, Page, Server};

pub struct Phone {
    pub key: String,
    /// The step whose code confirmed the enrolment.
    pub enrolled_at: u64,
    pub recovery_codes: Vec<String>,
}

pub fn present_step() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs() / 30
}

impl Phone {
    /// Takes the key from the enrolment page, and confirms nothing.
    pub fn reading(page: &Page) -> Self {
        let key = page.texts("code.secret").remove(0);
        Self { key, enrolled_at: present_step(), recovery_codes: Vec::new() }
    }

    #[track_caller]
    pub fn enrol(owner: &Browser) -> Self {
        Self::enrol_on(&owner.open("/account").click("Set up an authenticator"))
    }

    #[track_caller]
    pub fn enrol_on(page: &Page) -> Self {
        let phone = Self::reading(page);
        let form = page.form("Confirm").set("code", &phone.code_of(phone.enrolled_at));
        let codes = shown_once(form.set("current_password", PASSWORD).submit());
        Self { recovery_codes: codes.split(' ').map(String::from).collect(), ..phone }
    }

    pub fn code_of(&self, step: u64) -> String {
        let secret = Secret::try_from_base32(&self.key).unwrap();
        Builder::new().with_secret(secret).build_noncompliant().generate(step * 30).to_string()
    }

    /// A step ahead, which the panel allows for, so that it is later than the enrolment's.
    pub fn next_code(&self) -> String {
        self.code_of(present_step() + 1)
    }
}

/// In a new browser that has given the right password.
#[track_caller]
pub fn code_form(server: &Server, name: &str, code: &str) -> Form {
    server.visitor().log_in(name, PASSWORD).follow().form("Continue").set("code", code)
}
