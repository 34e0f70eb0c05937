// From an empty install to a user whose sidebar obeys the tree. Each step builds on the one before.
import assert from "node:assert/strict";
import { test } from "node:test";
import { audit } from "./support/audit.js";
import { button, field, fill, go, heading, link, notice, row, see, sidebar, withAndWithoutScript } from "./support/browser.js";
import { serveEmpty } from "./support/server.js";
import { category, isSet, node } from "./support/tree.js";

const password = "a long test passphrase";

withAndWithoutScript(serveEmpty, (panel) => {
  async function rootAt(entry) {
    const page = await panel.signIn("olive", { password });
    await go(link(sidebar(page), entry));
    return page;
  }

  test("the set-up link creates the first root, once", async () => {
    const page = await panel.open();
    await page.goto(panel.server.setupLink);
    if (panel.script) assert.deepEqual(await audit(page), []);
    await fill(page, { Username: "olive", Password: password });
    await go(button(page, "Create and sign in"));

    await see(page.getByRole("heading", { name: "First steps" }));
    if (panel.script) assert.deepEqual(await audit(page), []);
    assert.equal((await page.request.get(panel.server.setupLink)).status(), 404);
  });

  test("root creates a role", async () => {
    const page = await rootAt("Permissions");
    await go(link(page, "Add role"));
    await fill(page, { Name: "DESK" });
    await page.locator("details", { has: node(page, "audit.view") }).locator("summary").click();
    await field(node(page, "audit.view"), "Allow").check();
    await go(button(page, "Add role"));

    await see(notice(page, "Added DESK."));
    assert.equal(await page.locator(".tile", { hasText: /Allow/ }).locator("strong").textContent(), "1");
  });

  test("root creates a reseller, whose first login works", async () => {
    const page = await rootAt("Resellers");
    await go(link(page, "Add reseller"));
    await fill(page, { Name: "Acme", "Username of its first login": "acme", "Password of its first login": password });
    await go(button(page, "Add reseller"));
    await see(heading(page, "Acme"));

    await see(link(sidebar(await panel.signIn("acme", { password })), "Subscribers"));
  });

  test("root creates a user, and a refused form keeps what was typed", async () => {
    const page = await rootAt("Users");
    await go(link(page, "Add user"));
    await fill(page, { Username: "acme", "Full name": "Sam Reed", Type: "support", Password: password, "Role 1": "DESK" });
    await go(button(page, "Add user"));
    await see(field(page, "Username").and(page.locator("[aria-invalid]")));
    assert.equal(await field(page, "Full name").inputValue(), "Sam Reed");

    await fill(page, { Username: "sam", Password: password });
    await go(button(page, "Add user"));
    await go(link(sidebar(page), "Users"));
    await see(row(page, "Sam Reed").getByText("DESK"));
  });

  test("the user's sidebar and requests obey the tree at once", async () => {
    const sam = await panel.signIn("sam", { password });
    await see(link(sidebar(sam), "Audit"));

    const root = await rootAt("Permissions");
    await go(link(root, "Tree of DESK"));
    await go(category(root, "Audit"));
    await button(node(root, "audit.view"), "Deny").click();
    await see(isSet(root, "audit.view", "Deny"));
    await see(notice(root, "1 account lost access: sam"));

    await go(link(sidebar(sam), "Audit"));
    await see(heading(sam, "Access denied"));
    await see(sam.getByText("audit.view").first());
    assert.equal(await link(sidebar(sam), "Audit").count(), 0);

    await button(root, "Undo").click();
    await see(isSet(root, "audit.view", "Allow"));
    await sam.reload();
    await see(heading(sam, "Audit"));
    await see(link(sidebar(sam), "Audit"));
  });
});
