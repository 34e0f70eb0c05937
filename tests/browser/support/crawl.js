import { routePatterns } from "./server.js";

/** The route that a path belongs to: `/users/new` rather than `/users/{id}`. */
function routeOf(patterns, path) {
  const matches = (pattern) => new RegExp(`^${pattern.replace(/\{\w+\}/g, "[^/]+")}$`).test(path);
  return patterns.includes(path) ? path : (patterns.find(matches) ?? path);
}

/** Follows links from the front page, and yields with `page` on one page of each route. */
export async function* crawl(page) {
  const patterns = routePatterns();
  // A Map's iterator also visits what is added along the way.
  const found = new Map([["/", "/"]]);
  for (const [route, url] of found) {
    // A link may lead to a file, such as an export, which a window cannot show.
    const probe = await page.request.get(url, { maxRedirects: 0 });
    if (probe.ok() && !probe.headers()["content-type"]?.startsWith("text/html")) continue;

    const response = await page.goto(url);
    const links = await page.locator("a[href^='/']").evaluateAll((all) => all.map((it) => it.href));
    for (const href of links) {
      const next = routeOf(patterns, new URL(href).pathname);
      if (!found.has(next)) found.set(next, href);
    }
    yield { route, status: response.status() };
  }
}
