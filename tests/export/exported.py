"""Runs `sipcheck export`, and reads what it writes without the program's help."""

import ipaddress
import struct
import subprocess
from dataclasses import dataclass
from pathlib import Path

from cli.program import ENVIRONMENT, PROGRAM


@dataclass
class Packet:
    time: int
    source: str
    destination: str
    ports: tuple[int, int]
    is_tcp: bool
    payload: bytes
    comments: list[str]


def export(content: bytes | Path, *options: str | Path) -> bytes:
    name, stdin = (content, b"") if isinstance(content, Path) else ("-", content)
    command = [PROGRAM, "export", "-o", "-", *options, name]
    process = subprocess.run(command, input=stdin, capture_output=True, env=ENVIRONMENT, timeout=120)
    assert process.returncode == 0, (process.returncode, process.stderr)
    return process.stdout


def packet_of(block: bytes) -> Packet:
    high, low, size = struct.unpack_from("=III", block, 4)
    ip, options = block[34 : 20 + size], block[20 + (size + 3) // 4 * 4 :]
    comments = []
    while (head := struct.unpack_from("=HH", options))[0] == 1:
        comments.append(options[4 : 4 + head[1]].decode())
        options = options[4 + (head[1] + 3) // 4 * 4 :]
    protocol, ends, rest = (ip[6], (ip[8:24], ip[24:40]), ip[40:]) if ip[0] >> 4 == 6 else (ip[9], (ip[12:16], ip[16:20]), ip[20:])
    source, destination = (str(ipaddress.ip_address(end)) for end in ends)
    ports, is_tcp = struct.unpack_from("!HH", rest), protocol == 6
    return Packet(high << 32 | low, source, destination, ports, is_tcp, rest[20 if is_tcp else 8 :], comments)


def packets(content: bytes) -> list[Packet]:
    found, at = [], 0
    while at < len(content):
        kind, size = struct.unpack_from("=II", content, at)
        if kind == 6:
            found.append(packet_of(content[at + 8 : at + size - 4]))
        at += size
    return found
