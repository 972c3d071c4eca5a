"""What reaches the capture through another program: HEP agents, and load balancers."""

from capture.encapsulations import outer
from capture.packets import ALICE, ALICE6, BOB, BOB6, TCP, UDP, Connection, datagram, hep, old_hep, proxy_v2, udp
from capture.traffic import CaptureTest, message, response
from cli.program import request

LONG = b"a line of text\r\n" * 100
A, B, C = message("a", body=LONG), message("b"), message("c", body=b"hi")


def carried(*packets):
    return [outer(UDP, udp(packet, 4000, 9060)) for packet in packets]


def copies(*segments, **options):
    return carried(*(hep(segment, protocol=TCP, **options) for segment in segments))


def split(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


class OldHep(CaptureTest):
    def test_both_versions_and_families(self):
        for version in (1, 2):
            packets = carried(old_hep(A, version), old_hep(response("b"), version, ALICE6, BOB6))
            found = self.expect(packets, "a b").messages
            self.assertEqual([each["dst"] for each in found], [f"{BOB}:5062", f"[{BOB6}]:5062"])

    def test_the_time_in_each_layout(self):
        for layout in ("<IIH2x", ">IIH2x", "<IIH"):
            (found,) = self.expect(carried(old_hep(B, 2, time=layout)), "b").messages
            self.assertIn("2023-11-13T22:13:20.25", found["time"])

    def test_copies_of_tcp(self):
        self.expect(carried(*(old_hep(part, 2, protocol=TCP) for part in split(A + B, 500))), "a b")


class CopiesOfTcp(CaptureTest):
    def test_any_split(self):
        for size in (1, 7, 16, 100, 1400, 5000):
            found = self.expect(copies(*split(A + b"\r\n\r\n" + B + C, size)), "a b c").messages
            self.assertEqual({(each["transport"], each["src"]) for each in found}, {("tcp", f"{ALICE}:5060")})

    def test_compressed_and_carried_by_tcp(self):
        stream = Connection(dport=9061)
        packets = b"".join(hep(part, ALICE6, BOB6, compress=True, protocol=22) for part in split(A + B, 700))
        self.assertEqual(self.expect(stream.open() + stream.send(packets, size=90), "a b").messages[0]["transport"], "tls")

    def test_directions_and_agents_stay_apart(self):
        ways = [copies(*split(A, 900)), copies(*split(A, 900), agent=2), copies(*split(A, 900), src=BOB, dst=ALICE)]
        self.expect([packet for turn in zip(*ways) for packet in turn], "a a a")

    def test_a_lost_copy_blames_nobody(self):
        first, middle, last = split(A, 700)
        self.expect(copies(first, B), "a b", ["message-cut"])
        self.expect(copies(first), "a", ["message-cut"])
        for rest in ((middle, last), (last,), (first, last), (first, middle)):
            self.expect(copies(C, *rest, B), "c b", ["capture-partial-message"])

    def test_retransmitted_segments(self):
        first, last = split(A, 1400)
        self.expect(copies(first, first, last, last, B, B), "a b b", skipped={"duplicate": 2})

    def test_a_body_that_looks_like_a_message(self):
        fragment = b"SIP/2.0 200 OK\r\nSubject: hi\r\n"
        whole = request("MESSAGE", "Content-Type: message/sipfrag", body=fragment, call_id="a")
        self.expect(copies(whole[: -len(fragment)], fragment), "a")

    def test_faults_are_still_found(self):
        bare = B.replace(b"Content-Length: 0\r\n", b"")
        self.assertEqual(self.expect(copies(bare, C), "b c", ["content-length-missing"]).status, 1)
        self.expect(copies(C + b"more\r\n\r\n", B), "c b", ["stream-stray-bytes"])
        self.expect(copies(*split(B.replace(b": 70", b": x"), 50)), "b", ["max-forwards-syntax"])

    def test_websocket_needs_no_length(self):
        bare = B.replace(b"Content-Length: 0\r\n", b"").replace(b"/UDP", b"/WSS")
        self.assertEqual(self.expect(copies(bare), "b", ["content-length-omitted"]).status, 0)


class ProxyProtocol(CaptureTest):
    CLIENT, FRONT = "198.51.100.7", "203.0.113.9"
    HEADERS = {
        f"PROXY TCP4 {CLIENT} {FRONT} 1234 5070\r\n".encode(): (f"{CLIENT}:1234", f"{FRONT}:5070"),
        b"PROXY TCP6 2001:db8::7 2001:db8::9 1234 5070\r\n": ("[2001:db8::7]:1234", "[2001:db8::9]:5070"),
        proxy_v2(CLIENT, FRONT): (f"{CLIENT}:1234", f"{FRONT}:5070"),
        proxy_v2("2001:db8::7", "2001:db8::9", extra=b"\4\1\0" + bytes(256)): ("[2001:db8::7]:1234", "[2001:db8::9]:5070"),
        b"PROXY UNKNOWN\r\n": None,
        b"PROXY TCP4 nonsense\r\n": None,
        proxy_v2(CLIENT, FRONT, command=0x20): None,
    }

    def test_its_ends_stand_for_the_connection(self):
        for header, ends in self.HEADERS.items():
            for port, size, has_syn in ((5060, 1, True), (5080, 5, True), (5080, 14, False), (5060, 1400, False), (5080, len(header), True)):
                with self.subTest(header=header, port=port, size=size):
                    tcp = Connection(dport=port)
                    packets = (tcp.open() if has_syn else []) + tcp.send(header + B, size=size) + tcp.send(response("b"), 1)
                    expected = ends or (f"{ALICE}:40000", f"{BOB}:{port}")
                    found = [(each["src"], each["dst"]) for each in self.expect(packets, "b b").messages]
                    self.assertEqual(found, [expected, expected[::-1]])

    def test_before_each_datagram(self):
        (found,) = self.expect([datagram(proxy_v2(self.CLIENT, self.FRONT) + B)], "b").messages
        self.assertEqual(found["src"], f"{self.CLIENT}:1234")

    def test_a_health_check(self):
        tcp = Connection()
        self.expect(tcp.open() + tcp.send(b"PROXY UNKNOWN\r\n") + tcp.close(), "", skipped={"no-payload": 7})
