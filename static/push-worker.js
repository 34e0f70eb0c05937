// The service worker: shows each push message as text, and opens the inbox when it is clicked.
"use strict";

// Cast to `any`, because TypeScript does not know that `self` is a service worker here.
const worker = /** @type {any} */ (self);

worker.addEventListener("push", (/** @type {any} */ event) => {
  const { title, body } = event.data.json();
  event.waitUntil(worker.registration.showNotification(title, { body }));
});

worker.addEventListener("notificationclick", (/** @type {any} */ event) => {
  event.notification.close();
  event.waitUntil(worker.clients.openWindow("/inbox"));
});
