"""Links, tunnels, fragments, and what counts as a message in a datagram."""

import random
import struct

from capture.encapsulations import ALL, TUNNELS, outer, over_udp
from capture.packets import ALICE, ALICE6, BOB, BOB6, ESP, ICMP, ICMP6, IPIP, LINK_ETHERNET, SCTP, UDP
from capture.packets import Connection, Pcap, Pcapng
from capture.packets import data_chunk, datagram, esp, ethernet, fragments, hep, ip, pcap, sctp, udp
from capture.packets import aggregate, exported_pdu, nflog, pktap, ppi, radiotap, snap, wifi
from capture.traffic import NO_CALLS, CaptureTest, every_encapsulation, message
from cli.program import check

LONG = b"a line of text\r\n" * 100


class Encapsulations(CaptureTest):
    def test_each_yields_its_messages_with_the_innermost_addresses(self):
        capture, names = every_encapsulation()
        for found in self.expect(capture, " ".join(names)).messages:
            _, version, transport = found["call_id"].rsplit(".", 2)
            self.assertEqual(found["transport"], transport)
            self.assertEqual(found["dst"], f"{BOB}:5060" if version == "v4" else f"[{BOB6}]:5060")

    def test_no_snap_length_makes_a_fault(self):
        file = Pcapng()
        blocks = [file.section()] + [file.interface(link) for link, _ in ALL.values()]
        for index, (_, wrap) in enumerate(ALL.values()):
            frame = wrap(datagram(message("a", body=b"hi")))
            for size in range(len(frame)):
                blocks.append(file.block(6, "5I", index, 0, 0, size, len(frame), data=frame[:size]))
        result = check(b"".join(blocks), *NO_CALLS)
        self.assertEqual(set(result.rules), {"capture-snap-length", "message-cut"})
        self.assertEqual(result.summary["messages"] + sum(result.summary["skipped"].values()), len(blocks) - len(ALL) - 1)

    def test_damaged_headers_are_survived(self):
        capture, _ = every_encapsulation()
        chance, file = random.Random(1), Pcapng()
        blocks = [capture]
        for index, (_, wrap) in enumerate(ALL.values()):
            whole = wrap(datagram(hep(message("a"))))
            for _ in range(100):
                frame = bytearray(whole[: chance.randrange(1, 200)])
                frame[chance.randrange(len(frame))] = chance.choice([0, 1, 0x7F, 0xFF])
                blocks.append(file.packet(bytes(frame), index))
        self.assertGreater(check(b"".join(blocks)).summary["skipped"]["malformed-packet"], 0)

    def test_depth_is_bounded(self):
        packet = datagram(message("a"))
        for _ in range(8):
            packet = outer(IPIP, packet)
        self.expect([packet, outer(IPIP, packet)], "a", skipped={"tunnel-too-deep": 1})

    def test_encrypted_esp_is_counted(self):
        chance = random.Random(2)
        packets = [ip(ESP, chance.randbytes(200)) for _ in range(50)]
        self.expect(packets + [ip(ESP, esp(UDP, udp(message("a")), 32))], "a", skipped={"encrypted-esp": 50})

    def test_offloaded_packets_have_no_length(self):
        packet = datagram(message("a"))
        self.expect([packet[:2] + b"\0\0" + packet[4:]], "a")

    def test_hep(self):
        packets = [hep(message("a")), hep(message("b"), ALICE6, BOB6, compress=True), hep(b"{}", kind=5)]
        stream = Connection(dport=9061)
        for carried in (
            [outer(UDP, udp(packet, 4000, 9060)) for packet in packets],
            stream.open() + stream.send(b"".join(packets), size=50),
        ):
            found = self.expect(carried, "a b", skipped={"not-sip": 1}).messages
            self.assertEqual([each["src"] for each in found], [f"{ALICE}:5060", f"[{ALICE6}]:5060"])
            self.assertIn("2023-11-13T22:13:20.25", found[0]["time"])

    def test_compressed_hep_is_bounded(self):
        self.expect([datagram(hep(message("a", body=bytes(2**21)), compress=True))], "", skipped={"too-large": 1})


class Links(CaptureTest):
    A, B, C = (datagram(message(name)) for name in ("a", "bb", "ccc"))

    def test_nflog_from_a_big_endian_host(self):
        self.expect(Pcap(239, ">").of([nflog(self.A, ">")]), "a")

    def test_pktap_as_macos_numbers_it(self):
        self.expect(pcap([pktap(12, self.A), self.B], 149), "a", ["capture-link-type"])

    def test_each_subframe_of_an_aggregate_is_read(self):
        frame = wifi(aggregate(*[self.A, self.B, self.C] * 4), qos=0x80)
        self.expect(pcap([radiotap(frame + bytes(4), 0x10)], 127), "a bb ccc " * 4)

    def test_mesh_frames_and_those_that_the_driver_decrypted(self):
        self.expect(pcap([wifi(b"\1" + bytes(11) + snap(self.A), 3, 0), wifi(b"\1\0\0\x20" + bytes(4) + snap(self.B), 0x41)], 105), "a bb")

    def test_other_radio_frames_are_counted(self):
        beacon, sealed = b"\x80\0" + bytes(60), wifi(random.Random(3).randbytes(300), 0x41)
        frames = [radiotap(beacon), radiotap(sealed), radiotap(wifi(snap(self.A)), 0x40)]
        self.expect(pcap(frames, 127), "", skipped={"not-ip": 1, "encrypted-wifi": 1, "malformed-packet": 1})
        self.expect(pcap([ppi(105, wifi(snap(self.A)), 4)], 192), "", skipped={"malformed-packet": 1})

    def test_esp_in_transport_mode_with_tfc_padding(self):
        for filling in (bytes(1), bytes(200), random.Random(4).randbytes(77)):
            self.expect([ip(ESP, esp(UDP, udp(message("a")) + filling, size)) for size in (12, 16, 32)], "a a a")

    def test_a_segment_that_tshark_exports_for_each_message_counts_once(self):
        a, b, c = map(message, "abc")
        exports = [(a + b + c[:50], 1)] * 2 + [(c, 2), *[((a + b"\r\n\r\n") * 2, 3)] * 2, (b, 4), (b, 4)]
        self.expect(pcap([exported_pdu(*each) for each in exports], 252), "a b c a a b b", skipped={"duplicate": 2})


class Datagrams(CaptureTest):
    def test_sip_is_found_on_any_port(self):
        self.expect([datagram(message(str(port)), sport=port, dport=port) for port in (53, 2152, 4789)], "53 2152 4789")

    def test_look_alikes_are_not_sip(self):
        payloads = [
            b"NOTIFY * HTTP/1.1\r\nHost: 239.255.255.250:1900\r\nServer: x\r\n\r\n",
            b"OPTIONS rtsp://example.com/a RTSP/1.0\r\nCSeq: 1\r\n\r\n",
            b"<134>sbc: " + message("a"),
            b"\x80\x00" + bytes(170),
        ]
        self.expect([datagram(each, sport=1900, dport=1900) for each in payloads], "", skipped={"not-sip": 4})

    def test_keep_alives_are_counted(self):
        stun = struct.pack("!HHI12x", 1, 24, 0x2112A442) + bytes(24)
        payloads = [message("a"), b"\r\n\r\n", b"\r\n", b"     ", bytes(4), b"hello", b"", stun]
        self.expect([datagram(each, sport=7000, dport=7002) for each in payloads], "a", skipped={"keep-alive": 7})

    def test_a_broken_start_line_is_a_finding(self):
        headers = message("b").split(b"\r\n", 1)[1]
        broken = [line + b"\r\n" + headers for line in (b"OPTIONS", b"\x01\x02 what", b"HTTP/1.1 200 OK", b"SIP/2.0 OK")]
        broken += [b"garbage\r\nVia: SIP/2.0/UDP a\r\n\r\n", b"no start line\r\n\r\n"]
        packets = [datagram(message("a"), sport=7000, dport=7002)]
        packets += [datagram(each, BOB, ALICE, 7002, 7000) for each in broken]
        summary = check(pcap(packets)).summary
        self.assertEqual((summary["messages"], summary["invalid"]), (1 + len(broken), len(broken)))

    def test_icmp_quotes_are_counted(self):
        packets = [
            ip(ICMP, b"\3\3" + bytes(6) + datagram(message("a"))[:120]),
            ip(ICMP, b"\3\3" + bytes(6) + datagram(message("a"))[:28]),
            ip(ICMP6, b"\1\4" + bytes(6) + datagram(message("a"), ALICE6, BOB6), BOB6, ALICE6),
            ip(ICMP, b"\x08\0" + bytes(60)),
        ]
        self.expect(packets, "", skipped={"icmp-quote": 3, "other-protocol": 1})


class Fragments(CaptureTest):
    def parts(self, name, ident=1, hosts=(ALICE, BOB)):
        return fragments(datagram(message(name, body=LONG), *hosts), 800, ident)

    def test_any_order_overlap_and_copies(self):
        for hosts in ((ALICE, BOB), (ALICE6, BOB6)):
            one, two, three = self.parts("a", hosts=hosts)
            smaller = fragments(datagram(message("a", body=LONG), *hosts), 504)
            self.expect([three, two, two, one, one], "a", skipped={"duplicate": 2})
            self.expect([two, *smaller], "a")

    def test_inside_and_outside_a_tunnel(self):
        tunnelled = [TUNNELS["GTP-U"](part) for part in self.parts("a")]
        self.expect([part for n, each in enumerate(tunnelled) for part in fragments(each, 104, n)], "a")

    def test_a_loss_is_a_note(self):
        for lost in range(3):
            parts = self.parts("a")
            del parts[lost]
            self.expect(parts + self.parts("b", 2), "b", ["capture-fragment-lost"], {"lost-fragment": 1})

    def test_the_loss_of_other_traffic_is_only_counted(self):
        self.expect(fragments(datagram(bytes(2000)), 800)[1:], "", skipped={"lost-fragment": 1})

    def test_an_identification_is_used_again(self):
        self.expect(self.parts("a")[:1] + self.parts("b"), "b", ["capture-fragment-lost"])
        first, second = (fragments(datagram(message(name)), 104) for name in "ab")
        self.expect(first + second + first[::-1], "a b a")
        pause = [datagram(b"")] * 20
        first, second = self.parts("a"), fragments(datagram(message("b", body=LONG.upper())), 800)
        self.expect(first + first[1:] + pause + second, "a b", skipped={"duplicate": 2})

    def test_fragments_time_out(self):
        self.expect(Pcap(step=61).of(self.parts("a")), "", ["capture-fragment-lost"] * 3)

    def test_a_snap_length_cuts_the_message(self):
        self.expect(Pcap(snap=400).of(self.parts("a")), "a", ["message-cut"])


class Sctp(CaptureTest):
    def test_bundles_fragments_and_retransmissions(self):
        text, tsn = message("c", body=LONG), 2**32 - 3
        sack = struct.pack("!BBH12x", 3, 0, 16)
        bundle = sctp(sack, data_chunk(message("a"), tsn), data_chunk(message("b"), tsn + 1))
        parts = [sctp(data_chunk(text[n * 701 :][:701], tsn + 2 + n, n == 0, n == 2)) for n in range(3)]
        packets = [ip(SCTP, each) for each in (bundle, parts[2], parts[0], bundle, parts[1], parts[1])]
        self.expect(packets, "a b c", skipped={"duplicate": 3})

    def test_an_association_may_take_several_paths(self):
        text, other = message("a", body=LONG), ("198.51.100.1", "198.51.100.2")
        first, second = sctp(data_chunk(text[:900], 1, ends=False)), sctp(data_chunk(text[900:], 2, begins=False))
        packets = [ip(SCTP, first), ip(SCTP, first, *other), ip(SCTP, second, ALICE6, BOB6), ip(SCTP, second)]
        (found,) = self.expect(packets, "a", skipped={"duplicate": 2}).messages
        self.assertEqual(found["src"], f"[{ALICE6}]:5060")

    def test_associations_with_one_tag_stay_apart(self):
        paths = {"a": (ALICE, BOB), "b": (BOB, ALICE), "c": (ALICE6, BOB6)}
        packets = [ip(SCTP, sctp(data_chunk(message(name), 1)), *path) for name, path in paths.items()]
        forwarded = ip(SCTP, sctp(data_chunk(message("a"), 1), tag=9), BOB, "198.51.100.2")
        self.expect([*packets, forwarded, *packets], "a b c a", skipped={"duplicate": 3})

    def test_over_udp(self):
        sack = struct.pack("!BBH12x", 3, 0, 16)
        for port in (9899, 30000):
            for hosts in ((ALICE, BOB), (ALICE6, BOB6)):
                packet = datagram(sctp(sack, data_chunk(message("a"), 1)), *hosts, 9900, port)
                (found,) = self.expect([packet, packet], "a", skipped={"duplicate": 1}).messages
                self.assertEqual((found["transport"], found["dst"][-5:]), ("sctp", ":5060"))

    def test_a_loss_is_a_note(self):
        text = message("a", body=LONG)
        chunks = [data_chunk(text[:700], 1, ends=False), data_chunk(text[1400:], 3, begins=False), data_chunk(message("b"), 4)]
        self.expect([ip(SCTP, sctp(chunk)) for chunk in chunks], "b", ["capture-fragment-lost"])


class Networks(CaptureTest):
    """VLANs and overlay networks may use the same addresses and ports at once."""

    WRAPS = {
        "VLAN": lambda packet, n: ethernet(struct.pack("!HH", n, 0x0800) + packet, 0x8100),
        "VXLAN": lambda packet, n: ethernet(over_udp(4789, struct.pack("!II", 8 << 24, n << 8) + ethernet(packet))),
        "Geneve": lambda packet, n: ethernet(over_udp(6081, struct.pack("!HHI", 0, 0x6558, n << 8) + ethernet(packet))),
    }

    def expect_interleaved(self, first, second, found):
        for name, wrap in self.WRAPS.items():
            with self.subTest(name):
                frames = [wrap(packet, n) for pair in zip(first, second) for n, packet in enumerate(pair, 10)]
                self.expect(pcap(frames, LINK_ETHERNET), found)

    def talk(self, name, isn):
        tcp = Connection(5060, isn=isn)
        return tcp.open() + tcp.send(message(name), size=100) + tcp.send(message(name.upper()), 1, 100) + tcp.close()

    def test_connections_stay_apart(self):
        first, second = self.talk("a", 1000), self.talk("b", 2**30)
        self.expect_interleaved(first, second, "a b A B")
        self.expect_interleaved(first[3:], second[3:], "a b A B")

    def test_fragments_stay_apart(self):
        self.expect_interleaved(*(fragments(datagram(message(name)), 104) for name in "ab"), "a b")

    def test_one_connection_in_two_networks_counts_once(self):
        self.expect_interleaved(self.talk("a", 1000), self.talk("a", 1000), "a A")
