"""Inputs at rest: a pack in git, and a folder of files for the engines."""

import base64
import hashlib
import os
import random
import zlib
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote_from_bytes, unquote_to_bytes

PACKS = Path("corpus/fuzz")
PLAIN_BYTES = bytes(range(0x20, 0x7F)).replace(b"%", b"")
DEFLATED = b"%z"


def encode(data: bytes) -> bytes:
    """Readable, unless that takes more than twice the room."""
    escaped = quote_from_bytes(data, PLAIN_BYTES).encode()
    deflated = DEFLATED + base64.b64encode(zlib.compress(data, 9))
    return deflated if len(escaped) > 2 * len(deflated) else escaped


def decode(line: bytes) -> bytes:
    if line.startswith(DEFLATED):
        return zlib.decompress(base64.b64decode(line[len(DEFLATED) :]))
    return unquote_to_bytes(line)


def unpack(text: bytes) -> list[bytes]:
    """A pack has one input a line."""
    return [decode(line) for line in text.splitlines()]


def read_pack(name: str) -> list[bytes]:
    path = PACKS / f"{name}.txt"
    return unpack(path.read_bytes()) if path.exists() else []


def write_pack(name: str, inputs: Iterable[bytes]) -> None:
    lines = sorted({encode(data) + b"\n" for data in inputs if data})
    (PACKS / f"{name}.txt").write_bytes(b"".join(lines))


def committed(target: str) -> list[bytes]:
    """The minimised inputs, and those that once showed a fault, which are kept for good."""
    return read_pack(target) + read_pack(f"{target}.faults")


def name_of(data: bytes) -> str:
    """As libFuzzer names an input."""
    return hashlib.sha1(data).hexdigest()


def store(folder: Path, inputs: Iterable[bytes]) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for data in inputs:
        path = folder / name_of(data)
        if data and not path.exists():
            path.write_bytes(data)
    return folder


def load(folder: Path, pattern: str = "*") -> list[bytes]:
    return [path.read_bytes() for path in sorted(folder.glob(pattern)) if path.is_file()]


def sample(folder: Path, most: int, into: Path) -> Path:
    """Fills `into` with links to at most so many of the inputs, chosen at random."""
    names = os.listdir(folder)
    into.mkdir()
    for name in random.sample(names, min(most, len(names))):
        os.link(folder / name, into / name)
    return into
