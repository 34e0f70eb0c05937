// Optional extras for pages that also work without JavaScript: dialogs, self-closing menus and a few buttons.
"use strict";

// This is null on pages without the sidebar, such as the sign-in page.
const dialog = document.querySelector("dialog");
const finder = document.getElementById("finder");

/**
 * Shows the controls that are useless without JavaScript.
 * @param {ParentNode} root
 */
function enhance(root) {
  for (const control of root.querySelectorAll("[data-reveal], [data-print], [data-select-all], [data-shortcut]")) {
    control.removeAttribute("hidden");
  }
  // Browsers offer the clipboard only over https and on localhost.
  if (navigator.clipboard) root.querySelector("[data-copy]")?.removeAttribute("hidden");
}

/** @param {Element} button */
function togglePassword(button) {
  const input = button.parentElement?.querySelector("input");
  if (!input) return;
  const wasHidden = input.type === "password";
  input.type = wasHidden ? "text" : "password";
  button.textContent = wasHidden ? "Hide" : "Show";
}

/** @param {HTMLInputElement} leader */
function tickAll(leader) {
  for (const box of leader.form?.querySelectorAll("input") ?? []) {
    if (box.name === "id") box.checked = leader.checked;
  }
}

/** @param {Element} button */
async function copySecret(button) {
  const secret = button.closest("section")?.querySelector(".secret");
  if (!(secret instanceof HTMLElement)) return;
  await navigator.clipboard.writeText(secret.innerText);
  button.textContent = "Copied";
}

/** @param {Element} category A section of the role editor, whose summary shows how many rows have each state. */
function recount(category) {
  const counted = ["allow", "deny", "inherit"].map(
    (state) => `${category.querySelectorAll(`[value=${state}]:checked`).length} ${state}`,
  );
  category.querySelector("[data-tally]")?.replaceChildren(counted.join(", "));
}

/** @param {Element | null} spared The menu that contains this element stays open. */
function closeMenus(spared) {
  const found = document.getElementById("found");
  if (found && !spared?.closest(".finder")) {
    if (found.contains(document.activeElement)) finder?.focus();
    found.replaceChildren();
  }
  for (const menu of document.querySelectorAll(".menu[open], .narrow-menu[open]")) {
    if (menu.contains(spared)) continue;
    // Focus the menu's button, so that a dialog has a visible element to return the focus to when it closes.
    if (menu.contains(document.activeElement)) menu.querySelector("summary")?.focus();
    menu.removeAttribute("open");
  }
}

function showDialog() {
  closeMenus(null);
  if (!dialog) return;
  dialog.setAttribute("aria-label", dialog.querySelector("h1")?.textContent ?? "Dialog");
  if (!dialog.open) dialog.showModal();
  const controls = "input:not([type=hidden], [disabled]), select, textarea, [data-close]";
  const first = dialog.querySelector("[aria-invalid]") ?? dialog.querySelector(controls);
  if (first instanceof HTMLElement) first.focus();
}

document.addEventListener("click", (event) => {
  if (!(event.target instanceof Element)) return;
  closeMenus(event.target);
  const control = event.target.closest("[data-reveal], [data-print], [data-copy], [data-close], [data-select-all]");
  if (!control) return;
  if (control.matches("[data-copy]")) copySecret(control);
  if (control.matches("[data-reveal]")) togglePassword(control);
  if (control.matches("[data-print]")) window.print();
  if (control.matches("[data-select-all]") && control instanceof HTMLInputElement) tickAll(control);
  if (control.matches("dialog [data-close]")) {
    event.preventDefault();
    dialog?.close();
  }
});

/** @param {number} step Moves the focus through the header's search box and its results. */
function stepThroughFinder(step) {
  const stops = [...document.querySelectorAll("#finder, #found a")];
  const next = stops[stops.findIndex((it) => it === document.activeElement) + step];
  if (next instanceof HTMLElement) next.focus();
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key === "Escape") closeMenus(null);
  if (!(target instanceof Element) || event.ctrlKey || event.metaKey || event.altKey) return;
  if (key === "/" && finder && !target.closest("input, textarea, select, dialog")) {
    event.preventDefault();
    finder.focus();
  }
  if ((key === "ArrowDown" || key === "ArrowUp") && target.closest(".finder")) {
    event.preventDefault();
    stepThroughFinder(key === "ArrowDown" ? 1 : -1);
  }
});

document.addEventListener("change", ({ target }) => {
  const category = target instanceof Element && target.closest(".editor details");
  if (category) recount(category);
});

document.addEventListener("filtered", () => {
  enhance(document);
  Reflect.get(window, "htmx").process(document.body);
});

document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target instanceof Element) enhance(target);
  if (target === dialog) showDialog();
});

document.addEventListener("htmx:sendError", () => {
  const notice = document.createElement("div");
  notice.className = "notice critical";
  notice.textContent = "The panel cannot be reached. Check your connection, and try again.";
  dialog?.close();
  document.getElementById("notices")?.replaceChildren(notice);
});

enhance(document);
