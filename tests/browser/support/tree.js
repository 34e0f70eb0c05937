import { button, field } from "./browser.js";

/** The row of the permission with this code. */
export const node = (page, code) => page.locator(".node").filter({ has: page.getByText(code, { exact: true }) });

/** In the role editor: searches for the permission, and returns its row. */
export async function openInEditor(page, code) {
  await field(page, "Search permissions").fill(code);
  await page.keyboard.press("Enter");
  const row = page.locator("details[open] fieldset", { has: page.getByText(code, { exact: true }) });
  await row.waitFor();
  await page.waitForLoadState("networkidle");
  return row;
}

export const isSet = (page, code, state) => button(node(page, code), state).and(page.locator("[aria-pressed=true]"));

export const category = (page, name) =>
  page
    .getByRole("navigation", { name: "Categories" })
    .getByRole("link", { name: new RegExp(`^${name} \\w+$`) })
    .first();

export async function statistic(page, name) {
  const entry = page.locator("#statistics div").filter({ has: page.getByText(name, { exact: true }) });
  return Number(await entry.locator("dd").textContent());
}
