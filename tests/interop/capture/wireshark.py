"""Asks tshark for a second opinion on the captures that the tests build, and reads what it writes."""

import subprocess
import sys
import tempfile
from pathlib import Path

from capture.packets import ALICE6, BOB6, Connection, datagram, ethertype, fragments, pcap
from capture.traffic import call_ids, every_encapsulation, message
from cli.program import check

TSHARK = ["tshark", "-n", "-o", "esp.enable_null_encryption_decode_heuristic:TRUE"]


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, check=True, text=True).stdout


def agrees(task: str, found: list[str], built: list[str]) -> bool:
    print(f"{'ok  ' if found == built else 'FAIL'} {task}: {len(found)} of {len(built)} messages")
    for name in sorted(set(found) ^ set(built)):
        print(f"     {name}")
    return found == built


def converts_another_link_type(folder: Path) -> bool:
    """Follows the hint for Frame Relay, with what an export of SIP messages would lose or repeat."""
    packets = [datagram(message("a").replace(b"sip:bob", b"sip:b b", 1)), datagram(message("b"), ALICE6, BOB6)]
    packets += Connection().send(message("c") + message("d") + message("e"), size=600)
    packets += fragments(datagram(message("f")), 104) + fragments(datagram(message("g"), ALICE6, BOB6), 104)
    built, exported = folder / "relay.pcap", folder / "ip.pcapng"
    built.write_bytes(pcap([b"\x18\x41\x03" + (b"\xcc" if ethertype(each) == 0x0800 else b"\x8e") + each for each in packets], 107))
    output_of("tshark", "-r", built, "-U", "IP", "-w", exported)
    return agrees("sipcheck on tshark's exported IP packets", call_ids(check(exported)), list("abcdefg"))


def main() -> int:
    content, names = every_encapsulation()
    with tempfile.TemporaryDirectory() as folder:
        built, exported = Path(folder, "built.pcapng"), Path(folder, "exported.pcapng")
        built.write_bytes(content)
        theirs = output_of(*TSHARK, "-r", built, "-T", "fields", "-e", "sip.Call-ID").split()
        output_of(*TSHARK, "-r", built, "-U", "OSI layer 7", "-w", exported)
        outcomes = [
            agrees("tshark on every encapsulation", theirs, names),
            agrees("sipcheck on every encapsulation", call_ids(check(built)), names),
            agrees("sipcheck on tshark's exported PDUs", call_ids(check(exported)), names),
            converts_another_link_type(Path(folder)),
        ]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
