//! The OpenID Connect authorization code flow, with PKCE, state and nonce.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use openidconnect::core::{CoreAuthenticationFlow, CoreClient, CoreProviderMetadata};
use openidconnect::{
    AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet, EndpointNotSet,
    EndpointSet, IssuerUrl, Nonce, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope,
    TokenResponse,
};
use reqwest::blocking;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{http, told};

pub struct Provider {
    pub issuer: String,
    pub client_id: String,
    pub client_secret: String,
    pub scopes: String,
    pub redirect_url: String,
}

/// The state of a sign-in, which the browser keeps, encrypted, until the provider redirects back.
#[derive(Serialize, Deserialize)]
pub struct Challenge {
    pub state: String,
    nonce: String,
    verifier: String,
}

pub enum Failure {
    /// The provider is down, or its response is invalid.
    Unreachable(String),
    /// The provider responded, but did not prove who the user is.
    Rejected(String),
}

/// The claims of an ID token whose signature, issuer, audience, expiry and nonce were checked.
pub struct Claims {
    pub subject: String,
    all: Value,
}

impl Claims {
    pub fn text(&self, claim: &str) -> Option<&str> {
        self.all[claim].as_str()
    }

    /// Also accepts a plain string, which some providers send for a list of one item.
    pub fn list(&self, claim: &str) -> Vec<&str> {
        let items = self.all[claim]
            .as_array()
            .map_or(std::slice::from_ref(&self.all[claim]), Vec::as_slice);
        items.iter().filter_map(Value::as_str).collect()
    }

    pub fn verified_email(&self) -> Option<&str> {
        self.text("email").filter(|_| self.all["email_verified"] == true)
    }
}

type Client = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

impl Provider {
    /// Runs discovery at every sign-in, so that the provider may rotate its keys at any time.
    fn discover(&self) -> Result<(Client, blocking::Client), Failure> {
        let unreachable = |error: &dyn std::error::Error| Failure::Unreachable(told(error));
        let http = http::client().build().map_err(|it| unreachable(&it))?;
        let issuer = IssuerUrl::new(self.issuer.clone()).map_err(|it| unreachable(&it))?;
        let metadata =
            CoreProviderMetadata::discover(&issuer, &http).map_err(|it| unreachable(&it))?;
        let secret =
            (!self.client_secret.is_empty()).then(|| ClientSecret::new(self.client_secret.clone()));
        let client = CoreClient::from_provider_metadata(
            metadata,
            ClientId::new(self.client_id.clone()),
            secret,
        );
        Ok((
            client.set_redirect_uri(
                RedirectUrl::new(self.redirect_url.clone()).map_err(|it| unreachable(&it))?,
            ),
            http,
        ))
    }

    /// Returns the URL to redirect the browser to, and the challenge that `finish` needs.
    pub fn begin(&self) -> Result<(String, Challenge), Failure> {
        let ((client, _), (challenge, verifier)) =
            (self.discover()?, PkceCodeChallenge::new_random_sha256());
        let scopes = self.scopes.split([' ', ',']).filter(|scope| !["", "openid"].contains(scope));
        let (url, state, nonce) = client
            .authorize_url(
                CoreAuthenticationFlow::AuthorizationCode,
                CsrfToken::new_random,
                Nonce::new_random,
            )
            .add_scopes(scopes.map(|scope| Scope::new(scope.into())))
            .set_pkce_challenge(challenge)
            .url();
        Ok((
            url.into(),
            Challenge {
                state: state.into_secret(),
                nonce: nonce.secret().clone(),
                verifier: verifier.into_secret(),
            },
        ))
    }

    pub fn finish(&self, challenge: Challenge, code: &str) -> Result<Claims, Failure> {
        let ((client, http), rejected) =
            (self.discover()?, |error: &dyn std::error::Error| Failure::Rejected(told(error)));
        let request = client
            .exchange_code(AuthorizationCode::new(code.into()))
            .map_err(|it| rejected(&it))?;
        let answer = request
            .set_pkce_verifier(PkceCodeVerifier::new(challenge.verifier))
            .request(&http)
            .map_err(|it| rejected(&it))?;
        let token =
            answer.id_token().ok_or_else(|| Failure::Rejected("it sent no ID token".into()))?;
        let verified = token
            .claims(&client.id_token_verifier(), &Nonce::new(challenge.nonce))
            .map_err(|it| rejected(&it))?;
        // The groups claim's name is a setting, so parse the verified payload
        // again as untyped JSON.
        let payload = token
            .to_string()
            .split('.')
            .nth(1)
            .and_then(|part| BASE64_URL_SAFE_NO_PAD.decode(part).ok());
        let all = payload.and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default();
        Ok(Claims { subject: verified.subject().to_string(), all })
    }
}
