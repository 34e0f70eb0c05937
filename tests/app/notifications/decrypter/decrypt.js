// Plays the browser, with no code in common with the panel.
//   decrypt.js                       prints a new key pair and auth secret
//   decrypt.js KEYS BODY VAPID_AUTH  checks the signature, and prints the message
import { createECDH, createPublicKey, randomBytes, verify } from "node:crypto";
import ece from "http_ece";

const bytes = (text) => Buffer.from(text, "base64url");
const text = (buffer) => buffer.toString("base64url");
const [keys, body, authorization] = process.argv.slice(2);
const pair = createECDH("prime256v1");

if (keys) {
  const [, signed, signature, sender] = authorization.match(/^vapid t=(.+)\.([^.]+), k=(.+)$/);
  const [x, y] = [1, 33].map((start) => text(bytes(sender).subarray(start, start + 32)));
  const key = createPublicKey({ format: "jwk", key: { kty: "EC", crv: "P-256", x, y } });
  if (!verify("sha256", Buffer.from(signed), { key, dsaEncoding: "ieee-p1363" }, bytes(signature))) {
    throw new Error("the VAPID signature is wrong");
  }
  const { secret, auth } = JSON.parse(keys);
  pair.setPrivateKey(bytes(secret));
  process.stdout.write(ece.decrypt(bytes(body), { version: "aes128gcm", privateKey: pair, authSecret: auth }));
} else {
  const p256dh = text(pair.generateKeys());
  console.log(JSON.stringify({ p256dh, secret: text(pair.getPrivateKey()), auth: text(randomBytes(16)) }));
}
