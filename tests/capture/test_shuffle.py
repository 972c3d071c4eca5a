"""Known traffic gives the same findings however the network cuts, repeats and reorders it."""

import random
import unittest

from capture.encapsulations import TUNNELS
from capture.packets import ALICE, ALICE6, BOB, BOB6, SCTP, Connection
from capture.packets import data_chunk, datagram, fragments, ip, pcap, sctp
from capture.traffic import message, response
from cli.program import check

SEEDS = range(30)
FAULTS = [(), ("Expires: soon",), ("Contact: <sip:a b@example.com>",), ("Date: today", "Subject: x")]


def messages(flow: str) -> list[bytes]:
    bodies = [b"", b"no line end", b"SIP/2.0 200 OK\r\n", bytes(range(256)) * 12]
    return [message(f"{flow}{n}", *FAULTS[n % 4], body=bodies[n // 2 % 4]) for n in range(8)]


def cuts(data: bytes, chance: random.Random) -> list[tuple[int, int]]:
    longest = chance.choice([20, 200, 1400])
    ends = [0]
    while ends[-1] < len(data):
        ends.append(min(len(data), ends[-1] + chance.randint(1, longest)))
    return list(zip(ends, ends[1:]))


def stream(tcp: Connection, side: int, data: bytes, chance: random.Random) -> list[bytes]:
    """Segments, some of which reach back over bytes that were sent before."""
    first, packets = tcp.next[side], []
    for start, end in cuts(data, chance):
        start = max(0, start - chance.choice([0, 0, 0, 30]))
        packets.append(tcp.segment(side, data[start:end], first + start))
    tcp.next[side] += len(data)
    return packets


def shuffled(packets: list[bytes], chance: random.Random) -> list[bytes]:
    """Repeats some packets, and moves each by a few places."""
    reach = chance.choice([2, 8, 30])
    placed = [(n + chance.uniform(0, reach), each) for n, each in enumerate(packets) for _ in range(chance.choice([1, 1, 1, 2]))]
    return [each for _, each in sorted(placed)]


def mangled(chance: random.Random) -> list[bytes]:
    hosts = chance.choice([(ALICE, BOB), (ALICE6, BOB6)])
    tcp = Connection(40000, 7000, chance.choice([chance.getrandbits(32), 2**32 - 2000]), *hosts)
    opening = tcp.open() * chance.randint(0, 1)
    segments = stream(tcp, 0, b"".join(messages("t")), chance) + stream(tcp, 1, response("r"), chance)
    chunks, tsn = [], chance.getrandbits(32)
    for text in messages("s"):
        for start, end in cuts(text, chance):
            chunks.append(ip(SCTP, sctp(data_chunk(text[start:end], tsn, start == 0, end == len(text))), *hosts))
            tsn += 1
    flows = [shuffled(opening + segments + tcp.close(), chance), shuffled(chunks, chance)]
    flows.append([datagram(text, *hosts) for text in messages("u")])
    packets = []
    while flows := [flow for flow in flows if flow]:
        packets.append(chance.choice(flows).pop(0))
    wrap = TUNNELS[chance.choice(["GRE", "VXLAN", "GTP-U", "ERSPAN II", "ESP tunnel"])]
    result = []
    for ident, packet in enumerate(packets):
        parts = fragments(packet, 8 * chance.randint(4, 185), ident)
        # A whole second copy of a datagram would be a second message, so one part is never repeated.
        parts += chance.sample(parts[1:], min(len(parts) - 1, 2))
        result += map(wrap, chance.sample(parts, len(parts)))
    return result


def outcome(packets: list[bytes]):
    result = check(pcap(packets))
    findings = [(each.get("call_id", ""), each["rule"], each.get("offset"), each["text"]) for each in result.findings]
    return sorted(each["call_id"] for each in result.messages), sorted(findings)


class Shuffle(unittest.TestCase):
    def test_same_findings(self):
        tcp = Connection()
        plain = [datagram(text) for text in messages("u") + messages("s")] + tcp.open()
        plain += tcp.send(b"".join(messages("t")), size=60000) + tcp.send(response("r"), 1)
        expected = outcome(plain)
        self.assertEqual(len(expected[0]), 25)
        self.assertGreaterEqual(len(expected[1]), 18)
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.assertEqual(outcome(mangled(random.Random(seed))), expected)
