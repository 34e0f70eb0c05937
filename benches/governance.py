"""What governance costs: evaluations and imports beside a build from before it, in turns, and
questions about the past at 100,000 accounts and a million changes."""

import argparse
import contextlib
import datetime
import functools
import itertools
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import isp
from decisions import Company, Contender
from harness import Browser, Install

ACCOUNTS, CHANGES, TIMES = 100_000, 1_000_000, 20
YEAR = 365 * 86_400 * 1_000_000


def evaluations(installs: list[Install], rounds: int) -> list[float]:
    company, contenders = Company(), []
    with contextlib.ExitStack() as stack:
        for install in installs:
            install.apply(company.policy())
            token = "Bearer " + install.run("token", "create", "app", "--name", "bench")
            server = stack.enter_context(install.serving())
            contenders.append(Contender("", server, company.bodies(with_roles=False), token))
        for _, it in itertools.product(range(rounds), contenders):
            it.measure(company, seconds=2)
    return [statistics.median(it.rates) for it in contenders]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def imports(install: Install) -> list[float]:
    """The seconds to add the subscribers, and then to change the paid time of all."""
    isp.found(install)
    rows, path = list(itertools.islice(isp.people(), ACCOUNTS)), install.folder / "people.csv"
    times = []
    for people in (rows, [[*it[:6], "2090-01-01"] for it in rows]):
        path.write_text(isp.spreadsheet(people))
        times.append(seconds(lambda: install.run("import", "subscribers", str(path))))
    return times


def add_changes(install: Install) -> None:
    """Repeats the real changes so far over a year, in SQL. One in ten is to a role."""
    install.apply({"roles": [{"name": "ann desk", "deny": ["banners.view"]}]})
    real = "FROM history WHERE was <> 'null' AND kind ="
    isp.run_sql(
        install,
        f"""
        CREATE TEMPORARY TABLE samples AS
            SELECT ROW_NUMBER() OVER () - 1 AS slot, kind, subject, was {real} 'account'
            UNION ALL SELECT -1, kind, subject, was {real} 'role'
                AND revision = (SELECT MAX(revision) FROM history_times);
        CREATE INDEX samples_by_slot ON samples (slot);
        UPDATE history_times SET at = at - {YEAR};
        CREATE TEMPORARY TABLE changes AS WITH RECURSIVE numbers (n) AS (
            SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {CHANGES}
        ) SELECT n + (SELECT revision FROM panel) AS revision,
            (SELECT MAX(at) FROM history_times) + n * CAST({YEAR // CHANGES - 1000} AS BIGINT) AS at,
            CASE WHEN n % 10 = 0 THEN -1 ELSE n % {ACCOUNTS - 1} END AS slot FROM numbers;
        INSERT INTO history_times SELECT revision, at FROM changes;
        INSERT INTO history SELECT kind, subject, revision, was
            FROM changes JOIN samples USING (slot) ORDER BY 1, 2, 3;
        UPDATE panel SET revision = revision + {CHANGES};
        """,
    )
    isp.settle(install)


def past_questions(install: Install) -> None:
    add_changes(install)
    draw, today = random.Random(1), datetime.datetime.now(datetime.UTC).date()
    names = [it[0] for it in itertools.islice(isp.people(), 1000)]

    def day() -> str:
        return str(today - datetime.timedelta(days=draw.randrange(1, 364)))

    with install.serving() as server:
        ann = Browser(server, "ann")
        user = ann.send("/users?q=acme-desk0").split('<th scope="row"><a href="')[1].split('"')[0]
        code = ann.send("/catalog?q=subscribers.renew").split("/catalog/permissions/")[1]
        permission = "/catalog/permissions/" + code.split('"')[0]
        asked: dict[str, Callable[[], object]] = {
            "`check --as-of`": lambda: install.run(
                "check", draw.choice(names), "portal.view", "--as-of", day()
            ),
            "`who-can --as-of`, 1,500 holders": lambda: install.run(
                "who-can", "subscribers.view", "--as-of", day()
            ),
            "Effective access": lambda: ann.send(f"{user}/access?as_of={day()}"),
            "What changed": lambda: ann.send(f"{user}/access/changes?from={day()}"),
            "A permission's page": lambda: ann.send(f"{permission}?as_of={day()}"),
        }
        for name, ask in asked.items():
            times = [seconds(ask) * 1000 for _ in range(TIMES)]
            print(f"| {name} | {statistics.median(times):.0f} ms | {max(times):.0f} ms |")
    everyone = ("who-can", "portal.view")
    for flags in ((), ("--as-of", day())):
        taken = seconds(functools.partial(install.run, *everyone, *flags))
        print(f"| `{' '.join(everyone + flags)}`, every subscriber | {taken:.1f} s |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--portreeve", default="target/release/portreeve")
    parser.add_argument("--before", help="a build with no governance, to compare with on SQLite")
    parser.add_argument("--postgres", help="the URL of an empty database on this machine")
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, builds = Path(name), {"before": options.before, "now": options.portreeve}
        if options.before:
            pair = [Install(it, f"{name}/{n}-asking.db", folder) for n, it in builds.items()]
            print("Evaluations a second, before and now:", evaluations(pair, options.rounds))
            print("Imports before:", imports(Install(options.before, f"{name}/before.db", folder)))
        install = Install(options.portreeve, options.postgres or f"{name}/now.db", folder)
        print("Imports now:", imports(install))
        past_questions(install)


if __name__ == "__main__":
    main()
