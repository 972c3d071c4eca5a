"""Measures time and memory on captures of 100,000 and of 1,000,000 flows, about 100 MB and 1 GB.

No flow is ever closed, and all come within one time-out, so only the limits bound the state.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import PROGRAM, measure_in_turns, summary_of, write_capture

from capture.packets import SYN, Connection, datagram, fragments
from capture.traffic import message

MAX_MEBIBYTES = 128
MAX_SLOWDOWN = 1.5
TEXT = message("a", body=b"x" * 400)
LONG_TEXT = message("a", body=b"x" * 660)


def udp_flow(host: str) -> list[bytes]:
    return [datagram(LONG_TEXT, host, sport=7000, dport=7000)]


def fragmented_flow(host: str) -> list[bytes]:
    """One message, and a fragment whose rest never comes."""
    packet = datagram(TEXT, host, sport=7000, dport=7000)
    return fragments(packet, 400) + fragments(packet, 104, 2)[:1]


def unfinished_flow(host: str) -> list[bytes]:
    """One message, and the start of another."""
    tcp = Connection(src=host)
    return [tcp.push(0, flags=SYN), *tcp.send(TEXT + TEXT[:200])]


def holed_flow(host: str) -> list[bytes]:
    """One message behind a segment that never comes."""
    tcp = Connection(src=host)
    return [tcp.push(0, flags=SYN), *tcp.send(bytes(1400) + LONG_TEXT)[1:]]


KINDS: list[Callable[[str], list[bytes]]] = [udp_flow, fragmented_flow, unfinished_flow, holed_flow]


def traffic(flows: int) -> Iterator[bytes]:
    """Each kind has a stretch of its own, which leaves the heap in holes, and then all are mixed."""
    templates = [kind("10.0.0.0") for kind in KINDS]
    for number in range(flows):
        stretch = number * 2 * len(KINDS) // flows
        for packet in templates[stretch if stretch < len(KINDS) else number % len(KINDS)]:
            yield packet[:13] + number.to_bytes(3, "big") + packet[16:]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    rates, is_sound = [], True
    for flows in (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as folder:
            capture = Path(folder, "capture.pcap")
            write_capture(capture, traffic(flows), 10 / flows)
            megabytes = capture.stat().st_size / 1e6
            cost, summary = measure_in_turns(rounds, [PROGRAM, capture])[0], summary_of(capture)
        rates.append(cost.seconds / megabytes)
        is_sound &= cost.mebibytes < MAX_MEBIBYTES and (summary["messages"], summary["errors"]) == (flows, 0)
        print(
            f"{flows:9,} flows {megabytes:6.0f} MB {cost.seconds:6.2f} s {rates[-1] * 1000:5.2f} s/GB "
            f"{cost.mebibytes:5.1f} MiB {summary['messages']:9,} messages "
            f"{summary['skipped'].get('flow-evicted', 0):9,} evictions"
        )
    is_sound &= rates[1] < MAX_SLOWDOWN * rates[0]
    print("ok" if is_sound else "FAIL: messages are missing, or time or memory grew too much")
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
