"""--credentials: responses are computed here with hashlib, rightly and in each wrong way."""

import hashlib

from bodies.cases import RuleCases, edit, message
from capture.packets import datagram, pcap
from cli.program import check, run, scratch_folder

PASSWORD = "Circle of: Life"
URI = "sip:bob@example.com:5070;transport=udp"
HASHES = {
    "MD5": lambda data: hashlib.md5(data).hexdigest(),
    "SHA-256": lambda data: hashlib.sha256(data).hexdigest(),
    "SHA-512-256": lambda data: hashlib.new("sha512_256", data).hexdigest(),
    "cut": lambda data: hashlib.sha512(data).hexdigest()[:64],
}
SENT = dict(algorithm="MD5", user="alice", realm="atlanta", nonce="n0", uri=URI, qop="auth", nc="00000002", cnonce="c0",
            method="MESSAGE", body="hello", password=PASSWORD, ha1=str, ha2=str)  # fmt: skip


def digest(algorithm, *fields):
    return HASHES[algorithm.removesuffix("-sess")](":".join(fields).encode("latin-1"))


def response(algorithm, user, realm, nonce, uri, qop, nc, cnonce, method, body, password, ha1, ha2):
    first = ha1(digest(algorithm, user, realm, password))
    if algorithm.endswith("-sess"):
        first = digest(algorithm, first, nonce, cnonce)
    second = ha2(digest(algorithm, method, uri, *([digest(algorithm, body)] if qop == "auth-int" else [])))
    return digest(algorithm, first, nonce, *([nc, cnonce, qop] if qop else []), second)


def request(used=None, *headers, shown=None, header="Authorization", call="c1", given=None, **changes):
    """Sends SENT with `changes`. The response is computed with `used` in their place."""
    sent = {**SENT, **changes}
    value = (
        f'{header}: Digest username="{shown or sent["user"]}", realm="{sent["realm"]}", nonce="{sent["nonce"]}", '
        f'uri="{sent["uri"]}", response="{given or response(**{**sent, **(used or {})})}", algorithm={sent["algorithm"]}'
        + (f', qop={sent["qop"]}, nc={sent["nc"]}, cnonce="{sent["cnonce"]}"' if sent["qop"] else "")
        + (", userhash=true" if shown else "")
    )
    return message(
        f"{sent['method']} {URI} SIP/2.0",
        "Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1",
        *headers,
        "Max-Forwards: 70",
        "From: <sip:1001@example.com>;tag=1",
        "To: <sip:robert@example.com>",
        f"Call-ID: {call}",
        f"CSeq: 1 {sent['method']}",
        value,
        "Content-Type: text/plain",
        body=sent["body"],
    )


PROXY = "Via: SIP/2.0/UDP 192.0.2.9;branch=z9hG4bK2"
WRONG = {"password": "another"}
MISTAKES = [
    (request({"uri": URI}, uri="sip:example.com"), "over the Request-URI"),
    (request({"uri": "sip:robert@example.com"}), "URI in To"),
    (request({"uri": "sip:bob@example.com:5070"}), "without its parameters"),
    (request({"uri": "sip:bob@example.com"}), "without its port"),
    (request({"uri": "sip:example.com"}), "without its user"),
    (request({"method": "INVITE"}), "method INVITE"),
    (request({"method": "message"}), "lower case"),
    (request({"algorithm": "MD5"}, algorithm="SHA-256"), "with MD5"),
    (request({"algorithm": "SHA-256"}, algorithm="SHA-512-256"), "with SHA-256"),
    (request({"algorithm": "cut"}, algorithm="SHA-512-256"), "cut short"),
    (request({"algorithm": "MD5"}, algorithm="MD5-sess"), "step that -sess adds"),
    (request({"ha1": lambda text: bytes.fromhex(text).decode("latin-1")}, algorithm="MD5-sess"), "HA1's bytes"),
    (request({"qop": None}), "left out"),
    (request({"qop": "auth"}, qop="auth-int"), "with qop=auth,"),
    (request({"body": ""}, qop="auth-int"), "empty body"),
    (request({"nc": "2"}), "without its zeros"),
    (request({"nc": "00000001"}), "nc=00000001"),
    (request({"nc": "c0", "cnonce": "00000002"}), "swapped"),
    (request({"ha1": str.upper}), "with HA1 in upper"),
    (request({"ha2": str.upper}, qop=None), "with HA2 in upper"),
    (request({"ha1": str.upper, "ha2": str.upper}), "HA1 and HA2"),
    (request({"realm": '"atlanta"'}), "quotes of realm"),
    (request({"nonce": '"n0"'}), "quotes of nonce"),
    (request({"qop": '"auth"'}), "around qop"),
    (request({key: f'"{SENT[key]}"' for key in ("user", "realm", "nonce", "uri", "cnonce")}), "of the parameters"),
    (request({"password": PASSWORD + "\n"}), "line end"),
    (request({"password": digest("MD5", "alice", "atlanta", PASSWORD)}), "HA1 in the place"),
    (request({"user": "1001"}), "user in From"),
    (request({"user": "alice@atlanta"}), "added to the username"),
    (request({"realm": "example.com"}), "domain in From"),
]


class Credentials(RuleCases):
    def file(self, text):
        path = scratch_folder(self) / "credentials"
        path.write_bytes(text.encode())
        return path

    def findings(self, messages, text=f"alice:{PASSWORD}\n"):
        """The rule and the sentence of each message's findings."""
        result = check(pcap([datagram(each) for each in messages]), "--credentials", self.file(text))
        self.assertEqual(len(result.messages), len(messages))
        own = [each for each in result.findings if each["rule"][16:] in ("password", "calculation", "unchecked")]
        return [[(each["rule"][16:], each["text"]) for each in own if each["message"] == n + 1] for n in range(len(messages))]

    def kinds(self, *arguments):
        return [" ".join(kind for kind, _ in each) for each in self.findings(*arguments)]

    def test_each_algorithm_and_protection(self):
        ways = [
            dict(algorithm=name + session, qop=qop, shown=shown, header=header)
            for name in ("MD5", "SHA-256", "SHA-512-256")
            for session in ("", "-sess")
            for qop in ("auth", "auth-int", *([] if session else [None]))
            for shown, header in ((None, "Authorization"), (digest(name, "alice", "atlanta"), "Proxy-Authorization"))
        ]
        hashes = "".join(f"alice:atlanta:{digest(name, 'alice', 'atlanta', PASSWORD)}\n" for name in HASHES)
        for text in (f"bob x\nalice {PASSWORD}", hashes):
            for used, kind in ((None, ""), (WRONG, "password")):
                self.assertEqual(self.kinds([request(used, call=n, **way) for n, way in enumerate(ways)], text), [kind] * len(ways))

    def test_the_example_of_rfc_2617(self):
        example = request(user="Mufasa", realm="testrealm@host.com", nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093", method="GET",
                          uri="/dir/index.html", nc="00000001", cnonce="0a4f113b", given="6629fae49393a05397450978507c4ef1")  # fmt: skip
        self.assertEqual(self.kinds([example], "Mufasa:Circle Of Life"), [""])
        self.assertEqual(self.kinds([example], "Mufasa:Circle of Life"), ["password"])

    def test_each_mistake_is_named(self):
        messages = [edit(content, b"Call-ID: c1", b"Call-ID: %d" % n) for n, (content, _) in enumerate(MISTAKES)]
        for found, (_, words) in zip(self.findings(messages), MISTAKES):
            with self.subTest(words):
                self.assertEqual([kind for kind, _ in found], ["calculation"])
                self.assertIn(words, found[0][1])

    def test_one_cause_gives_one_finding(self):
        again = [request(WRONG), request(WRONG), request(WRONG, PROXY), request(WRONG, nonce="n1"), request(WRONG, call="c2")]
        self.assertEqual(self.kinds(again), ["password", "", "", "", "password"])

    def test_what_proves_nothing(self):
        cases = [
            (request({"method": "INVITE"}, method="ACK"), ""),
            (request({"method": "INVITE"}, method="CANCEL"), ""),
            (request(user="carol"), "unchecked"),
            (request(given="0" * 32), "unchecked"),
            (request({"algorithm": "MD5"}, algorithm="AKAv1-MD5"), "unchecked"),
            (request({"body": "before the proxy"}, PROXY, qop="auth-int"), "unchecked"),
        ]
        self.assertEqual(self.kinds([content for content, _ in cases]), [kind for _, kind in cases])
        ha1 = digest("MD5", "alice", "atlanta", PASSWORD)
        self.assertEqual(self.kinds([request(realm="biloxi")], f"alice:atlanta:{ha1}"), ["unchecked"])
        self.assertEqual(self.kinds([request(algorithm="SHA-256")], f"alice:{ha1}"), ["unchecked"])

    def test_forms_of_the_file(self):
        ha1 = digest("MD5", "alice", "atlanta", PASSWORD)
        for text in (f"\ufeff# users\r\n\r\n alice\t{PASSWORD} \r\n", f"alice:{ha1.upper()}", f"alice atlanta {ha1}", f"alice:old\nalice:{PASSWORD}"):
            self.assertEqual(self.kinds([request(), request(WRONG)], text), ["", "password"], text)
        self.assertEqual(self.kinds([request(password=ha1)], f"alice {ha1}"), [""])

    def test_the_file_is_never_shown(self):
        for text, cause in (("a:b\nSECRET\n", "line 2"), (":SECRET", "line 1"), ("a:SECRET\0", "NUL"), ("#SECRET", "no credentials"), ("SECRET:x\n" * 65, "64 lines")):
            result = run("--credentials", self.file(text), "-", stdin=request())
            self.assertEqual(result.status, 2)
            self.assertIn(cause, result.stderr)
            self.assertNotIn("SECRET", result.stdout + result.stderr)
        for form in ("text", "jsonl", "junit", "html"):
            result = run("--credentials", self.file("alice:SECRET"), "--show-secrets", "--fail-on", "warning", "--format", form, "-", stdin=request())
            self.assertIn("exchange-digest-password", result.stdout)
            self.assertNotIn("SECRET", result.stdout + result.stderr)
