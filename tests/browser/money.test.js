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
  const alderAtSubscribers = () => panel.visit("alder", "Subscribers");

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

  test("the total follows the periods, and a renewal with payment ends on a receipt that can be voided", async () => {
    const page = await panel.signIn("alder");
    await field(page, "Find a customer").fill("brook");
    await go(button(page, "Find a customer"));
    const form = await openForm(panel, link(page, "Renew elif.brook"));
    await fill(form, { Periods: "12" });
    if (!panel.script) await go(button(form, "Show the total"));
    await see(form.getByText("238.80 USD for 12 periods"));
    await go(button(form, "Renew and take payment"));
    await see(page.getByRole("article").getByText("300.00 USD"));
    await see(page.getByText("Elif Brook (elif.brook)"));
    await complete(panel, link(page, "Reverse"), { Reason: "Not paid after all" }, "Reverse");
    await see(heading(page, /Receipt \d+ Void/));
    await go(link(page, "Back"));
    assert.match(page.url(), /subscribers\?q=brook/);
    await see(row(page, "elif.brook").getByText(/3\d\d\.00 USD/));
  });

  test("an upgrade shows its cost for the chosen service, and then switches the service", async () => {
    const page = await alderAtSubscribers();
    await go(link(page, "ada.brook"));
    const form = await openForm(panel, link(await more(page), "Upgrade"));
    await fill(form, { "New service": "Fibre 300" });
    if (!panel.script) await go(button(form, "Show the total"));
    const cost = (await form.getByText(/USD for \d+ days/).textContent()).split(" for ")[0];
    await go(button(form, "Upgrade now"));
    await see(notice(page, `Upgraded ada.brook to Fibre 300, for ${cost}`));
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

  test("a bulk transfer moves the ticked rows and no others", async () => {
    const page = await alderAtSubscribers();
    await field(page, "Tick ada.quinn").check();
    assert.ok(
      (await button(page, "Transfer").boundingBox()).y < page.viewportSize().height,
      "the buttons come into view",
    );
    await go(button(page, "Transfer"));
    await fill(page, { "To the reseller": "Alder Uplands" });
    await go(button(page, "Transfer"));
    await go(link(page, "Back to the subscribers"));
    await see(row(page, "ada.quinn").getByText("Alder Uplands"));
    await see(row(page, "ada.brook").getByText("Alder Broadband"));
  });

  test("a reseller funds its sub-reseller, within its means", async () => {
    const page = await panel.visit("alder", "Resellers");
    const balance = async () => parseFloat(await row(page, "Alder Marina").getByText("USD").first().textContent());
    const before = await balance();
    const form = await openForm(panel, link(page, "Add money to Alder Marina"));
    await fill(form, { "Amount in USD": "99999" });
    await button(form, "Add money").click();
    await see(form.getByRole("alert"));
    await fill(form, { "Amount in USD": "20" });
    await go(button(form, "Add money"));
    await go(link(sidebar(page), "Resellers"));
    assert.equal(await balance(), before + 20);
  });

  test("a new subscriber sees its service in the portal, until it is inactivated", async () => {
    const [page, password] = [await alderAtSubscribers(), "a long test passphrase"];
    await go(link(page, "Add subscriber"));
    await fill(page, { Username: "zia.lund", Service: "Fibre 300", "Password for the portal": password });
    await go(button(page, "Add subscriber"));
    await complete(panel, link(page, "Renew"), {}, "Renew");

    const zia = await panel.signIn("zia.lund", { password });
    await see(heading(zia, "My service Active"));
    await see(zia.getByText("Fibre 300"));
    await see(zia.getByText(await paidUntil(page)));

    await complete(panel, link(await more(page), "Deactivate"), {}, "Deactivate zia.lund");
    await zia.reload();
    await see(heading(zia, "Sign in"));
  });

  test("a collector's payment gives a receipt, which prints alone and reaches the portal", async () => {
    const page = await panel.visit("carlos", "Subscribers");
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

  test("a retail price is owed after a renewal, and a write-off reaches the statement", async () => {
    const page = await panel.visit("alder", "Services");
    await complete(panel, link(page, "Set retail prices"), { "Fibre 300": "77.70" }, "Save prices");
    await go(link(sidebar(page), "Subscribers"));
    await go(link(page, "ada.brook"));
    const renewal = await openForm(panel, link(page, "Renew"));
    await see(renewal.getByText(/77\.70 USD/).first());
    await go(button(renewal, "Renew"));
    const debt = { "Amount in USD": "12.34", Reason: "Goodwill" };
    await complete(panel, link(await more(page), "Write off the due"), debt, "Write off");
    await see(notice(page, "Wrote off 12.34 USD"));

    await page.goto("/subscribers?status=owing");
    await see(row(page, "ada.brook"));
    await go(link(sidebar(page), "Reports"));
    await go(link(page, "Statement of Alder Broadband"));
    await see(row(page, "Written off").getByText("12.34 USD"));
  });
});
