#!/usr/bin/env -S python3 -B
"""sipcheck, with all checks, against tshark's SIP statistics on 200,000 messages."""

import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "capture"))

from measure import PROGRAM, measure_in_turns, summary_of, write_capture  # noqa: E402

from capture.packets import ALICE, BOB, Connection, datagram  # noqa: E402

MESSAGES = 200_000
CONNECTIONS = 100
# The workload draws each line on its own, so lines and messages do not always fit each other.
UNPAIRED = "exchange-*,session-expires-refresher,session-timer-require"
TASK = f"Checking a capture of {MESSAGES:,} messages"


def traffic(workload: Path) -> Iterator[tuple[int, bytes]]:
    """The side that sends each message, and the message. Each round has Call-IDs of its own."""
    texts = [path.read_bytes() for path in sorted(workload.iterdir())]
    call_id = re.compile(rb"^(Call-ID|i): *", re.MULTILINE | re.IGNORECASE)
    for number in range(MESSAGES):
        round_number, index = divmod(number, len(texts))
        text = call_id.sub(rb"\g<0>%d" % round_number, texts[index], 1)
        yield int(text.startswith(b"SIP/")), text


def over_udp(workload: Path) -> Iterator[bytes]:
    return (datagram(text, *((ALICE, BOB), (BOB, ALICE))[side]) for side, text in traffic(workload))


def over_tcp(workload: Path) -> Iterator[bytes]:
    """In segments of the smallest usual size, so that most need reassembly, each message acknowledged."""
    connections = [Connection(20000 + number) for number in range(CONNECTIONS)]
    for tcp in connections:
        yield from tcp.open()
    for number, (side, text) in enumerate(traffic(workload)):
        tcp = connections[number % CONNECTIONS]
        yield from tcp.send(text, side, 536)
        yield tcp.push(1 - side)


def main() -> None:
    workload = Path(sys.argv[1], "trunk")
    with tempfile.TemporaryDirectory() as folder:
        udp, tcp = Path(folder, "udp.pcap"), Path(folder, "tcp.pcap")
        for capture, packets in ((udp, over_udp), (tcp, over_tcp)):
            write_capture(capture, packets(workload), 0.0005)
            summary = summary_of(capture, f"capture-*,{UNPAIRED}")
            if (summary["messages"], summary["errors"]) != (MESSAGES, 0):
                sys.exit(f"sipcheck misread {capture.name}: {summary}")
        alone = [PROGRAM, "--ignore", "exchange-*"]
        commands = {
            "sipcheck, each message alone": [*alone, udp],
            "sipcheck, each message alone, TCP": [*alone, tcp],
            "sipcheck, following calls": [PROGRAM, udp],
            "sipcheck, with --format jsonl --messages": [PROGRAM, "--format", "jsonl", "--messages", udp],
            "tshark": ["tshark", "-n", "-q", "-z", "sip,stat", "-r", udp],
        }
        costs = dict(zip(commands, measure_in_turns(7, *commands.values())))
    if f"Number of SIP messages: {MESSAGES}" not in costs["tshark"].output:
        sys.exit(f"tshark misread the capture: {costs['tshark'].output}")
    for name, cost in costs.items():
        print("result", f"{TASK}: CPU time", name, f"{cost.seconds:.3f}", "s", sep="\t")
    for name, cost in costs.items():
        print("result", f"{TASK}: memory", name, f"{cost.mebibytes:.1f}", "MiB", sep="\t")
    for name, cost in list(costs.items())[:-1]:
        print(f"tshark takes {costs['tshark'].seconds / cost.seconds:.1f} times as long as {name}")


if __name__ == "__main__":
    main()
