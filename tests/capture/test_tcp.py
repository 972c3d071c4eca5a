"""TCP reassembly, and finding messages in a stream."""

from capture.packets import ACK, RST, Connection, Pcap, datagram, pcap
from capture.traffic import NO_CALLS, CaptureTest, call_ids, message, response
from cli.program import check

A, B, C = (message(name) for name in "abc")
BODY = b"0123456789" * 50
LOST, PARTIAL = "capture-segment-lost", "capture-partial-message"


class Reassembly(CaptureTest):
    def test_any_segment_size_with_or_without_a_syn(self):
        for size in (1, 7, 100, 1400):
            for has_syn in (True, False):
                tcp = Connection(dport=7000, isn=2**32 - 300)
                opening = tcp.open()
                packets = tcp.send(A + B, size=size) + tcp.send(response("c"), 1, size) + tcp.close()
                self.expect(opening * has_syn + packets, "a b c")

    def test_a_long_first_line_in_tiny_segments_is_probed_to_its_end(self):
        for size in (3000, 3100, 3200, 7000):
            tcp = Connection(dport=7000)
            line = b"UNKNOWN sip:" + b"u" * size + b"@example.com SIP/2.0\r\ni: a\r\nl: 0\r\n\r\n"
            self.assertEqual(call_ids(check(pcap(tcp.open() + tcp.send(line, size=1)))), ["a"])

    def test_the_frame_is_the_one_that_completes_the_message(self):
        tcp = Connection()
        opening, (one, two, three) = tcp.open(), tcp.send(A, size=len(A) // 3 + 1)
        result = self.expect([*opening, three, one, one, two, two], "a", skipped={"duplicate": 2})
        self.assertEqual(result.messages[0]["frame"], 7)

    def test_in_an_overlap_the_first_bytes_win(self):
        tcp = Connection()
        opening, start = tcp.open(), tcp.next[0]
        self.expect([*opening, tcp.segment(0, A[50:], start + 50), tcp.segment(0, B, start)], "a")
        self.expect([*opening, tcp.segment(0, A[:-5], start), tcp.segment(0, B, start)], "a")

    def test_segments_from_before_the_first_one_seen(self):
        tcp = Connection()
        opening, first, second = tcp.open(), tcp.send(A, size=100), tcp.send(B)
        self.expect(second + first[::-1] + first, "b a")
        self.expect(second + opening + first, "b a")
        self.expect(first[:0:-1] + second + first[:1], "a b")

    def test_reused_ports(self):
        for isn in (1000, 900, 5000, 2**31):
            old, new = Connection(), Connection(isn=isn)
            self.expect(old.open() + old.send(A) + old.close() + new.open() + new.send(B), "a b")
        old, new = Connection(), Connection(isn=5000)
        self.expect(old.open() + old.send(A) + new.open() + new.send(B), "a b")
        old, new = Connection(), Connection(isn=10**9)
        self.expect(old.open() + old.send(A) + old.close() + new.send(B), "a b")

    def test_a_keep_alive_probe_is_no_data(self):
        tcp = Connection()
        packets = tcp.open() + [tcp.segment(0, b"\0", tcp.next[0] - 1)] + tcp.send(A)
        self.expect(packets + [tcp.segment(0, b"\0", tcp.next[0] - 1)] + tcp.send(B), "a b")


class Losses(CaptureTest):
    def test_any_one_segment_lost(self):
        texts = {name: message(name, body=BODY) for name in "abc"}
        size, each = 90, len(texts["a"])
        packets, expected = [], []
        for lost in range(3 * each // size + 1):
            tcp = Connection(10000 + lost, 7000)
            packets += tcp.open()
            segments = tcp.send(b"".join(texts.values()), size=size)
            packets += segments[:lost] + segments[lost + 1 :] + tcp.close()
            spoiled = (lost * size // each, (lost * size + size - 1) // each)
            expected += [(10000 + lost, name) for n, name in enumerate(texts) if n not in spoiled]
        result = check(pcap(packets), *NO_CALLS)
        found = [(int(each["src"].split(":")[1]), each["call_id"]) for each in result.messages]
        self.assertEqual(sorted(found), expected)
        self.assertEqual(result.rules, [LOST] * (lost + 1))

    def test_the_capture_starts_at_any_byte(self):
        first = message("a", body=b"SIP/2.0 200 OK\r\n")
        packets = []
        for start in range(1, len(first)):
            packets += Connection(10000 + start, 7000).send(first[start:] + B + C, size=170)
        result = check(pcap(packets))
        self.assertEqual(call_ids(result), ["b", "c"] * (len(first) - 1))
        self.assertEqual(set(result.rules), {PARTIAL})

    def test_the_end_of_the_capture_or_a_reset_blames_nobody(self):
        tcp = Connection()
        packets = tcp.open() + tcp.send(A + B[:100])
        self.expect(packets, "a", [PARTIAL], {"partial-message": 1})
        self.expect(packets + [tcp.push(1, flags=RST | ACK)], "a", [PARTIAL])

    def test_an_acknowledgment_shows_a_lost_end(self):
        tcp = Connection()
        packets = tcp.open() + tcp.send(A)
        tcp.send(B)
        self.expect(packets + tcp.send(response("c"), 1), "a c", [LOST])

    def test_a_hole_is_not_waited_for_without_end(self):
        tcp = Connection()
        packets = tcp.open() + tcp.send(A) + tcp.send(B)[1:] + tcp.send(C)
        self.expect(Pcap(step=40).of(packets + [datagram(b"")] * 2 + [datagram(A)]), "a c a", [LOST])

    def test_a_short_snap_length(self):
        for has_syn in (True, False):
            tcp = Connection()
            packets = tcp.open() * has_syn + tcp.send(message("a", body=BODY)) + tcp.send(message("b", body=BODY))
            self.expect(Pcap(snap=300).of(packets), "a b", ["capture-snap-length", "message-cut", "message-cut"])

    def test_losses_in_other_traffic_are_not_noted(self):
        tcp = Connection(dport=22)
        self.expect(tcp.open() + tcp.send(bytes(range(256)) * 20)[::2], "", skipped={"not-sip": 2})


class Faults(CaptureTest):
    def stream(self, data, size=1400, port=7000):
        tcp = Connection(dport=port)
        return tcp.open() + tcp.send(data, size=size) + tcp.close()

    def invalid(self, data, found):
        for size in (1400, 11):
            result = check(pcap(self.stream(data, size)))
            self.assertEqual(call_ids(result), found.split())
            self.assertEqual(result.summary["invalid"], 1)

    def test_keep_alives(self):
        self.expect(self.stream(b"\r\n\r\n" + A + b"\r\n" + B + b"\r\n\r\n"), "a b", skipped={"keep-alive": 3})

    def test_a_broken_start_line(self):
        self.invalid(A + b"garbage\r\n" + B.split(b"\r\n", 1)[1] + C, "a b c")
        self.invalid(b"garbage\r\n" + B.split(b"\r\n", 1)[1] + C, "b c")

    def test_checks_go_on_after_a_framing_fault(self):
        with_body = message("b", body=BODY)
        self.invalid(A + with_body.replace(b"Content-Length: 500\r\n", b"") + C, "a b c")
        self.invalid(A + with_body.replace(b"Length: 500", b"Length: -1") + C, "a b c")
        self.invalid(A + B.replace(b"\r\n", b"\n") + C, "a b c")

    def test_a_content_length_that_is_too_small(self):
        short = message("a", body=b"one\r\ntwo\r\n").replace(b"Length: 10", b"Length: 5")
        self.expect(self.stream(short + B), "a b", ["stream-stray-bytes"])
        self.expect(self.stream(short), "a", ["stream-stray-bytes"])

    def test_the_sender_closes_inside_a_message(self):
        self.invalid(A + message("b", body=BODY)[:-9], "a b")

    def test_a_log_that_quotes_sip_is_not_sip(self):
        self.expect(self.stream(b"HTTP/1.1 200 OK\r\nServer: x\r\n\r\n" + A + B, port=80), "")


class Limits(CaptureTest):
    def test_evictions_are_counted_and_lose_no_whole_message(self):
        connections = [Connection(10000 + n) for n in range(3000)]
        packets = [packet for _ in range(2) for tcp in connections for packet in tcp.send(A)]
        result = self.expect(packets, "a " * 6000, options=["--max-memory", "500000"])
        self.assertGreater(result.summary["skipped"]["flow-evicted"], 3000)

    def test_a_message_over_the_size_limit_spoils_only_itself(self):
        tcp = Connection()
        packets = tcp.open() + tcp.send(message("a", body=BODY * 10) + B)
        result = check(pcap(packets), "--max-size", "2000")
        self.assertEqual((call_ids(result), result.summary["invalid"]), (["a", "b"], 1))

    def test_a_head_over_the_size_limit_is_blamed_for_nothing_else(self):
        tcp = Connection()
        packets = tcp.open() + tcp.send(A)
        for limit in (100, 150, 200):
            self.assertEqual(check(pcap(packets), "--max-size", str(limit)).rules, ["message-too-large"])
            self.assertEqual(check(A, "--input", "stream", "--max-size", str(limit)).rules[:1], ["message-too-large"])

    def test_what_is_held_behind_a_hole_is_bounded(self):
        """The datagram comes last, so the hole was given up before the capture ended."""
        for data, size in ((message("a", body=BODY * 10), 1), (message("a", body=BODY * 1500) * 3, 60000)):
            tcp = Connection()
            packets = tcp.open() + tcp.send(C)[1:] + tcp.send(data, size=size) + [datagram(B)]
            self.expect(packets, "a " * data.count(b"Call-ID") + "b", [LOST])

    def test_an_acknowledged_hole_is_given_up_sooner(self):
        tcp = Connection()
        packets = tcp.open() + tcp.send(C)[1:] + tcp.send(A) + [tcp.push(1)] * 300 + [datagram(B)]
        self.expect(Pcap(step=0.01).of(packets), "a b", [LOST])
