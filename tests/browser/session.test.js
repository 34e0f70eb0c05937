// What htmx and cookies must not hide: the end of a session, a refusal, a login that does not stick.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { PLAIN_HOST, button, go, heading, link, see, sidebar, submitLogin, usePanel } from "./support/browser.js";
import { serveDemo } from "./support/server.js";
import { isSet, node } from "./support/tree.js";

const TREE = "/settings/permissions?role=NIGHT-DESK&q=audit.view";

describe("with script", () => {
  const panel = usePanel(serveDemo);

  async function openTree() {
    const page = await panel.signIn("root");
    await page.goto(TREE);
    return page;
  }

  async function signOutInAnotherTab(page) {
    const tab = await page.context().newPage();
    await tab.goto("/");
    await go(button(tab, "Sign out"));
    return tab;
  }

  async function expectRefusal(page, control, status) {
    const [response] = await Promise.all([
      page.waitForResponse((it) => it.request().method() === "POST"),
      control.click(),
    ]);
    assert.equal(response.status(), status);
    const alert = page.locator("#notices").getByRole("alert");
    await see(alert);
    const { y, height } = await alert.boundingBox();
    assert.ok(y >= 0 && y + height <= page.viewportSize().height, "the message is in view");
    await see(isSet(page, "audit.view", "Inherit"));
  }

  for (const [name, control] of [
    ["a toggle", (page) => button(node(page, "audit.view"), "Allow")],
    ["a dialog's link", (page) => link(page, "Reset to defaults")],
  ]) {
    test(`after the session ends, ${name} takes the whole window to login and back`, async () => {
      const page = await openTree();
      await (await signOutInAnotherTab(page)).close();
      await go(control(page));
      assert.equal(new URL(page.url()).pathname, "/login");
      assert.equal(await sidebar(page).count(), 0);

      await submitLogin(page, "root", panel.server.password);
      assert.equal(page.url(), panel.server.url + TREE);
      await see(heading(page, "Permission tree"));
      await see(isSet(page, "audit.view", "Inherit"));
    });
  }

  test("a 403 shows a message", async () => {
    const page = await openTree();
    const tab = await signOutInAnotherTab(page);
    await submitLogin(tab, "auditor", panel.server.password);
    await tab.close();
    await expectRefusal(page, button(node(page, "audit.view"), "Allow"), 403);
  });

  test("a 422 shows a message", async () => {
    const page = await openTree();
    const allow = button(node(page, "audit.view"), "Allow");
    await allow.evaluate((it) => (it.value = "perhaps"));
    await expectRefusal(page, allow, 422);
  });

  test("login works over plain HTTP on a name other than localhost", async () => {
    const page = await panel.signIn("root", { baseURL: `http://${PLAIN_HOST}:${new URL(panel.server.url).port}` });
    assert.equal(await page.evaluate(() => window.isSecureContext), false);
    await page.goto(TREE);
    await button(node(page, "audit.view"), "Deny").click();
    await see(isSet(page, "audit.view", "Deny"));
    await button(page, "Undo").click();
    await see(isSet(page, "audit.view", "Inherit"));
  });
});
