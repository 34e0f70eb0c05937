// A service from tests/peers, on a loopback port.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

/** Resolves to `{ port, next }`, where `next()` waits for what it reports after that. It stops with the test. */
export async function startPeer(context, script, ...options) {
  const path = fileURLToPath(new URL(`../../peers/${script}`, import.meta.url));
  const child = spawn(process.execPath, [path, ...options], { stdio: ["pipe", "pipe", "ignore"] });
  context.after(() => child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function next() {
    const { done, value } = await lines.next();
    if (done) throw new Error(`${script} ended. Has \`npm ci\` run in tests/peers?`);
    return value.startsWith("{") ? JSON.parse(value) : next();
  }
  return { ...(await next()), next };
}
