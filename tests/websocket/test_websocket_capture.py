"""sipcheck on made-up WebSocket connections."""

import random
import unittest
import zlib

from capture.packets import Connection, pcap
from cli.program import check, request, shared_file
from capture.wire import ACCEPT, OFFER, frame

CLIENT, SERVER = 0, 1
UPGRADE = [(CLIENT, OFFER), (SERVER, ACCEPT)]
DEFLATE = [(CLIENT, OFFER), (SERVER, ACCEPT[:-2] + b"Sec-WebSocket-Extensions: permessage-deflate\r\n\r\n")]
NO_SUBPROTOCOL = [(side, head.replace(b"Sec-WebSocket-Protocol: sip\r\n", b"")) for side, head in UPGRADE]


class Lost(bytes):
    """Bytes that were sent, but not captured."""


def sip(call_id, *headers, body=b""):
    return request("OPTIONS", *headers, body=body, call_id=call_id).replace(b"/UDP", b"/WS")


def deflated(messages, keeps_context=True):
    compressor = zlib.compressobj(wbits=-15)
    flush = zlib.Z_SYNC_FLUSH if keeps_context else zlib.Z_FULL_FLUSH
    return [(CLIENT, frame((compressor.compress(each) + compressor.flush(flush))[:-4], 0xC1)) for each in messages]


def captured(talk, *options, size=1400, has_start=True):
    connection = Connection(dport=8080)
    packets = connection.open() if has_start else []
    for side, data in talk:
        segments = connection.send(data, side, size)
        packets += [] if isinstance(data, Lost) else segments
    return check(pcap(packets + connection.close()), *options)


class WebSocketCapture(unittest.TestCase):
    def assert_found(self, report, call_ids, rules=(), skipped=None):
        messages = sorted(report.messages, key=lambda message: message["frame"])
        self.assertEqual([message.get("call_id") for message in messages], list(call_ids))
        self.assertEqual(report.rules, list(rules))
        if skipped is not None:
            self.assertIn(skipped, report.summary["skipped"])

    def test_any_split(self):
        first, ping = sip("a"), frame(b"?", 0x89)
        fragments = frame(first[:3], 0x01) + ping + frame(first[3:90], 0x00) + frame(first[90:], 0x80)
        frames = [(CLIENT, fragments + frame(b"\r\n\r\n") + frame(sip("b"), 0x82)), (SERVER, frame(sip("c"), masked=False))]
        for size in (1, 2, 7, 100, 1400):
            for start in (UPGRADE, UPGRADE[1:], []):
                with self.subTest(size=size, handshakes=len(start)):
                    report = captured(start + frames, size=size, has_start=start is UPGRADE)
                    self.assert_found(report, "abc")
                    self.assertEqual({message["transport"] for message in report.messages}, {"ws"})

    def test_frames_in_the_segment_of_the_handshake(self):
        self.assert_found(captured([(CLIENT, OFFER), (SERVER, ACCEPT + frame(sip("a"), masked=False))]), "a")

    def test_a_capture_that_starts_inside_a_frame(self):
        for masked in (True, False):
            stream = b"".join(frame(sip(name), masked=masked) for name in "abc")
            for cut in (9, 60, 200):
                self.assert_found(captured([(CLIENT, stream[cut:])], has_start=False), "bc")

    def test_a_lost_segment(self):
        second = frame(sip("b"))
        talk = [frame(sip("a")), second[:200], Lost(second[200:210]), second[210:] + frame(sip("c"))]
        report = captured(UPGRADE + [(CLIENT, data) for data in talk])
        self.assert_found(report, "abc", ["capture-segment-lost", "message-cut"])

    def test_faults_that_leave_the_message_readable(self):
        latin = sip("a", "Content-Type: text/plain", body=b"caf\xe9")
        for data, rule, offset in [
            (frame(sip("a"), masked=False), "websocket-mask", 0),
            (frame(latin), "websocket-utf8", len(latin) - 1),
            (frame(b"", 0x88) + frame(sip("a")), "websocket-after-close", 0),
            (frame(sip("a") + sip("x")), "websocket-second-message", len(sip("a"))),
        ]:
            report = captured(UPGRADE + [(CLIENT, data)])
            self.assert_found(report, "a", [rule])
            self.assertEqual((report.status, report.findings[0]["offset"]), (1, offset))
        self.assert_found(captured(UPGRADE + [(CLIENT, frame(latin, 0x82))]), "a")

    def test_reading_goes_on_after_a_broken_frame(self):
        for first, rule in [(0x83, "opcode"), (0xC1, "reserved-bit"), (0x80, "fragment")]:
            report = captured(UPGRADE + [(CLIENT, frame(sip("a"), first) + frame(sip("b")))])
            self.assert_found(report, "b", [f"websocket-{rule}"], "websocket-unframed")

    def test_handshake_faults(self):
        message = [(CLIENT, frame(sip("a")))]
        wrong = [(CLIENT, OFFER), (SERVER, ACCEPT.replace(b"s3p", b"S3p"))]
        self.assert_found(captured(wrong + message), "a", ["websocket-accept"])
        self.assert_found(captured(NO_SUBPROTOCOL + message), "a", ["websocket-subprotocol"] * 2)

    def test_a_challenge_on_the_same_connection(self):
        challenge = [(CLIENT, OFFER), (SERVER, b"HTTP/1.1 401 Who?\r\nContent-Length: 4\r\n\r\nbody")]
        self.assert_found(captured(challenge + UPGRADE + [(CLIENT, frame(sip("a")))]), "a", ["websocket-refused"])

    def test_an_interim_response_is_no_refusal(self):
        for interim in (b"HTTP/1.1 100 Continue\r\n\r\n", b"HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n"):
            for size in (3, 1400):
                report = captured([(CLIENT, OFFER), (SERVER, interim + ACCEPT), (CLIENT, frame(sip("a")))], size=size)
                self.assert_found(report, "a")
                self.assertEqual(set(report.summary["skipped"]), {"no-payload"})

    def test_behind_a_load_balancer(self):
        report = captured([(CLIENT, b"PROXY TCP4 198.51.100.7 203.0.113.9 1234 80\r\n"), *UPGRADE, (CLIENT, frame(sip("a")))])
        self.assertEqual([(each["transport"], each["src"]) for each in report.messages], [("ws", "198.51.100.7:1234")])

    def test_deflate_of_each_frame(self):
        start = [(side, head.replace(b"permessage-deflate", b"x-webkit-deflate-frame; max_window_bits=15")) for side, head in DEFLATE]
        compressor = zlib.compressobj(wbits=-15)

        def packed(data, first):
            return frame((compressor.compress(data) + compressor.flush(zlib.Z_SYNC_FLUSH))[:-4], first)

        b, large = sip("b"), sip("c", "Content-Type: text/plain", body=b"x" * 70_000)
        frames = packed(sip("a"), 0xC1) + packed(b[:50], 0x41) + frame(b"?", 0x89) + frame(b[50:99], 0) + packed(b[99:], 0xC0)
        frames += packed(large, 0xC1) + frame(sip("d"))
        for size in (1, 1400):
            self.assert_found(captured(start + [(CLIENT, frames)], size=size), "abcd")
        self.assert_found(captured(start + [(CLIENT, frames)], "--max-size", "9000"), "abd", ["websocket-limit"])
        self.assert_found(captured(start + [(CLIENT, frame(b"\xff\xff", 0xC1) + frame(sip("a")))]), "a", ["websocket-deflate"])

    def test_the_parameters_of_deflate(self):
        for offered, accepted, is_legal in [
            ("; client_max_window_bits", '; client_max_window_bits="10"; server_no_context_takeover', True),
            ("; server_max_window_bits=12", "; server_max_window_bits=9; client_no_context_takeover", True),
            ("; server_max_window_bits=7, permessage-deflate", "; server_max_window_bits=15", True),
            ("; server_max_window_bits=7", None, True),
            ("; server_max_window_bits=7", "", False),
            ("; server_max_window_bits=10", "; server_max_window_bits=11", False),
            ("", "; client_max_window_bits=10", False),
            ("; client_max_window_bits", "; client_max_window_bits", False),
            ("", "; server_max_window_bits=16", False),
            ("", "; server_max_window_bits=09", False),
            ("", "; server_no_context_takeover=1", False),
            ("", "; server_no_context_takeover; server_no_context_takeover", False),
            ("", "; level=9", False),
        ]:
            with self.subTest(offered=offered, accepted=accepted):
                answer = ACCEPT if accepted is None else DEFLATE[1][1].replace(b"deflate", b"deflate" + accepted.encode())
                talk = [(CLIENT, OFFER.replace(b"deflate", b"deflate" + offered.encode())), (SERVER, answer)]
                talk += [(CLIENT, frame(sip("a")))] if accepted is None else deflated([sip("a")])
                self.assert_found(captured(talk), "a", [] if is_legal else ["websocket-extension"])

    def test_other_subprotocols_are_left_alone(self):
        chat = [(CLIENT, frame(b'{"say": "hi"}', masked=False) + frame(b"", 0x83))]
        msrp = [(CLIENT, OFFER.replace(b": sip", b": msrp, sip")), (SERVER, ACCEPT.replace(b": sip", b": msrp"))]
        for start in (NO_SUBPROTOCOL, msrp):
            report = captured(start + chat)
            self.assert_found(report, "", skipped="websocket-not-sip")
            self.assertEqual(report.status, 3)
        self.assertEqual(captured(UPGRADE + [(CLIENT, frame(b'{"say": "hi"}'))]).status, 1)

    def test_other_streams_are_not_taken_for_websocket(self):
        noise = captured([(CLIENT, random.Random(1).randbytes(4_000_000))], size=200)
        self.assertEqual([name for name in noise.summary["skipped"] if name.startswith(("websocket", "tls"))], [])
        carrier = request("MESSAGE", "Content-Type: application/octet-stream", body=frame(sip("inner")))
        self.assert_found(captured([(CLIENT, carrier)]), ["c1"])

    def test_deflate(self):
        messages = [sip(name) for name in "abc"]
        self.assert_found(captured(DEFLATE + deflated(messages) + [(CLIENT, frame(sip("d")))], size=50), "abcd")
        self.assert_found(captured(deflated(messages, keeps_context=False)[1:], has_start=False), "bc")
        report = captured(deflated(messages)[1:], has_start=False)
        self.assertEqual((report.status, report.summary["skipped"]["websocket-deflate-context"]), (3, 2))
        self.assert_found(captured(DEFLATE + [(CLIENT, frame(b"\xff\xff", 0xC1))]), "", ["websocket-deflate"])

    def test_the_window_outlasts_a_final_block(self):
        talk = []
        for name, earlier in (("a", b"?"), ("b", sip("a"))):
            compressor = zlib.compressobj(wbits=-15, zdict=earlier)
            talk.append((CLIENT, frame(compressor.compress(sip(name)) + compressor.flush() + b"\0", 0xC1)))
        self.assert_found(captured(DEFLATE + talk), "ab")

    def test_the_size_limit(self):
        large = sip("a", "Content-Type: text/plain", body=b"x" * 100_000)
        for data in (frame(large), deflated([large])[0][1]):
            talk = DEFLATE + [(CLIENT, data), (CLIENT, frame(sip("b")))]
            self.assert_found(captured(talk, "--max-size", str(len(large))), "ab")
            self.assert_found(captured(talk, "--max-size", str(len(large) - 1)), "b", ["websocket-limit"], "too-large")

    def test_a_public_capture(self):
        report = check(shared_file("captures/heplify-sip_tcp_websocket.pcap"))
        transports = [message["transport"] for message in report.messages]
        self.assertEqual((transports.count("ws"), transports.count("udp")), (11, 28))
