// Ends TLS in front of a loopback port. It prints its own port, and stops when its input closes.
//
//   node tls-front.mjs FOLDER PORT

import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import process from 'node:process';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';

const [folder, port] = process.argv.slice(2);
const keys = { cert: readFileSync(`${folder}/server.crt`), key: readFileSync(`${folder}/server.key`) };
const front = createServer(keys, (socket) => pipeline(socket, connect(Number(port), '127.0.0.1'), socket, () => {}));
front.listen(0, '127.0.0.1', () => process.stdout.write(`${JSON.stringify({ port: front.address().port })}\n`));
process.stdin.on('end', () => process.exit()).resume();
