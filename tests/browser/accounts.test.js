import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  complete,
  field,
  fill,
  go,
  heading,
  link,
  more,
  notice,
  openForm,
  row,
  see,
  sidebar,
  withAndWithoutScript,
} from "./support/browser.js";
import { serveDemo } from "./support/server.js";

withAndWithoutScript(serveDemo, (panel) => {
  const { rootAtUser } = panel;

  test("a refused override says why, and a corrected one takes effect", async () => {
    const page = await rootAtUser("auditor");
    const form = await openForm(panel, link(page, "Add override"));
    await fill(form, { Permission: "services.view", Reason: "Under review", Until: "2001-01-01" });
    await field(form, "Deny").check();
    await button(form, "Save override").click();
    await see(form.getByRole("alert"));
    await see(field(form, "Until").and(page.locator(panel.script ? "[aria-invalid]:focus" : "[aria-invalid]")));
    assert.equal(await field(form, "Reason").inputValue(), "Under review");

    await fill(form, { Until: "" });
    await go(button(form, "Save override"));
    await see(row(page, "services.view").filter({ hasText: /Deny.*Under review.*Permanent/s }));
    const auditor = await panel.signIn("auditor");
    assert.equal(await link(sidebar(auditor), "Services").count(), 0);

    const question = await openForm(panel, link(page, "Delete the override of services.view"));
    await see(heading(question, "Delete the override of services.view?"));
    await panel.audit(page);
    await go(button(question, "Delete override"));
    await auditor.reload();
    await see(link(sidebar(auditor), "Services"));
  });

  test("three clicks from someone's page grant one permission for seven days", async () => {
    const [page, nadia] = [await rootAtUser("nadia"), await panel.signIn("nadia")];
    assert.equal(await link(sidebar(nadia), "Banners").count(), 0);
    const inAWeek = () => new Date(Date.now() + 7 * 86_400_000).toISOString().slice(0, 16).replace("T", " ");
    const earliest = inAWeek();

    const form = await openForm(panel, link(page, "Add override")); // One.
    await field(form, "Permission").fill("banners.view"); // Two chooses among the matches.
    await go(button(form, "Save for 7 days")); // Three.

    const [, until] = /Until (.{16}) UTC/.exec(await row(page, "banners.view").textContent());
    assert.ok(earliest <= until && until <= inAWeek(), `${until} is a week from now`);
    await nadia.reload();
    await see(link(sidebar(nadia), "Banners"));
  });

  test("an answer is turned round from its explanation", async () => {
    const page = await rootAtUser("carlos");
    await go(link(page, "Effective access"));
    await complete(panel, link(page, "Override resellers.view"), {}, "Save override");
    await go(link(page, "Overview"));
    await see(page.getByRole("listitem").filter({ hasText: /Deny.*resellers\.view.*Permanent/s }));
    assert.equal((await (await panel.signIn("carlos")).goto("/resellers")).status(), 403);
  });

  test("a user is deleted only after a question that names them", async () => {
    const page = await rootAtUser("auditor");
    const question = await openForm(panel, link(await more(page), "Delete"));
    if (panel.script) {
      await page.keyboard.press("Escape");
      await see(page.locator(".menu:not([open]) > summary:focus"));
      await openForm(panel, link(await more(page), "Delete"));
    }
    await go(button(question, "Delete auditor"));
    await see(notice(page, "Deleted auditor."));
    await see((await panel.signIn("auditor")).getByRole("alert"));
  });

  test("Cancel leaves a form, and a dialog hands the focus back", async () => {
    const page = await rootAtUser("carlos");
    const form = await openForm(panel, link(page, "Add override"));
    await link(form, "Cancel").click();
    await button(page, "Save override").waitFor({ state: "hidden" });
    await see(panel.script ? link(page, "Add override").and(page.locator(":focus")) : link(page, "Add override"));
  });

  test("a password can be shown and hidden only where there is script", async () => {
    const page = await panel.open();
    await page.goto("/login");
    const type = () => field(page, "Password").getAttribute("type");
    assert.equal(await type(), "password");
    assert.equal(await button(page, "Show").isVisible(), panel.script);
    if (!panel.script) return;

    await button(page, "Show").click();
    assert.equal(await type(), "text");
    await button(page, "Hide").click();
    assert.equal(await type(), "password");
  });

  test("root impersonates a reseller, and returns", async () => {
    const page = await rootAtUser("alder");
    await go(button(await more(page), "Impersonate"));
    await go(link(sidebar(page), "Subscribers"));
    await see(page.getByText("You are impersonating alder"));
    assert.equal(await link(sidebar(page), "Settings").count(), 0);

    await go(button(page, "Return to root"));
    await see(notice(page, "You are yourself again."));
    await see(link(sidebar(page), "Settings"));
  });

  test("a review leads back to the form as it was typed, and on to the save", async () => {
    const page = await rootAtUser("carlos");
    await go(link(page, "Edit"));
    await fill(page, { "Role 2": "NIGHT-DESK" });
    await go(button(page, "Save"));
    await see(heading(page, "Give carlos the role NIGHT-DESK"));
    await go(button(page, "Back to the form"));
    assert.equal(await field(page, "Role 2").inputValue(), "NIGHT-DESK");

    await go(button(page, "Save"));
    await go(button(page, "Confirm and save"));
    await see(link(page, "NIGHT-DESK"));
  });
});
