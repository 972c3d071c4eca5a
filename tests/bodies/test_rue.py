"""The RUE profile and its documents: a passing and a failing case for each rule."""

import json
import re
from pathlib import Path

from bodies.cases import RuleCases, edit, message, multipart, specification, without
from capture.packets import Connection, pcap
from cli.program import check, run, scratch_folder

BOB = "<sip:+15552220001@red.example.net;user=phone>"
CAROL = "sip:+15551234567@red.example.net;user=phone"
DEVICE_VIA = "SIP/2.0/TLS 192.0.2.1:5061;branch=z9hG4bK1"
PROXY_VIA = "SIP/2.0/TLS p1.red.example.net;branch=z9hG4bK2"
AGENT = "Signer/2.1 (Linux)"
CONTACT = '<sip:bob@192.0.2.1:5061;transport=tls>;reg-id=1;+sip.instance="<urn:uuid:00000000-0000-1000-8000-000A95A0E128>"'
OWNER = "<https://red.example.net/bob.xml>;purpose=rue-owner"
OFFER = """\
v=0
o=- 1 1 IN IP4 192.0.2.1
s=-
c=IN IP4 192.0.2.1
t=0 0
a=ice-ufrag:F7gI
a=ice-pwd:x9cml/YzichV2+XlhiMu8g
a=fingerprint:sha-1 0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B
m=audio 5000 UDP/TLS/RTP/SAVPF 0 101
a=rtpmap:101 telephone-event/8000
a=fmtp:101 0-9,10,11
m=video 5002 UDP/TLS/RTP/SAVPF 96 97
a=rtpmap:96 H264/90000
a=rtpmap:97 VP8/90000
a=rtcp-fb:* nack
a=rtcp-fb:96 nack pli
a=rtcp-fb:96 ccm fir
m=text 5004 UDP/TLS/RTP/SAVPF 100 98
a=rtpmap:98 t140/1000
a=rtpmap:100 red/1000
a=fmtp:100 98/98/98
"""


def build(start, usual, changes, body=""):
    """A keyword such as User_Agent replaces that header, or with None removes it."""
    headers = {"Via": DEVICE_VIA, "Call-ID": "c1", **usual, "Content-Type": "application/sdp" if body else None}
    headers.update({name.replace("_", "-"): value for name, value in changes.items()})
    return message(start, *(f"{name}: {value}" for name, value in headers.items() if value), body=body)


REQUEST = {"Max-Forwards": "70", "From": f'"Bob" {BOB};tag=1', "User-Agent": AGENT, "Route": "<sip:p1.red.example.net;lr>"}


def register(uri="sip:red.example.net", user=BOB, **changes):
    usual = {**REQUEST, "From": f"{user};tag=1", "To": user, "CSeq": "1 REGISTER", "Contact": CONTACT, "Supported": "outbound, path"}
    return build(f"REGISTER {uri} SIP/2.0", usual, changes)


def invite(uri=CAROL, body=OFFER, **changes):
    usual = {**REQUEST, "To": f"<{uri}>", "CSeq": "1 INVITE", "Contact": "<sip:bob@192.0.2.1>", "Call-Info": OWNER}
    return build(f"INVITE {uri} SIP/2.0", usual, changes, body)


def forwarded(uri=CAROL, **changes):
    return invite(uri, **{"Via": f"{PROXY_VIA}, {DEVICE_VIA}", **changes})


def answer(status="200 OK", body="", **changes):
    usual = {"Via": f"{PROXY_VIA}, SIP/2.0/TLS 192.0.2.9;branch=z9hG4bK3", "From": f"<{CAROL}>;tag=1", "To": f"{BOB};tag=2"}
    usual |= {"CSeq": "1 INVITE", "Contact": "<sip:bob@192.0.2.1>", "Server": AGENT, "Call-Info": OWNER}
    return build(f"SIP/2.0 {status}", usual, changes, body)


def offer(old, new):
    return invite(body=edit(OFFER, old, new))


def with_parts(*parts, make=invite, **changes):
    body = multipart("Content-Type: application/sdp\n\n" + OFFER, *(f"Content-Type: {kind}\nContent-ID: <{name}@x>\n\n{text}" for kind, name, text in parts))
    return make(body=body, Content_Type="multipart/mixed;boundary=b1", **changes)


XCARD = '<vcards xmlns="urn:ietf:params:xml:ns:vcard-4.0"/>'
SOS = "urn:service:sos"
BLOCKS = OWNER + "".join(f", <https://x.example/{n}>;purpose=EmergencyCallData.{n}" for n in ("ProviderInfo", "DeviceInfo", "SubscriberInfo"))
ANONYMOUS = '"Anonymous" <sip:anonymous@anonymous.invalid>;tag=1'
REFUSAL = build("SIP/2.0 439 First Hop Lacks Outbound Support", {"From": f"{BOB};tag=1", "To": f"{BOB};tag=2", "CSeq": "1 REGISTER"}, {})
PLAIN = {"CSeq": "2 REGISTER", "Contact": "<sip:bob@192.0.2.1>", "Supported": None}
PROVIDERS = {"Server": None, "Call_Info": None}
OLD_OFFER = edit(edit(OFFER, "H264", "H263"), "a=rtcp-fb:96 ccm fir\n", "")

MESSAGES = [
    (register() + invite() + answer(body=OFFER), ""),
    (register(Via=edit(DEVICE_VIA, "TLS", "TCP")), "rue-tls"),
    (register(User_Agent=None), "rue-user-agent"),
    (register(User_Agent="Signer"), "rue-user-agent"),
    (answer(Server=None), "rue-server"),
    (register() + answer(Server="Other/1"), "rue-server"),
    (invite(Allow="INVITE, ACK, BYE, CANCEL, UPDATE, REFER, INFO"), ""),
    (invite(Allow="INVITE, ACK, BYE, CANCEL, UPDATE, INFO"), "rue-allow"),
    # The provider's messages are not held to the device's rules.
    (forwarded("sip:5551234@192.168.0.1", User_Agent=None, Call_Info=None, body=OLD_OFFER), ""),
    (invite() + answer(Via=DEVICE_VIA, **PROVIDERS), ""),
    (register() + invite("sip:bob@192.0.2.1:5061", Via=PROXY_VIA, User_Agent=None, Call_Info=None), "uri-part-misplaced"),
    (forwarded(Call_ID="c2") + build(f"CANCEL {CAROL} SIP/2.0", {**REQUEST, "To": f"<{CAROL}>", "CSeq": "1 CANCEL"}, {"Via": PROXY_VIA, "Call_ID": "c2", "User_Agent": None}), ""),
    (register(user="<sip:1234@red.example.net>"), ""),
    (register(From=f"<{CAROL}>;tag=1"), "rue-register-identical"),
    (register("sip:p1.red.example.net"), "rue-register-domain"),
    (register(Contact=edit(CONTACT, ";reg-id=1", "")), "rue-register-outbound"),
    (register(Contact=CONTACT.split(";+sip")[0]), "contact-reg-id-instance rue-register-outbound"),
    (register(Supported="path"), "outbound-unsupported rue-register-outbound"),
    (register(Supported="outbound"), "rue-register-path"),
    (register(Contact=None, Supported=None) + register(Contact="*", Expires="0"), ""),
    (register() + REFUSAL + register(**PLAIN), ""),
    (register() + REFUSAL + register(**PLAIN, Call_ID="c2"), ""),
    (register() + register(**PLAIN), "rue-register-outbound " * 3 + "rue-register-path"),
    (register() + REFUSAL + register(CSeq="2 REGISTER"), "rue-register-439"),
    (invite("sip:411@red.example.net;user=dialstring"), "uri-dialstring " * 2),
    (invite("sip:*67X1%23;phone-context=red.example.net@red.example.net;user=dialstring"), ""),
    (invite("sip:help-en.example.net"), ""),
    (invite("sip:+15551234567@green.example.net;user=phone"), ""),
    (invite("tel:+15551234567"), "rue-number-form " * 2),
    (invite("sip:+15551234567@red.example.net"), "rue-number-form " * 2),
    (invite("sip:411@red.example.net"), "rue-number-form " * 2),
    (invite("sip:+1-555-123-4567@red.example.net;user=phone"), "rue-number-separator " * 2),
    (invite("sip:5551234567@red.example.net;user=phone"), "rue-number-global " * 2),
    (invite("sip:+15551234567@red.example.net;user=dialstring"), "rue-number-dialstring uri-dialstring " * 2),
    (register("sip:10.0.0.1", "<sip:bob@10.0.0.1>"), "rue-domain-routable"),
    (invite(From="<sip:bob@red.example.net>;tag=1"), "rue-from-number"),
    (invite(To="<sip:+15551234567@green.example.net;user=phone>"), "rue-target-domain"),
    (invite(Expires="180"), ""),
    (invite(Expires="179"), "rue-invite-expires"),
    (invite(From=ANONYMOUS, Privacy="id", Call_Info=None), ""),
    (invite(From=ANONYMOUS), "rue-anonymous-privacy"),
    (invite(From="<sip:anonymous@red.example.net>;tag=1", Privacy="id"), "rue-anonymous-from"),
    (invite(From=edit(ANONYMOUS, '"Anonymous"', "Bob"), Privacy="id"), "rue-anonymous-from"),
    (invite(Call_Info=None), "rue-owner"),
    (answer(Call_Info=None), "rue-owner"),
    (invite(Call_Info=edit(OWNER, "https", "http")), "rue-owner"),
    (forwarded(To=f"{BOB};tag=2") + answer(Call_Info=None), ""),
    (invite("sip:1234@192.168.0.1", To=f"<{CAROL}>;tag=2", Call_Info=None), ""),
    (with_parts(("application/vcard+xml", "o", XCARD), Call_Info="<cid:o@x>;purpose=rue-owner"), ""),
    (with_parts(("text/vcard", "o", "BEGIN:VCARD"), Call_Info="<cid:o@x>;purpose=rue-owner"), "rue-owner-xcard"),
    (invite(Call_Info="<cid:o@x>;purpose=rue-owner"), "cid-unresolved rue-owner-xcard"),
    (invite(SOS, Call_Info=BLOCKS, Route=None), ""),
    (with_parts(("application/pidf+xml", "l", "<p/>"), make=forwarded, uri=SOS, Call_Info=BLOCKS, Geolocation="<cid:l@x>"), ""),
    (forwarded(SOS, Call_Info=BLOCKS, Route=None), "rue-emergency-location rue-emergency-route"),
    (with_parts(("text/plain", "l", "here"), uri=SOS + ".fire", Call_Info=BLOCKS, Geolocation="<cid:l@x>"), "rue-emergency-pidf"),
    (invite(SOS, Call_Info=BLOCKS, Geolocation="<https://x.example/l>", Supported="geolocation-http"), ""),
    (invite(SOS, Call_Info=BLOCKS, Geolocation="<https://x.example/l>"), "rue-emergency-supported"),
    (invite(SOS), "rue-emergency-data " * 3),
    (invite(SOS, Call_Info=edit(BLOCKS, "Data.ProviderInfo", "Data.Comment")), "rue-emergency-provider-info"),
    (forwarded(SOS, Geolocation="<https://x.example/l>"), "rue-emergency-provider-info"),
    (invite(SOS, Call_Info=edit(BLOCKS, "https://x.example/Dev", "http://x.example/Dev")), "rue-emergency-block"),
    (with_parts(("application/EmergencyCallData.DeviceInfo+xml", "d", "<d/>"), uri=SOS, Call_Info=edit(BLOCKS, "https://x.example/DeviceInfo", "cid:d@x")), ""),
    (with_parts(("application/xml", "d", "<d/>"), uri=SOS, Call_Info=edit(BLOCKS, "https://x.example/DeviceInfo", "cid:d@x")), "rue-emergency-block"),
    # What must be implemented need not be offered, and an answer follows its offer.
    (invite(body=OFFER.split("m=video")[0]) + invite(body=""), ""),
    (offer("m=text 5004 UDP/TLS/RTP/SAVPF 100 98", "m=text 0 RTP/AVP 100"), ""),
    (answer(body=edit(edit(OLD_OFFER, "UDP/TLS/RTP/SAVPF", "RTP/AVP"), "98/98/98", "98")), "sdp-feedback-profile"),
    (offer("5000 UDP/TLS/RTP/SAVPF", "5000 RTP/AVP"), "rue-media-secure"),
    (offer("5000 UDP/TLS/RTP/SAVPF", "5000 RTP/SAVPF"), "rue-media-profile"),
    (offer("a=fingerprint:sha-1 0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B:0A:1B\n", ""), "rue-media-dtls " * 3),
    (invite(body=OFFER + "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:" + "a2V5" * 10 + "\n"), "rue-media-sdes"),
    (invite(body=edit(OFFER, "a=ice-ufrag:F7gI\n", "") + "a=ice-ufrag:F7gI\n"), "rue-media-ice " * 2),
    (invite(body=edit(OFFER, "a=ice-ufrag:F7gI\n", "a=group:BUNDLE a v t\n") + "a=ice-ufrag:F7gI\n"), "sdp-group-mid"),
    (offer("t=0 0\n", "t=0 0\na=ice-lite\n"), "rue-media-ice-lite"),
    (forwarded(body=edit(OFFER, "t=0 0\n", "t=0 0\na=ice-lite\n")), ""),
    (offer("H264", "VP9"), "rue-video-h264"),
    (offer("96 ccm fir", "97 ccm fir"), "rue-video-fir"),
    (offer("a=rtcp-fb:96 nack pli\n", ""), "rue-video-nack"),
    (offer("t140/1000", "t140c/8000"), "rue-text-t140"),
    (offer("98/98/98", "98/98"), "rue-text-redundancy"),
    (offer("red/1000", "ulpfec/1000"), "rue-text-redundancy"),
    (offer("0-9,10,11", "0-9"), "rue-dtmf-events"),
]

CONFIG = {"phone-number": "+15552220001", "provider-domain": "red.example.net", "display-name": "Bob", "outbound-proxies": ["sip:p1.red.example.net", "sip:p2.example.org"]}
DIGEST = 'Digest username="{}", realm="r", nonce="n", uri="sip:red.example.net", response="' + "0a" * 16 + '"'
CONFIGURED = [
    (register(Authorization=DIGEST.format("+15552220001")) + invite() + answer(), ""),
    (invite(From=ANONYMOUS, Privacy="id", Route="<sip:p2.example.org;lr>"), ""),
    (invite(SOS, Call_Info=BLOCKS, Route="<sip:psap.example.gov;lr>"), ""),
    (invite(BOB[1:-1], Via=PROXY_VIA, From=f"<{CAROL}>;tag=1", User_Agent=None, Route=None), ""),
    (register("sip:blue.example.net"), "rue-config-domain"),
    (invite(From=f'"Bob" {edit(BOB, "red", "blue")};tag=1'), "rue-config-domain"),
    (register(user=f"<{CAROL}>"), "rue-config-number"),
    (invite(From=f'"Bob" {edit(BOB, "0001", "0002")};tag=1'), "rue-config-number"),
    (register(Authorization=DIGEST.format("bob")), "rue-config-username"),
    (invite(From=f"{BOB};tag=1"), "rue-config-display-name"),
    (invite(Route="<sip:p3.red.example.net;lr>"), "rue-config-proxy"),
    (register(Route=None), "rue-config-route"),
    (answer(Via="SIP/2.0/TLS edge.blue.example.net;branch=z9hG4bK9"), "rue-config-incoming"),
    (register(Geolocation="<https://x.example/l>"), "rue-config-location"),
]
NAMED = [
    (register(user="<sip:bob@red.example.net>", Authorization=DIGEST.format("bob"), Geolocation="<https://x.example/l>") + invite(), ""),
    (register(), "rue-config-number"),
]

ENTRY = {"language": "ase", "front-door": "sip:fd.example.net", "oneStage": "sip:one.example.net"}
DOCUMENTS = [
    (json.dumps(document), expected)
    for document, expected in [
        ({"providers": [{"name": "Red", "providerEntryPoint": "red.example.net/api", "other": 1}]}, ""),
        ({"providers": [{"name": "Red"}, 1]}, "rue-json-required rue-json-type"),
        ({"providers": [{"name": "Red", "providerEntryPoint": "https://red.example.net"}]}, "rue-json-domain"),
        ({"versions": [{"major": 1, "minor": 6}, {"major": 2, "minor": 0}]}, ""),
        ({"versions": [{"major": 1, "minor": 2**31}, {"major": 1, "minor": 0}]}, "rue-json-value " * 2),
        ({"versions": [{"major": "1", "minor": 0.5}]}, "rue-json-type " * 2),
        ({"dial-around": [ENTRY], "helpDesk": [{"language": "en-US", "uri": "https://example.net/#help"}]}, ""),
        ({"signup": []}, "rue-json-required"),
        ({"dial-around": [], "signUp": []}, "rue-json-name"),
        ({"dial-around": [{**ENTRY, "language": "en_US"}]}, "rue-json-language"),
        ({"dial-around": [{**ENTRY, "oneStage": "tel:+1555"}]}, "rue-json-uri"),
        ({**CONFIG, "sendLocationWithRegistration": False, "ice-servers": [{"server-type": "turn", "uri": "turn:t.example.net"}]}, ""),
        (without(CONFIG, "provider-domain"), "rue-json-required"),
        ({**CONFIG, "phone-number": "555-0001"}, "rue-json-number"),
        ({**CONFIG, "lifetime": -1, "outbound-proxies": "sip:p1"}, "rue-json-value rue-json-type"),
        ({**CONFIG, "contacts": {"contacts-uri": "http://example.net"}}, "rue-json-uri"),
        ({**CONFIG, "carddav": {"carddav-domain": "d", "carddav-username": "bob"}}, "rue-json-credentials"),
    ]
] + [
    ('{"versions": [], "versions": []}', "json-key-repeated"),
    ('{"versions": [],}', "json-syntax"),
    ('{"versions": [], "x": "\\u0000"}', ""),  # RFC 7159 section 7 allows any escape.
    ('{"versions": [], "x": ' + "[" * 31 + "]" * 31 + "}", ""),
    ('{"versions": [], "x": ' + "[" * 32 + "]" * 32 + "}", "json-limit"),
]
KINDS = {"rue-providers", "rue-versions", "rue-provider-config", "rue-config"}
CLEARTEXT = [(None, "rue-cleartext")]


class Profile(RuleCases):
    def config_file(self, config):
        path = scratch_folder(self) / "config.json"
        path.write_text(json.dumps(config))
        return path

    def test_messages(self):
        self.expect(MESSAGES, "--profile", "rue", "--input", "stream")

    def test_messages_against_a_configuration(self):
        self.expect(CONFIGURED, "--rue-config", self.config_file(CONFIG), "--input", "stream")
        named = {**CONFIG, "user-name": "bob", "sendLocationWithRegistration": True}
        self.expect(NAMED, "--rue-config", self.config_file(named), "--input", "stream")

    def test_the_profile_is_off_by_default(self):
        self.expect([(register(User_Agent=None), "")])

    def test_addresses_tell_the_sides_apart(self):
        call = Connection()
        frames = call.open() + call.send(register())
        frames += call.send(invite("sip:411@192.0.2.7", Via=PROXY_VIA, User_Agent=None, Call_ID="c2"), side=1)
        frames += call.send(answer(Via=PROXY_VIA, Server=None, Call_ID="c2"))
        self.expect([(pcap(frames), "rue-cleartext " * 3 + "rue-server")], "--profile", "rue")

    def test_a_configuration_that_cannot_be_used_is_a_usage_error(self):
        result = check(register(), "--rue-config", self.config_file(without(CONFIG, "phone-number")))
        self.assertEqual(result.status, 2)
        self.assertIn('has no "phone-number"', result.stderr)

    def test_documents(self):
        self.expect(DOCUMENTS)
        self.expect([("[]", "rue-json-type"), ("{}", "rue-json-required " * 2)], "--input", "rue-config")

    def test_a_finding_shows_its_line_and_no_password(self):
        text = '{"phone-number": "+1555",\n "sip-password": "hunter2x", "provider-domain": 5}'
        shown = run("-", stdin=text.encode()).stdout
        self.assertIn('-:2: error: "provider-domain" is an integer; expected a string', shown)
        self.assertIn('"sip-password": "********", "provider-domain": 5}\n' + " " * 50 + "^", shown)
        self.assertIn("1 document: 1 error", shown)

    def test_every_rule_has_a_case_and_stands_in_the_manual(self):
        tables = (MESSAGES, CONFIGURED, DOCUMENTS, CLEARTEXT)
        self.expect_covered("rue-|json-", *tables)
        tested = {rule for table in tables for _, names in table for rule in names.split() if rule.startswith("rue-")}
        self.assertEqual(set(re.findall(r"`(rue-[a-z0-9-]+)`", Path("docs/rue.md").read_text())) - KINDS, tested)

    def test_the_figures_of_the_rfc(self):
        """docs/rue.md says where they are wrong."""
        text = specification("rfc/rfc9248.txt")
        wrong = {2: "rue-json-required " * 3, 3: "", 4: "rue-json-name", 5: "rue-json-required " * 4}
        for figure, expected in wrong.items():
            before = text[: text.index(f"Figure {figure}: Example")]
            start = max(match.start() for match in re.finditer(r"\n\n +\{\n", before))
            self.expect([(before[start:], expected)])
