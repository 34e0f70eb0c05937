import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { button, field, go, heading, link, notice, row, see, withAndWithoutScript } from "./support/browser.js";
import { serveDemo } from "./support/server.js";

withAndWithoutScript(serveDemo, (panel) => {
  const atSubscribers = (username) => panel.visit(username, "Subscribers");

  async function preview(page, content) {
    await field(page, "File").setInputFiles({ name: "list.csv", mimeType: "text/csv", buffer: Buffer.from(content) });
    await go(button(page, "Preview"));
  }

  test("a file is mended, its dates are asked about, and it is imported", async () => {
    const page = await atSubscribers("root");
    const file = (email, day) => `Username;Email;Reseller;Paid until\r\naaa.new;${email};Alder Broadband;${day}\r\n`;
    await go(link(page, "Import"));
    await preview(page, file("nowhere", ""));
    await see(row(page, "is not an email address"));
    await panel.audit(page);
    assert.equal(await button(page, "Confirm and import").count(), 0);

    await go(link(page, "Choose another file"));
    await preview(page, file("new@example.com", "01/02/2031"));
    await see(heading(page, "Which comes first"));
    await panel.audit(page);
    await field(page, "1 February 2031 (day-first)").check();
    await go(button(page, "Preview"));
    await see(row(page, "2031-02-01"));
    await panel.audit(page);
    await go(button(page, "Confirm and import"));
    await see(notice(page, "1 added, 0 changed"));
    await see(row(page, "aaa.new"));
  });

  test("another panel's export is mapped, and its customers are found as people type", async () => {
    const page = await atSubscribers("root");
    const file = "User;Vorname;Nachname;Handy;Tarif;Line status;Passwort\naab.new;José;López;+1 202 555 0143;10M;0;x\n";
    await go(link(page, "Import"));
    await preview(page, file);
    await see(row(page, "looks like a status"));
    await panel.audit(page);
    await field(page, "Import “Line status” as").selectOption("active");
    await field(page, "Import “10M” as").selectOption("create");
    await field(page, "Price in USD, if new").fill("15");
    await field(page, "Reseller").selectOption("Alder Broadband");
    await go(button(page, "Update preview").first());
    await field(page, "Import “Passwort” as").selectOption("network_password");
    await go(button(page, "Confirm and import"));
    await see(page.getByText("Your choices have changed"));
    await panel.audit(page);
    await go(button(page, "Confirm and import"));
    await see(notice(page, "1 added, 0 changed"));
    await page.goto(new URL("/subscribers?q=lopez+2025550143", page.url()).href);
    await see(row(page, "aab.new").filter({ hasText: "Inactive" }));
  });

  test("an export is downloaded, and imports with no change", async () => {
    const page = await atSubscribers("alder");
    const [download] = await Promise.all([page.waitForEvent("download"), link(page, "Export").click()]);
    assert.match(download.suggestedFilename(), /^subscribers-[\d-]+\.csv$/);
    const content = await readFile(await download.path(), "utf8");
    assert.match(content, /ada\.brook/);
    await go(link(page, "Import"));
    await preview(page, content);
    await see(page.getByText("There is nothing to import"));
  });

  test("a long import reports its progress, and then only how it ended", async () => {
    const page = await atSubscribers("alder");
    page.setDefaultTimeout(120_000);
    await go(link(page, "Import"));
    await preview(page, ["username", ...Array.from({ length: 4100 }, (_, index) => `zz-${index}`)].join("\n"));
    await go(button(page, "Confirm and import"));
    await see(page.getByText("4100 added, 0 changed"));
    assert.equal(await page.locator("progress").count(), 2);
    assert.equal(await page.locator("progress:visible").count(), 0);
    await panel.audit(page);
    await go(link(page, "Go to the subscribers"));
    await see(heading(page, "Subscribers"));
  });

  test("a file's encoding is chosen, and its names arrive unchanged", async () => {
    const page = await atSubscribers("alder");
    // These are the bytes of "Ayşe Yılmaz" in Windows-1254.
    const file = Buffer.from("username,name\naac.new,Ay\xfee Y\xfdlmaz\n", "latin1");
    await go(link(page, "Import"));
    await preview(page, file);
    await page.getByLabel("Turkish, windows-1254").check();
    await go(button(page, "Update preview").first());
    await go(button(page, "Confirm and import"));
    await see(row(page, "aac.new").getByText("Ayşe Yılmaz"));
  });
});
