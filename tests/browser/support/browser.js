// Chromium, and windows in it that note whatever a page should never do.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, afterEach, before, describe } from "node:test";
import { chromium } from "playwright-core";
import { audit } from "./audit.js";

/** Leads to loopback, but is not trusted by the browser as localhost is. */
export const PLAIN_HOST = "panel.test";

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((it) => join(it, name)),
  );
  const found = process.env.PORTREEVE_CHROMIUM ?? onPath.find((path) => existsSync(path));
  assert.ok(found, "Install chromium, or set PORTREEVE_CHROMIUM to its path.");
  return found;
}

export function launch() {
  const rules = `MAP ${PLAIN_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`;
  return chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic", "--no-proxy-server", `--host-resolver-rules=${rules}`],
  });
}

/** Chromium logs every refusal, even one that the page goes on to show properly. */
const REFUSAL = /status of (401|403|409|422)|Response Status Error Code (401|403|409|422)/;

/** htmx logs these two when a newer keystroke replaces a request. Any other failure has its own message too. */
const REPLACED = /^htmx:(sendAbort|afterRequest)\b/;

/** Notes script errors, console errors (CSP violations among them) and requests to another host. */
function watch(page, origins, faults) {
  const note = (fault) => faults.push(`${page.url()}: ${fault}`);
  page.on("pageerror", note);
  page.on("console", (message) => {
    const text = message.text();
    if (message.type() === "error" && ![REFUSAL, REPLACED].some((it) => it.test(text))) note(text);
  });
  page.on("request", (request) => {
    const url = new URL(request.url());
    // The browser draws its own date fields with data: images.
    if (url.protocol !== "data:" && !origins.includes(url.origin)) note(`asked for ${url}`);
  });
}

/** Gives the enclosing suite a server and a browser. After each test its windows close, and any fault fails it. */
export function usePanel(serve, { script = true } = {}) {
  const faults = [];
  let browser;

  const panel = {
    script,
    /** A window with cookies of its own. It may also visit the origin `peer`. */
    async open({ peer, ...options } = {}) {
      const { baseURL = panel.server.url } = options;
      const viewport = { width: 1440, height: 900 };
      const context = await browser.newContext({ javaScriptEnabled: script, viewport, baseURL, ...options });
      const page = await context.newPage();
      watch(page, [baseURL, peer], faults);
      return page;
    },
    async signIn(username, { password = panel.server.password, ...options } = {}) {
      const page = await panel.open(options);
      await page.goto("/login");
      await submitLogin(page, username, password);
      return page;
    },
    /** Signs in, and follows an entry of the sidebar. */
    async visit(username, entry, options) {
      const page = await panel.signIn(username, options);
      await go(link(sidebar(page), entry));
      return page;
    },
    async rootAtUser(username) {
      const page = await panel.signIn("root");
      await page.goto(`/users?q=${username}`);
      await go(link(page.getByRole("table"), username));
      return page;
    },
    async saveSettings(section, values) {
      const page = await panel.visit("root", "Settings");
      await go(link(page.getByRole("main"), section));
      await fill(page, values);
      await go(button(page, "Save"));
      await see(notice(page, "Saved the settings."));
      return page;
    },
    /** For a page that no link leads to. axe is itself a script. */
    async audit(page) {
      if (script) assert.deepEqual(await audit(page), []);
    },
  };

  before(async () => {
    panel.server = await serve();
    browser = await launch();
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    assert.deepEqual(faults.splice(0), []);
  });
  after(() => Promise.all([browser?.close(), panel.server?.stop()]));
  return panel;
}

/** Runs `stories(panel)` twice, each time on a new server. */
export function withAndWithoutScript(serve, stories) {
  describe("with script", () => stories(usePanel(serve, { script: true })));
  describe("without script", () => stories(usePanel(serve, { script: false })));
}

export async function submitLogin(page, username, password) {
  await field(page, "Username").fill(username);
  await field(page, "Password").fill(password);
  await go(button(page, "Sign in"));
}

export const button = (within, name) => within.getByRole("button", { name, exact: true });
export const link = (within, name) => within.getByRole("link", { name, exact: true });
export const field = (within, label) => within.getByLabel(label, { exact: true });
export const heading = (within, name) => within.getByRole("heading", { level: 1, name });
export const sidebar = (page) => page.getByRole("navigation", { name: "Main" });
export const notice = (page, text) => page.locator("#notices").getByText(text);
export const row = (within, text) => within.getByRole("row").filter({ hasText: text });

/** Waits until it is visible, and fails if it never is. */
export const see = (locator) => locator.waitFor();

/** Does something that loads a new page, and waits for that page and its scripts. */
export const loading = (page, act) => Promise.all([page.waitForEvent("load"), act()]);

export const go = (control) => loading(control.page(), () => control.click());

/** Follows a link to a form, and returns where the form is: the dialog, or without script the new page. */
export async function openForm(panel, control) {
  await (panel.script ? control.click() : go(control));
  const place = control.page().getByRole(panel.script ? "dialog" : "main");
  await see(place);
  return place;
}

export const openAccount = (page) => go(page.getByTitle("Your account").first());

/** Opens the page's More menu, and returns it. */
export async function more(page) {
  await page.getByText("More", { exact: true }).click();
  return page.locator(".menu[open]");
}

/** Follows a link to a form, fills it in and sends it. */
export async function complete(panel, control, values, submit) {
  const form = await openForm(panel, control);
  await fill(form, values);
  await go(button(form, submit));
}

/** Fills text fields and selects, by their labels. */
export async function fill(within, values) {
  for (const [label, value] of Object.entries(values)) {
    const control = field(within, label);
    const isSelect = await control.evaluate((it) => it.matches("select"));
    await (isSelect ? control.selectOption(value) : control.fill(value));
  }
}
