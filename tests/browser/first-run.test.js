// From an empty install to a user whose sidebar obeys the tree. Each step builds on the one before.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  field,
  fill,
  go,
  heading,
  link,
  notice,
  row,
  see,
  sidebar,
  withAndWithoutScript,
} from "./support/browser.js";
import { serveEmpty } from "./support/server.js";
import { category, isSet, node, openInEditor } from "./support/tree.js";

const password = "a long test passphrase";

withAndWithoutScript(serveEmpty, (panel) => {
  const rootAt = (entry) => panel.visit("olive", entry, { password });

  /** Follows the dashboard's next step, which must be the one with this title. */
  async function nextStep(done, title) {
    const page = await panel.signIn("olive", { password });
    await see(page.getByText(`${done} of 6 done`));
    await go(link(page.locator(".steps li:not(.done)").first(), title));
    return page;
  }

  test("the set-up link creates the first root, once", async () => {
    const page = await panel.open();
    await page.goto(panel.server.setupLink);
    await panel.audit(page);
    await fill(page, { Username: "olive", Password: password });
    await go(button(page, "Create and sign in"));

    await see(page.getByRole("heading", { name: "First steps" }));
    await panel.audit(page);
    assert.equal((await page.request.get(panel.server.setupLink)).status(), 404);
  });

  test("root names the company", async () => {
    const page = await nextStep(0, "Set your company's name, time zone and currency");
    await fill(page, {
      "Company name": "Valley Net",
      "Time zone": "Europe/Lisbon",
      Currency: "EUR",
      "Decimals of the currency": "9",
    });
    await go(button(page, "Save"));
    await see(field(page, "Decimals of the currency").and(page.locator("[aria-invalid]")));
    await fill(page, { "Decimals of the currency": "2" });
    await go(button(page, "Save"));
    await see(link(page.getByRole("banner"), "Valley Net"));
    assert.equal(await field(page, "Time zone").inputValue(), "Europe/Lisbon");
  });

  test("root adds a preset", async () => {
    const page = await nextStep(1, "Add a preset, or another app's manifest");
    await go(button(page, "Add hosting"));
    await see(notice(page, "Added the preset hosting."));
    await see(page.getByRole("link", { name: "Remove" }));
  });

  test("root adds a service", async () => {
    const page = await nextStep(2, "Add a service");
    await fill(page, { Name: "Fibre", "Price in EUR": "25", "Length of a period": "1" });
    await go(button(page, "Save service"));
    await see(row(page, "Fibre").getByText("25.00 EUR"));
  });

  test("an empty list leads on to what is missing", async () => {
    const page = await rootAt("Subscribers");
    await panel.audit(page);
    await go(link(page, "Add the first subscriber"));
    await go(link(page, "Add a reseller"));
    await see(heading(page, "Add a reseller"));
  });

  test("root creates a reseller, whose first login works", async () => {
    const page = await nextStep(3, "Add a reseller");
    await fill(page, { Name: "Acme", "Username of its first login": "acme", "Password of its first login": password });
    await go(button(page, "Add reseller"));
    await see(heading(page, "Acme"));

    await see(link(sidebar(await panel.signIn("acme", { password })), "Subscribers"));
  });

  test("root creates a role", async () => {
    const page = await nextStep(4, "Create a role");
    await fill(page, { Name: "DESK" });
    await field(await openInEditor(page, "audit.view"), "Allow").check();
    if (panel.script) await see(page.getByText("1 allow, 0 deny, 0 inherit"));
    await go(button(page, "Add role"));

    await see(notice(page, "Added DESK."));
    assert.equal(await page.locator(".tile", { hasText: /Allow/ }).locator("strong").textContent(), "1");
  });

  test("root creates a user, and a refused form keeps what was typed", async () => {
    const page = await nextStep(5, "Add a member of staff");
    await fill(page, {
      Username: "acme",
      "Full name": "Sam Reed",
      Type: "support",
      Password: password,
      "Role 1": "DESK",
    });
    await go(button(page, "Add user"));
    await see(field(page, "Username").and(page.locator("[aria-invalid]")));
    assert.equal(await field(page, "Full name").inputValue(), "Sam Reed");

    await fill(page, { Username: "sam", Password: password });
    await go(button(page, "Add user"));
    await go(link(sidebar(page), "Users"));
    await see(row(page, "Sam Reed").getByText("DESK"));

    await go(link(sidebar(page), "Dashboard"));
    assert.equal(await page.getByText("First steps").count(), 0);
  });

  test("the user's sidebar and requests obey the tree at once", async () => {
    const sam = await panel.signIn("sam", { password });
    await see(link(sidebar(sam), "Audit"));

    const root = await rootAt("Roles & permissions");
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
