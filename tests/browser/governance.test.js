import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  field,
  fill,
  go,
  heading,
  link,
  more,
  notice,
  row,
  see,
  withAndWithoutScript,
} from "./support/browser.js";
import { serveDemo } from "./support/server.js";

const daysFromNow = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);

withAndWithoutScript(serveDemo, (panel) => {
  test("someone asks for access after a slip, and an admin shortens and approves it", async () => {
    const nadia = await panel.visit("nadia", "Requests");
    await go(link(nadia, "Request access"));
    await fill(nadia, { Permission: "banners.edit", "Or a role": "collector", Reason: "The mast is down" });
    await go(button(nadia, "Send request"));
    await see(nadia.getByRole("alert").getByText("Choose either a permission or a role."));
    await fill(nadia, { "Or a role": "" });
    await go(button(nadia, "Send request"));
    await see(notice(nadia, "Your request is sent"));

    const ines = await panel.visit("ines", "Requests");
    await go(link(ines, "The permission banners.edit"));
    await see(ines.getByText("View banners (banners.view)"));
    await panel.audit(ines);
    await fill(ines, { Hours: "2" });
    await go(button(ines, "Approve"));
    await see(notice(ines, "The request of nadia is approved until"));
    assert.equal((await nadia.goto("/banners/new")).status(), 200);
  });

  test("a review revokes one grant and ends another, and leaves a report", async () => {
    const page = await panel.visit("ines", "Reviews");
    await go(link(page, "Quarterly review"));
    await field(page, "Verdict on the role admin on north-ridge of nadia").selectOption("revoke");
    await field(page, "Last day of the role collector of carlos").fill(daysFromNow(30));
    await go(button(page, "Save and close…"));
    await go(button(page, "Close review"));
    await see(page.getByText("nadia would lose access"));
    await go(button(page, "Confirm and save"));
    await see(row(page, "role admin on north-ridge").getByText("Revoked"));
    await see(row(page, "role collector").getByText(`Until end of ${daysFromNow(30)}`));
    await panel.audit(page);
    const [download] = await Promise.all([page.waitForEvent("download"), link(page, "Export CSV").click()]);
    assert.match(download.suggestedFilename(), /^review-\d+\.csv$/);
  });

  test("an unused permission leaves a role, and last week still shows it", async () => {
    const page = await panel.visit("root", "Roles & permissions");
    await go(link(page, "NIGHT-DESK"));
    await go(link(await more(page), "Unused permissions"));
    await panel.audit(page);
    await page.getByLabel("subscribers.inactivate").check();
    await go(button(page, "Remove the chosen"));
    await go(button(page, "Confirm and save"));
    await see(heading(page, "NIGHT-DESK"));

    const nadia = await panel.rootAtUser("nadia");
    await go(link(nadia, "Effective access"));
    await fill(nadia, { "Search permissions": "subscribers.inactivate", "As of": daysFromNow(-7) });
    await go(button(nadia, "Filter"));
    await see(row(nadia, "subscribers.inactivate").getByText("Allowed", { exact: true }));
    await panel.audit(nadia);
    await go(link(nadia, "What has changed since"));
    await see(row(nadia, "subscribers.inactivate").getByText("Lost"));
    await panel.audit(nadia);
  });

  test("a rejection gives nothing, and the asker reads its note", async () => {
    const nadia = await panel.visit("nadia", "Requests");
    await go(link(nadia, "Request access"));
    await fill(nadia, { Permission: "services.create", Reason: "A new plan" });
    await go(button(nadia, "Send request"));

    const ines = await panel.visit("ines", "Requests");
    await go(link(ines, "The permission services.create"));
    await fill(ines, { Note: "Not before spring" });
    await go(button(ines, "Reject"));
    await nadia.goto("/inbox");
    await see(nadia.getByText("Not before spring").first());
    assert.equal((await nadia.goto("/services/new")).status(), 403);
  });

  test("a long review keeps a verdict when its page is turned", async () => {
    const page = await panel.visit("root", "Reviews");
    await go(link(page, "Start a review"));
    await fill(page, { Title: "Every customer", Role: "subscriber" });
    await go(button(page, "Start review"));
    const verdict = page.getByLabel(/^Verdict on/).first();
    await verdict.selectOption("revoke");
    await go(button(page, "Save and go on"));
    await see(page.getByText(/^51–/));
    assert.equal(await verdict.inputValue(), "");
    await go(button(page, "Save and go back"));
    await see(page.getByText(/^1–50 of/));
    assert.equal(await verdict.inputValue(), "revoke");
  });
});
