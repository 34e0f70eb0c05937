"""A made-up ISP of any size. The admin `ann` sees half of it, the reseller `acme` a tenth, and the
sub-reseller `tiny` a thousandth. Each owns a role that all the staff whom it sees hold."""

import contextlib
import csv
import datetime
import io
import itertools
import random
import sqlite3
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence

from harness import PASSWORD, Browser, Install

VIEWERS = {"ann": "Admin", "acme": "Reseller", "tiny": "Sub-reseller"}
COLUMNS = ["username", "full_name", "email", "phone", "reseller", "service", "paid_until"]
SERVICES = [f"Fibre {speed}" for speed in (50, 100, 200, 500, 1000)]
FAMILIES, SUBS, STAFF = 100, 4, 2
ROWS_A_FILE = 100_000

SYLLABLES = [
    c + v + end for c in "bdfghjklmnprstvz" for v in "aeiou" for end in ("", "n", "r", "s")
]


def reseller(family: int, sub: int) -> str:
    return f"Reseller {family}" + (f".{sub}" if sub else "")


def login(family: int, sub: int) -> str:
    return {(0, 0): "acme", (1, 1): "tiny"}.get((family, sub), f"login{family}.{sub}")


def sees(viewer: str, family: int, sub: int) -> bool:
    return {"ann": family < 45, "acme": family == 0, "tiny": (family, sub) == (1, 1)}[viewer]


def policy() -> dict[str, object]:
    places = list(itertools.product(range(FAMILIES), range(SUBS + 1)))
    resellers = [
        {"name": reseller(family, sub)}
        | (
            {"parent": reseller(family, 0)}
            if sub
            else {"admin": "ann" if sees("ann", family, 0) else "bob"}
        )
        for family, sub in places
    ]
    users: list[Mapping[str, object]] = [
        {"username": "owner", "type": "root"},
        *({"username": name, "type": "admin"} for name in ("ann", "bob")),
    ]
    for place in places:
        name, tied = login(*place), {"reseller": reseller(*place)}
        users.append({"username": name, "type": "reseller", **tied})
        desks = ["support", *(f"{it} desk" for it in VIEWERS if sees(it, *place))]
        staff = {"type": "support", "roles": desks, **tied}
        users += [{"username": f"{name}-desk{n}", **staff} for n in range(STAFF)]
    editing = ["permissions.view", "permissions.edit"]
    roles: list[dict[str, object]] = [
        {"name": it, "allow": editing} for it in ("admin", "reseller")
    ]
    owners = ["admin:ann", f"reseller:{reseller(0, 0)}", f"reseller:{reseller(1, 1)}"]
    roles += [{"name": f"{it} desk", "owner": own} for it, own in zip(VIEWERS, owners, strict=True)]
    return {"roles": roles, "resellers": resellers, "users": users}


def people(seed: int = 1) -> Iterator[list[str]]:
    """Subscribers without end, in no order of name or reseller."""
    draw, today = random.Random(seed), datetime.date.today()
    names = ["".join(draw.choices(SYLLABLES, k=2 + (n >= 300))) for n in range(5300)]
    for number in itertools.count(seed * 10_000_000):
        first, last = draw.choice(names[:300]), draw.choice(names[300:])
        family = 0 if draw.random() < 0.1 else draw.randrange(1, FAMILIES)
        sub = draw.choices(range(SUBS + 1), [5, 1, 1, 1, 1])[0]
        yield [
            f"{first}.{last}{number:x}",
            f"{first} {last}".title(),
            f"{last}.{first}{number % 997}@example.com",
            f"+44 7700 {draw.randrange(1_000_000):06}",
            reseller(family, sub),
            draw.choice(SERVICES),
            str(today + datetime.timedelta(days=draw.randrange(-60, 365))),
        ]


def searches(among: int) -> list[str]:
    """Five letters from anywhere in a username, as someone would type who half remembers it."""
    draw = random.Random(2)
    names = [row[0] for row in draw.sample(list(itertools.islice(people(), among)), 200)]
    starts = [draw.randrange(name.index(".") + 3) for name in names]
    return [name[start : start + 5] for name, start in zip(names, starts, strict=True)]


def full_names(among: int) -> list[str]:
    """The same for one person, so that a page has about as many rows in a company of any size."""
    rows = random.Random(2).sample(list(itertools.islice(people(), among)), 200)
    return [row[1] for row in rows]


def spreadsheet(rows: Sequence[Sequence[str]], columns: Sequence[str] = tuple(COLUMNS)) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([columns, *rows])
    return text.getvalue()


def run_sql(install: Install, script: str) -> None:
    if install.database.startswith("postgres"):
        command = ["psql", "--quiet", "--set=ON_ERROR_STOP=1", install.database]
        subprocess.run(command, input=script, text=True, check=True, stdout=subprocess.DEVNULL)
        return
    with contextlib.closing(sqlite3.connect(install.database)) as connection:
        connection.executescript(f"PRAGMA cache_size = -1000000; {script}")


def settle(install: Install) -> None:
    """Does now what autovacuum would do in the middle of a measurement."""
    if install.database.startswith("postgres"):
        run_sql(install, "VACUUM ANALYZE; CHECKPOINT;")


def found(install: Install) -> None:
    """All but the subscribers."""
    install.apply(policy())
    for name in ["owner", *VIEWERS]:
        install.run("user", "set-password", name, "--password-stdin", stdin=PASSWORD)
    with install.serving() as server:
        owner = Browser(server, "owner")
        for name in SERVICES:
            owner.send("/services/new")
            fields = {"name": name, "price": "20", "length": "1", "unit": "months"}
            owner.send("/services/new", fields)


def add_subscribers(install: Install, source: Iterator[list[str]], count: int) -> None:
    path = install.folder / "subscribers.csv"
    for done in range(0, count, ROWS_A_FILE):
        rows = list(itertools.islice(source, min(ROWS_A_FILE, count - done)))
        path.write_text(spreadsheet(rows))
        install.run("import", "subscribers", str(path))
    settle(install)


def add_history(install: Install, rows: int) -> None:
    """A year of ledger rows and audit entries, up to that many of each. They are written in SQL,
    so they are the right size and shape, but neither balance nor verify."""
    now, year = int(time.time()), 365 * 86_400
    numbered = f"""
        WITH RECURSIVE numbers (n) AS (
            SELECT CAST(COALESCE(MAX(id), 0) + 1 AS BIGINT) FROM {{table}}
            UNION ALL SELECT n + 1 FROM numbers WHERE n < {rows}
        ), range AS (SELECT MIN(id) AS low, COUNT(*) AS size FROM accounts WHERE kind = 'subscriber'),
        picks AS (SELECT n, {now - year} + n * {year} / {rows} AS at, low + n % size AS id
            FROM numbers, range)"""
    source = """picks CROSS JOIN accounts a CROSS JOIN resellers r
        WHERE a.id = picks.id AND r.id = a.reseller_id ORDER BY 1"""
    digest = "'" + "0123456789abcdef" * 4 + "'"
    undo = "x" * 250
    kind = "CASE WHEN n % 199 = 0 THEN 'funds' WHEN n % 7 = 0 THEN 'payment' ELSE 'renewal' END"
    run_sql(
        install,
        f"""
        INSERT INTO ledger {numbered.format(table="ledger")}
        SELECT n, at, {kind}, r.id, r.name, r.parent_id, r.admin_id, a.id, a.username, -2000, 0, 0,
            a.paid_until, 'Fibre 100, 1 month', '', r.name_key || ' ' || a.name_key || ' fibre 100',
            NULL, r.id, 'desk' || n % 3, CAST(n AS TEXT), {digest}, a.chain_id, a.family_id,
            a.full_name, 2500, 500, '{undo}', '', FALSE FROM {source};
        INSERT INTO audit {numbered.format(table="audit")}
        SELECT n, at, 'staff', '', 'staff', '192.0.2.1',
            CASE WHEN n % 199 = 0 THEN 'refuse' ELSE 'modify' END, 'subscriber', a.username,
            a.name_key, a.chain_id, a.id, r.id, r.admin_id, '{{"paid until":"2030-01-01"}}',
            '{{"paid until":"2030-02-01"}}', {digest}, 1, '', a.chain_id, '', '' FROM {source};
        UPDATE panel SET audit_length = {rows};
        DELETE FROM spans;
        INSERT INTO spans SELECT 'ledger', at / 86400, MIN(id), MAX(id) FROM ledger GROUP BY 2;
        INSERT INTO spans SELECT 'audit', at / 86400, MIN(id), MAX(id) FROM audit GROUP BY 2;
        DELETE FROM tallies WHERE kind LIKE 'renewals%';
        INSERT INTO sessions SELECT CAST(id AS TEXT), id, '{{}}', '192.0.2.1', 'A browser', {now},
            {now} - id % 600, chain_id, family_id, reseller_id FROM accounts WHERE id % 101 = 0;
        """,
    )
    # Any command counts the renewals that were just written.
    install.run("settings", "get", "general.time_zone")
    settle(install)
