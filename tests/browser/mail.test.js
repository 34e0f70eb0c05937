// Links that reach their owner by mail, through a real SMTP server on loopback.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  complete,
  fill,
  go,
  heading,
  link,
  notice,
  see,
  submitLogin,
  withAndWithoutScript,
} from "./support/browser.js";
import { startPeer } from "./support/peers.js";
import { serveWithRoot } from "./support/server.js";

const [oldPassword, newPassword] = ["the earlier test passphrase", "the later test passphrase"];

withAndWithoutScript(serveWithRoot, (panel) => {
  /** Root points the panel at a new sink. */
  async function startMail(context) {
    const login = { Username: "panel", Password: "the password of the sink" };
    const sink = await startPeer(context, "mail.mjs", login.Username, login.Password);
    const server = { "SMTP server": "127.0.0.1", Port: String(sink.port), Encryption: "none" };
    return {
      sink,
      root: await panel.saveSettings("Email", { ...server, ...login, "Sender's address": "panel@example.com" }),
    };
  }

  function addUser(name) {
    panel.server.run(
      ["user", "create", name, "--type", "support", "--email", `${name}@example.com`, "--password-stdin"],
      oldPassword,
    );
  }

  /** Follows the link of the next mail, chooses a password there, and later signs in with it. */
  async function redeem(sink, name) {
    const { to, text } = await sink.next();
    assert.equal(to, `${name}@example.com`);
    const [url] = text.match(/^http\S+/m);

    const page = await panel.open();
    await page.goto(url);
    await see(page.getByText(name, { exact: true }));
    await fill(page, { Password: newPassword });
    await go(button(page, "Set password and sign in"));
    await go(button(page, "Sign out"));
    assert.equal((await page.request.get(url)).status(), 404, "the link works once");

    await submitLogin(page, name, oldPassword);
    await see(page.getByRole("alert"));
    await submitLogin(page, name, newPassword);
    await see(heading(page, "Dashboard"));
  }

  test("an invitation is mailed, and not shown to its sender", async (context) => {
    const { sink, root } = await startMail(context);
    await root.goto("/users/invite");
    await fill(root, { Username: "noor", Email: "noor@example.com" });
    await go(button(root, "Invite"));
    await see(notice(root, "A link is on its way to noor@example.com."));
    assert.ok(!(await root.content()).includes("/login/link"));
    await redeem(sink, "noor");
  });

  test("a manager has a reset link mailed", async (context) => {
    addUser("omar");
    const { sink } = await startMail(context);
    const root = await panel.rootAtUser("omar");
    await go(link(root, "Sign-in"));
    await complete(panel, link(root, "Make a reset link"), {}, "Make link");
    await redeem(sink, "omar");
  });

  test("a forgotten password is replaced from the sign-in page", async (context) => {
    addUser("pia");
    const { sink } = await startMail(context);
    const page = await panel.open();
    await page.goto("/login");
    await go(page.getByRole("link", { name: "Forgot" }));
    await panel.audit(page);
    await fill(page, { "Username or email": "pia@example.com" });
    await go(button(page, "Send a link"));
    await see(page.getByText("a link is on its way"));
    await redeem(sink, "pia");
  });
});
