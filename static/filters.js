// Lists follow their filters as one types or chooses. The address changes too, so that a reload,
// a bookmark and the Filter button all give the same page.

const TYPING_PAUSE_MS = 300;
const FILTERS = "main form.filters";

/** @type {AbortController | undefined} */
let running;
/** @type {number | undefined} */
let timer;
/** What was typed or ticked below the filters is never thrown away unasked. */
let hasUnsavedInput = document.querySelector("main form .problems") !== null;

/**
 * Replaces all of `main` but the form, which keeps its focus, its caret and what is typed meanwhile.
 * @param {Element} kept
 * @param {Element} twin Its counterpart in the new page.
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
  // The session has ended, and the whole window goes to the login.
  if (response.redirected) return location.assign(url);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const twin = page.querySelectorAll(FILTERS)[[...document.querySelectorAll(FILTERS)].indexOf(form)];
  // A half-typed value may be refused. The button is still there to say why.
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
