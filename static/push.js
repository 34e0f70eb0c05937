// Subscribes this browser to push messages, and sends the subscription as an ordinary form.

/**
 * The worker controls no page, so `navigator.serviceWorker.ready` would never settle.
 * @param {string} url
 */
async function activeWorker(url) {
  const registration = await navigator.serviceWorker.register(url);
  const worker = registration.installing ?? registration.waiting;
  while (worker && !registration.active) {
    if (worker.state === "redundant") throw new Error("The service worker did not start.");
    await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
  }
  return registration;
}

/** @param {HTMLFormElement} form */
async function subscribe(form) {
  if ((await Notification.requestPermission()) !== "granted") {
    throw new Error("Allow notifications for this site in the browser's settings.");
  }
  const { pushManager } = await activeWorker(form.dataset.worker ?? "");
  const subscription = await pushManager.subscribe({
    userVisibleOnly: true,
    applicationServerKey: form.dataset.key ?? null,
  });
  const { endpoint, keys } = subscription.toJSON();
  for (const [name, value] of Object.entries({ endpoint, ...keys })) {
    const field = form.elements.namedItem(name);
    if (field instanceof HTMLInputElement) field.value = value ?? "";
  }
  form.submit();
}

function offerPush() {
  const form = document.getElementById("push");
  const status = document.getElementById("push-status");
  const isSupported = "serviceWorker" in navigator && "PushManager" in window;
  if (!(form instanceof HTMLFormElement && status && isSupported)) return;
  form.hidden = false;
  status.textContent = "Shown by your browser, even while the panel is closed.";
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    subscribe(form).catch((error) => {
      status.textContent = `This browser could not subscribe. ${error.message}`;
    });
  });
}

offerPush();
