"""The example registrar and border controller."""

import hashlib
import re
import subprocess
import unittest

from rig import EXAMPLES, LOOPBACK, connect, free_ports, request, running_example


def md5(*fields):
    return hashlib.md5(":".join(fields).encode()).hexdigest()


def is_valid(message):
    checked = subprocess.run([EXAMPLES.parent / "sipcheck", "-"], input=message, capture_output=True)
    return checked.returncode == 0 and b"warning:" not in checked.stdout


class Registrar(unittest.TestCase):
    def setUp(self):
        port = free_ports()
        accounts = "sip:bob@example.invalid a secret\nsip:eve@example.invalid other\n"
        self.enterContext(running_example("registrar", f"{LOOPBACK}:{port}", "r", given=accounts))
        self.udp = self.enterContext(connect("udp", port))

    def ask(self, lines, cseq=1, to="bob"):
        sent = re.sub("Contact: .*\n", lines, request(method="REGISTER", uri="sip:example.invalid").decode())
        self.udp.send(sent.replace("CSeq: 1", f"CSeq: {cseq}").replace("sip:bob", f"sip:{to}").encode())
        return self.udp.recv(65536).decode()

    def register(self, lines, cseq=1, to="bob", user="bob", password="a secret", nonce=None):
        nonce = nonce or re.search('nonce="(.*?)"', self.ask("", to=to))[1]
        response = md5(md5(user, "r", password), nonce, "00000001", "c", "auth", md5("REGISTER", "sip:example.invalid"))
        lines += f'Authorization: Digest username="{user}", realm="r", nonce="{nonce}", uri="sip:example.invalid", '
        return self.ask(lines + f'response="{response}", qop=auth, nc=00000001, cnonce="c"\r\n', cseq, to)

    def contacts(self, response):
        self.assertRegex(response, "^SIP/2.0 200 ")
        return re.findall("Contact: <(.*?)>", response)

    def test_bindings_come_and_go(self):
        first = self.register('m: "B"\r\n <sip:a@h>;expires=9999;+x, sip:b@h\r\nRecord-Route: <sip:p;lr>\r\n')
        self.assertIn('Contact: "B" <sip:a@h>;expires=3600;+x\r\n', first)
        self.assertNotIn("Record-Route", first)
        self.assertTrue(is_valid(first.encode()))
        self.assertEqual(self.contacts(self.register("m: <sip:a@H>;expires=0\r\n", 5, to="%62ob")), ["sip:b@h"])
        self.assertEqual(self.contacts(self.register("m: *\r\nExpires: 0\r\n", 6)), [])

    def test_a_request_that_fails_changes_nothing(self):
        self.register("m: sip:a@h\r\n", 5)
        self.assertRegex(self.register("m: sip:b@h, sip:a@h\r\n", 4), "^SIP/2.0 500 ")
        self.assertRegex(self.register("".join(f"m: sip:{n}@h\r\n" for n in range(8)), 6), "^SIP/2.0 403 ")
        self.assertEqual(self.contacts(self.register("", 7)), ["sip:a@h"])

    def test_refusals(self):
        self.assertTrue(is_valid(self.ask("").encode()))
        self.assertRegex(self.register("", password="wrong"), "^SIP/2.0 403 ")
        self.assertRegex(self.register("", user="eve", password="other"), "^SIP/2.0 403 ")
        self.assertRegex(self.register("", to="nobody", user="nobody", password=""), "^SIP/2.0 403 ")
        self.assertRegex(self.register("", nonce="0" * 16), "(?s)^SIP/2.0 401 .*stale=true")
        self.assertRegex(self.ask("Require: x\r\n"), "(?s)^SIP/2.0 420 .*Unsupported: x")


class BorderController(unittest.TestCase):
    SDP = (
        "v=0\r\no=- 1 1 IN IP4 10.0.0.1\r\ns=-\r\nc=IN IP6 fd00::1\r\nt=0 0\r\nm=audio 4 RTP/AVP 0\r\n"
        "a=rtcp:5 IN IP4 10.0.0.1\r\nm=video 0 RTP/AVP 31\r\n"
    )

    def rewrite(self, content_type, body):
        lines = f"Record-Route: <sip:10.0.0.2;lr>\r\nX-Node: 10.0.0.3\r\nc: {content_type}\r\nl: {len(body)}"
        sent = request(method="INVITE").decode().replace("Content-Length: 0", lines) + body
        sent = sent.replace("pc.example.invalid", "10.0.0.1").replace("faulty", "1@10.0.0.1")
        return subprocess.run([EXAMPLES / "sbc"], input=sent.encode(), capture_output=True)

    def test_nothing_of_the_inside_is_left(self):
        both = f"--b\r\nContent-Type: application/sdp\r\n\r\n{self.SDP}\r\n" * 2 + "--b--\r\n"
        for content_type, body in (("application/sdp", self.SDP), ("multipart/alternative;boundary=b", both)):
            written = self.rewrite(content_type, body).stdout
            self.assertNotRegex(written, rb"10\.0\.0|fd00|alice@example")
            self.assertIn(b'From: "Example, Inc." <sip:+15555550100@example.com;user=phone>;tag=a\r\n', written)
            self.assertIn(b"c=IN IP4 198.51.100.7\r\nt=0 0\r\nm=audio 40000 RTP/AVP 0\r\nm=video 0 ", written)
            self.assertTrue(is_valid(written), written)

    def test_what_cannot_be_read_is_refused(self):
        for content_type, body in (
            ("application/sdp", self.SDP + "c=IN 10.0.0.1\r\n"),
            ("multipart/mixed;boundary=b", f"--b\r\nContent-Type: sdp\r\n\r\n{self.SDP}\r\n--b--\r\n"),
        ):
            result = self.rewrite(content_type, body)
            self.assertEqual((result.returncode, result.stdout), (1, b""))
