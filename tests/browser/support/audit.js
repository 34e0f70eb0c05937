import axe from "axe-core";

const WCAG_22_AA = { type: "tag", values: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"] };
// Only these depend on the width.
const LAYOUT_RULES = { type: "rule", values: ["target-size", "scrollable-region-focusable"] };

async function violations(page, view, runOnly) {
  const found = await page.evaluate(async (rules) => {
    const results = await window.axe.run({ runOnly: rules, resultTypes: ["violations"], preload: false });
    return results.violations.map(
      ({ id, nodes }) => `${id} (${nodes.length}) at ${nodes[0].html}: ${nodes[0].failureSummary}`,
    );
  }, runOnly);
  return found.map((violation) => `${view}: ${violation}`);
}

/** What is wrong with the page as it stands: in light, in dark, and at 375 px. */
export async function audit(page) {
  const wide = page.viewportSize();
  await page.evaluate(axe.source);
  const faults = await violations(page, "light", WCAG_22_AA);

  await page.emulateMedia({ colorScheme: "dark" });
  faults.push(...(await violations(page, "dark", WCAG_22_AA)));
  await page.emulateMedia({ colorScheme: "light" });

  await page.setViewportSize({ width: 375, height: 812 });
  faults.push(...(await violations(page, "375 px", LAYOUT_RULES)));
  const excess = await page.locator("html").evaluate((it) => it.scrollWidth - it.clientWidth);
  if (excess > 0) faults.push(`375 px: the page scrolls sideways by ${excess} px`);
  const clipped = await page
    .locator(".table")
    .evaluateAll((all) => all.filter((it) => it.scrollWidth > it.clientWidth).length);
  if (clipped > 0) faults.push("375 px: a table scrolls sideways");
  await page.setViewportSize(wide);
  return faults;
}
