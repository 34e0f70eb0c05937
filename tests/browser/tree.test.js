import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  field,
  go,
  heading,
  link,
  loading,
  notice,
  see,
  sidebar,
  withAndWithoutScript,
} from "./support/browser.js";
import { serveDemo } from "./support/server.js";
import { category, isSet, node, statistic } from "./support/tree.js";

const hasFocus = (control) => control.evaluate((it) => it === document.activeElement);

async function tabTo(control) {
  for (let presses = 0; !(await hasFocus(control)); presses++) {
    assert.ok(presses < 300, `Tab never reaches ${control}`);
    await control.page().keyboard.press("Tab");
  }
}

/** An app with more features than the tree sends at once. */
function largeManifest() {
  const permissions = ["a", "b", "c", "d", "e", "f"].flatMap((letter) => {
    const page = `shelf_${letter}.view`;
    const features = Array.from({ length: 60 }, (_, index) => ({ code: `shelf_${letter}.box_${index}`, page }));
    return [{ code: page }, ...features].map((it) => ({ ...it, category: "Shelves", title: `Use ${it.code}` }));
  });
  const manifest = { apps: [{ id: "depot", name: "Depot", permissions }] };
  return { name: "depot.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(manifest)) };
}

withAndWithoutScript(serveDemo, (panel) => {
  async function openTree() {
    const page = await panel.signIn("root");
    await page.goto("/settings/permissions?role=NIGHT-DESK");
    return page;
  }

  test("a toggle updates markers and statistics, and Undo takes it back", async () => {
    const page = await openTree();
    await go(category(page, "Audit"));
    await see(category(page, "Audit").getByText("Denied"));
    const before = await statistic(page, "Set to Allow");
    let loads = 0;
    page.on("load", () => loads++);

    await button(node(page, "audit.view"), "Allow").click();
    await see(isSet(page, "audit.view", "Allow"));
    await see(category(page, "Audit").getByText(/Allowed|Mixed/));
    assert.equal(await statistic(page, "Set to Allow"), before + 1);
    if (panel.script) assert.ok(await hasFocus(isSet(page, "audit.view", "Allow")), "the toggle keeps the focus");

    await button(page, "Undo").click();
    await see(isSet(page, "audit.view", "Inherit"));
    await see(category(page, "Audit").getByText("Denied"));
    assert.equal(await statistic(page, "Set to Allow"), before);
    if (panel.script) assert.equal(loads, 0);
  });

  test("a toggle acts on the role and the search that are shown", async () => {
    const page = await openTree();
    await field(page, "Search permissions").fill("users.view");
    await (panel.script ? page.waitForURL(/q=users/) : go(button(page, "Search")));
    await page.getByRole("combobox", { name: "Role" }).selectOption("collector");
    await (panel.script ? page.waitForURL(/role=collector/) : go(button(page, "Show")));
    await button(node(page, "users.view"), "Allow").click();
    await see(notice(page, "carlos"));
    await page.reload();
    await see(isSet(page, "users.view", "Allow"));
  });

  test("the tree works by keyboard alone", async () => {
    const page = await openTree();
    await tabTo(category(page, "Subscribers"));
    await loading(page, () => page.keyboard.press("Enter"));
    const features = page.locator("details", { has: node(page, "subscribers.renew") });
    if ((await features.getAttribute("open")) === null) {
      await tabTo(features.locator("summary"));
      await page.keyboard.press("Enter");
    }

    await tabTo(button(node(page, "subscribers.renew"), "Deny"));
    await page.keyboard.press("Space");
    await see(isSet(page, "subscribers.renew", "Deny"));
    if (panel.script) assert.ok(await hasFocus(isSet(page, "subscribers.renew", "Deny")), "the toggle keeps the focus");

    await tabTo(button(page, "Undo"));
    await page.keyboard.press("Enter");
    await see(isSet(page, "subscribers.renew", "Allow"));
    if (panel.script) assert.ok(!(await hasFocus(page.locator("body"))), "Undo does not drop the focus");
  });

  test("a whole category is saved only after its review", async () => {
    const page = await openTree();
    const nadia = await panel.signIn("nadia");
    await go(category(page, "Subscribers"));
    await go(button(page, "Deny all"));
    await see(heading(page, /^Deny \d+ permissions in the role NIGHT-DESK/));
    await see(page.getByText("nadia would lose access"));
    await nadia.reload();
    await see(link(sidebar(nadia), "Subscribers"));

    await go(button(page, "Confirm and save"));
    await see(isSet(page, "subscribers.view", "Deny"));
    await nadia.reload();
    assert.equal(await link(sidebar(nadia), "Subscribers").count(), 0);
  });

  test("an uploaded manifest is previewed, and its branches load as they open", async () => {
    const page = await panel.signIn("root");
    await go(link(sidebar(page), "Catalog"));
    await go(link(page, "Upload a manifest"));
    await field(page, "File").setInputFiles(largeManifest());
    await go(button(page, "Preview"));
    await see(page.getByText("depot adds 366 permissions"));
    await go(button(page, "Confirm and save"));
    await see(notice(page, "Loaded depot."));

    await page.goto("/settings/permissions?role=NIGHT-DESK&app=depot&category=Shelves");
    const branch = page.getByRole("listitem").filter({ has: node(page, "shelf_f.view") });
    assert.equal(await node(page, "shelf_f.box_0").count(), 0);
    await branch.locator("summary").click();
    if (!panel.script) await go(link(branch, "Show the features"));
    await button(node(page, "shelf_f.box_0"), "Deny").click();
    await see(isSet(page, "shelf_f.box_0", "Deny"));
  });
});
