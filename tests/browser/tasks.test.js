// An operator's everyday tasks, from the dashboard and with every preset added: the clicks, and the decisions.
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
  openForm,
  row,
  see,
  sidebar,
  withAndWithoutScript,
} from "./support/browser.js";
import { serveCompany } from "./support/server.js";

withAndWithoutScript(serveCompany, (panel) => {
  const answer = (user, permission, more = {}) =>
    JSON.parse(panel.server.run(["check", "--batch"], JSON.stringify({ user, permission, ...more }))).reason;
  const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();

  /** Counts a click for each step, and one more for a choice in a list that must be opened first. */
  async function begin(username = "root") {
    const page = await panel.signIn(username);
    const task = {
      page,
      clicks: 0,
      click: (act) => ((task.clicks += 1), act),
      go: (control) => task.click(go(control)),
      type: (within, label, text) => task.click(field(within, label).fill(text)),
      choose: (label, value) => ((task.clicks += 2), field(page, label).selectOption(value)),
      async find(name) {
        await task.type(page, "Find anything", name);
        if (!panel.script) await loading(page, () => page.keyboard.press("Enter"));
        await task.go(page.locator(".hits a", { has: page.getByText(name, { exact: true }) }));
      },
    };
    return task;
  }

  test("a read-only support role and its user take at most 10 clicks", async () => {
    const task = await begin();
    const { page } = task;
    await task.go(link(sidebar(page), "Roles & permissions"));
    await task.go(link(page, "Add role"));
    await task.type(page, "Name", "READER");
    await task.click(button(page, "Allow all reads").click());
    await see(page.getByText(/Set \d+ reads to Allow/));
    await panel.audit(page);
    await task.go(button(page, "Add role"));
    await task.go(link(page, "Add a user with it"));
    await task.type(page, "Username", "remy");
    await task.type(page, "Password", "a passphrase for the reader");
    await task.go(button(page, "Add user"));
    assert.ok(task.clicks <= 10, `${task.clicks} clicks`);
    assert.deepEqual(
      ["subscribers.view", "access_servers", "subscribers.edit", "edit_server"].map((it) => answer("remy", it)),
      ["role_allow", "role_allow", "no_grant", "no_grant"],
    );
  });

  test("making a reseller a partner, or a junior, takes at most 8 clicks", async () => {
    for (const [group, expected] of [
      ["PARTNER", ["role_allow", "role_allow", "role_allow"]],
      ["JR-SALES", ["reseller_cap", "reseller_cap", "role_allow"]],
    ]) {
      const task = await begin();
      await task.find("Acme Net");
      await task.go(link(task.page, "Edit"));
      await task.choose("Group", group);
      await task.go(button(task.page, "Save"));
      await see(heading(task.page, `Give Acme Net the group ${group}`));
      await panel.audit(task.page);
      await task.go(button(task.page, "Confirm and save"));
      assert.ok(task.clicks <= 8, `${task.clicks} clicks`);
      const codes = ["subscribers.view_all", "subscribers.delete", "subscribers.renew"];
      assert.deepEqual(
        codes.map((it) => answer("acme", it)),
        expected,
      );
    }
  });

  test("one permission for seven days takes at most 5 clicks, works, and can be extended", async () => {
    const task = await begin();
    await task.find("sam");
    const form = await task.click(openForm(panel, link(task.page, "Add override")));
    await task.type(form, "Permission", "terminal.root_access");
    await task.go(button(form, "Save for 7 days"));
    assert.ok(task.clicks <= 5, `${task.clicks} clicks`);
    await see(row(task.page, "terminal.root_access").getByText("in 7 days"));
    assert.equal(answer("sam", "terminal.root_access", { at: inDays(6) }), "override_allow");
    assert.equal(answer("sam", "terminal.root_access", { at: inDays(8) }), "no_grant");

    const edit = await openForm(panel, link(task.page, "Edit the override of terminal.root_access"));
    await go(button(edit, "Extend by 7 days"));
    assert.equal(answer("sam", "terminal.root_access", { at: inDays(13) }), "override_allow");
    assert.equal(answer("sam", "terminal.root_access", { at: inDays(15) }), "no_grant");
  });

  test("admin on one source, read-only on another and blocked from a third take at most 7 clicks", async () => {
    const task = await begin();
    const { page } = task;
    const levels = { north: "Admin", south: "Read-only", lab: "Blocked" };
    assert.equal(answer("sam", "nodes.delete", { source: "north" }), "no_grant");
    await task.find("sam");
    await task.go(link(page.getByRole("main"), "Sources"));
    for (const [source, level] of Object.entries(levels)) {
      await task.click(button(page.getByRole("group", { name: source }), level).click());
      await see(notice(page, `sam is now “${level}” on ${source}`));
    }
    assert.ok(task.clicks <= 7, `${task.clicks} clicks`);
    await panel.audit(page);
    const on = (code) => Object.keys(levels).map((source) => answer("sam", code, { source }));
    assert.deepEqual(on("nodes.read"), ["default", "default", "source_blocked"]);
    assert.deepEqual(on("nodes.delete"), ["default", "source_read_only", "source_blocked"]);

    await go(link(page.getByRole("group", { name: "north" }), "Custom"));
    await button(page.getByRole("group", { name: "Read nodes" }), "Deny").click();
    await see(notice(page, "“Read nodes” is now Deny"));
    assert.equal(await row(page, "nodes.read").getByText("denied").count(), 3);
    assert.equal(answer("sam", "nodes.delete", { source: "north" }), "page_denied");
    await panel.audit(page);
  });

  test("the editor finds a permission by typing, and keeps a change through the next search", async () => {
    const { page } = await begin();
    await page.goto("/permissions/new");
    await field(page, "Name").fill("TYPED");
    for (const title of ["Renew subscribers", "Read themes"]) {
      await field(page, "Search permissions").fill(title);
      if (!panel.script) await loading(page, () => page.keyboard.press("Enter"));
      await field(page.getByRole("group", { name: title }), "Allow").check();
    }
    await go(button(page, "Add role"));
    await see(notice(page, "Allowing subscribers.renew has no effect without its page"));
    await go(link(page, "Allow their pages too"));
    await go(button(page, "Save"));
    await see(page.getByRole("region", { name: "Allows" }).getByText("Renew subscribers"));
    await see(page.getByRole("region", { name: "Allows" }).getByText("Read themes"));
  });

  test("a token's scope is picked one permission at a time", async () => {
    const { page } = await begin();
    await page.goto("/account/tokens/new");
    await field(page, "Limit it to a permission").fill("users.view");
    await go(button(page, "Add another permission"));
    await field(page, "Limit it to a permission").fill("audit.view");
    await field(page, "Name").fill("picked");
    await field(page, "Current password").fill(panel.server.password);
    await panel.audit(page);
    await go(button(page, "Make token"));
    await go(link(page, "Continue"));
    await see(row(page, "picked").getByText("audit.view, users.view"));
  });

  test("the slash key reaches the search box, and the arrows its results", { skip: !panel.script }, async () => {
    const { page } = await begin();
    await page.keyboard.press("/");
    await page.keyboard.type("acme n");
    await see(link(page.locator("#found"), "Acme Net"));
    await panel.audit(page);
    await page.keyboard.press("ArrowDown");
    await loading(page, () => page.keyboard.press("Enter"));
    await see(heading(page, /Acme Net/));
  });
});
