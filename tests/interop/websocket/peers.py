"""Starts the real peers, and a capture of their ports, all on loopback."""

import json
import os
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from calls import wait_until_bound
from rig import LOOPBACK, PATIENCE_SECONDS, free_ports

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("SIPCHECK_BUILD", "build")).resolve()
NODE_ENVIRONMENT = {**os.environ, "NODE_PATH": str(BUILD / "interop/websocket/node_modules")}

Word = str | int | Path


def run(*command: Word, **options: Any) -> bytes:
    words = [str(word) for word in command]
    process = subprocess.run(words, capture_output=True, timeout=2 * PATIENCE_SECONDS, **options)
    if process.returncode != 0:
        raise RuntimeError(f"{' '.join(words)} failed:\n{process.stderr.decode(errors='replace')}")
    return bytes(process.stdout)


@contextmanager
def running(*command: Word, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """In a process group of its own, so that its children end with it."""
    with subprocess.Popen([str(word) for word in command], start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGTERM)


@contextmanager
def capturing(path: Path, *ports: int) -> Iterator[None]:
    only_ours = " or ".join(f"port {port}" for port in ports)
    command = ["tcpdump", "-i", "lo", "-n", "-U", "--immediate-mode", "-B", "65536", "-w", "-", only_ours]
    with open(path, "wb") as file, running(*command, stdout=file, stderr=subprocess.PIPE) as tcpdump:
        assert tcpdump.stderr is not None
        if b"listening" not in (greeting := tcpdump.stderr.readline()):
            raise RuntimeError(f"cannot capture on loopback: {greeting.decode()}")
        yield
        time.sleep(0.3)  # For the last packets to be written.


def make_certificate(folder: Path) -> None:
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", 1,
        "-subj", f"/CN={LOOPBACK}", "-addext", f"subjectAltName=IP:{LOOPBACK}",
        "-keyout", folder / "key.pem", "-out", folder / "certificate.pem")  # fmt: skip


@contextmanager
def kamailio(folder: Path) -> Iterator[int]:
    """Yields its TCP port. The next one is for TLS."""
    port = free_ports(2)
    command: list[Word] = ["kamailio", "-f", HERE / "kamailio.cfg", "-DD", "-E", "-Y", folder, "-w", folder, "--atexit=no"]
    command += ["-l", f"tcp:{LOOPBACK}:{port}", "-l", f"tls:{LOOPBACK}:{port + 1}"]
    command += ["-A", f'KEY="{folder}/key.pem"', "-A", f'CERTIFICATE="{folder}/certificate.pem"']
    with open(folder / "kamailio.log", "wb") as log, running(*command, stdout=log, stderr=log):
        try:
            wait_until_bound("tcp", port + 1)
            yield port
        except RuntimeError as error:
            raise RuntimeError(f"{error}\n{(folder / 'kamailio.log').read_text()}") from None


@contextmanager
def deflate_relay(target_port: int, **options: bool) -> Iterator[int]:
    port = free_ports()
    target = f"ws://{LOOPBACK}:{target_port}"
    with running("node", HERE / "relay.js", port, target, json.dumps(options), env=NODE_ENVIRONMENT):
        wait_until_bound("tcp", port)
        yield port


def jssip(folder: Path, url: str, *steps: str, node_options: tuple[str, ...] = ()) -> None:
    environment = {**NODE_ENVIRONMENT, "NODE_EXTRA_CA_CERTS": str(folder / "certificate.pem")}
    run("node", *node_options, HERE / "phone.js", url, *steps, env=environment)
