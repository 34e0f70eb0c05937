"""An admin and a reseller each import 100,000 new subscribers through the page, and the admin then
changes all of hers, while someone else loads `/users` and asks for a decision ten times a second."""

import argparse
import contextlib
import csv
import datetime
import importlib
import io
import itertools
import json
import re
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import isp
from harness import Browser, Install, Server, exchange

ROWS = 100_000
PATH = "/subscribers/import"
QUESTION = {
    "subject": {"type": "user", "id": "tiny"},
    "action": {"name": "subscribers.renew"},
    "resource": {"type": "panel", "id": "1"},
}


def spreadsheet(viewer: str, seed: int) -> str:
    """A reseller may not set `paid_until`, so its file lacks that last column."""
    places = itertools.product(range(isp.FAMILIES), range(isp.SUBS + 1))
    own = itertools.cycle([isp.reseller(*it) for it in places if isp.sees(viewer, *it)])
    width = len(isp.COLUMNS) - (viewer != "ann")
    people = itertools.islice(isp.people(seed), ROWS)
    return isp.spreadsheet(
        [[*it[:4], next(own), *it[5:width]] for it in people], isp.COLUMNS[:width]
    )


def revised(text: str) -> str:
    """Everyone has a new address, and has paid for 30 days more."""
    rows = list(csv.reader(text.splitlines()[1:]))
    for row in rows:
        row[2] = row[2].replace("example.com", "example.org")
        row[6] = str(datetime.date.fromisoformat(row[6]) + datetime.timedelta(days=30))
    return isp.spreadsheet(rows)


def workbook(text: str) -> bytes:
    """The same rows as an .xlsx file, with every cell as text."""
    book, file = importlib.import_module("openpyxl").Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in csv.reader(text.splitlines()):
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def upload(browser: Browser, content: bytes, name: str) -> dict[str, str]:
    """Returns the fields of the preview's form."""
    part = '--edge\r\nContent-Disposition: form-data; name="{}"{}\r\n\r\n{}\r\n'
    head = part.format("csrf", "", browser.csrf) + part.format("file", f'; filename="{name}"', "")
    body = head.encode().removesuffix(b"\r\n") + content + b"\r\n--edge--\r\n"
    kind = {"Content-Type": "multipart/form-data; boundary=edge"}
    page = browser.send_body(PATH, body, kind)
    return dict(re.findall(r'name="(upload|digest)" value="([^"]+)"', page))


@contextlib.contextmanager
def asking(server: Server, token: str) -> Iterator[list[tuple[float, float]]]:
    """Collects the milliseconds of each page and decision."""
    browser, done = Browser(server, "tiny"), threading.Event()
    headers = {"Content-Type": "application/json", "Authorization": f"Bearer {token}"}
    times: list[tuple[float, float]] = []

    def ask() -> None:
        while not done.wait(0.1):
            page, start = browser.time([("/users", None)])[0][0], time.perf_counter()
            path = "/access/v1/evaluation"
            answer = exchange(browser.connection, "POST", path, json.dumps(QUESTION), headers)[1]
            times.append((page, (time.perf_counter() - start) * 1000))
            if not json.loads(answer)["decision"]:
                raise RuntimeError("a wrong decision")

    with ThreadPoolExecutor() as pool:
        asker = pool.submit(ask)
        try:
            yield times
        finally:
            done.set()
        asker.result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--portreeve", default="target/release/portreeve")
    parser.add_argument("--postgres", help="the URL of an empty database on this machine")
    parser.add_argument("--xlsx", action="store_true", help="sends workbooks; needs openpyxl")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        install = Install(options.portreeve, options.postgres or f"{folder}/bench.db", Path(folder))
        isp.found(install)
        token = install.run("token", "create", "owner", "--name", "bench")
        first = spreadsheet("ann", 1)
        files = [("ann", "added", first), ("acme", "added", spreadsheet("acme", 2))]
        files.append(("ann", "changed", revised(first)))
        print("| Who | Preview | Import | Slowest page | Slowest decision | Peak memory |")
        print("|---" * 6 + "|")
        for viewer, effect, text in files:
            content, name = (workbook(text), "a.xlsx") if options.xlsx else (text.encode(), "a.csv")
            # A new server each time, so that no import waits for the chain's time budget to refill.
            with install.serving() as server:
                browser = Browser(server, viewer)
                browser.send(PATH)
                with asking(server, token) as times:
                    start = time.perf_counter()
                    fields, previewed = upload(browser, content, name), time.perf_counter()
                    outcome, end = browser.send(f"{PATH}/confirm", fields), time.perf_counter()
                if f"{ROWS} {effect}" not in outcome.replace(",", ""):
                    raise RuntimeError(f"not imported: {outcome[-500:]}")
                page, decision = (max(column) for column in zip(*times, strict=True))
                print(
                    f"| {isp.VIEWERS[viewer]}, {effect} | {previewed - start:.1f} s"
                    f" | {end - previewed:.1f} s"
                    f" | {page:.0f} ms | {decision:.0f} ms | {server.peak_mebibytes():.0f} MiB |"
                )
                isp.settle(install)


if __name__ == "__main__":
    main()
