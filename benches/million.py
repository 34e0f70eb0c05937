"""Every list, the dashboard and a toggle, at 1,000,000 subscribers and 5,000,000 rows of history."""

import argparse
import datetime
import html
import re
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode

import isp
from harness import Browser, Install, exchange

Request = tuple[str, dict[str, str] | None]
PORTAL = "portal.view"
ADMINS_ONLY = ("/audit", "/sources", "/catalog", "/banners", "/deliveries", "History")


def reads(browser: Browser, is_admin: bool) -> dict[str, list[str]]:
    def with_each(path: str, name: str, values: list[str]) -> list[str]:
        return [f"{path}?{urlencode({name: value})}" for value in values]

    month = datetime.date.today() - datetime.timedelta(days=200)
    period = urlencode({"from": month, "to": month + datetime.timedelta(days=30)})
    orders = [way + it for it in ("full_name", "email", "type", "last_login") for way in ("", "-")]
    standings = ["active", "expiring", "expired", "inactive"]
    plain = ["/", "/users", "/subscribers", "/resellers", "/services", "/transactions", "/sessions"]
    plain += ["/permissions", "/inbox", "/audit", "/sources", "/catalog", "/banners", "/deliveries"]
    own_page = re.findall(r'href="(/users/\d+)"', browser.send("/users?type=admin&q=ann"))
    work = {path: [path] for path in plain} | {
        "/users, a search": with_each("/users", "q", isp.searches(10_000)),
        "/users, other orders": with_each("/users", "sort", [*orders, "-name"]),
        "/users, filters": with_each("/users", "type", ["staff", "reseller", "subscriber"])
        + with_each("/users", "role", ["support", "subscriber"])
        + with_each("/users", "status", ["active", "inactive"]),
        "/users, far on": with_each("/users", "after", ["m", "t", "z"]),
        "/subscribers, filters and orders": with_each("/subscribers", "status", standings)
        + with_each("/subscribers", "sort", ["paid_until", "-paid_until"]),
        "/transactions, filters": with_each(
            "/transactions", "type", ["funds", "payment", "transfer"]
        )
        + [f"/transactions?{period}"],
        "/audit, filters": with_each("/audit", "action", ["refuse", "delete"])
        + [f"/audit?{period}"],
        "History of the admin": [f"{path}/history" for path in own_page],
    }
    if not is_admin:
        return {label: paths for label, paths in work.items() if not label.startswith(ADMINS_ONLY)}
    who_can = re.findall(r'href="(/catalog/permissions/\d+)"', browser.send(f"/catalog?q={PORTAL}"))
    return work | {f"Who has {PORTAL}": who_can[:1]}


def toggles(browser: Browser, role: str, code: str) -> list[Request]:
    tree = browser.send(f"/settings/permissions?{urlencode({'role': role, 'q': code})}")
    toggle = html.unescape(re.findall(r'hx-post="([^"]+/states/[^"]+)"', tree)[0])
    return [(toggle, {"state": state}) for state in ("deny", "allow")]


def whole_readings(owner: Browser) -> dict[str, tuple[Browser, list[Request]]]:
    """What reads every row that it concerns."""
    return {
        "Root's toggle of the role subscriber": (owner, toggles(owner, "subscriber", PORTAL)),
    }


def queries(owner: Browser, browser: Browser, request: Request) -> int:
    """The least of three tries, since the server's own jobs send some too."""

    def sent() -> int:
        return int(
            re.findall(r"^portreeve_database_queries (\d+)", owner.send("/metrics"), re.MULTILINE)[
                0
            ]
        )

    counts = []
    for _ in range(3):
        first, second = sent(), sent()
        browser.time([request])
        counts.append((sent() - second, second - first))
    return min(it[0] for it in counts) - min(it[1] for it in counts)


def measure(install: Install, times: int) -> None:
    start = time.perf_counter()
    with install.serving() as server:
        exchange(server.connect(), "GET", "/healthz", None, {})
        print(f"Started in {time.perf_counter() - start:.2f} s\n")
        owner = Browser(server, "owner")
        cells: dict[str, dict[str, str]] = {}
        for viewer in isp.VIEWERS:
            browser = Browser(server, viewer)
            work: dict[str, list[Request]] = {
                label: [(path, None) for path in paths]
                for label, paths in reads(browser, viewer == "ann").items()
            }
            work["A toggle"] = toggles(browser, f"{viewer} desk", "services.view")
            for label, requests in work.items():
                # Once untimed: a database that has just been loaded is not in the system's cache.
                browser.time(requests)
                took = sorted(browser.time((requests * times)[:times])[0])
                median, p99 = took[times // 2], took[times * 99 // 100 - 1]
                count = queries(owner, browser, requests[0])
                cells.setdefault(label, {})[viewer] = f"{median:.0f}, {p99:.0f} ({count})"
        print(f"| Median, p99 in ms (queries) | {' | '.join(isp.VIEWERS.values())} |")
        print("|---" * (len(isp.VIEWERS) + 1) + "|")
        for label, row in cells.items():
            print(f"| {label} | {' | '.join(row.get(it, '') for it in isp.VIEWERS)} |")
        print(f"\nPeak memory: {server.peak_mebibytes():.0f} MiB\n")
        for label, (browser, requests) in whole_readings(owner).items():
            seconds = min(browser.time((requests * 2)[:2])[0]) / 1000
            print(f"{label}: {seconds:.1f} s, and a peak of {server.peak_mebibytes():.0f} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--portreeve", default="target/release/portreeve")
    parser.add_argument("--postgres", help="the URL of an empty database on this machine")
    parser.add_argument("--subscribers", type=int, default=1_000_000)
    parser.add_argument("--times", type=int, default=200, help="requests for each row")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        install = Install(options.portreeve, options.postgres or f"{folder}/bench.db", Path(folder))
        isp.found(install)
        isp.add_subscribers(install, isp.people(), options.subscribers)
        isp.add_history(install, options.subscribers * 5)
        measure(install, options.times)


if __name__ == "__main__":
    main()
