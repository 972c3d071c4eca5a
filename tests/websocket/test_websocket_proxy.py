"""The example proxy's WebSocket listener, with a plain UDP socket as its next hop."""

import re
import socket
import unittest

from interop.proxy.rig import LOOPBACK, PATIENCE_SECONDS, connect, free_ports, request, running_proxy
from capture.wire import OFFER, frame

FROM_OUR_SITE = OFFER[:-2] + b"Origin: https://example.com\r\n\r\n"


def read_frame(stream):
    first, size = stream.read(2)
    return first, stream.read(int.from_bytes(stream.read(2), "big") if size == 126 else size)


class WebSocketProxy(unittest.TestCase):
    def setUp(self):
        self.next_hop = self.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        self.next_hop.bind((LOOPBACK, 0))
        self.next_hop.settimeout(PATIENCE_SECONDS)
        self.port = free_ports()
        options = ["--next-hop", "%s:%d" % self.next_hop.getsockname(), "--websocket", f"{LOOPBACK}:{self.port}"]
        self.enterContext(running_proxy(*options, "--origin", "https://example.com"))

    def open(self, sent, status=101):
        client = self.enterContext(connect("tcp", self.port))
        stream = self.enterContext(client.makefile("rb"))
        client.sendall(sent)
        head = b"".join(iter(lambda: stream.readline() or b"\r\n", b"\r\n"))
        self.assertEqual(int(head.split()[1]), status)
        return client, stream

    def test_refusals(self):
        for sent, status in [(OFFER, 403), (FROM_OUR_SITE.replace(b": 13", b": 8"), 426), (request(), 400)]:
            self.assertEqual(self.open(sent, status)[1].read(), b"")

    def test_answers_and_close_codes(self):
        _, stream = self.open(FROM_OUR_SITE + frame(b"?", 0x89) + frame(b"\r\n\r\n") + frame(b"\x03\xe8", 0x88))
        self.assertEqual(stream.read(), b"\x8a\x01?" b"\x81\x02\r\n" b"\x88\x02\x03\xe8")
        for sent, code in [(frame(b"x", masked=False), 1002), (frame(b"\xff"), 1007), (frame(bytes(70000))[:14], 1009)]:
            first, payload = read_frame(self.open(FROM_OUR_SITE + sent)[1])
            self.assertEqual((first, int.from_bytes(payload[:2], "big")), (0x88, code))

    def test_a_registered_client_is_reached_by_its_path(self):
        register = request("wss", "REGISTER", "sip:example.invalid").replace(b"Content-Length: 0\r\n", b"")
        client, stream = self.open(FROM_OUR_SITE + frame(register[:50], 0x01) + frame(register[50:], 0x80))
        forwarded, proxy = self.next_hop.recvfrom(65536)
        self.next_hop.sendto(b"SIP/2.0 200 OK" + forwarded[forwarded.index(b"\r\n") :], proxy)
        self.assertTrue(read_frame(stream)[1].startswith(b"SIP/2.0 200 OK\r\nVia: SIP/2.0/WSS "))

        route = b"Route:" + re.search(rb"\nPath:(.*\n)", forwarded)[1]
        message = request("udp", "MESSAGE", "sip:alice@pc.example.invalid;transport=ws")
        message = message.replace(b"Content-Length: 0", route + b"Content-Length: 1") + b"\xff"
        self.next_hop.sendto(message, proxy)
        first, payload = read_frame(stream)
        self.assertEqual((first, payload[-1:]), (0x82, b"\xff"))
        self.assertIn(b"\r\nVia: SIP/2.0/WS %s:%d;" % (LOOPBACK.encode(), self.port), payload)

        client.sendall(frame(b"", 0x88))
        stream.read()
        self.next_hop.sendto(message, proxy)
        self.assertTrue(self.next_hop.recv(65536).startswith(b"SIP/2.0 430 "))
