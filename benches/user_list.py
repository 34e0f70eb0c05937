"""`/users` and a search of it at 10,000 and 100,000 accounts, in turns with Django's admin."""

import argparse
import contextlib
import itertools
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlencode

import isp
from harness import PASSWORD, Browser, Install, free_port, running

SIZES = (10_000, 100_000)
DJANGO = "Django's admin"


@contextlib.contextmanager
def django(python: str, folder: Path) -> Iterator[Browser]:
    peers, port = Path(__file__).parent / "peers", free_port()
    env = {"BENCH_DATABASE": str(folder / "django.db"), "PYTHONPATH": str(peers)}
    rows = isp.spreadsheet(list(itertools.islice(isp.people(), SIZES[-1])))
    fill = [python, "-m", "django_admin", PASSWORD]
    subprocess.run(fill, env=env, input=rows, text=True, check=True)
    command = [python, "-m", "gunicorn", "--workers=2", f"--bind=127.0.0.1:{port}", "django_admin"]
    with running(command, port, env) as server:
        yield Browser(server, "ann", "/admin/login/", "csrfmiddlewaretoken")
        # Killed, it would leave its workers behind.
        server.process.terminate()
        server.process.wait()


def installs(binary: str, postgres: str | None, folder: Path) -> Iterator[tuple[str, int, Install]]:
    for size in SIZES:
        yield "SQLite", size, Install(binary, str(folder / f"{size}.db"), folder)
    for size in SIZES if postgres else ():
        isp.run_sql(Install(binary, str(postgres), folder), f"CREATE SCHEMA size{size}")
        url = f"{postgres}?options=-csearch_path%3Dsize{size}"
        yield "PostgreSQL", size, Install(binary, url, folder)


def rates(browser: Browser, path: str, searches: list[list[str]], seconds: int) -> list[float]:
    """Lists, and each kind of search, a second."""
    # A redirect to the login page would be quick, and would not count as an error.
    if (rows := browser.send(path).count("@example.com")) < 30:
        raise RuntimeError(f"{path} shows {rows} subscribers")

    def rate(paths: list[str]) -> float:
        requests = [("GET", it, "") for it in paths]
        measured = browser.server.load(requests, browser.headers(), seconds, connections=8)[0]
        # Queues behind the requests that wrk abandoned, which would take from the next turn.
        browser.send(paths[0])
        return measured

    searching = [[f"{path}?{urlencode({'q': it})}" for it in kind] for kind in searches]
    return [rate(paths) for paths in [[path], *searching]]


def shares(larger: list[list[float]], smaller: list[list[float]]) -> list[float]:
    """Each is taken within one round, where the machine's speed has had least time to wander."""
    rounds = list(zip(larger, smaller, strict=True))
    return [statistics.median(a[at] / b[at] for a, b in rounds) for at in range(len(larger[0]))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--portreeve", default="target/release/portreeve")
    parser.add_argument("--django", required=True, help="a Python with Django and gunicorn")
    parser.add_argument("--postgres", help="the URL of an empty database on this machine")
    parser.add_argument("--seconds", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=9)
    options, searches = parser.parse_args(), [isp.full_names(SIZES[0]), isp.searches(SIZES[0])]
    measured: dict[tuple[str, int], list[list[float]]] = {}
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        peer = stack.enter_context(django(options.django, folder))
        browsers = {(DJANGO, SIZES[1]): (peer, "/admin/auth/user/")}
        for kind, size, install in installs(options.portreeve, options.postgres, folder):
            isp.found(install)
            isp.add_subscribers(install, isp.people(), size)
            server = stack.enter_context(install.serving())
            for viewer in ("ann", "acme"):
                browsers[f"{isp.VIEWERS[viewer]}, {kind}", size] = Browser(server, viewer), "/users"
        # In turns, so that a machine whose speed wanders slows all alike.
        for _, key in itertools.product(range(options.rounds), sorted(browsers)):
            measured.setdefault(key, []).append(rates(*browsers[key], searches, options.seconds))
    medians = {
        key: [statistics.median(column) for column in zip(*rounds, strict=True)]
        for key, rounds in measured.items()
    }
    print("A second at 100,000 (times Django; share of the rate at 10,000)\n")
    print("| | Lists | Searches for a person | Searches for five letters |\n|---|---|---|---|")
    print(f"| {DJANGO} | {' | '.join(f'{it:.0f}' for it in medians[DJANGO, SIZES[1]])} |")
    for name in (name for name, size in browsers if size == SIZES[0]):
        kept = shares(measured[name, SIZES[1]], measured[name, SIZES[0]])
        columns = (medians[name, SIZES[1]], medians[DJANGO, SIZES[1]], kept)
        cells = [
            f"{rate:,.0f} ({rate / theirs:.0f}; {share:.0%})"
            for rate, theirs, share in zip(*columns, strict=True)
        ]
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
