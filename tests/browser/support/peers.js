// A service from tests/peers, on a loopback port.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

/** Resolves to `{ port }`. It stops with the test. */
export async function startPeer(context, script, ...options) {
  const path = fileURLToPath(new URL(`../../peers/${script}`, import.meta.url));
  const child = spawn(process.execPath, [path, ...options], { stdio: ["pipe", "pipe", "ignore"] });
  context.after(() => child.kill());
  for await (const line of createInterface(child.stdout)) if (line.startsWith("{")) return JSON.parse(line);
  throw new Error(`${script} ended. Has \`npm ci\` run in tests/peers?`);
}
