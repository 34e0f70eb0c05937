import assert from "node:assert/strict";
import { test } from "node:test";
import { button, field, fill, go, heading, link, notice, openForm, row, see, sidebar, withAndWithoutScript } from "./support/browser.js";
import { serveDemo } from "./support/server.js";

withAndWithoutScript(serveDemo, (panel) => {
  async function alderAtSubscribers() {
    const page = await panel.signIn("alder");
    await go(link(sidebar(page), "Subscribers"));
    return page;
  }

  const paidUntil = (page) => page.locator("dt:text-is('Paid until') + dd").first().textContent();

  test("a reseller renews a subscriber", async () => {
    const page = await alderAtSubscribers();
    await go(link(page, "ada.brook"));
    const before = await paidUntil(page);
    const form = await openForm(panel, link(page, "Renew"));
    await go(button(form, "Renew"));

    const after = await paidUntil(page);
    assert.notEqual(after, before);
    await see(notice(page, `Renewed ada.brook until ${after}`));
    await see(row(page, `until ${after}`));
  });

  test("a bulk renewal shows its cost first, and reports row by row", async () => {
    const page = await alderAtSubscribers();
    const boxes = row(page, "Alder Broadband").getByRole("checkbox");
    assert.equal(await field(page, "Tick all").isVisible(), panel.script);
    if (panel.script) {
      await field(page, "Tick all").check();
      assert.ok(await boxes.last().isChecked());
      await field(page, "Tick all").uncheck();
    }
    await boxes.nth(0).check();
    await boxes.nth(1).check();
    await go(button(page, "Renew"));
    await see(heading(page, "Renew 2 subscribers?"));
    await see(page.getByText("Total cost"));

    await go(button(page, "Renew"));
    await see(heading(page, "2 of 2 done"));
    assert.equal(await page.getByRole("cell", { name: "Done", exact: true }).count(), 2);
  });

  test("a payment gives a receipt, which prints alone and reaches the portal", async () => {
    const page = await alderAtSubscribers();
    const form = await openForm(panel, link(page, "Payment from ada.brook"));
    await form.getByLabel("Amount").fill("12,75");
    await fill(form, { Note: "Paid at the door" });
    await go(button(form, "Record payment"));
    await see(heading(page, "Receipt"));
    await see(page.getByRole("article").getByText("12.75"));
    assert.equal(await button(page, "Print").isVisible(), panel.script);

    await page.emulateMedia({ media: "print" });
    assert.equal(await page.getByRole("banner").isVisible(), false);
    await see(page.getByText("Paid at the door"));

    const ada = await panel.signIn("ada.brook");
    await go(row(ada, "12.75").getByRole("link"));
    await see(ada.getByText("Paid at the door"));
  });
});
