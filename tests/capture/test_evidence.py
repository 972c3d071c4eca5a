"""What the capture tells the call tracker beside messages: ICMP errors, and what it missed."""

import struct

from capture.packets import ALICE, ALICE6, BOB, BOB6, ESP, ICMP, ICMP6, SCTP, Connection, Pcap
from capture.packets import data_chunk, datagram, fragments, ip, pcap, sctp
from capture.traffic import CaptureTest, message, response
from cli.program import check, run, scratch_folder

ROUTER, ROUTER6 = "198.51.100.1", "2001:db8:f::1"
A = message("a", body=b"a line of text\r\n" * 20)


def error(kind, code, quoted, rest=bytes(4)):
    header = bytes([kind, code, 0, 0]) + rest
    return ip(ICMP6, header + quoted, ROUTER6, ALICE6) if quoted[0] >> 4 == 6 else ip(ICMP, header + quoted, ROUTER, ALICE)


class IcmpErrors(CaptureTest):
    V4, V6 = datagram(A), datagram(A, ALICE6, BOB6)

    def causes(self, *packets):
        found = [each for each in check(pcap(packets)).findings if each["rule"] == "exchange-unreachable"]
        self.assertLessEqual({each["frame"] for each in found}, {len(packets)})
        return [each["text"].split("came back with ")[1] for each in found]

    def test_each_failure_is_named(self):
        for sent, kind, code, cause in [
            (self.V4, 3, 1, "ICMP host unreachable"),
            (self.V4, 3, 3, "ICMP port unreachable"),
            (self.V4, 3, 4, "ICMP fragmentation needed"),
            (self.V4, 3, 15, "ICMP destination unreachable"),
            (self.V4, 11, 0, "ICMP time to live exceeded"),
            (self.V6, 1, 4, "ICMPv6 port unreachable"),
            (self.V6, 2, 0, "ICMPv6 packet too big"),
            (self.V6, 3, 0, "ICMPv6 hop limit exceeded"),
        ]:
            self.assertEqual(self.causes(sent, error(kind, code, sent)), [cause])

    def test_any_length_of_quote(self):
        for size in (28, 40, 128, 548):
            self.assertEqual(self.causes(self.V4, error(3, 3, self.V4[:size])), ["ICMP port unreachable"], size)
        extended = error(11, 0, self.V4[:128] + b"\x20\0\0\0" + b"\r\nVia: x\r\n", b"\0\x20\0\0")
        self.assertEqual(self.causes(self.V4, extended), ["ICMP time to live exceeded"])

    def test_fragments_tcp_and_sctp(self):
        for sent, kind, name in ((self.V4, 11, "ICMP"), (self.V6, 3, "ICMPv6")):
            parts = fragments(sent, 304)
            self.assertEqual(self.causes(*parts, error(kind, 1, parts[0])), [f"{name} fragment reassembly time exceeded"])
            self.assertEqual(self.causes(*parts, error(kind, 0, parts[1])), [])
        for sent in (Connection().send(A)[0], ip(SCTP, sctp(data_chunk(A, 1)))):
            self.assertEqual(self.causes(sent, error(3, 1, sent)), ["ICMP host unreachable"])
            self.assertEqual(self.causes(sent, error(3, 4, sent)), [])

    def test_what_is_no_failure_of_the_message(self):
        keep_alive, media = datagram(b"\r\n\r\n"), datagram(bytes(172), sport=4000, dport=4002)
        for other in (error(5, 1, self.V4), error(4, 0, self.V4), error(3, 3, keep_alive[:28]), error(3, 3, media[:28])):
            self.assertEqual(self.causes(self.V4, other), [])


class Misses(CaptureTest):
    """Over TCP, a request that has no response after 32 s is a finding unless something was missed."""

    def setUp(self):
        self.tcp = Connection()
        self.start = self.tcp.open() + self.tcp.send(message("a")) + self.tcp.send(response("a"), 1) + self.tcp.send(message("b"))
        self.later = [each for n in range(12) for each in (datagram(message(str(n))), datagram(response(str(n)), BOB, ALICE))]

    def is_blamed(self, *packets):
        return "exchange-no-response" in check(Pcap(step=2).of([*self.start, *packets, *self.later])).rules

    def test_other_traffic_is_no_miss(self):
        web = Connection(dport=443).send(b"\x17\3\3\0\x40" + bytes(64))
        self.assertTrue(self.is_blamed(datagram(bytes(172), sport=4000, dport=4002), *web))

    def test_a_hole_that_is_still_waited_for(self):
        self.assertFalse(self.is_blamed(*self.tcp.send(response("b"), 1, 100)[1:]))

    def test_a_hole_that_only_an_acknowledgment_shows(self):
        self.tcp.send(response("b"), 1)
        self.assertFalse(self.is_blamed(self.tcp.push(0)))

    def test_what_cannot_be_read(self):
        for name, packets in {
            "fragment": fragments(datagram(A), 304)[:1],
            "TLS": Connection(dport=5061).send(b"\x17\3\3\0\x40" + bytes(64)),
            "ESP": [ip(ESP, b"\xc5" * 200)],
            "SCTP": [ip(SCTP, sctp(data_chunk(struct.pack("!Q", tsn), tsn))) for tsn in (1, 3)],
        }.items():
            self.assertFalse(self.is_blamed(*packets), name)

    def test_a_capture_point_that_ends_early_but_not_a_rotated_file(self):
        folder = scratch_folder(self)
        (folder / "first").write_bytes(Pcap(step=2).of(self.start))
        for start, is_blamed in ((12, True), (1, False)):
            (folder / "second").write_bytes(Pcap(step=2, start=start).of(self.later))
            self.assertEqual("exchange-no-response" in run("--merge", "--format", "jsonl", folder).rules, is_blamed)
