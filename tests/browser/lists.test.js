// Search, filters, order and paging live in the URL, and a list can be read on a phone.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  field,
  go,
  heading,
  link,
  openForm,
  row,
  see,
  sidebar,
  withAndWithoutScript,
} from "./support/browser.js";
import { serveDemo } from "./support/server.js";

const SEARCH = "Search by name, email or phone";
const names = (page) => page.locator("tbody th").allTextContents();

withAndWithoutScript(serveDemo, (panel) => {
  test("a search and a filter narrow the list, and survive sorting and a reload", async () => {
    const page = await panel.visit("root", "Subscribers");
    await field(page, "Status").selectOption("expired");
    await field(page, SEARCH).pressSequentially("ada.");
    await (panel.script ? page.waitForURL(/q=ada\.&status=expired/) : go(button(page, "Filter")));
    assert.deepEqual(await names(page), ["ada.costa", "ada.tanner"]);
    assert.match(await link(page, "Export").getAttribute("href"), /q=ada\.&status=expired/);
    if (panel.script) {
      await see(field(page, SEARCH).and(page.locator(":focus")));
      assert.match(await page.locator("#announcer").textContent(), /of 2$/);
    }
    await link(await openForm(panel, link(page, "Renew ada.costa")), "Cancel").click();
    if (!panel.script) await page.goto("/subscribers?q=ada.&status=expired");

    await go(link(page, "Username"));
    await page.reload();
    assert.deepEqual(await names(page), ["ada.tanner", "ada.costa"]);
  });

  test("a search with no filter is answered in either order", async () => {
    const page = await panel.visit("root", "Subscribers");
    await field(page, SEARCH).pressSequentially("ada.");
    await (panel.script ? page.waitForURL(/q=ada\./) : go(button(page, "Filter")));
    const found = await names(page);
    assert.ok(found.includes("ada.costa") && found.includes("ada.tanner"), `${found}`);
    assert.deepEqual(found, found.filter((name) => name.includes("ada.")).sort());
    await go(link(page, "Username"));
    await page.reload();
    assert.deepEqual(await names(page), found.reverse());
  });

  test("a row's actions stay in sight while its table is too wide", async () => {
    const page = await panel.signIn("root", { viewport: { width: 1000, height: 800 } });
    await page.goto("/users");
    const rightOf = (locator) => locator.boundingBox().then((box) => box.x + box.width);
    const edge = await rightOf(page.locator(".table"));
    assert.ok((await rightOf(page.getByRole("table"))) > edge + 100);
    assert.ok((await rightOf(link(page, "Delete ada.brook"))) < edge);
  });

  test("pages follow one another, and an empty result offers a way back", async () => {
    const page = await panel.visit("root", "Subscribers");
    const first = await names(page);
    await go(link(page, "Next"));
    assert.equal(new Set([...first, ...(await names(page))]).size, 100);
    await go(link(page, "Previous"));
    assert.deepEqual(await names(page), first);

    await field(page, SEARCH).fill("nobody at all");
    await go(button(page, "Filter"));
    await go(link(page, "Clear the filters"));
    assert.deepEqual(await names(page), first);
  });

  if (!panel.script) return;

  test("a filter waits for its button once rows are ticked", async () => {
    const page = await panel.visit("root", "Subscribers");
    await page.clock.install();
    await page.evaluate(() => (window.fetch = () => console.error("the list was fetched again")));
    await field(page, "Tick ada.brook").check();
    await field(page, SEARCH).fill("bruno");
    await page.clock.runFor(5000);
    assert.ok(await field(page, "Tick ada.brook").isChecked());
  });

  test("after the session ends, a filter takes the whole window to login", async () => {
    const page = await panel.visit("root", "Users");
    await page.context().clearCookies();
    await field(page, SEARCH).fill("nadia");
    await see(heading(page, "Sign in"));
    assert.equal(await sidebar(page).count(), 0);
  });

  test("on a phone, a row shows its state and actions without scrolling sideways", async () => {
    const page = await panel.signIn("alder", { viewport: { width: 375, height: 812 } });
    await page.goto("/subscribers");
    const ada = row(page, "ada.brook");
    for (const part of [ada.getByText("Active"), link(ada, "Renew ada.brook")]) {
      const { x, width } = await part.boundingBox();
      assert.ok(x + width <= 375, `${part} ends at ${x + width} px`);
    }
  });
});
