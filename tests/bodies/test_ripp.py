"""RIPP: a passing and a failing case for each rule, the draft's examples, and the gateway."""

import json
import re

from bodies.cases import CLAIMS, SIGNATURE, RuleCases, edit, identity, message, specification
from cli.program import check, run, scratch_folder

TRUNK = "https://ripp.example.com/trunks/6ha937fjjj9"
CALL = "https://sbc23.example.com/call/de305d54-75b4-431b-adb2-eb6b9e546014"

MEDIA = [
    ("mic1: opus , PCMU @ sr=8000,ss=8,cbr,ch=2,ptime=20\r\n\nav:H264,opus@size=1x1,br=18446744073709551615,tnt", ""),
    ("mic1 opus", "ripp-media"),
    ("cam1: H264 @size=720", "ripp-media"),
    ("aud1: PCMU @tnt=1", "ripp-media"),
    ("phone1: opus", "ripp-media-name"),
    ("mic1: opus @ss=7", "ripp-media-value"),
    ("mic1: opus @br=18446744073709551616", "ripp-media-value"),
    ("mic1: opus @ch=1,ch=2", "ripp-media-value"),
    ("mic1: opus @fps=30,new=x", "ripp-media-capability " * 2),
    ("mic1: a\n" * 64, ""),
    ("mic1: a\n" * 65, "ripp-media-limit"),
    ("mic1: a" + ",a" * 32, "ripp-media-limit"),
]
ADVERTISEMENT = "cam1: H264 @size=1920x1080\ncam1: H264,av1 @size=640x480,fps=60\nmic1: opus\naud1: PCMU @cbr,ptime=20\n"
PROPOSALS = [
    ("cam1: h264@size=1280x720,fps=30\nmic1: opus@br=20", ""),
    ("cam1: H264,av1 @size=640x480,fps=60\naud1: PCMU@ptime=20,cbr", ""),
    ("cam2: H264", "ripp-proposal-name"),
    ("mic1: opus,PCMU", "ripp-proposal-codec"),
    ("cam1: H264 @size=1280x720,fps=60", "ripp-proposal-limit"),
    ("cam1: H264 @size=1080x1920", "ripp-proposal-limit"),
    ("cam1: H264", "ripp-proposal-limit"),
    ("mic1: opus @ch=2", "ripp-proposal-limit"),
    ("mic1: opus @tnt", "ripp-proposal-limit"),
    ("aud1: PCMU @ptime=20", "ripp-proposal-limit"),
    ("aud1: PCMU @cbr", "ripp-proposal-limit"),
]
TRUNKS = [
    (TRUNK + "\n", ""),
    (edit(TRUNK, "https", "http"), "ripp-uri"),
    (TRUNK + "#x", "ripp-uri"),
    ("https://ripp.example.com/", "ripp-trunk-uri"),
    (TRUNK + "?a=1", "ripp-trunk-uri"),
    (TRUNK + ";a=1", "ripp-trunk-uri"),
]
CALLS = [
    (edit(CALL, ".com", ".com:8443") + "/x", ""),
    (edit(CALL, "sbc23.example.com", "192.0.2.1"), "ripp-call-host"),
    (edit(CALL, "sbc23.example.com", "[2001:db8::1]:443"), "ripp-call-host"),
    (edit(CALL, "-431b", "-131b"), "ripp-call-uuid"),
]
PROVISIONING = [
    (json.dumps({"consumerTrunkURI": TRUNK, "consumerToken": "t"}), ""),
    (json.dumps({"consumerToken": "t"}), "ripp-provisioning"),
    (json.dumps({"consumerTrunkURI": TRUNK + "?x", "consumerToken": "a\r\nb"}), "ripp-trunk-uri ripp-provisioning"),
]
REQUEST = f"POST {TRUNK}/calls?target=14085551212@e164.arpa HTTP/3\nauthorization: Bearer t\n{identity()}\n"
CREATED = f"HTTP/3 201\nlocation: {CALL}\n"
EXCHANGES = [
    (REQUEST + "\n" + CREATED + "set-cookie: a=b\n" * 10, ""),
    (edit(REQUEST, "https://ripp.example.com", "").replace("14085551212@e164.arpa", "rec.1%40example.com&x=1"), ""),
    ("HTTP/3 403\n\nno", ""),
    (edit(REQUEST, "POST", "PUT"), "ripp-request"),
    (edit(REQUEST, "POST https", "POST http"), "ripp-request"),
    (edit(REQUEST, "/calls", "/call"), "ripp-request"),
    (edit(REQUEST, "?target", "&target"), "ripp-target-query"),
    (edit(REQUEST, "target=", "to="), "ripp-target"),
    (edit(REQUEST, "@e164.arpa", ""), "ripp-target"),
    (edit(REQUEST, "14085551212", "bob"), "ripp-target"),
    (edit(REQUEST, "14085551212@e164.arpa", "%2B14085551212@example.com"), "ripp-target"),
    (edit(REQUEST, "Bearer", "Basic"), "ripp-authorization"),
    (edit(REQUEST, "Identity", "Other"), "ripp-identity"),
    (REQUEST + "identity: abcd\n", "ripp-identity"),
    (REQUEST + f"identity: ..{SIGNATURE};info=<https://example.org>\n", "ripp-identity"),
    (REQUEST + identity(claims={**CLAIMS, "attest": "D"}), "passport-attest"),
    (REQUEST + "From: a@b\ncontact: x\nP-Asserted-Identity: y\n", "ripp-caller-id " * 3),
    (REQUEST + "\n{}", "ripp-body"),
    (edit(CREATED, "201", "200"), "ripp-status"),
    ("HTTP/3 201\n", "ripp-location"),
    (edit(CREATED, "-431b", ""), "ripp-call-uuid"),
    (CREATED + "set-cookie: a=b\n" * 11, "ripp-cookie"),
    (CREATED + "set-cookie: a=" + "b" * 5119, "ripp-cookie"),
]


def event(name, seq, direction="s2c", **more):
    return json.dumps({"name": name, "seq": seq, "direction": direction, "timestamp": 1.5, "call": CALL, **more})


def byway(*events):
    return "[" + ",\n".join(events)


MOVED = edit(CALL, "sbc23", "sbc24")
RINGING = event("alerting", 0)
EVENTS = [
    (byway(RINGING, RINGING, event("tnt", 0, "c2s", number="1"), event("migrate", 1, uri=MOVED), event("end", 2, reason="x", call=MOVED)) + "]", ""),
    (byway(event("failed", 0, code=503, reason='}"{')) + ",", ""),
    (RINGING, "ripp-events-array"),
    (byway(RINGING, "1", event("accepted", 5)), "ripp-events-array"),
    (byway(RINGING + event("accepted", 5)), "ripp-events-array ripp-event-sequence"),
    (byway(RINGING[:-1]), "ripp-events-cut"),
    (byway('{"name":}', RINGING), "json-syntax"),
    (byway('{"name":"a","name":"b"}', RINGING), "json-key-repeated"),
    (byway(event("alerting", 0, x="x" * 65536), RINGING), "json-limit"),
    (byway("{}"), "ripp-event-field"),
    (byway(event("alerting", "0", "down")), "ripp-event-field " * 2),
    (byway(event("failed", 0, code=200, reason="OK")), "ripp-event-field"),
    (byway(event("failed", 0)), "ripp-event-incomplete"),
    (byway(event("ringing", 0)), "ripp-event-name"),
    (byway(event("alerting", 1)), "ripp-event-sequence"),
    (byway(RINGING, event("accepted", 0)), "ripp-event-sequence"),
    (byway(event("accepted", 0, "c2s")), "ripp-event-direction"),
    (byway(RINGING, event("accepted", 1, call=CALL + "/2")), "ripp-event-call"),
    (byway(event("migrate", 0, uri=CALL)), "ripp-event-call"),
    (byway(event("migrate", 0, uri=MOVED + "/2")), "ripp-event-call"),
    (byway(event("end", 0, reason=16), event("accepted", 1)), "ripp-event-after-end"),
]
KINDS = {"advertisement": MEDIA, "trunk-uri": TRUNKS, "call-uri": CALLS, "provisioning": PROVISIONING, "call": EXCHANGES, "events": EVENTS}


def sip(start, cseq, *more, tags=("1", "2")):
    to_tag = f";tag={tags[1]}" if tags[1] else ""
    usual = ("Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1", f"From: <sip:a@example.com>;tag={tags[0]}", f"To: <sip:b@example.com>{to_tag}")
    return message(start, *usual, "Call-ID: c1", f"CSeq: {cseq}", *more)


def invite(uri="tel:+1-408-555-1212", *more):
    return sip(f"INVITE {uri} SIP/2.0", "1 INVITE", *more, tags=("1", None))


class Ripp(RuleCases):
    def test_kinds_of_input(self):
        for kind, cases in KINDS.items():
            self.expect(cases, "--input", f"ripp-{kind}")

    def test_proposals(self):
        path = scratch_folder(self) / "advertisement"
        path.write_text(ADVERTISEMENT)
        self.expect(PROPOSALS, "--advertisement", path)
        path.write_text("")
        self.expect([("mic7: opus,PCMA", ""), ("mic7: G729", "ripp-proposal-codec")], "--advertisement", path)
        path.write_text("mic1")
        self.assertEqual(check(b"mic1: opus", "--advertisement", path).status, 2)

    def test_json_is_told_by_content(self):
        self.expect([*PROVISIONING, EVENTS[0], EVENTS[-1]])

    def test_every_rule_has_a_case(self):
        self.expect_covered("ripp-", PROPOSALS, *KINDS.values())

    def test_the_examples_of_the_draft(self):
        """docs/ripp.md says where they are wrong."""
        text = specification("draft-rosenbergjennings-dispatch-ripp-04.md")
        text = text[text.index("\n# Example") :]
        provisioning, capabilities, accepted, ended, *media = re.findall(r"^~~~.*\n([^~]*)^~~~", text, re.MULTILINE)
        self.assertEqual(len(media), 5)
        self.expect([(provisioning, ""), (byway(accepted, ended), "ripp-event-incomplete " * 2)])
        self.expect([(capabilities, "ripp-media"), *((each, "") for each in media)], "--input", "ripp-advertisement")

    def test_an_invite_becomes_a_valid_request(self):
        targets = {
            "tel:+1-408-555-1212": "14085551212@e164.arpa",
            "sip:+14085551212;npdi@example.com;user=phone": "14085551212@e164.arpa",
            "tel:12-34;phone-context=pbx.example.com": "1234@pbx.example.com",
            "sip:r%26d@example.com:5060": "r%26d@example.com",
        }
        for uri, target in targets.items():
            made = run("ripp", "request", TRUNK, "-", stdin=invite(uri, identity(), "P-Asserted-Identity: <tel:+1>"))
            lines = [f"POST {TRUNK}/calls?target={target} HTTP/3", "authorization: Bearer TOKEN", "i" + identity()[1:], "", ""]
            self.assertEqual(made.stdout, "\r\n".join(lines))
            self.expect([(made.stdout, "")], "--input", "ripp-call")

    def test_what_cannot_be_mapped(self):
        for content, status in ((invite(), 1), (invite("sip:example.com", identity()), 1), (sip("SIP/2.0 200 OK", "1 BYE"), 3)):
            self.assertEqual(run("ripp", "request", TRUNK, "-", stdin=content).status, status)
        self.assertEqual(run("ripp", "request", "http://x/y", "-", stdin=invite()).status, 2)

    def events_of(self, *messages):
        made = run("ripp", "events", CALL, "-", stdin=invite() + b"".join(messages)).stdout
        self.assertEqual(set(check(made.encode(), "--input", "ripp-events").rules), {"ripp-event-incomplete"})
        return [" ".join(str(value) for key, value in each.items() if key != "call") for each in json.loads(made)]

    def test_a_call_becomes_events(self):
        responses = [sip(f"SIP/2.0 {status}", "1 INVITE") for status in ("100 Trying", "180 Ringing", "200 OK", "200 OK")]
        for tags, end in ((("1", "2"), "end 0 c2s"), (("2", "1"), "end 2 s2c")):
            bye = sip("BYE sip:a@example.com SIP/2.0", "2 BYE", "Reason: Q.850;cause=16", tags=tags)
            self.assertEqual(self.events_of(*responses, bye), ["alerting 0 s2c", "accepted 1 s2c", end + " Q.850;cause=16"])
        for status, expected in (("486 Busy", "rejected 0 s2c"), ("480 Away", "noanswer 0 s2c"), ("503 Full", "failed 0 s2c 503 Full")):
            self.assertEqual(self.events_of(sip(f"SIP/2.0 {status}", "1 INVITE")), [expected])
