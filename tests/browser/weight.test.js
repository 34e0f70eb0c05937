// What crosses the wire, as Chromium counts it: headers and compressed bodies.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { describe, test } from "node:test";
import { usePanel } from "./support/browser.js";
import { crawl } from "./support/crawl.js";
import { serveCompany, serveDemo } from "./support/server.js";

const BUDGET = 100_000;

/** Each response that loading `path` took from the network. */
async function transfers(page, path, { cached }) {
  // What the page before is still loading would be counted, or end without having been seen to begin.
  await page.waitForLoadState("networkidle");
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Network.enable");
  if (!cached) await devtools.send("Network.clearBrowserCache");
  const seen = new Map();
  devtools.on("Network.responseReceived", ({ requestId, response }) => seen.set(requestId, response));
  devtools.on("Network.loadingFinished", ({ requestId, encodedDataLength }) =>
    Object.assign(seen.get(requestId) ?? {}, { bytes: encodedDataLength }),
  );
  await page.goto(path, { waitUntil: "networkidle" });
  await devtools.detach();
  return [...seen.values()].filter(({ url, bytes }) => bytes > 0 && !url.startsWith("data:"));
}

/** Fails with all that are too heavy, and else reports the heaviest. */
async function weigh(context, page, urls) {
  const weights = [];
  for (const url of urls) {
    const all = await transfers(page, url, { cached: false });
    assert.ok(
      all.some((it) => it.url.endsWith("/app.css")),
      `the stylesheet of ${url} was counted`,
    );
    weights.push({ url, bytes: all.reduce((sum, { bytes }) => sum + bytes, 0) });
  }
  weights.sort((one, other) => other.bytes - one.bytes);
  assert.deepEqual(
    weights.filter(({ bytes }) => bytes >= BUDGET),
    [],
  );
  context.diagnostic(`pages weighed: ${weights.length}`);
  for (const { url, bytes } of weights.slice(0, 3)) context.diagnostic(`${bytes} bytes: ${url}`);
}

describe("a company with every preset", () => {
  const panel = usePanel(serveCompany);

  test("a first load of each page about access is under 100 kB", async (context) => {
    const page = await panel.rootAtUser("ada");
    const tabs = ["access", "permissions/new", "sources", "sources?source=north", "sources?everywhere=1"];
    const pages = ["/permissions/new", "/permissions/new?q=e", "/permissions/matrix", "/account/tokens/new"];
    await weigh(context, page, [...tabs.map((tab) => `${page.url()}/${tab}`), ...pages, "/search?q=e"]);
  });
});

describe("the demo", () => {
  const panel = usePanel(serveDemo);

  test("a first load of the sign-in page is under 100 kB", async (context) => {
    await weigh(context, await panel.open(), ["/login"]);
  });

  test("a first load of a search that matches nearly everything is under 100 kB", async (context) => {
    await weigh(context, await panel.signIn("root"), ["/settings/permissions?q=e", "/permissions/new?q=e"]);
  });

  for (const [username, largePage] of [
    ["root", "/permissions/{id}/edit"],
    ["alder", "/subscribers"],
    ["ada.brook", "/portal/receipts/{id}"],
  ]) {
    test(`a first load of every page that ${username} can reach is under 100 kB`, async (context) => {
      const page = await panel.signIn(username);
      const found = new Map();
      for await (const { route } of crawl(page)) found.set(route, page.url());
      assert.ok(found.has(largePage));
      await weigh(context, page, found.values());
    });
  }

  test("assets are compressed, named by their content, and never asked for again", async () => {
    const page = await panel.signIn("root");
    const assets = (await transfers(page, "/", { cached: false })).filter(({ url }) => url.includes("/static/"));
    assert.ok(assets.some(({ url }) => url.endsWith("/htmx.js")));
    for (const { url, headers } of assets) {
      assert.equal(headers["content-encoding"], "gzip", url);
      assert.equal(headers["cache-control"], "public, max-age=31536000, immutable", url);
      const digest = createHash("sha256").update(await (await page.request.get(url)).body());
      assert.equal(url.split("/").at(-2), digest.digest("hex").slice(0, 10), url);
    }

    const later = await transfers(page, "/users", { cached: true });
    assert.deepEqual(
      later.map(({ url }) => new URL(url).pathname),
      ["/users"],
    );
  });
});
