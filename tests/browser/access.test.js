// Roles, sources and apps, and what the people whom they concern then see.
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
import { openInEditor } from "./support/tree.js";

withAndWithoutScript(serveDemo, (panel) => {
  test("a role is copied, changed, compared and deleted", async () => {
    const page = await panel.visit("root", "Roles & permissions");
    await complete(panel, link(page, "Copy NIGHT-DESK"), { Name: "DAY-DESK" }, "Copy role");
    await go(link(page, "Edit"));
    await field(await openInEditor(page, "subscribers.renew"), "Allow").press("ArrowRight");
    await see(
      page.getByRole("group", { name: "Renew subscribers" }).getByRole("radio", { name: "Deny", checked: true }),
    );
    await panel.audit(page);
    await go(button(page, "Save"));
    await see(page.getByRole("region", { name: "Denies" }).getByText("Renew subscribers"));

    await go(link(await more(page), "Compare"));
    await fill(page, { "The other": "NIGHT-DESK" });
    await go(button(page, "Compare"));
    assert.deepEqual(await page.locator("tbody th code").allTextContents(), ["subscribers.renew"]);
    await panel.audit(page);

    await go(link(sidebar(page), "Roles & permissions"));
    await complete(panel, link(page, "Delete DAY-DESK"), {}, "Delete DAY-DESK");
    await see(notice(page, "Deleted DAY-DESK."));
    assert.equal(await row(page, "DAY-DESK").count(), 0);
  });

  test("a role that is held is not deleted, and the refusal names the holder", async () => {
    const page = await panel.visit("root", "Roles & permissions");
    const question = await openForm(panel, link(page, "Delete NIGHT-DESK"));
    await button(question, "Delete NIGHT-DESK").click();
    await see(question.getByRole("alert").getByText("nadia"));
  });

  test("an alert reaches the inbox of who holds its source, and a block hides it", async () => {
    const root = await panel.visit("root", "Sources");
    await complete(panel, link(root, "Add source"), { Name: "quarry" }, "Save source");
    await root.goto("/users?q=nadia");
    await go(link(root, "nadia"));
    await go(link(root.getByRole("main"), "Sources"));
    await go(link(root.getByRole("group", { name: "quarry" }), "Custom"));
    await button(row(root, "alerts.receive"), "Allow").click();
    await see(row(root, "alerts.receive").getByText("allowed"));

    const tab = await root.context().newPage();
    await tab.goto("/account/tokens/new");
    await fill(tab, { Name: "monitor", "Current password": panel.server.password });
    await go(button(tab, "Make token"));
    const token = await tab.locator(".secret").textContent();
    await tab.close();
    const published = await fetch(`${panel.server.url}/api/v1/sources/quarry/alerts`, {
      method: "POST",
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body: JSON.stringify({ title: "Mast is leaning", body: "Two degrees." }),
    });
    assert.equal(published.status, 202);

    const nadia = await panel.visit("nadia", "Inbox");
    await see(row(nadia, "Mast is leaning").getByText("New"));
    await go(button(nadia, "Mark all as read"));
    assert.equal(await nadia.getByText("New", { exact: true }).count(), 0);
    await go(link(nadia, "Choose channels"));
    await field(nadia, "Push for quarry").check();
    await go(button(nadia, "Save choices"));
    assert.ok(await field(nadia, "Push for quarry").isChecked());
    await go(link(sidebar(nadia), "Inbox"));
    await see(row(nadia, "Mast is leaning"));

    await go(link(root, "All sources"));
    await go(button(root.getByRole("group", { name: "quarry" }), "Blocked"));
    await go(button(root, "Confirm and save"));
    await nadia.reload();
    assert.equal(await row(nadia, "Mast is leaning").count(), 0);
  });

  test("the catalog says who holds a permission, and an app is removed after a review", async () => {
    const page = await panel.visit("root", "Catalog");
    await go(link(page, "View users"));
    await see(row(page, "ines").getByText("the role admin has it by default"));

    await page.goto("/catalog/apps");
    await button(await openForm(panel, link(page, "Remove Mesh networks")), "Remove Mesh networks").click();
    await see(page.getByText(/would lose access/));
    await go(button(page, "Confirm and save"));
    await see(button(page, "Add mesh"));
  });

  test("a brand and a banner reach a reseller's accounts", async () => {
    const root = await panel.visit("root", "Resellers");
    await go(link(root, "Alder Broadband"));
    await go(link(await more(root), "Branding"));
    await fill(root, {
      "Primary colour": "#ffd400",
      "Custom domain": "panel.test",
      "Tagline on the sign-in page": "Sunny links.",
    });
    const logo = await root.screenshot({ clip: { x: 0, y: 0, width: 48, height: 48 } });
    await field(root, "Logo").setInputFiles({ name: "logo.png", mimeType: "image/png", buffer: logo });
    await go(button(root, "Save"));
    await go(link(sidebar(root), "Banners"));
    await complete(panel, link(root, "Post banner"), { Message: "Prices change in May." }, "Post banner");

    const ada = await panel.open({ baseURL: panel.server.url.replace("127.0.0.1", "panel.test") });
    await ada.goto("/login");
    await see(ada.getByText("Sunny links."));
    assert.equal(await ada.locator(".brand img").evaluate((it) => it.naturalWidth), 48);
    assert.equal(
      await button(ada, "Sign in").evaluate((it) => window.getComputedStyle(it).backgroundColor),
      "rgb(255, 212, 0)",
    );
    await panel.audit(ada);
    await fill(ada, { Username: "ada.brook", Password: panel.server.password });
    await go(button(ada, "Sign in"));
    await see(heading(ada, "My service"));
    await see(ada.getByText("Prices change in May."));
    await panel.audit(ada);

    await complete(panel, link(row(root, "Prices change"), "Take down"), {}, "Take down");
    await ada.reload();
    assert.equal(await ada.getByText("Prices change in May.").count(), 0);
  });
});
