"""What the benchmarks share: a throw-away install, and servers on loopback that they start."""

import contextlib
import http.client
import json
import os
import socket
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

SECRET_KEY = "a secret key for the benchmarks alone"


@dataclass
class Server:
    port: int
    process: subprocess.Popen[bytes]

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)

    def peak_mebibytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextlib.contextmanager
def running(
    command: Sequence[str], port: int, env: Mapping[str, str] | None = None
) -> Iterator[Server]:
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, env=env, stdout=quiet, stderr=quiet)
    try:
        for _ in range(600):
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.05)
        else:
            raise RuntimeError(f"{command[0]} did not start")
        yield Server(port, process)
    finally:
        process.kill()
        process.wait()


@dataclass
class Install:
    binary: str
    database: str
    folder: Path

    def env(self) -> dict[str, str]:
        own = {"PORTREEVE_DATABASE": self.database, "PORTREEVE_SECRET_KEY": SECRET_KEY}
        return {"PATH": os.environ["PATH"], **own}

    def run(self, *arguments: str, stdin: str = "") -> str:
        command = [self.binary, *arguments]
        done = subprocess.run(
            command, env=self.env(), input=stdin, stdout=subprocess.PIPE, text=True, check=True
        )
        return done.stdout.strip()

    def apply(self, policy: Mapping[str, object]) -> float:
        """Returns the seconds that the command took."""
        path = self.folder / "policy.json"
        path.write_text(json.dumps(policy))
        start = time.perf_counter()
        self.run("apply", str(path))
        return time.perf_counter() - start

    def serving(self) -> contextlib.AbstractContextManager[Server]:
        port = free_port()
        return running([self.binary, "serve", "--listen", f"127.0.0.1:{port}"], port, self.env())


def exchange(
    connection: http.client.HTTPConnection,
    method: str,
    path: str,
    body: str | None,
    headers: Mapping[str, str],
) -> tuple[http.client.HTTPResponse, bytes]:
    connection.request(method, path, body, dict(headers))
    response = connection.getresponse()
    content = response.read()
    if response.status >= 400:
        raise RuntimeError(f"{method} {path}: {response.status} {content[:200]!r}")
    return response, content
