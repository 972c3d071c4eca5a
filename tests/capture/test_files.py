"""The file formats, sound and damaged."""

import gzip
import struct

from capture.packets import EPOCH, Pcap, Pcapng, datagram, ethernet, pcap, pcapng
from capture.traffic import CaptureTest, message
from cli.program import run

A, B, C = (datagram(message(name)) for name in "abc")


class Formats(CaptureTest):
    def test_pcap_in_both_byte_orders_and_resolutions(self):
        for order in "<>":
            for nanoseconds in (False, True):
                result = self.expect(Pcap(order=order, nanoseconds=nanoseconds, step=1.25).of([A, B]), "a b")
                self.assertIn("2023-11-14T22:13:21.25", result.messages[1]["time"])
                self.assertEqual([found["frame"] for found in result.messages], [1, 2])

    def test_modified_pcap(self):
        header = struct.pack("<IHHiIII", 0xA1B2CD34, 2, 4, 0, 0, 2048, 101)
        self.expect(header + struct.pack("<4I8x", EPOCH, 0, len(A), len(A)) + A, "a")

    def test_files_joined_with_cat(self):
        self.expect(pcap([A]) + Pcap(link=1, order=">").of([ethernet(B)]), "a b")

    def test_compressed(self):
        self.expect(gzip.compress(pcapng([A, B])), "a b")

    def test_pcapng_sections_interfaces_and_blocks(self):
        little, big = Pcapng("<"), Pcapng(">")
        blocks = [
            little.section(),
            little.interface(101, resolution=9),
            little.interface(1, resolution=0x80 | 10, offset=EPOCH),
            little.packet(A, 0, EPOCH * 10**9 + 500_000_000),
            little.block(4, "I", 0),
            little.packet(ethernet(B), 1, 1024 + 256),
            little.block(0xBAD, "I", 32473),
            big.section(),
            big.interface(1),
            big.block(3, "I", len(ethernet(C)), data=ethernet(C)),
            big.block(2, "HH4I", 0, 0, 0, 0, len(ethernet(A)), len(ethernet(A)), data=ethernet(A)),
        ]
        found = self.expect(b"".join(blocks), "a b c a").messages
        self.assertEqual([each["frame"] for each in found], [1, 2, 4, 5])
        self.assertIn("22:13:20.5", found[0]["time"])
        self.assertIn("22:13:21.25", found[1]["time"])


class Damage(CaptureTest):
    def test_a_cut_file_keeps_what_came_before(self):
        for whole in (pcap([A, B]), pcapng([A, B])):
            for lost in (1, len(B) // 2, len(B) + 10):
                result = self.expect(whole[:-lost], "a", ["capture-cut"], {"damaged-record": 1})
                self.assertEqual(result.status, 0)

    def test_impossible_lengths(self):
        self.expect(pcap([A]) + b"\xff" * 40, "a", ["capture-corrupt"])
        self.expect(pcapng([A]) + struct.pack("<III", 6, 13, 0), "a", ["capture-corrupt"])
        self.expect(pcapng([A, B])[:-4] + bytes(4), "a", ["capture-corrupt"])

    def test_a_bad_packet_block_spoils_only_itself(self):
        file = Pcapng()
        self.expect(pcapng([A]) + file.packet(B, interface=3) + file.packet(C), "a c", ["capture-corrupt"])

    def test_an_unsupported_link_type_is_named(self):
        result = self.expect(pcap([A, B], link=107), "", ["capture-link-type"], {"link-type": 2})
        self.assertRegex(result.findings[0]["text"], "Frame Relay.*tshark -r FILE -U IP")
        self.assertEqual(result.status, 3)

    def test_an_unsupported_format_is_named(self):
        result = run("-", stdin=b"snoop\0\0\0" + bytes(64))
        self.assertEqual(result.status, 2)
        self.assertRegex(result.stderr, "Sun snoop.*editcap")

    def test_a_file_of_unknown_blocks_is_not_passed_in_silence(self):
        self.expect(pcapng([]) + Pcapng().block(0x777, "I", 0), "", skipped={"no-payload": 1})

    def test_an_empty_capture_has_no_sip(self):
        self.assertEqual(self.expect(pcap([]), "").status, 3)
