// Every page that links lead to is accessible, fits a phone, logs no error and asks no other host.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { audit } from "./support/audit.js";
import { button, go, link, more, openForm, see, sidebar, submitLogin, usePanel } from "./support/browser.js";
import { crawl } from "./support/crawl.js";
import { routePatterns, serveDemo } from "./support/server.js";
import { category, node } from "./support/tree.js";

const NOT_A_PAGE =
  /^\/(api|auth|brand|choices|static|healthz|metrics|\.well-known|login\/sso)|\/branches\/|\/(export|example)$/;
/** Pages that are reached only in the middle of a flow. Its test audits them. */
const IN_FLOWS =
  /^\/(login|setup)|\/(tokens\/\{token\}|permissions\/delete|identity|recovery-codes|authenticator\/remove|reset-mfa|unused|\{destination\})/;

describe("the demo", () => {
  const panel = usePanel(serveDemo);
  const audited = new Set();

  // Each route is audited once, and the front page for everyone, as it differs most.
  for (const [username, deepPage] of [
    ["ada.brook", "/portal/receipts/{id}"],
    ["root", "/users/{id}/permissions/new"],
    ["alder", "/subscribers/{id}/renew"],
  ]) {
    test(`every page that ${username} can reach`, async () => {
      const page = await panel.signIn(username);
      const faults = [];
      const reached = [];
      for await (const { route, status } of crawl(page)) {
        reached.push(route);
        if (status !== 200) faults.push(`${page.url()} is linked to, but answers ${status}`);
        if (route !== "/" && audited.has(route)) continue;
        audited.add(route);
        faults.push(...(await audit(page)).map((fault) => `${route}, ${fault}`));
      }
      assert.deepEqual(faults, []);
      assert.ok(reached.includes(deepPage), `the crawl reached only ${reached.join(" ")}`);
    });
  }

  test("a page that is linked to only once WhatsApp is set up", async () => {
    const page = await panel.visit("root", "Resellers");
    const reseller = await link(page, "Alder Broadband").getAttribute("href");
    assert.equal((await page.goto(`${reseller}/whatsapp/test`)).status(), 200);
    assert.deepEqual(await audit(page), []);
    audited.add("/resellers/{id}/whatsapp/test");
  });

  test("the pages that are linked to only after an upgrade, a transfer or a promotion", async () => {
    const page = await panel.visit("root", "Transactions");
    const receipt = await page
      .getByRole("link", { name: /^Receipt/ })
      .first()
      .getAttribute("href");
    const nadia = (await panel.rootAtUser("nadia")).url();
    for (const [route, url] of [
      ["/users/{id}/sign-in/clear", `${nadia}/sign-in/clear`],
      ["/catalog/new-permissions", "/catalog/new-permissions"],
      ["/users/{id}/sources/save", `${nadia}/sources/save?source=harbour`],
      ["/search", "/search?q=al"],
      ["/requests/new", "/requests/new"],
      ["/users/import/invite", "/users/import/invite?first=1&last=999"],
      ["/subscribers/import/invite", "/subscribers/import/invite?first=1&last=999"],
      ["/subscribers/{id}/reset-mac", `${await link(page, "ada.brook").first().getAttribute("href")}/reset-mac`],
      ["/transactions/{id}/write-off", `${receipt}/write-off`],
      ["/subscribers/{id}/write-off", `${await link(page, "ada.brook").first().getAttribute("href")}/write-off`],
    ]) {
      assert.equal((await page.goto(url)).status(), 200);
      assert.deepEqual(await audit(page), []);
      audited.add(route);
    }
  });

  test("the crawl left no page out", () => {
    const missed = routePatterns().filter((it) => !audited.has(it) && !NOT_A_PAGE.test(it) && !IN_FLOWS.test(it));
    assert.deepEqual(missed, []);
  });

  test("the sign-in page, with a refusal on it", async () => {
    const page = await panel.open();
    await page.goto("/login");
    await submitLogin(page, "nobody", "not a password");
    await see(page.getByRole("alert"));
    assert.deepEqual(await audit(page), []);
  });

  test("the page that denies access", async () => {
    const page = await panel.signIn("carlos");
    assert.equal((await page.goto("/permissions")).status(), 403);
    assert.deepEqual(await audit(page), []);
  });

  test("a dialog, with a refusal in it", async () => {
    const page = await panel.signIn("alder");
    await go(link(sidebar(page), "Subscribers"));
    const dialog = await openForm(panel, link(page, "Payment from ada.brook"));
    await dialog.getByLabel("Amount").fill("plenty");
    await button(dialog, "Record payment").click();
    await see(dialog.getByRole("alert"));
    assert.deepEqual(await audit(page), []);
  });

  test("the tree after a toggle, and a review", async () => {
    const page = await panel.signIn("root");
    await page.goto("/settings/permissions?role=NIGHT-DESK");
    await go(category(page, "Subscribers"));
    await button(node(page, "subscribers.delete"), "Deny").click();
    await see(button(page, "Undo"));
    assert.deepEqual(await audit(page), []);

    await go(button(page, "Deny all"));
    await see(button(page, "Confirm and save"));
    assert.deepEqual(await audit(page), []);
  });

  test("a bulk renewal, while impersonating", async () => {
    const page = await panel.signIn("root");
    await go(link(sidebar(page), "Resellers"));
    await go(link(page, "Alder Broadband"));
    await go(button(page, "Impersonate alder"));
    await go(link(sidebar(page), "Subscribers"));
    await page.getByLabel("Tick ada.brook").check();
    await go(button(page, "Renew"));
    assert.deepEqual(await audit(page), []);
  });

  test("an open menu", async () => {
    const page = await panel.rootAtUser("nadia");
    await more(page);
    assert.deepEqual(await audit(page), []);
  });

  test("the menu on a phone", async () => {
    const page = await panel.signIn("root", { viewport: { width: 375, height: 812 } });
    await page.getByText("Menu", { exact: true }).click();
    assert.deepEqual(await audit(page), []);
    await go(link(sidebar(page), "Users"));
    assert.equal(new URL(page.url()).pathname, "/users");
  });
});
