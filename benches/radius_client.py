"""Builds RADIUS requests, and sends them as a busy router would."""

import hashlib
import hmac
import os
import socket
import struct
import time
from collections.abc import Sequence

SECRET = b"testing123"
IN_FLIGHT = 24
ACCESS_ACCEPT, ACCOUNTING_RESPONSE = 2, 5
START, STOP, UPDATE = 1, 2, 3


def attribute(kind: int, value: bytes | int) -> bytes:
    data = struct.pack("!I", value) if isinstance(value, int) else value
    return bytes([kind, len(data) + 2]) + data


def header(code: int, position: int, attributes: bytes) -> bytes:
    return struct.pack("!BBH", code, position % 256, 20 + len(attributes))


def login(position: int, name: str, password: str) -> bytes:
    """A PAP request with a Message-Authenticator. The password may have 16 bytes."""
    nonce = os.urandom(16)
    mask = hashlib.md5(SECRET + nonce).digest()
    hidden = bytes(a ^ b for a, b in zip(password.encode().ljust(16, b"\0"), mask, strict=True))
    values: list[tuple[int, bytes | int]] = [
        (1, name.encode()),  # User-Name
        (2, hidden),  # User-Password
        (6, 2),  # Service-Type: Framed-User
        (31, nonce[:6].hex(":").encode()),  # Calling-Station-Id
        (80, bytes(16)),  # Message-Authenticator
    ]
    attributes = b"".join(attribute(*it) for it in values)
    unsigned = header(1, position, attributes) + nonce + attributes
    return unsigned[:-16] + hmac.digest(SECRET, unsigned, "md5")


def record(position: int, name: str, status: int, seconds: int, downloaded: int) -> bytes:
    values: list[tuple[int, bytes | int]] = [
        (1, name.encode()),  # User-Name
        (40, status),  # Acct-Status-Type
        (43, downloaded),  # Acct-Output-Octets
        (44, name.encode()),  # Acct-Session-Id
        (46, seconds),  # Acct-Session-Time
    ]
    attributes = b"".join(attribute(*it) for it in values)
    start = header(4, position, attributes)
    return start + hashlib.md5(start + bytes(16) + attributes + SECRET).digest() + attributes


def send_all(port: int, packets: Sequence[bytes], expected: int) -> float:
    """Returns answers a second. A wrong answer is an error, and so is silence."""
    with socket.socket(type=socket.SOCK_DGRAM) as link:
        link.connect(("127.0.0.1", port))
        link.settimeout(5)
        waiting: set[int] = set()
        sent, began = 0, time.perf_counter()
        while waiting or sent < len(packets):
            # An identifier cannot be used again until its answer has come.
            while sent < len(packets) and len(waiting) < IN_FLIGHT and sent % 256 not in waiting:
                link.send(packets[sent])
                waiting.add(sent % 256)
                sent += 1
            code, identifier = link.recv(4096)[:2]
            if code != expected:
                raise RuntimeError(f"the answer has code {code}, not {expected}")
            waiting.remove(identifier)
        return len(packets) / (time.perf_counter() - began)
