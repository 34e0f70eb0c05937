// An OpenID provider on a free loopback port, which it prints. It stops when its input closes.
//
//   node provider.mjs REDIRECT_URL CLIENT_ID CLIENT_SECRET [OPTIONS]
//
// OPTIONS is JSON. `auth` is the only way in which the client may authenticate, and `tls` a folder
// with server.crt and server.key. As the specification says, the ID token has no profile claims.
//
// /interaction/ID?person=JSON signs in whoever has those claims. Without them, a form asks.
//   POST /control/rotate              replaces the signing key
//   POST /control/userinfo?claims=JSON  alters later UserInfo answers; with no claims, they fail
//   POST /control/down                drops every later request
//   POST /control/forge?claims=JSON   alters later ID tokens; with &stranger, an unpublished key signs

import { Buffer } from 'node:buffer';
import { generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import process from 'node:process';
import { URL } from 'node:url';

import Provider from 'oidc-provider';

const [redirectUrl, clientId, clientSecret, options = '{}'] = process.argv.slice(2);
const { auth = 'client_secret_basic', tls } = JSON.parse(options);
const keys = tls && { cert: readFileSync(`${tls}/server.crt`), key: readFileSync(`${tls}/server.key`) };
const server = (tls ? https.createServer(keys) : http.createServer()).listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}`;

const people = new Map();
let forgery;
let userInfoForgery;
let isDown = false;
let provider = withNewKey();

function newKey() {
  return generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
}

function forged(token, key) {
  const [header, payload] = token.split('.');
  const claims = { ...JSON.parse(Buffer.from(payload, 'base64url')), ...forgery.claims };
  const signed = `${header}.${Buffer.from(JSON.stringify(claims)).toString('base64url')}`;
  const signature = sign('sha256', Buffer.from(signed), forgery.key ?? key);
  return `${signed}.${signature.toString('base64url')}`;
}

function withNewKey() {
  const key = newKey();
  const made = new Provider(issuer, {
    clients: [{ client_id: clientId, client_secret: clientSecret, redirect_uris: [redirectUrl] }],
    clientAuthMethods: [auth],
    clientDefaults: { token_endpoint_auth_method: auth },
    jwks: { keys: [{ ...key.export({ format: 'jwk' }), kid: randomUUID() }] },
    cookies: { keys: [randomUUID()] },
    pkce: { required: () => true },
    features: { devInteractions: { enabled: false } },
    claims: { profile: ['name', 'preferred_username', 'groups', 'realm_access'], email: ['email', 'email_verified'] },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, accountId) => ({ accountId, claims: () => people.get(accountId) }),
  });
  made.use(async (context, next) => {
    // This library takes a secret in either place, which the providers that offer only one do not.
    if (context.path === '/token' && Boolean(context.get('authorization')) !== (auth === 'client_secret_basic')) {
      context.throw(401);
    }
    await next();
    if (userInfoForgery !== undefined && context.path === '/me') {
      context.body = { ...context.body, ...userInfoForgery };
      context.status = userInfoForgery ? 200 : 503;
    }
    if (forgery && context.body?.id_token) {
      context.body.id_token = forged(context.body.id_token, key);
    }
  });
  return made;
}

async function signIn(request, response, person) {
  people.set(person.sub, person);
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId: person.sub, clientId });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId: person.sub }, consent: { grantId: await grant.save() } };
  await provider.interactionFinished(request, response, result);
}

const controls = {
  '/control/rotate': () => (provider = withNewKey()),
  '/control/userinfo': (query) => (userInfoForgery = JSON.parse(query.get('claims'))),
  '/control/down': () => (isDown = true),
  '/control/forge': (query) => {
    forgery = { claims: JSON.parse(query.get('claims')), key: query.has('stranger') ? newKey() : null };
  },
};

server.on('request', (request, response) => {
  const { pathname, searchParams } = new URL(request.url, issuer);
  if (isDown) {
    request.socket.destroy();
  } else if (pathname in controls) {
    controls[pathname](searchParams);
    response.end();
  } else if (pathname.startsWith('/interaction/') && !searchParams.has('person')) {
    response.setHeader('content-type', 'text/html');
    response.end('<link rel="icon" href="data:,"><form><input name="person"><button>Sign in</button></form>');
  } else if (pathname.startsWith('/interaction/')) {
    signIn(request, response, JSON.parse(searchParams.get('person')));
  } else {
    provider.callback()(request, response);
  }
});

process.stdin.on('end', () => process.exit()).resume();
process.stdout.write(`${JSON.stringify({ port: server.address().port })}\n`);
