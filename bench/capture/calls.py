"""Measures time and memory while following many calls, and calls that are made to be hard.

Each kind is run at two sizes, of which one is ten times the other.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import PROGRAM, measure_in_turns, summary_of, write_capture

sys.path.append(str(Path(__file__).resolve().parents[2] / "tests" / "track"))

from capture.packets import datagram  # noqa: E402
from flows import Call, Packet  # noqa: E402

MAX_MEBIBYTES = 64
MAX_SLOWDOWN = 1.5
PACKETS_PER_SECOND = 3000
MARK = "########"


def templates(packets: list[Packet], call_id: str) -> list[bytes]:
    return [datagram(each.payload(call_id), each.source, each.destination) for each in packets]


def numbered(packets: list[bytes], count: int) -> Iterator[bytes]:
    for number in range(count):
        digits = b"%08d" % (number + 100)
        for packet in packets:
            yield packet.replace(MARK.encode(), digits)


def whole_calls(count: int) -> Iterator[bytes]:
    call = Call()
    invite = call.invite()
    call.reply(invite, 180)
    call.accept(invite, body=call.ben.sdp())
    call.ask(call.ann, "BYE")
    return numbered(templates(call.packets, MARK), count)


def new_call_ids(count: int) -> Iterator[bytes]:
    call = Call()
    call.invite()
    return numbered(templates(call.packets, MARK), count)


def one_call(count: int, old: list[str], new: list[str], act: Callable[[Call], int]) -> Iterator[bytes]:
    """`act` plays the call, and says how many of its packets are sent only once."""
    call = Call()
    once = act(call)
    for packet in call.packets[once:]:
        for each, replacement in zip(old, new):
            packet.text = packet.text.replace(each, replacement)
    packets = templates(call.packets, "one")
    yield from packets[:once]
    yield from numbered(packets[once:], count)


def requests_of_one_call(count: int) -> Iterator[bytes]:
    def act(call: Call) -> int:
        call.connect()
        call.ask(call.ann, "INFO")
        return len(call.packets) - 2

    return one_call(count, ["CSeq: 12", "z9hG4bK2"], [f"CSeq: {MARK}", f"z9hG4bK{MARK}"], act)


def forks_of_one_call(count: int) -> Iterator[bytes]:
    def act(call: Call) -> int:
        call.reply(call.invite(), 183, body=call.ben.sdp())
        return 1

    return one_call(count, ["ben-tag"], [MARK], act)


KINDS = [(whole_calls, 100_000), (new_call_ids, 100_000), (requests_of_one_call, 50_000), (forks_of_one_call, 100_000)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    is_sound = True
    for kind, least in KINDS:
        rates = []
        for count in (least, 10 * least):
            with tempfile.TemporaryDirectory() as folder:
                capture = Path(folder, "capture.pcap")
                write_capture(capture, kind(count), 1 / PACKETS_PER_SECOND)
                cost, summary = measure_in_turns(rounds, [PROGRAM, capture])[0], summary_of(capture)
            rates.append(cost.seconds / count)
            is_sound &= cost.mebibytes < MAX_MEBIBYTES and summary["messages"] >= count
            is_sound &= not any(rule.startswith("exchange-") and rule != "exchange-evicted" for rule in summary["rules"])
            print(f"{count:9,} {kind.__name__.replace('_', ' '):21} {cost.seconds:6.2f} s {cost.mebibytes:5.1f} MiB", flush=True)
        is_sound &= rates[1] < MAX_SLOWDOWN * rates[0]
    print("ok" if is_sound else "FAIL: a false finding, or time or memory grew too much")
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
