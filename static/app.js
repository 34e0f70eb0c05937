// What script adds to pages that work without it: dialogs, the password's Show button, and printing.
"use strict";

const dialog = document.getElementById("dialog");

function enhance(root) {
  for (const control of root.querySelectorAll("[data-reveal], [data-print], [data-select-all]")) {
    control.hidden = false;
  }
}

function togglePassword(button) {
  const input = document.getElementById(button.getAttribute("aria-controls"));
  const wasHidden = input.type === "password";
  input.type = wasHidden ? "text" : "password";
  button.textContent = wasHidden ? "Hide" : "Show";
}

function showDialog() {
  dialog.setAttribute("aria-label", dialog.querySelector("h1")?.textContent ?? "Dialog");
  if (!dialog.open) dialog.showModal();
  const first = "input:not([type=hidden], [disabled]), select, textarea, [data-close]";
  (dialog.querySelector("[aria-invalid]") ?? dialog.querySelector(first))?.focus();
}

document.addEventListener("click", (event) => {
  const control = event.target.closest("[data-reveal], [data-print], [data-close], [data-select-all]");
  if (!control) return;
  if (control.matches("[data-reveal]")) togglePassword(control);
  if (control.matches("[data-print]")) window.print();
  if (control.matches("[data-select-all]")) {
    for (const box of control.form.querySelectorAll("input[name=id]")) box.checked = control.checked;
  }
  if (control.matches("dialog [data-close]")) {
    event.preventDefault();
    dialog.close();
  }
});

document.addEventListener("htmx:afterSwap", (event) => {
  enhance(event.target);
  if (event.target === dialog) showDialog();
});

document.addEventListener("htmx:sendError", () => {
  const notice = document.createElement("div");
  notice.className = "notice critical";
  notice.textContent = "The panel cannot be reached. Check your connection, and try again.";
  dialog.close();
  document.getElementById("notices").replaceChildren(notice);
});

enhance(document);
