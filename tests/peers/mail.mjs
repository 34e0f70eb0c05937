// An SMTP server on a free loopback port. It prints the port and then each message, as lines of
// JSON, and stops when its input closes.
//
//   node mail.mjs USERNAME PASSWORD [OPTIONS]
//
// OPTIONS is JSON. `security` is starttls or tls, with server.crt and server.key in the folder `tls`.
// `delay` is how many milliseconds it takes over a message. Like Gmail's relay, it refuses a greeting
// with an address, and a message with no ID.

import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import process from 'node:process';
import { text } from 'node:stream/consumers';

import { SMTPServer } from 'smtp-server';

const [username, password, options = '{}'] = process.argv.slice(2);
const { security, tls, delay = 0 } = JSON.parse(options);
const print = (value) => process.stdout.write(`${JSON.stringify(value)}\n`);

function decoded(message) {
  if (!/^Content-Transfer-Encoding: quoted-printable/im.test(message)) {
    return message;
  }
  const character = (_, hex) => String.fromCharCode(parseInt(hex, 16));
  return message.replaceAll('=\r\n', '').replace(/=([0-9A-F]{2})/g, character);
}

const sink = new SMTPServer({
  ...(tls && { cert: readFileSync(`${tls}/server.crt`), key: readFileSync(`${tls}/server.key`) }),
  secure: security === 'tls',
  disabledCommands: tls ? [] : ['STARTTLS'],
  disableReverseLookup: true,
  allowInsecureAuth: !tls,
  onAuth(given, _, done) {
    const isRight = given.username === username && given.password === password;
    done(isRight ? null : new Error('Wrong username or password'), { user: username });
  },
  async onData(stream, { envelope, hostNameAppearsAs }, done) {
    const [to, message] = [envelope.rcptTo.map(({ address }) => address).join(', '), await text(stream)];
    const isWellFormed = /^Message-ID: <.+@.+>/im.test(message) && /^MIME-Version: 1.0/im.test(message);
    if (!isWellFormed || !/^[a-z].*\./i.test(hostNameAppearsAs)) {
      return done(Object.assign(new Error('No Message-ID, MIME-Version or name'), { responseCode: 550 }));
    }
    print({ from: envelope.mailFrom.address, to, text: decoded(message) });
    await setTimeout(delay);
    done();
  },
});

// A client that hangs up is no reason to stop.
sink.on('error', (error) => process.stderr.write(`${error}\n`));
sink.listen(0, '127.0.0.1', () => print({ port: sink.server.address().port }));
process.stdin.on('end', () => process.exit()).resume();
