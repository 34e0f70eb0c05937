import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  complete,
  field,
  fill,
  go,
  link,
  more,
  notice,
  openAccount,
  openForm,
  row,
  see,
  sidebar,
  withAndWithoutScript,
} from "./support/browser.js";
import { serveDemo } from "./support/server.js";

withAndWithoutScript(serveDemo, (panel) => {
  async function atAda(username) {
    const page = await panel.visit(username, "Subscribers");
    await go(link(page, "ada.brook"));
    return page;
  }

  test("root adds a router after a slip, and sees its secret only once", async () => {
    const page = await panel.visit("root", "Routers (NAS)");
    await go(link(page, "Add router"));
    await fill(page, { Name: "quay-bng", "IP address": "192.0.2.11", Kind: "mikrotik", Source: "harbour" });
    await go(button(page, "Save router"));
    await see(page.getByRole("alert").getByText("Another NAS has this address."));
    await fill(page, { "IP address": "192.0.2.13" });
    await go(button(page, "Save router"));
    const secret = await page.locator("#secret").textContent();
    const lines = page.getByRole("region", { name: "Lines to paste" });
    await see(lines.getByText(`address=192.0.2.2 secret=${secret}`));
    await panel.audit(page);

    await go(link(page.getByRole("main"), "Routers"));
    await see(row(page, "quay-bng").getByText("Never"));
    await go(link(page, "quay-bng"));
    assert.ok(!(await page.content()).includes(secret));
  });

  test("a reseller sets a network password that only root can show", async () => {
    const page = await atAda("alder");
    await complete(panel, link(page, "Set network password"), { "New network password": "50%{x}\\é" }, "Set password");
    await see(notice(page, "Set the network password."));
    assert.equal(await link(page, "Show network password").count(), 0);

    const root = await atAda("root");
    await button(await openForm(panel, link(root, "Show network password")), "Show password").click();
    await see(root.getByText("50%{x}\\é"));
  });

  test("an operator fixes a line's address after a slip, and its reseller frees it for a new device", async () => {
    const page = await atAda("root");
    const form = await openForm(panel, link(page, "Edit line"));
    await fill(form, { "Fixed IP address": "10.0.0.0/8" });
    await button(form, "Save").click();
    await see(page.getByRole("alert").getByText("is not the IP address of one host"));
    await fill(form, { "Fixed IP address": "100.64.0.9" });
    await go(button(form, "Save"));
    await see(page.getByText("100.64.0.9", { exact: true }));

    const alder = await atAda("alder");
    const locked = await openForm(panel, link(alder, "Edit line"));
    assert.ok(await field(locked, "Fixed IP address").isDisabled());
    await go(button(locked, "Save"));
    await complete(panel, link(alder, "Reset MAC address"), {}, "Reset MAC address");
    await see(alder.getByText("The next one to log in"));
    await see(alder.getByText("100.64.0.9", { exact: true }));
  });

  test("another tenant sees neither the connection nor the routers", async () => {
    const [alder, other] = [await panel.visit("alder", "Connections"), await panel.rootAtUser("copperline")];
    await go(button(await more(other), "Impersonate"));
    for (const page of [alder, other]) await page.goto("/connections?q=ada.brook");
    await see(row(alder, "ada.brook"));
    await see(other.getByText("Nothing matches."));
    assert.equal(await link(sidebar(other), "Routers (NAS)").count(), 0);
  });

  test("a technician makes a router password, and the portal charts traffic", async () => {
    const page = await panel.signIn("nadia");
    await openAccount(page);
    await go(link(page, "Router password"));
    await field(page, "Current password").fill(panel.server.password);
    await go(button(page, "Make a new password"));
    assert.match(await page.locator(".secret").textContent(), /^\s*[a-z2-9]{16,}\s*$/);
    await see((await panel.signIn("ada.brook")).getByRole("heading", { name: /Traffic/ }));
  });
});
