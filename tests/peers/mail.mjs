// An SMTP server on a free loopback port. It prints the port and then each message, as lines of
// JSON, and stops when its input closes.
//
//   node mail.mjs USERNAME PASSWORD

import process from 'node:process';
import { text } from 'node:stream/consumers';

import { SMTPServer } from 'smtp-server';

const [username, password] = process.argv.slice(2);
const print = (value) => process.stdout.write(`${JSON.stringify(value)}\n`);

function decoded(message) {
  if (!/^Content-Transfer-Encoding: quoted-printable/im.test(message)) {
    return message;
  }
  const character = (_, hex) => String.fromCharCode(parseInt(hex, 16));
  return message.replaceAll('=\r\n', '').replace(/=([0-9A-F]{2})/g, character);
}

const sink = new SMTPServer({
  disabledCommands: ['STARTTLS'],
  disableReverseLookup: true,
  allowInsecureAuth: true,
  onAuth(given, _, done) {
    const isRight = given.username === username && given.password === password;
    done(isRight ? null : new Error('Wrong username or password'), { user: username });
  },
  async onData(stream, { envelope }, done) {
    const to = envelope.rcptTo.map(({ address }) => address).join(', ');
    print({ from: envelope.mailFrom.address, to, text: decoded(await text(stream)) });
    done();
  },
});

// A client that hangs up is no reason to stop.
sink.on('error', (error) => process.stderr.write(`${error}\n`));
sink.listen(0, '127.0.0.1', () => print({ port: sink.server.address().port }));
process.stdin.on('end', () => process.exit()).resume();
