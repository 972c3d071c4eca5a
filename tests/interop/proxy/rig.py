"""Starts the example servers on loopback, and talks to them over plain sockets."""

import os
import random
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

LOOPBACK = "127.0.0.1"
EXAMPLES = Path(os.environ.get("SIPCHECK_BUILD", "build")) / "examples"
AGENTS = EXAMPLES.parent / "tests/interop/proxy"
PATIENCE_SECONDS = 20


def is_free(port: int) -> bool:
    try:
        for kind in (socket.SOCK_DGRAM, socket.SOCK_STREAM):
            with socket.socket(socket.AF_INET, kind) as probe:
                probe.bind((LOOPBACK, port))
    except OSError:
        return False
    return True


def free_ports(count: int = 1) -> int:
    """The first of `count` in a row, below the range that the kernel hands out by itself."""
    while True:
        first = random.randrange(10000, 32000)
        if all(is_free(port) for port in range(first, first + count)):
            return first


@contextmanager
def running_example(name: str, *arguments: str, given: str = "") -> Iterator[subprocess.Popen[str]]:
    """`given` is its standard input. It must still be running at the end, and stop cleanly."""
    command = [str(EXAMPLES / name), *arguments]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdin is not None and process.stderr is not None
        try:
            process.stdin.write(given)
            process.stdin.close()
            if "listening" not in (greeting := process.stderr.readline()):
                raise RuntimeError(f"the {name} did not start: {greeting}")
            yield process
        finally:
            process.terminate()
            complaints = process.stderr.read()
            if process.wait() != 0:
                raise RuntimeError(f"the {name} ended with {process.returncode}: {complaints}")


@contextmanager
def running_proxy(*arguments: str) -> Iterator[int]:
    """Yields its port."""
    port = free_ports()
    with running_example("proxy", "--listen", f"{LOOPBACK}:{port}", *arguments):
        yield port


def connect(transport: str, port: int) -> socket.socket:
    client = socket.socket(type=socket.SOCK_DGRAM if transport == "udp" else socket.SOCK_STREAM)
    client.settimeout(PATIENCE_SECONDS)
    client.bind((LOOPBACK, 0))
    client.connect((LOOPBACK, port))
    return client


def request(transport: str = "udp", method: str = "OPTIONS", uri: str = "sip:bob@example.invalid") -> bytes:
    return (
        f"{method} {uri} SIP/2.0\r\n"
        f"Via: SIP/2.0/{transport.upper()} pc.example.invalid;rport;branch=z9hG4bK1\r\n"
        "Max-Forwards: 70\r\n"
        "From: <sip:alice@example.invalid>;tag=a\r\n"
        "To: <sip:bob@example.invalid>\r\n"
        "Call-ID: faulty\r\n"
        f"CSeq: 1 {method}\r\n"
        "Contact: <sip:alice@pc.example.invalid>\r\n"
        "Content-Length: 0\r\n\r\n"
    ).encode()
