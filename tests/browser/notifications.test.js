// Where one's own messages go. No push service can be reached, so a loopback server stands in for it.
import assert from "node:assert/strict";
import { createECDH, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import {
  button,
  complete,
  go,
  heading,
  link,
  notice,
  openAccount,
  openForm,
  see,
  withAndWithoutScript,
} from "./support/browser.js";
import { serveWithRoot } from "./support/server.js";

/** It takes every message, and stops with the test. */
async function startPushService(context) {
  const service = createServer((_, response) => response.writeHead(201).end());
  await once(service.listen(0, "127.0.0.1"), "listening");
  context.after(() => service.close());
  return service;
}

/** Runs in the page. The endpoint ends in the key that the page asked with. */
function replaceSubscribe({ origin, keys }) {
  window.PushManager.prototype.subscribe = async ({ applicationServerKey }) => ({
    toJSON: () => ({ endpoint: `${origin}/${applicationServerKey}`, keys }),
  });
}

withAndWithoutScript(serveWithRoot, (panel) => {
  async function openChannels(options) {
    const page = await panel.signIn("root", options);
    await openAccount(page);
    await go(link(page, "Choose channels"));
    return page;
  }

  async function removeAfterQuestion(page, label, submit) {
    const question = await openForm(panel, link(page, `Remove ${label}`));
    await see(heading(question, `Remove ${label}?`));
    await panel.audit(page);
    await go(button(question, submit));
    await see(notice(page, "Nothing more is sent there."));
    assert.equal(await page.getByText(label).count(), 0);
  }

  test("an Apprise target is added, kept when its removal is cancelled, and removed", async () => {
    const page = await openChannels();
    await complete(panel, link(page, "Add a target"), { URL: "ntfy://a-secret-topic" }, "Add target");
    const label = await page.getByText("ntfy://").innerText();
    assert.ok(!(await page.content()).includes("a-secret-topic"));

    const cancel = link(await openForm(panel, link(page, `Remove ${label}`)), "Cancel");
    await (panel.script ? cancel.click() : go(cancel));
    await page.reload();
    await removeAfterQuestion(page, label, "Remove target");
  });

  if (!panel.script) {
    test("push says what it needs, and offers no button", async () => {
      const page = await openChannels();
      await see(page.getByText("Subscribing needs JavaScript"));
      assert.equal(await button(page, "Subscribe this browser").count(), 0);
    });
    return;
  }

  test("a browser subscribes, is sent a message signed with the key that it was given, and is removed", async (context) => {
    const service = await startPushService(context);
    panel.server.run(["settings", "set", "notifications.push_ranges", "127.0.0.1"]);
    const page = await openChannels({ permissions: ["notifications"] });
    const keys = {
      p256dh: createECDH("prime256v1").generateKeys("base64url"),
      auth: randomBytes(16).toString("base64url"),
    };
    await page.evaluate(replaceSubscribe, { origin: `http://127.0.0.1:${service.address().port}`, keys });
    await go(button(page, "Subscribe this browser"));
    await see(notice(page, "This browser now gets your push messages."));
    const workers = await page.evaluate(async () =>
      (await window.navigator.serviceWorker.getRegistrations()).map((it) => it.active.scriptURL),
    );
    assert.deepEqual(workers, [`${panel.server.url}/static/push/push-worker.js`]);
    await panel.audit(page);

    const [[{ url, headers }]] = await Promise.all([once(service, "request"), go(button(page, "Send me a test"))]);
    assert.equal(headers["content-encoding"], "aes128gcm");
    assert.equal(headers.authorization.split(", k=")[1], url.slice(1));

    await removeAfterQuestion(page, await page.getByText("127.0.0.1 (").innerText(), "Remove browser");
  });

  test("a browser that may not notify says how to allow it", async () => {
    const page = await openChannels({ permissions: [] });
    await button(page, "Subscribe this browser").click();
    await see(page.getByText("Allow notifications for this site"));
  });
});
