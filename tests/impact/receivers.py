"""Hands messages to the real receivers, and returns what each made of them."""

import json
import re
import signal
import socket
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from calls import wait_until_bound
from cli.program import request
from peers import BUILD, NODE_ENVIRONMENT, Word, run, running
from rig import LOOPBACK, PATIENCE_SECONDS, free_ports

HERE = Path(__file__).resolve().parent

# taken=1 unless the message is refused; body=read|refused if that was parsed; the routing fields;
# and how many headers were `discarded`, or else how many are `known`.
Reading = dict[str, str]


@dataclass
class Receiver:
    name: str
    version: str
    read: Callable[[list[Path]], list[Reading]]


def reading_of(line: str) -> Reading:
    pairs = (pair.partition("=") for pair in line.split("\t"))
    return {name: value for name, _, value in pairs if value not in ("", "<null>")}


def ask_program(command: list[Word], paths: list[Path]) -> list[Reading]:
    lines = run(*command, *(path.name for path in paths), cwd=paths[0].parent, env=NODE_ENVIRONMENT).decode().splitlines()
    if len(lines) != len(paths):
        raise RuntimeError(f"{command[-1]} wrote {len(lines)} lines for {len(paths)} messages")
    return [reading_of(line) for line in lines]


def ask_kamailio(paths: list[Path]) -> list[Reading]:
    """It has one worker, so what it logs before the marker is about the message before that."""
    port, folder = free_ports(), paths[0].parent
    command: list[Word] = ["kamailio", "-f", HERE / "kamailio.cfg", "-DD", "-E", "-Y", folder, "-w", folder, "--atexit=no"]
    command += ["-l", f"udp:{LOOPBACK}:{port}"]
    readings = []
    with running(*command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as kamailio, socket.socket(type=socket.SOCK_DGRAM) as sender:
        assert kamailio.stderr is not None
        try:
            wait_until_bound("udp", port)
        except RuntimeError:
            kamailio.terminate()
            raise RuntimeError(f"Kamailio did not start:\n{kamailio.stderr.read().decode()}") from None
        sender.bind((LOOPBACK, 0))
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        for path in paths:
            signal.alarm(PATIENCE_SECONDS)
            for message in (path.read_bytes(), request("OPTIONS", "Subject: end of the example")):
                sender.sendto(message, (LOOPBACK, port))
            reading: Reading = {}
            while (told := (line := kamailio.stderr.readline()).partition(b"VERDICT ")[2].rstrip(b"\n")) != b"end":
                if not line:
                    raise RuntimeError(f"Kamailio ended on this message:\n{path.read_bytes()!r}")
                reading |= reading_of(re.sub(rb"[^\t -~]", b"?", told).decode())
            readings.append(reading)
        signal.alarm(0)
    return readings


def library(name: str, package: str, program: str) -> Receiver:
    version = re.sub("[a-z]+$", "", run("pkg-config", "--modversion", package).decode().strip())
    return Receiver(name, version, partial(ask_program, [BUILD / "tests/impact" / program]))


def receivers() -> list[Receiver]:
    jssip = json.loads(Path(NODE_ENVIRONMENT["NODE_PATH"], "jssip/package.json").read_text())
    return [
        Receiver("Kamailio", run("kamailio", "-v").decode().split()[2], ask_kamailio),
        library("Sofia-SIP", "sofia-sip-ua", "sofia"),
        library("oSIP2", "libosip2", "osip"),
        library("libre", "libre", "libre"),
        library("belle-sip", "belle-sip", "belle"),
        Receiver("JsSIP", jssip["version"], partial(ask_program, ["node", HERE / "jssip.js"])),
    ]
