// Refreshes a list as the user changes its filters. The URL changes too, so that a reload,
// a bookmark and the Filter button all give the same page.

const TYPING_PAUSE_MS = 300;
const FILTERS = "main form.filters";

/** @type {AbortController | undefined} */
let running;
/** @type {number | undefined} */
let timer;
/** True once another form on the page has unsaved input, which a refresh would discard. */
let hasUnsavedInput = document.querySelector("main form .problems") !== null;

/**
 * Replaces everything in `main` except the filter form, so that the form keeps its focus, caret and text.
 * @param {Element} kept
 * @param {Element} twin The element that matches `kept` in the new page.
 */
function replaceAround(kept, twin) {
  const [parent, newParent] = [kept.parentElement, twin.parentElement];
  if (!parent || !newParent || kept.matches("main")) return;
  const siblings = [...newParent.children];
  const place = siblings.indexOf(twin);
  for (const child of [...parent.children]) if (child !== kept) child.remove();
  kept.before(...siblings.slice(0, place));
  kept.after(...siblings.slice(place + 1));
  replaceAround(parent, newParent);
}

/** @param {HTMLFormElement} form */
async function refresh(form) {
  const url = new URL(form.action);
  for (const [name, value] of new FormData(form)) if (value) url.searchParams.append(name, String(value));
  const { signal } = (running = new AbortController());
  const response = await fetch(url, { signal });
  // A redirect means that the session has ended, so load the URL normally to reach the sign-in page.
  if (response.redirected) return location.assign(url);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const twin = page.querySelectorAll(FILTERS)[[...document.querySelectorAll(FILTERS)].indexOf(form)];
  // Ignore an error, which a half-typed value can cause; pressing Filter will show it.
  if (!response.ok || !twin || hasUnsavedInput) return;

  replaceAround(form, twin);
  history.replaceState(null, "", url);
  document.dispatchEvent(new Event("filtered"));
  const summary = document.querySelector("main .empty, main .pager span")?.textContent;
  document.getElementById("announcer")?.replaceChildren(summary ?? "");
}

function cancel() {
  clearTimeout(timer);
  running?.abort();
}

document.addEventListener("input", ({ target }) => {
  const form = target instanceof Element ? target.closest("main form") : null;
  if (!(form instanceof HTMLFormElement)) return;
  cancel();
  hasUnsavedInput ||= !form.matches(FILTERS);
  if (hasUnsavedInput) return;
  const pause = target instanceof HTMLSelectElement ? 0 : TYPING_PAUSE_MS;
  // If the panel cannot be reached, the list stays as it is.
  timer = setTimeout(() => refresh(form).catch(() => {}), pause);
});

document.addEventListener("submit", cancel);
