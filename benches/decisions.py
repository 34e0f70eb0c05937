"""Single AuthZEN evaluations over HTTP, in turns with Cerbos and a bare actix-web handler."""

import argparse
import contextlib
import json
import random
import statistics
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from harness import Install, Server, exchange, free_port, running

PATH = "/access/v1/evaluation"
KINDS, ACTIONS, ROLES, USERS, QUESTIONS = 50, 10, 50, 2000, 5000


class Company:
    def __init__(self) -> None:
        draw = random.Random(1)
        self.codes = [f"kind{k}.action{a}" for k in range(KINDS) for a in range(ACTIONS)]
        self.roles = {f"role{n}": draw.sample(self.codes, 60) for n in range(ROLES)}
        self.users = {f"user{n}": draw.sample(list(self.roles), 3) for n in range(USERS)}
        names = list(self.users)
        self.questions = [(draw.choice(names), draw.choice(self.codes)) for _ in range(QUESTIONS)]

    def answers(self) -> list[bool]:
        return [any(code in self.roles[r] for r in self.users[u]) for u, code in self.questions]

    def policy(self) -> dict[str, object]:
        users = [{"username": u, "type": "support", "roles": r} for u, r in self.users.items()]
        return {
            "apps": [{"id": "bench", "permissions": [{"code": code} for code in self.codes]}],
            "roles": [{"name": name, "allow": codes} for name, codes in self.roles.items()]
            + [{"name": "asker", "allow": ["decisions.ask"]}],
            "users": users
            + [{"username": "app", "type": "support", "roles": ["asker"]}]
            + [{"username": "owner", "type": "root"}],
        }

    def bodies(self, with_roles: bool) -> list[str]:
        def body(user: str, code: str) -> str:
            kind, action = code.split(".")
            roles = {"properties": {"cerbos.roles": self.users[user]}} if with_roles else {}
            subject = {"type": "user", "id": user, **roles}
            resource = {"type": kind, "id": "1"}
            return json.dumps(
                {"subject": subject, "action": {"name": action}, "resource": resource}
            )

        return [body(user, code) for user, code in self.questions]


@dataclass
class Contender:
    name: str
    server: Server
    bodies: list[str]
    authorization: str = "none"
    changes_with: str | None = None
    rates: list[float] = field(default_factory=list)
    p99s: list[float] = field(default_factory=list)

    def answers(self) -> list[bool]:
        headers = {"Content-Type": "application/json", "Authorization": self.authorization}
        with contextlib.closing(self.server.connect()) as connection:
            replies = [exchange(connection, "POST", PATH, it, headers)[1] for it in self.bodies]
        return [json.loads(reply).get("decision", False) for reply in replies]

    def measure(self, company: Company, seconds: int) -> None:
        headers = {"Content-Type": "application/json", "Authorization": self.authorization}
        requests = [("POST", PATH, body) for body in self.bodies]
        with changing_a_grant(self.server, self.changes_with, company, seconds):
            rate, p99 = self.server.load(requests, headers, seconds, connections=32)
        self.rates.append(rate)
        self.p99s.append(p99)


@contextlib.contextmanager
def changing_a_grant(
    server: Server, token: str | None, company: Company, seconds: int
) -> Iterator[None]:
    """Takes a permission from a role and gives it back, ten times a second."""
    made: list[int] = []

    def change() -> None:
        headers = {"Content-Type": "application/json", "Authorization": f"Bearer {token}"}
        start, codes = time.monotonic(), company.roles["role0"]
        with contextlib.closing(server.connect()) as connection:
            for number in range(1, seconds * 10 + 1):
                body = json.dumps({"allow": codes[number % 2 :]})
                exchange(connection, "PATCH", "/api/v1/roles/role0", body, headers)
                made.append(number)
                time.sleep(max(0, start + number / 10 - time.monotonic()))

    if token is None:
        yield
        return
    thread = threading.Thread(target=change)
    thread.start()
    yield
    if len(made) < seconds * 9:
        raise RuntimeError(f"only {len(made)} changes were made in {seconds} s")
    thread.join()


def cerbos(
    binary: str, folder: Path, company: Company
) -> contextlib.AbstractContextManager[Server]:
    """One resource policy for each kind, with a rule for each action."""
    policies, port = folder / "policies", free_port()
    policies.mkdir()
    for kind in (f"kind{k}" for k in range(KINDS)):
        holders = {
            f"action{a}": [r for r, codes in company.roles.items() if f"{kind}.action{a}" in codes]
            for a in range(ACTIONS)
        }
        rules = [
            {"actions": [action], "effect": "EFFECT_ALLOW", "roles": roles}
            for action, roles in holders.items()
            if roles
        ]
        policy = {"version": "default", "resource": kind, "rules": rules}
        document = {"apiVersion": "api.cerbos.dev/v1", "resourcePolicy": policy}
        (policies / f"{kind}.json").write_text(json.dumps(document))
    listen = {"httpListenAddr": f"127.0.0.1:{port}", "grpcListenAddr": f"127.0.0.1:{free_port()}"}
    storage = {"driver": "disk", "disk": {"directory": str(policies)}}
    config = {"server": listen, "storage": storage, "telemetry": {"disabled": True}}
    (folder / "cerbos.yaml").write_text(json.dumps(config))
    return running([binary, "server", "--log-level=error", f"--config={folder}/cerbos.yaml"], port)


def report(contenders: list[Contender]) -> None:
    peer, bare = (statistics.median(it.rates) for it in contenders[:2])
    print("| Server | A second (least to most) | p99 | × Cerbos | × bare | Peak memory |")
    print("|---|---|---|---|---|---|")
    for it in contenders:
        rate = statistics.median(it.rates)
        print(
            f"| {it.name} | {rate:,.0f} ({min(it.rates):,.0f} to {max(it.rates):,.0f})"
            f" | {statistics.median(it.p99s):.1f} ms | {rate / peer:.1f} | {rate / bare:.2f}"
            f" | {it.server.peak_mebibytes():.0f} MiB |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--portreeve", default="target/release/portreeve")
    parser.add_argument("--bare", default="benches/peers/target/release/bare-handler")
    parser.add_argument("--cerbos", required=True, help="the path of its binary")
    parser.add_argument("--postgres", help="the URL of an empty database on this machine")
    parser.add_argument("--seconds", type=int, default=5)
    parser.add_argument("--rounds", type=int, default=3)
    options, company = parser.parse_args(), Company()
    bodies = company.bodies(with_roles=False)
    with contextlib.ExitStack() as stack:
        folder, port = Path(stack.enter_context(tempfile.TemporaryDirectory())), free_port()
        peer = stack.enter_context(cerbos(options.cerbos, folder, company))
        bare = stack.enter_context(running([options.bare, f"127.0.0.1:{port}"], port))
        contenders = [
            Contender("Cerbos", peer, company.bodies(with_roles=True)),
            Contender("Bare actix-web handler", bare, bodies),
        ]
        databases = {"SQLite": str(folder / "bench.db"), "PostgreSQL": options.postgres}
        for kind, database in ((kind, it) for kind, it in databases.items() if it):
            install = Install(options.portreeve, database, folder)
            install.apply(company.policy())
            asker = "Bearer " + install.run("token", "create", "app", "--name", "bench")
            owner = install.run("token", "create", "owner", "--name", "bench")
            server = stack.enter_context(install.serving())
            contenders.append(Contender(f"Portreeve, {kind}", server, bodies, asker))
            contenders.append(
                Contender(f"The same, changing ({kind})", server, bodies, asker, owner)
            )
        expected = company.answers()
        for it in (it for it in contenders if it.server is not bare):
            if it.answers() != expected:
                raise RuntimeError(f"{it.name} gives other answers")
        print(f"All give the same answers to {QUESTIONS} questions, {sum(expected)} of them yes.")
        for _ in range(options.rounds):
            for it in contenders:
                it.measure(company, options.seconds)
        report(contenders)


if __name__ == "__main__":
    main()
