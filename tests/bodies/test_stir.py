"""--stir-certs and --stir-ca, on tokens that secsipidx signs with certificates from openssl."""

import email.utils
import json
import shutil
import struct
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from bodies.cases import edit, message
from capture.packets import datagram, pcap
from cli.program import check, run, scratch_folder

DAY = 24 * 3600
NOW = int(time.time()) + DAY
SDP = "v=0\no=- 1 1 IN IP4 192.0.2.1\ns=-\nc=IN IP4 192.0.2.1\nt=0 0\nm=audio 9 UDP/TLS/RTP/SAVP 0\na=fingerprint:x 0A:1B\n"


def invite(identity, caller="sip:+1-215-555-0121@example.com", callee="tel:+12155550131", date=NOW, body=""):
    return message(
        f"INVITE {callee} SIP/2.0",
        "Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1",
        "Max-Forwards: 70",
        f"From: Alice <{caller}>;tag=1",
        f"To: <{callee}>",
        "Call-ID: c1",
        "CSeq: 1 INVITE",
        "Contact: <sip:192.0.2.1>",
        *([f"Date: {email.utils.formatdate(date, usegmt=True)}"] if date else []),
        f"Identity: {identity}",
        *(["Content-Type: application/sdp"] if body else []),
        body=body,
    )


@unittest.skipUnless(shutil.which("secsipidx") and shutil.which("openssl"), "needs secsipidx and openssl")
class Stir(unittest.TestCase):
    @classmethod
    def tool(cls, *words):
        return subprocess.run(words, cwd=cls.home, check=True, capture_output=True, text=True).stdout.strip()

    @classmethod
    def certify(cls, name, issuer=None, days=30, is_authority=False, curve="prime256v1"):
        cls.tool("openssl", "ecparam", "-name", curve, "-genkey", "-noout", "-out", f"{name}.key")
        cls.tool("openssl", "req", "-new", "-x509", "-key", f"{name}.key", "-subj", f"/CN={name}", "-days", str(days),
                 "-addext", f"basicConstraints=critical,CA:{is_authority}".replace("True", "TRUE").replace("False", "FALSE"),
                 *(["-CA", f"{issuer}.pem", "-CAkey", f"{issuer}.key"] if issuer else []), "-out", f"{name}.pem")  # fmt: skip
        return (cls.home / f"{name}.pem").read_text()

    @classmethod
    def setUpClass(cls):
        cls.home = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.certs = cls.home / "certs"
        cls.certs.mkdir()
        cls.certify("root", days=90, is_authority=True)
        middle = cls.certify("middle", "root", days=60, is_authority=True)
        (cls.certs / "signer.pem").write_text(cls.certify("signer", "middle") + middle)
        (cls.certs / "example.org_a_lasting.pem").write_text(cls.certify("lasting", "middle", days=80))
        (cls.certs / "p384.pem").write_text(cls.certify("p384", "middle", curve="secp384r1"))
        (cls.certs / "README").write_text("no certificate")
        cls.certify("stranger")
        cls.certify("absent")
        cls.tool("openssl", "x509", "-in", "stranger.pem", "-outform", "DER", "-out", "certs/stranger.cer")

    def shaken(self, key="signer", file="signer.pem"):
        return self.tool("secsipidx", "-sign-full", "-orig-tn", "12155550121", "-dest-tn", "12155550131", "-attest", "A",
                         "-x5u", f"https://example.org/a/{file}", "-k", f"{key}.key")  # fmt: skip

    def signed(self, ppt=None, is_compact=True, **claims):
        url = "https://example.org/a/signer.pem"
        header = {"alg": "ES256", "typ": "passport", "x5u": url, **({"ppt": ppt} if ppt else {})}
        claims = {"dest": {"tn": ["12155550131"]}, "iat": NOW, "orig": {"tn": "12155550121"}, **claims}
        header, claims = (json.dumps(each, sort_keys=True, separators=(",", ":")) for each in (header, claims))
        token = self.tool("secsipidx", "-sign", "-header", header, "-payload", claims, "-k", "signer.key")
        return (".." + token.split(".")[2] if is_compact else token) + f";info=<{url}>" + (f";ppt={ppt}" if ppt else "")

    def expect(self, cases, has_authority=True):
        folder = scratch_folder(self)
        for number, (content, _) in enumerate(cases):
            (folder / str(number)).write_bytes(content)
        result = check(folder, "--stir-certs", self.certs, *(["--stir-ca", self.home / "root.pem"] if has_authority else []))
        self.assertEqual(len(result.messages), len(cases))
        own = [each for each in result.findings if each["rule"].startswith("stir-")]
        found = [" ".join(each["rule"][5:] for each in own if Path(each["file"]).name == str(n)) for n in range(len(cases))]
        self.assertEqual(found, [names for _, names in cases])

    def test_full_form(self):
        right, other = self.shaken(), self.shaken()  # Each has a new origid.
        spliced = other.rsplit(";info", 1)[0].rsplit(".", 1)[0] + "." + right.split(".", 2)[2]
        self.expect([
            (invite(right), ""),
            (invite(self.shaken(file="under-another-name")), ""),
            (invite(spliced), "signature"),
            (invite(self.shaken("absent")), "signature"),
            (invite(self.shaken("absent", "lasting.pem")), "signature"),
            (invite(self.shaken("absent", "signer.pem?v=2/3")), "signature"),
            (invite(self.shaken("absent", "p384.pem")), "signature"),
            (invite(self.shaken("absent", "absent.pem")), "certificate-missing"),
            (invite(self.shaken("absent", "../../absent.pem")), "certificate-missing"),
            (invite(edit(right, "alg=ES256", "alg=ES384")), "unverified"),
        ])  # fmt: skip

    def test_compact_form(self):
        plain = self.signed()
        self.expect([
            (invite(plain), ""),
            (invite(self.signed(orig={"uri": "sip:alice@example.com"}), caller="sip:%41lice:pw@Example.com:5070;x"), ""),
            (invite(self.signed(mky=[{"alg": "x", "dig": "0A1B"}]), body=SDP), ""),
            (invite(self.signed("rcd", rcd={"nam": "Alice"})), ""),
            (invite(plain, date=NOW + 1), "signature"),
            (invite(plain, callee="tel:+12155550132"), "signature"),
            (invite(plain, body=SDP), "signature"),
            (invite(plain, callee="sip:2155550131@example.com"), "unverified"),
            (invite(plain, date=None), "unverified"),
            (invite(self.signed("shaken", attest="A")), "unverified"),
        ])  # fmt: skip

    def test_chain_and_time(self):
        right = self.shaken()
        captured = bytearray(pcap([datagram(invite(right))]))
        struct.pack_into("<I", captured, 24, NOW + 40 * DAY)
        cases = [
            (invite(self.shaken("stranger", "stranger.cer")), "chain"),
            (invite(right, date=NOW + 40 * DAY), "validity"),
            (invite(right, date=NOW - 5 * DAY), "validity"),
            (invite(self.signed(is_compact=False, iat=NOW + 40 * DAY), date=None), "validity"),
            (bytes(captured), "validity"),
            (invite(self.shaken("lasting", "lasting.pem"), date=NOW + 40 * DAY), ""),
            (invite(self.shaken("lasting", "lasting.pem"), date=NOW + 70 * DAY), "validity"),
        ]
        self.expect(cases)
        self.expect([(content, "") for content, _ in cases], has_authority=False)

    def test_masked_text_proves_nothing(self):
        self.expect([(edit(invite(self.shaken("absent")), b"+12155550131", b"+1215555xxxx").replace(b"\r", b""), "unverified")])

    def test_options_that_will_not_do(self):
        for options, cause in (
            (["--stir-ca", self.home / "root.pem"], "needs --stir-certs"),
            (["--stir-certs", self.home / "none"], "No such file"),
            (["--stir-certs", self.certs, "--stir-ca", self.home / "root.key"], "no certificate"),
        ):
            result = run(*options, "-")
            self.assertEqual(result.status, 2)
            self.assertIn(cause, result.stderr)
