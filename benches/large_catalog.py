"""`apply`, the tree, its search and its toggles, on 14,000 permissions and 2,500 roles."""

import argparse
import html
import random
import re
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlencode

from harness import PASSWORD, Browser, Install

PERMISSIONS, ROLES, GRANTS, LARGEST_ROLE, USERS = 14_000, 2_500, 165_000, 13_500, 1_000


def policy(apps: int) -> dict[str, object]:
    """Pages of nine features, 35 codes to a category, and pairs that differ only in case."""
    draw, permissions = random.Random(1), []
    for number in range(PERMISSIONS):
        page = f"service{number // 35}:Get{number - number % 35 % 10}"
        spelling = "Put" if number % 2 else "put"
        feature = {"code": f"service{number // 35}:{spelling}{number // 2}", "page": page}
        own = feature if number % 35 % 10 else {"code": page}
        permissions.append({**own, "category": f"Service {number // 35}"})
    codes = [permission["code"] for permission in permissions]
    sizes = [0] * ROLES
    for _ in range(GRANTS - LARGEST_ROLE):
        sizes[draw.randrange(100, ROLES)] += 1
    sizes[0] = LARGEST_ROLE
    users = [
        {"username": f"user{n}", "type": "support", "roles": [f"role{n % 10}", f"role{100 + n}"]}
        for n in range(USERS)
    ]
    each = PERMISSIONS // apps
    return {
        "apps": [
            {"id": f"app{n}", "permissions": permissions[n * each : (n + 1) * each]}
            for n in range(apps)
        ],
        "roles": [
            {"name": f"role{n}", "allow": draw.sample(codes, k)} for n, k in enumerate(sizes)
        ],
        "users": [*users, {"username": "owner", "type": "root"}],
    }


def report(
    browser: Browser, label: str, requests: Sequence[tuple[str, dict[str, str] | None]]
) -> None:
    times, largest = browser.time(requests)
    median, slowest = statistics.median(times), max(times)
    print(f"| {label} | {median:.0f} ms | {slowest:.0f} ms | {largest / 1000:.0f} kB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--portreeve", default="target/release/portreeve")
    parser.add_argument("--postgres", help="the URL of an empty database on this machine")
    parser.add_argument("--apps", type=int, choices=[1, 400], default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        database = options.postgres or f"{folder}/bench.db"
        install = Install(options.portreeve, database, Path(folder))
        print(f"apply: {install.apply(policy(options.apps)):.1f} s\n")
        install.run("user", "set-password", "owner", "--password-stdin", stdin=PASSWORD)
        with install.serving() as server:
            browser, tree = Browser(server, "owner"), "/settings/permissions?role=role0"
            page = browser.send(f"{tree}&app=app0")
            toggle = html.unescape(re.findall(r'hx-post="([^"]+/states/[^"]+)"', page)[0])
            print("| Request, 100 times | Median | Slowest | Largest |\n|---|---|---|---|")
            report(browser, "The tree", [(f"{tree}&app=app0", None)] * 100)
            words = ["put", "get1", "service 39", "nothing"]
            report(
                browser, "A search", [(f"{tree}&{urlencode({'q': q})}", None) for q in words] * 25
            )
            report(browser, "A toggle", [(toggle, {"state": it}) for it in ("deny", "allow")] * 50)


if __name__ == "__main__":
    main()
