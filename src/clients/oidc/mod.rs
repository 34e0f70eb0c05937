//! The OpenID Connect authorization code flow, with PKCE, state and nonce.

mod claims;

use openidconnect::core::{
    CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreProviderMetadata,
};
use openidconnect::{
    AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet,
    EndpointNotSet, EndpointSet, IssuerUrl, Nonce, OAuth2TokenResponse, PkceCodeChallenge,
    PkceCodeVerifier, RedirectUrl, Scope, TokenResponse,
};
use reqwest::blocking;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

pub use self::claims::Claims;
use super::{http, told};

pub struct Provider {
    pub issuer: String,
    pub client_id: String,
    pub client_secret: String,
    pub scopes: String,
    /// Other audiences that an ID token may name, separated by spaces or commas.
    pub trusted_audiences: String,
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
        let offers = |method| {
            metadata
                .token_endpoint_auth_methods_supported()
                .is_some_and(|all| all.contains(&method))
        };
        let is_post_only = offers(CoreClientAuthMethod::ClientSecretPost)
            && !offers(CoreClientAuthMethod::ClientSecretBasic);
        let secret =
            (!self.client_secret.is_empty()).then(|| ClientSecret::new(self.client_secret.clone()));
        let client = CoreClient::from_provider_metadata(
            metadata,
            ClientId::new(self.client_id.clone()),
            secret,
        )
        .set_auth_type(if is_post_only {
            AuthType::RequestBody
        } else {
            AuthType::BasicAuth
        });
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
        let verifier = client.id_token_verifier().set_other_audience_verifier_fn(|audience| {
            self.trusted_audiences
                .split([' ', ','])
                .any(|it| !it.is_empty() && it == audience.as_str())
        });
        let verified =
            token.claims(&verifier, &Nonce::new(challenge.nonce)).map_err(|it| rejected(&it))?;
        let is_for_us = match verified.authorized_party() {
            Some(party) => **party == self.client_id,
            None => verified.audiences().len() == 1,
        };
        if !is_for_us {
            return Err(Failure::Rejected("the ID token's azp does not name this client".into()));
        }
        let mut claims = Claims::of_token(verified.subject().to_string(), &token.to_string());
        // Some providers keep UserInfo from the panel, and their ID token alone may be enough.
        match client
            .user_info_url()
            .map(|url| user_info(&http, url, answer.access_token().secret()))
        {
            Some(Ok(more)) => claims.merge(more).map_err(Failure::Rejected)?,
            Some(Err(cause)) => {
                tracing::warn!(
                    "the OpenID provider's UserInfo cannot be read: {}",
                    cause.escape_debug()
                );
                claims.lacks_user_info = true;
            }
            None => {}
        }
        Ok(claims)
    }
}

/// A signed answer needs no check, since it comes straight from the provider.
fn user_info(
    client: &blocking::Client,
    url: &str,
    token: &str,
) -> Result<Map<String, Value>, String> {
    let answer = http::send(client.get(url).bearer_auth(token))?;
    if answer.status != 200 {
        return Err(format!("it answered {}", answer.status));
    }
    let of_jwt = || claims::payload_of(String::from_utf8_lossy(&answer.body).trim());
    serde_json::from_slice(&answer.body).ok().or_else(of_jwt).ok_or("its answer is not JSON".into())
}
