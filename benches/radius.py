"""Logins through FreeRADIUS, beside its stock SQL set-up, and accounting, at 100,000 subscribers."""

import argparse
import contextlib
import datetime
import itertools
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import isp
import radius_client as client
from harness import Install, Server, exchange

SUBSCRIBERS, ROUNDS, LOGINS_A_ROUND = 100_000, 5, 8000
STOCK = Path("/etc/freeradius/3.0")

Person = list[str]


def password(person: Person) -> str:
    return f"pw-{person[0][-8:]}"


@contextlib.contextmanager
def freeradius(folder: Path, env: Mapping[str, str]) -> Iterator[None]:
    log = folder / "log"
    command = ["freeradius", "-f", "-l", "stdout", "-d", str(folder)]
    with log.open("w") as output:
        process = subprocess.Popen(command, env={**os.environ, **env}, stdout=output)
    try:
        while "Ready to process requests" not in log.read_text():
            if process.poll() is not None:
                raise RuntimeError(log.read_text())
            time.sleep(0.1)
        yield
    finally:
        process.kill()
        process.wait()


@contextlib.contextmanager
def stock_server(folder: Path, postgres: str, people: Sequence[Person]) -> Iterator[int]:
    """Debian's configuration with its `sql` module switched on. Each service is a group."""
    url = f"{postgres}?options=-csearch_path%3Dstock"
    tables = {
        "radcheck (username, attribute, op, value)": [
            [it[0], "Cleartext-Password", ":=", password(it)] for it in people
        ],
        "radusergroup (username, groupname)": [[it[0], it[5]] for it in people],
        "radgroupreply (groupname, attribute, op, value)": [
            [it, "Mikrotik-Rate-Limit", ":=", "5000k/20000k"] for it in isp.SERVICES
        ],
    }
    schema = (STOCK / "mods-config/sql/main/postgresql/schema.sql").read_text()
    script = f"CREATE SCHEMA stock; {schema}\n"
    for table, rows in tables.items():
        script += f"COPY {table} FROM STDIN;\n" + "\n".join(map("\t".join, rows)) + "\n\\.\n"
    isp.run_sql(Install("", url, folder), script + "VACUUM ANALYZE;")

    shutil.copytree(STOCK, folder, symlinks=True)
    main = (folder / "radiusd.conf").read_text()
    main = re.sub(r"(?m)^\s*(user|group) = .*", "", main)
    main = re.sub(r"(?m)^(raddbdir|logdir|run_dir) = .*", rf"\1 = {folder}", main)
    (folder / "radiusd.conf").write_text(main)
    module = (folder / "mods-available/sql").read_text()
    at = urlsplit(postgres)
    parts = {"host": at.hostname, "port": at.port, "user": at.username, "password": at.password}
    connection = " ".join(f"{name}={value}" for name, value in parts.items() if value)
    for name, value in [
        ("dialect", "postgresql"),
        ("driver", "rlm_sql_postgresql"),
        ("radius_db", f"{connection} dbname={at.path[1:]} options=-csearch_path=stock"),
    ]:
        module = re.sub(rf"(?m)^\t{name} = .*", f"\t{name} = '{value}'", module)
    (folder / "mods-enabled/sql").write_text(module)
    port = random.randrange(20_000, 30_000)
    listen = f"listen {{\n type = auth\n ipaddr = 127.0.0.1\n port = {port}\n}}\n"
    for site in (folder / "sites-enabled").iterdir():
        unbound = re.sub(r"(?ms)^listen \{.*?^\}", "", site.read_text())
        site.write_text(unbound.replace("server default {\n", "server default {\n" + listen))
    with freeradius(folder, {}):
        yield port


@dataclass
class Panel:
    server: Server
    token: str
    radius_port: int

    def api(self, method: str, path: str, body: object = None) -> dict[str, Any]:
        headers = {"Authorization": f"Bearer {self.token}", "Idempotency-Key": os.urandom(8).hex()}
        headers["Content-Type"] = "application/json"
        text = None if body is None else json.dumps(body)
        with contextlib.closing(self.server.connect()) as connection:
            return dict(
                json.loads(exchange(connection, method, f"/api/v1/{path}", text, headers)[1])
            )


@contextlib.contextmanager
def panel_server(install: Install, people: Sequence[Person]) -> Iterator[Panel]:
    install.folder.mkdir()
    isp.found(install)
    path = install.folder / "subscribers.csv"
    rows = [[*it, password(it)] for it in people]
    path.write_text(isp.spreadsheet(rows, [*isp.COLUMNS, "network_password"]))
    install.run("import", "subscribers", str(path))
    isp.settle(install)
    token = install.run("token", "create", "owner", "--name", "benchmark")
    with install.serving() as server:
        panel = Panel(server, token, random.randrange(20_000, 30_000))
        nas = {"name": "core", "address": "127.0.0.1", "kind": "mikrotik"}
        panel.api("POST", "nas", nas | {"secret": client.SECRET.decode()})
        panel.api("PATCH", "resellers/Reseller%200", {"credit": "1000000"})
        change_services(panel, {"download_kbps": 20_000, "upload_kbps": 5000})
        flags = [f"--url=http://127.0.0.1:{server.port}", "--listen=127.0.0.1"]
        flags += [f"--port={panel.radius_port}", f"--run-dir={install.folder}"]
        (install.folder / "radiusd.conf").write_text(install.run("radius", "config", *flags) + "\n")
        with freeradius(install.folder, {"PORTREEVE_RADIUS_TOKEN": token}):
            yield panel


def change_services(panel: Panel, fields: Mapping[str, int]) -> None:
    for name in isp.SERVICES:
        panel.api("PATCH", f"services/{name.replace(' ', '%20')}", fields)


def logins(ports: Mapping[str, int], people: Sequence[Person], label: str) -> None:
    """The servers take turns. No subscriber logs in twice."""
    rates: dict[str, list[float]] = {name: [] for name in ports}
    for turn, (name, port) in itertools.product(range(ROUNDS), ports.items()):
        share = people[turn::ROUNDS][:LOGINS_A_ROUND]
        packets = [client.login(n, it[0], password(it)) for n, it in enumerate(share)]
        rates[name].append(client.send_all(port, packets, client.ACCESS_ACCEPT))
    stock, *ours = (statistics.median(it) for it in rates.values())
    cells = [f"{stock:,.0f}", *(f"{rate:,.0f} | {rate / stock:.1f}" for rate in ours)]
    print(f"| {label} | {' | '.join(cells)} |", flush=True)


def downloads_online(panel: Panel) -> list[int]:
    found, cursor = [], ""
    while cursor is not None:
        page = panel.api("GET", f"connections?limit=500&cursor={cursor}")
        found += [it["download_bytes"] for it in page["items"]]
        cursor = page["next"]
    return found


def accounting(name: str, panel: Panel, people: Sequence[Person]) -> None:
    """A Start, an update and a Stop for everyone, while renewals are sent ten times a second."""
    renewed = itertools.cycle(it[0] for it in people if it[4] == isp.reseller(0, 0))
    for label, status, seconds, downloaded, expected in [
        ("Start", client.START, 0, 0, [0] * len(people)),
        ("Interim-Update", client.UPDATE, 10, 1000, [1000] * len(people)),
        ("Stop", client.STOP, 20, 2000, []),
    ]:
        packets = [
            client.record(n, it[0], status, seconds, downloaded) for n, it in enumerate(people)
        ]
        took: list[float] = []
        with ThreadPoolExecutor() as pool:
            port = panel.radius_port + 1
            sending = pool.submit(client.send_all, port, packets, client.ACCOUNTING_RESPONSE)
            while not sending.done():
                began = time.perf_counter()
                panel.api("POST", f"subscribers/{next(renewed)}/renew", {})
                took.append((time.perf_counter() - began) * 1000)
                time.sleep(0.1)
        rate = sending.result()
        if downloads_online(panel) != expected:
            raise RuntimeError(f"{name} has not stored every {label}")
        took.sort()
        figures = [rate, took[len(took) // 2], took[len(took) * 99 // 100], took[-1]]
        print(f"| {name} | {label} | {' | '.join(f'{it:,.0f}' for it in figures)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--portreeve", default="target/release/portreeve")
    parser.add_argument("--postgres", required=True, help="an empty database on this machine")
    parser.add_argument("--subscribers", type=int, default=SUBSCRIBERS)
    options = parser.parse_args()
    paid_until = str(datetime.date.today() + datetime.timedelta(days=30))
    people = [[*it[:-1], paid_until] for it in itertools.islice(isp.people(), options.subscribers)]
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        panels = {
            name: stack.enter_context(
                panel_server(Install(options.portreeve, database, folder / name), people)
            )
            for name, database in [("SQLite", f"{folder}/db"), ("PostgreSQL", options.postgres)]
        }
        stock = stack.enter_context(stock_server(folder / "stock", options.postgres, people))
        ports = {"Stock": stock} | {name: it.radius_port for name, it in panels.items()}
        print("| Logins a second | Stock | SQLite | Times stock | PostgreSQL | Times stock |")
        logins(ports, people, "Each subscriber's first")
        logins(ports, people, "Later ones")
        for panel in panels.values():
            change_services(panel, {"max_connections": 1})
        logins(ports, people, "Later ones, with a limit on connections")
        print("\n| Database | Record | A second | Renewal, median ms | p99 | Slowest |")
        for name, panel in panels.items():
            accounting(name, panel, people)


if __name__ == "__main__":
    main()
