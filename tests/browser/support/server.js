// The real binary, on a free loopback port and in a folder of its own.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const BINARY = resolve(
  process.env.PORTREEVE_BINARY ?? fileURLToPath(new URL("../../../target/debug/portreeve", import.meta.url)),
);

/** Resolves once the output matches `ready`. None of the caller's PORTREEVE_ settings reach the server. */
async function serve(options, ready) {
  const folder = mkdtempSync(join(tmpdir(), "portreeve-browser-"));
  const child = spawn(BINARY, ["serve", "--listen", "127.0.0.1:0", ...options], {
    cwd: folder,
    env: { TMPDIR: folder },
  });
  const cleanUp = () => {
    child.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  process.once("exit", cleanUp);

  let output = "";
  const printed = await new Promise((succeed, fail) => {
    child.stderr.on("data", (text) => (output += text));
    child.stdout.on("data", (text) => {
      const match = ready.exec((output += text));
      if (match) succeed(match.groups);
    });
    child.once("error", (cause) => fail(new Error("Run `cargo build` first, or set PORTREEVE_BINARY.", { cause })));
    child.once("close", (code) => fail(new Error(`The server ended with ${code}:\n${output}`)));
  });

  async function stop() {
    if (child.kill("SIGKILL")) await once(child, "close");
    process.off("exit", cleanUp);
    cleanUp();
  }
  const run = (command, input) => execFileSync(BINARY, command, { cwd: folder, env: {}, input, stdio: "pipe" });
  return { ...printed, folder, run, stop };
}

/** An empty install: `{ url, setupLink, stop }`. */
export const serveEmpty = () => serve([], /^(?<setupLink>(?<url>http:\S+)\/setup\?token=\S+)\n/m);

/** An install with only `root`: `{ url, password, run, stop }`. Unlike the demo, it sends its messages. */
export async function serveWithRoot() {
  const [server, password] = [await serveEmpty(), "the passphrase of the owner"];
  server.run(["user", "create", "root", "--type", "root", "--password-stdin"], password);
  return { ...server, password };
}

/** An install with every preset, three sources and a few accounts. */
export async function serveCompany() {
  const server = await serveWithRoot();
  for (const preset of ["isp", "hosting", "game-hosting", "mesh"]) server.run(["preset", "add", preset]);
  const users = [
    { username: "ada", type: "admin" },
    { username: "sam", type: "support" },
    { username: "acme", type: "reseller", reseller: "Acme Net" },
  ];
  const sources = ["north", "south", "lab"].map((name) => ({ name }));
  writeFileSync(
    join(server.folder, "policy.json"),
    JSON.stringify({ sources, users, resellers: [{ name: "Acme Net" }] }),
  );
  server.run(["apply", "policy.json"]);
  return server;
}

/** The sample company: `{ url, password, stop }`. */
export const serveDemo = () => serve(["--demo"], /demo is at (?<url>http:\S+)\/ .*\n +root +(?<password>\S+) /s);

/** The patterns of the GET routes, such as `/users/{id}`. */
export function routePatterns() {
  const routes = execFileSync(BINARY, ["routes"], { encoding: "utf8", env: {} }).split("\n");
  return routes
    .map((line) => line.split("\t"))
    .filter(([method]) => method === "GET")
    .map(([, path]) => path);
}
