//! What a provider says about someone, in the ID token and at its UserInfo endpoint.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use serde_json::{Map, Value};

/// The claims of an ID token whose signature, issuer, audience, expiry and nonce were checked.
pub struct Claims {
    pub subject: String,
    /// UserInfo could not be read, so a claim that is missing may yet exist.
    pub lacks_user_info: bool,
    all: Map<String, Value>,
}

/// Reads a JWT's claims, and checks nothing.
pub(super) fn payload_of(jwt: &str) -> Option<Map<String, Value>> {
    serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(jwt.split('.').nth(1)?).ok()?).ok()
}

impl Claims {
    pub(super) fn of_token(subject: String, jwt: &str) -> Self {
        Self { subject, lacks_user_info: false, all: payload_of(jwt).unwrap_or_default() }
    }

    /// Adds the claims that the ID token lacks. Fails if they are about someone else.
    pub(super) fn merge(&mut self, mut more: Map<String, Value>) -> Result<(), String> {
        if more.get("sub").and_then(Value::as_str) != Some(&self.subject) {
            return Err("UserInfo is about another subject than the ID token".into());
        }
        // Each `email_verified` vouches only for the address that it came with.
        match self.all.get("email") {
            None => self.all.remove("email_verified"),
            own if own != more.get("email") => more.remove("email_verified"),
            Some(_) => None,
        };
        for (name, value) in more {
            self.all.entry(name).or_insert(value);
        }
        Ok(())
    }

    /// A name may have dots in it, as a URL does, or be a path such as `realm_access.roles`.
    fn get(&self, claim: &str) -> Option<&Value> {
        fn within<'a>(object: &'a Map<String, Value>, path: &str) -> Option<&'a Value> {
            let below = |(at, _)| within(object.get(&path[..at])?.as_object()?, &path[at + 1..]);
            object.get(path).or_else(|| path.match_indices('.').find_map(below))
        }
        within(&self.all, claim).filter(|it| !it.is_null())
    }

    pub fn text(&self, claim: &str) -> Option<&str> {
        self.get(claim)?.as_str()
    }

    /// Reads a list, a plain string or an object's keys. Fails if the provider has held the list
    /// back, because taking that for an empty one would remove roles that deny.
    pub fn groups(&self, claim: &str) -> Result<Vec<&str>, String> {
        let is_held_back = self.get("_claim_names").is_some_and(|it| it.get(claim).is_some())
            || (claim == "groups" && self.is_true("hasgroups"));
        match (self.get(claim), self.lacks_user_info) {
            (Some(Value::Array(items)), _) => Ok(items.iter().filter_map(Value::as_str).collect()),
            (Some(Value::Object(roles)), _) => Ok(roles.keys().map(String::as_str).collect()),
            (Some(one), _) => Ok(Vec::from_iter(one.as_str())),
            (None, _) if is_held_back => Err("You are in too many groups for the provider to list them. It must be set to send only those that are assigned to this application.".into()),
            (None, true) => Err("The provider's UserInfo endpoint did not answer, so your groups are not known.".into()),
            (None, false) => Ok(Vec::new()),
        }
    }

    pub fn verified_email(&self) -> Option<&str> {
        self.text("email").filter(|_| self.is_true("email_verified"))
    }

    fn is_true(&self, claim: &str) -> bool {
        self.get(claim).is_some_and(|it| it == true || it == "true")
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn merged(token: Value, user_info: Value) -> Claims {
        let object = |it: Value| it.as_object().unwrap().clone();
        let mut claims = Claims { subject: "a".into(), lacks_user_info: false, all: object(token) };
        claims.merge(object(user_info)).unwrap();
        claims
    }

    #[test]
    fn one_addresss_proof_does_not_verify_another() {
        let proven = json!({"sub": "a", "email": "a@example.com", "email_verified": true});
        assert_eq!(merged(json!({}), proven.clone()).verified_email(), Some("a@example.com"));
        assert_eq!(merged(json!({"email": "b@example.com"}), proven).verified_email(), None);
        let unproven = json!({"sub": "a", "email": "b@example.com"});
        assert_eq!(merged(json!({"email_verified": true}), unproven).verified_email(), None);
    }

    #[test]
    fn a_claim_is_found_by_its_whole_name_or_by_a_path() {
        let token = json!({"https://a.example/roles": "x", "access": {"my.app": {"roles": ["y"]}}});
        let claims = merged(token, json!({"sub": "a"}));
        assert_eq!(claims.groups("https://a.example/roles"), Ok(vec!["x"]));
        assert_eq!(claims.groups("access.my.app.roles"), Ok(vec!["y"]));
    }
}
