"""The examples, byte for byte, with a socket of the test's own as the next hop."""

import re
import socket
import subprocess
import unittest

from rig import EXAMPLES, LOOPBACK, PATIENCE_SECONDS, connect, request, running_proxy


class ParseAndPrint(unittest.TestCase):
    def run_on(self, message):
        return subprocess.run([EXAMPLES / "parse_and_print"], input=message, capture_output=True)

    def test_sound_message(self):
        result = self.run_on(request())
        self.assertEqual(result.returncode, 0)
        self.assertEqual(
            result.stdout,
            b"8 headers, 0 bytes of body\nfrom sip:alice@example.invalid\n"
            b"via pc.example.invalid, branch z9hG4bK1\n",
        )

    def test_faulty_message(self):
        result = self.run_on(request().replace(b"CSeq: 1", b"CSeq: x"))
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stdout, rb"byte \d+: .*\[cseq")


class Proxy(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.callee = cls.enterClassContext(socket.socket(type=socket.SOCK_DGRAM))
        cls.callee.bind((LOOPBACK, 0))
        cls.callee.settimeout(PATIENCE_SECONDS)
        cls.callee_address = f"{LOOPBACK}:{cls.callee.getsockname()[1]}"
        cls.port = cls.enterClassContext(running_proxy("--next-hop", cls.callee_address))
        cls.address = f"{LOOPBACK}:{cls.port}"

    def setUp(self):
        self.udp = self.enterContext(connect("udp", self.port))

    def forwarded(self, message):
        self.udp.send(message)
        return self.callee.recv(65536)

    def refused(self, message):
        self.udp.send(message)
        return self.udp.recv(65536)

    def test_only_the_routing_fields_change(self):
        sent = request(method="INVITE").replace(b"Contact:", b"Date : not\r\n\ta date \r\nContact:")
        source = self.udp.getsockname()[1]
        start, our_via, rest = self.forwarded(sent).split(b"\r\n", 2)
        self.assertRegex(our_via.decode(), rf"^Via: SIP/2.0/UDP {self.address};.*branch=z9hG4bK\w{{16}}$")
        self.assertEqual(
            (start + b"\r\n" + rest).decode(),
            sent.decode()
            .replace("rport", f"rport={source}")
            .replace("bK1", f"bK1;received={LOOPBACK}\r\nRecord-Route: <sip:{self.address};transport=udp;lr>")
            .replace("Forwards: 70", "Forwards: 69"),
        )

    def test_cancel_and_retransmission_get_the_same_branch(self):
        invite = request(method="INVITE")
        messages = [invite, invite, request(method="CANCEL"), invite.replace(b"bK1", b"bK2")]
        branches = [re.search(rb"branch=(\w+)", self.forwarded(each))[1] for each in messages]
        self.assertEqual([each == branches[0] for each in branches], [True, True, True, False])

    def test_own_routes_are_removed(self):
        ours, theirs = f"<sip:{self.address};lr>", f"<sip:{self.callee_address};lr>"
        routes = f"Route: {ours}\r\nRoute: {ours}, {theirs}\r\nFrom:".encode()
        seen = self.forwarded(request().replace(b"From:", routes))
        self.assertEqual(re.findall("Route: (.*)\r", seen.decode()), [theirs])

    def test_strict_routers_on_either_side(self):
        target, theirs = f"sip:bob@{self.callee_address}", f"sip:{self.callee_address}"
        for routes, uri, left in (([target], target, []), ([theirs, target], theirs, [f"<{target}>"])):
            lines = "".join(f"Route: <{route}>\r\n" for route in routes) + "From:"
            seen = self.forwarded(request(uri=f"sip:{self.address};lr").replace(b"From:", lines.encode())).decode()
            self.assertEqual((seen.split()[1], re.findall("Route: (.*)\r", seen)), (uri, left))

    def test_refusals(self):
        self.assertRegex(self.refused(request(uri="urn:x:y")), b"^SIP/2.0 416 ")
        self.assertRegex(
            self.refused(request().replace(b"From:", b"Proxy-Require: a, b\r\nFrom:")),
            b"(?s)^SIP/2.0 420 .*Unsupported: a\r\nUnsupported: b\r\n",
        )

    def test_ack_of_a_refusal_goes_no_further(self):
        refusal = self.refused(request(method="INVITE").replace(b"Forwards: 70", b"Forwards: 0"))
        self.udp.send(re.sub(rb"To: .*", re.search(rb"To: .*", refusal)[0], request(method="ACK")))
        self.assertRegex(self.forwarded(request()), b"^OPTIONS ")

    def test_response_returns_on_the_connection_and_gains_a_length(self):
        with connect("tcp", self.port) as client:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client.send(b"\r\n\r\n")
            self.assertEqual(client.recv(100), b"\r\n")
            for byte in request("tcp").replace(b";rport", b""):
                client.send(bytes([byte]))
            _, our_via, rest = self.callee.recv(65536).split(b"\r\n", 2)
            rest = rest.replace(b"Content-Length: 0\r\n\r\n", b"")
            self.callee.sendto(b"SIP/2.0 200 OK\r\n" + our_via + b"\r\n" + rest + b"c: a/b\r\n\r\nxy", (LOOPBACK, self.port))
            self.assertEqual(client.recv(65536), b"SIP/2.0 200 OK\r\n" + rest + b"c: a/b\r\nContent-Length: 2\r\n\r\nxy")

    def test_framing_error_ends_the_connection(self):
        for length, status in ((b"", b"400"), (b"Content-Length: 70000\r\n", b"513")):
            with self.subTest(status), connect("tcp", self.port) as client:
                client.send(request("tcp").replace(b"Content-Length: 0\r\n", length) + request("tcp", "INFO"))
                self.assertRegex(client.recv(65536), b"^SIP/2.0 " + status)
                self.assertEqual(client.recv(65536), b"")
                self.assertRegex(self.forwarded(request()), b"^OPTIONS ")

    def test_bad_usage(self):
        for arguments in (["--listen", "name.invalid"], ["--next-hop", f"{LOOPBACK};transport=x"], ["extra"]):
            result = subprocess.run([EXAMPLES / "proxy", *arguments], capture_output=True, timeout=PATIENCE_SECONDS)
            self.assertEqual(result.returncode, 2)
