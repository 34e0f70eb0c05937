// The ways in other than a known password: tokens, codes, links and single sign-on.
import assert from "node:assert/strict";
import { test } from "node:test";
import { codeOf } from "./support/authenticator.js";
import {
  button,
  field,
  fill,
  go,
  heading,
  link,
  notice,
  openAccount,
  openForm,
  row,
  see,
  sidebar,
  submitLogin,
  withAndWithoutScript,
} from "./support/browser.js";
import { startPeer } from "./support/peers.js";
import { serveDemo } from "./support/server.js";

const password = "a long test passphrase";
const shownOnce = async (page) => (await page.locator(".secret").innerText()).trim();

withAndWithoutScript(serveDemo, (panel) => {
  test("a session is ended after a question, from the page that listed it", async () => {
    const marina = await panel.signIn("marina");
    const root = await panel.rootAtUser("marina");
    await go(link(root, "Sign-in"));
    const listedAt = root.url();
    const question = await openForm(panel, link(root, "End a session of marina"));
    await see(heading(question, "End a session of marina?"));
    await panel.audit(root);
    await marina.reload();
    await see(heading(marina, "Dashboard"));

    await go(button(question, "End session"));
    await see(notice(root, "The session has ended."));
    assert.equal(root.url(), listedAt);
    await marina.reload();
    await see(button(marina, "Sign in"));

    await openAccount(root);
    await go(button(await openForm(panel, link(root, "End this session")), "End session"));
    await see(button(root, "Sign in"));
  });

  test("a token is shown once, works, and is revoked after a question", async () => {
    const page = await panel.signIn("ines", { permissions: ["clipboard-read", "clipboard-write"] });
    await openAccount(page);
    await go(link(page, "Make a token"));
    await fill(page, {
      Name: "reports",
      "Limit it to a permission": "users.view",
      "Current password": panel.server.password,
    });
    await go(button(page, "Make token"));
    await panel.audit(page);
    const token = await shownOnce(page);
    assert.equal(await button(page, "Copy").isVisible(), panel.script);
    if (panel.script) {
      await button(page, "Copy").click();
      await see(button(page, "Copied"));
      assert.equal(await page.evaluate(() => window.navigator.clipboard.readText()), token);
    }
    const ask = () => fetch(`${panel.server.url}/api/auth/me`, { headers: { authorization: `Bearer ${token}` } });
    assert.deepEqual((await (await ask()).json()).permissions, ["users.view"]);

    await go(link(page, "Continue"));
    assert.ok(!(await page.content()).includes(token));
    await go(link(page, "Change expiry of reports"));
    await panel.audit(page);
    await fill(page, { Until: "2099-01-01", "Current password": panel.server.password });
    await go(button(page, "Save"));
    await see(row(page, "reports").getByText("2099-01-01"));

    const question = await openForm(panel, link(page, "Revoke reports"));
    await panel.audit(page);
    assert.equal((await ask()).status, 200);
    await go(button(question, "Revoke token"));
    assert.equal((await ask()).status, 401);
  });

  test("an authenticator is enrolled, asked for, replaced by a recovery code, and reset by root", async () => {
    const page = await panel.signIn("nadia");
    await openAccount(page);
    await go(link(page, "Set up an authenticator"));
    const key = await shownOnce(page);
    await fill(page, { "The six digits that the app shows": codeOf(key), "Current password": panel.server.password });
    await go(button(page, "Confirm"));
    const [recoveryCode] = (await shownOnce(page)).split(/\s+/);
    for (const path of ["/account/recovery-codes", "/account/authenticator/remove"]) {
      await page.goto(path);
      await panel.audit(page);
    }

    // The enrolment spent its own step's code.
    for (const code of [() => codeOf(key, 1), () => recoveryCode]) {
      const again = await panel.signIn("nadia");
      await again.goto("/users");
      await see(heading(again, "Enter your code"));
      await panel.audit(again);
      await fill(again, { Code: code() });
      await go(button(again, "Continue"));
      await see(heading(again, "Users"));
    }

    const root = await panel.rootAtUser("nadia");
    await go(link(root, "Sign-in"));
    const question = await openForm(panel, link(root, "Reset second factor"));
    await panel.audit(root);
    await go(button(question, "Reset second factor"));
    await see(heading(await panel.signIn("nadia"), "Dashboard"));
  });

  test("an invitation lets its holder choose a password, once", async () => {
    const root = await panel.visit("root", "Users");
    await go(link(root, "Invite"));
    await fill(root, { Username: "noor" });
    await go(button(root, "Invite"));
    const invitation = await shownOnce(root);

    const noor = await panel.open();
    await noor.goto(invitation);
    await panel.audit(noor);
    await fill(noor, { Password: password });
    await go(button(noor, "Set password and sign in"));
    await see(link(sidebar(noor), "Subscribers"));
    assert.equal((await noor.request.get(invitation)).status(), 404);
  });

  test("what a manager requires is asked for before any page", async () => {
    const root = await panel.rootAtUser("carlos");
    await go(link(root, "Sign-in"));
    const form = await openForm(panel, link(root, "Requirements"));
    await field(form, "Must choose a new password").check();
    await field(form, "Must have a second factor").check();
    await go(button(form, "Save"));

    const carlos = await panel.signIn("carlos");
    await panel.audit(carlos);
    await fill(carlos, { "Current password": panel.server.password, "New password": password });
    await go(button(carlos, "Change password"));
    await panel.audit(carlos);
    await fill(carlos, {
      "The six digits that the app shows": codeOf(await shownOnce(carlos)),
      "Current password": password,
    });
    await go(button(carlos, "Confirm"));
    await go(link(carlos, "Continue"));
    await see(heading(carlos, "Dashboard"));
  });

  test("a reset link replaces a forgotten password", async () => {
    const root = await panel.rootAtUser("auditor");
    await go(link(root, "Sign-in"));
    await button(await openForm(panel, link(root, "Make a reset link")), "Make link").click();
    const page = await panel.open();
    await page.goto("/login/forgot");
    await see(page.getByText("This panel sends no mail."));
    await panel.audit(page);

    await page.goto(await shownOnce(root));
    await fill(page, { Password: password });
    await go(button(page, "Set password and sign in"));
    await go(button(page, "Sign out"));
    await submitLogin(page, "auditor", panel.server.password);
    await see(page.getByRole("alert"));
    await submitLogin(page, "auditor", password);
    await see(heading(page, "Dashboard"));
  });

  test("single sign-on is set up, and opens an invited account", async (context) => {
    const secret = "the-client-secret-of-the-panel";
    const { port } = await startPeer(
      context,
      "provider.mjs",
      `${panel.server.url}/login/sso/callback`,
      "panel",
      secret,
    );
    const peer = `http://127.0.0.1:${port}`;
    const root = await panel.saveSettings("Single sign-on", {
      Issuer: peer,
      "Client ID": "panel",
      "Client secret": secret,
    });
    await root.goto("/users/invite");
    await fill(root, { Username: "omar", "Or their SSO subject": "person-7" });
    await go(button(root, "Invite"));
    await openForm(panel, link(root, "SSO identity"));
    await panel.audit(root);

    const omar = await panel.open({ peer });
    await omar.goto("/login");
    await go(link(omar, "Continue with single sign-on"));
    await omar.getByRole("textbox").fill(JSON.stringify({ sub: "person-7" }));
    await go(button(omar, "Sign in"));
    await openAccount(omar);
    await see(omar.getByText(`You are person-7 at ${peer}`));
    await go(link(omar, "Unlink"));
    await panel.audit(omar);
  });
});
