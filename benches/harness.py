"""What the benchmarks share: a throw-away install, and servers on loopback that they start."""

import contextlib
import http.client
import json
import os
import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

SECRET_KEY = "a secret key for the benchmarks alone"
PASSWORD = "a benchmark's passphrase"

# Requests are built once, so that wrk spends its core on sending them.
WRK_SCRIPT = """
local requests, sent = {}, 0
function init(args)
  for line in io.lines(args[1]) do
    local method, path, body = line:match("(%S+) (%S+) (.*)")
    requests[#requests + 1] = wrk.format(method, path, nil, body ~= "" and body or nil)
  end
end
function request()
  sent = sent % #requests + 1
  return requests[sent]
end
function done(summary, latency)
  local errors = summary.errors
  print("result", summary.requests / summary.duration * 1e6, latency:percentile(99) / 1000,
    errors.status + errors.connect + errors.read + errors.write + errors.timeout)
end
"""


@dataclass
class Server:
    port: int
    process: subprocess.Popen[bytes]

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)

    def peak_mebibytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    def load(
        self,
        requests: Sequence[tuple[str, str, str]],
        headers: Mapping[str, str],
        seconds: int,
        connections: int,
    ) -> tuple[float, float]:
        """Sends each method, path and body in turn. Returns answers a second, and p99 in ms."""
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "requests").write_text("\n".join(" ".join(it) for it in requests))
            Path(folder, "wrk.lua").write_text(WRK_SCRIPT)
            command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}", "-swrk.lua", "-T10s"]
            command += [f"-H{name}: {value}" for name, value in headers.items()]
            command += [f"http://127.0.0.1:{self.port}", "--", "requests"]
            output = subprocess.check_output(command, cwd=folder, text=True)
        rate, p99, errors = map(
            float, re.findall(r"^result\s(.*)", output, re.MULTILINE)[0].split()
        )
        if errors:
            raise RuntimeError(f"{errors:.0f} requests to {requests[0][1]} failed:\n{output}")
        return rate, p99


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
        for _ in range(3000):
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.01)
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
    body: str | bytes | None,
    headers: Mapping[str, str],
) -> tuple[http.client.HTTPResponse, bytes]:
    connection.request(method, path, body, dict(headers))
    response = connection.getresponse()
    content = response.read()
    if response.status >= 400:
        raise RuntimeError(f"{method} {path}: {response.status} {content[:200]!r}")
    return response, content


class Browser:
    """Signs in by the login form, and keeps its cookies and its CSRF token."""

    def __init__(
        self, server: Server, username: str, login: str = "/login", csrf_field: str = "csrf"
    ) -> None:
        self.server, self.csrf_field = server, csrf_field
        self.connection = server.connect()
        self.cookies: dict[str, str] = {}
        self.csrf = ""
        self.send(login)
        self.send(login, {"username": username, "password": PASSWORD})

    def headers(self) -> dict[str, str]:
        return {"Cookie": "; ".join(self.cookies.values())}

    def send(self, path: str, fields: dict[str, str] | None = None, htmx: bool = False) -> str:
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        body = None if fields is None else urlencode({self.csrf_field: self.csrf, **fields})
        return self.send_body(path, body, headers | ({"HX-Request": "true"} if htmx else {}))

    def send_body(self, path: str, body: str | bytes | None, headers: Mapping[str, str]) -> str:
        method, headers = "GET" if body is None else "POST", {**self.headers(), **headers}
        try:
            response, content = exchange(self.connection, method, path, body, headers)
        except (http.client.RemoteDisconnected, BrokenPipeError, ConnectionResetError):
            # The server had closed an idle connection.
            self.connection.close()
            response, content = exchange(self.connection, method, path, body, headers)
        for line in response.headers.get_all("Set-Cookie", []):
            self.cookies[line.split("=")[0]] = line.split(";")[0]
        page = content.decode()
        if token := re.search(f'name="{self.csrf_field}" value="([^"]+)"', page):
            self.csrf = token[1]
        return page

    def time(
        self, requests: Sequence[tuple[str, dict[str, str] | None]]
    ) -> tuple[list[float], int]:
        """One after another, forms by htmx. Returns each one's ms, and the largest's bytes."""
        times, largest = [], 0
        for path, fields in requests:
            start = time.perf_counter()
            page = self.send(path, fields, htmx=fields is not None)
            times.append((time.perf_counter() - start) * 1000)
            largest = max(largest, len(page.encode()))
        return times, largest
