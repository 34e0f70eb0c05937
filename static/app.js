// What script adds to pages that work without it: dialogs, the password's Show button, and printing.
"use strict";

// Pages outside the shell, such as the one for signing in, have none.
const dialog = document.querySelector("dialog");

/**
 * Shows the controls that are useless without script.
 * @param {ParentNode} root
 */
function enhance(root) {
  for (const control of root.querySelectorAll("[data-reveal], [data-print], [data-select-all]")) {
    control.removeAttribute("hidden");
  }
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

function showDialog() {
  if (!dialog) return;
  dialog.setAttribute("aria-label", dialog.querySelector("h1")?.textContent ?? "Dialog");
  if (!dialog.open) dialog.showModal();
  const controls = "input:not([type=hidden], [disabled]), select, textarea, [data-close]";
  const first = dialog.querySelector("[aria-invalid]") ?? dialog.querySelector(controls);
  if (first instanceof HTMLElement) first.focus();
}

document.addEventListener("click", (event) => {
  if (!(event.target instanceof Element)) return;
  const control = event.target.closest("[data-reveal], [data-print], [data-close], [data-select-all]");
  if (!control) return;
  if (control.matches("[data-reveal]")) togglePassword(control);
  if (control.matches("[data-print]")) window.print();
  if (control.matches("[data-select-all]") && control instanceof HTMLInputElement) tickAll(control);
  if (control.matches("dialog [data-close]")) {
    event.preventDefault();
    dialog?.close();
  }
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
