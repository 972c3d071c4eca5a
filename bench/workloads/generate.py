"""Writes a seeded workload of distinct, valid SIP messages, one a file."""

import argparse
from collections.abc import Iterable
from pathlib import Path

import ims
import trunk
import webrtc
from traffic import play

NETWORKS = {"trunk": trunk.NETWORK, "ims": ims.NETWORK, "webrtc": webrtc.NETWORK}


def write_workload(messages: Iterable[bytes], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number, message in enumerate(messages):
        (folder / f"{number:06}.sip").write_bytes(message)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=NETWORKS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=3261)
    arguments = parser.parse_args()
    write_workload(play(NETWORKS[arguments.network], arguments.count, arguments.seed), arguments.folder)


if __name__ == "__main__":
    main()
