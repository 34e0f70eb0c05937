"""Statements, totals and searches over 5,000,000 ledger rows and as many audit entries."""

import argparse
import datetime
import itertools
import tempfile
from pathlib import Path
from urllib.parse import urlencode

import isp
from harness import Browser, Install

SUBSCRIBERS = 100_000


def requests(browser: Browser) -> dict[str, list[str]]:
    """For the admin. Her first reseller is the largest, with one in 18 of all rows."""

    def with_each(path: str, name: str, values: list[str]) -> list[str]:
        return [f"{path}{urlencode({name: value})}" for value in values]

    today = datetime.date.today()
    months = [f"{today - datetime.timedelta(days=31 * n):%Y-%m}" for n in range(1, 11)]
    largest = browser.send(f"/resellers?{urlencode({'q': isp.reseller(0, 0)})}")
    reseller = largest.split('<th scope="row"')[1].split('href="')[1].split('"')[0]
    names = [row[0] for row in itertools.islice(isp.people(), 0, 2000, 50)]
    absent = [f"nobody{n}" for n in range(10)]
    numbers = [str(n) for n in range(1_234_567, 4_000_000, 300_001)]
    return {
        "The largest reseller's statement": with_each(f"{reseller}/statement?", "month", months),
        "The revenue chart": with_each("/reports?", "month", months),
        "The ledger, searched for a username": with_each("/transactions?", "q", names),
        "The ledger, searched for a number": with_each("/transactions?", "q", numbers),
        "The ledger, searched for a collector": with_each("/transactions?", "q", ["desk1"]),
        "The ledger, searched in vain": with_each("/transactions?", "q", absent),
        "The ledger, filtered by type": with_each("/transactions?", "type", ["payment", "funds"]),
        "The audit trail, searched for a username": with_each("/audit?", "q", names),
        "The audit trail, searched in vain": with_each("/audit?", "q", absent),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--portreeve", default="target/release/portreeve")
    parser.add_argument("--postgres", help="the URL of an empty database on this machine")
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--times", type=int, default=40, help="requests for each row")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        install = Install(options.portreeve, options.postgres or f"{folder}/bench.db", Path(folder))
        isp.found(install)
        isp.add_subscribers(install, isp.people(), SUBSCRIBERS)
        isp.add_history(install, options.rows)
        print("| Request | Median, ms | Slowest, ms |\n|---|---|---|")
        with install.serving() as server:
            browser = Browser(server, "ann")
            for label, paths in requests(browser).items():
                sent: list[tuple[str, dict[str, str] | None]] = [(path, None) for path in paths]
                # Once untimed: a database that has just been loaded is not in the system's cache.
                browser.time(sent)
                took = sorted(browser.time((sent * options.times)[: options.times])[0])
                print(f"| {label} | {took[len(took) // 2]:.0f} | {took[-1]:.0f} |", flush=True)


if __name__ == "__main__":
    main()
