"""A valid request with something private in every place that can hold it."""

import base64
import json

from cli.program import request


def encoded(claims: dict) -> str:
    text = json.dumps(claims, separators=(",", ":"), sort_keys=True)
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


PASSPORT = ".".join(
    [
        encoded({"alg": "ES256", "ppt": "shaken", "typ": "passport", "x5u": "https://certs.quokkabank.test/a.pem"}),
        encoded({"attest": "A", "dest": {"tn": ["12025550188"]}, "iat": 1700000000, "orig": {"tn": "14155550123"},
                 "origid": "de305d54-75b4-431b-adb2-eb6b9e546014"}),
        "c2lnbmF0dXJl" * 7 + "cw",
    ]
)  # fmt: skip
PARTS = {
    "application/sdp": "v=0\r\no=wombat 4155550123 7 IN IP4 10.20.30.40\r\ns=Wombat's talk\r\ne=wombat@quokkabank.test\r\n"
    "c=IN IP6 2a02:c0de:77::beef\r\nt=0 0\r\nm=audio 4000 RTP/SAVP 0\r\na=rtpmap:0 PCMU/8000\r\na=rtcp:4001 IN IP4 81.2.69.142\r\n"
    "a=candidate:1 1 UDP 2130706431 platypus.local 4000 typ srflx raddr 10.20.30.40 rport 4000\r\n"
    "a=ssrc:1 cname:wombat@platypus\r\na=x-desk:numbat\r\n"
    "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:ZqSECRETqZZqSECRETqZZqSECRETqZZqSECRETqZ|2^20\r\n",
    "application/pidf+xml": '<?xml version="1.0"?><presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:q="http://echidna.test/n" '
    'entity="pres:wombat@quokkabank.test"><!-- numbat --><pos>48.858222 2.294500</pos><RD location="Bilby">Dingo Lane</RD>'
    "<note><![CDATA[numbat]]> K&#246;ala</note><status>open</status></presence>",
    "application/json": '{"caller":"Wombat","home":"https:\\/\\/echidna.test\\/x","n":4155550123}',
    "message/sipfrag": "SIP/2.0 200 OK\r\nFrom: <sip:kookaburra@quokkabank.test>;tag=1\r\n",
    "application/dtmf-relay": "Signal=739184\r\n",
    "application/isup": "\x01\x00\x41\x51\x55\x10\x32numbat",
    "text/plain": "Meet numbat at noon",
}
BODY = "".join(f"--platypus-1\r\nContent-Type: {kind}\r\n\r\n{text}\r\n" for kind, text in PARTS.items()) + "--platypus-1--\r\n"
HEADERS = (
    "Via: SIP/2.0/TCP platypus.quokkabank.test:5070;branch=z9hG4bK10.20.30.40x4155550123;received=81.2.69.142;rport=5070",
    "Via: SIP/2.0/UDP [2a02:c0de:77::beef];branch=z9hG4bKwombat",
    'Contact: "Wombat K\xc3\xb6ala" <sip:%77ombat@10.20.30.40:5062;transport=tcp>;+sip.instance="<urn:gsma:imei:35209900-176148-1>"',
    "P-Asserted-Identity: Wombat <tel:+1-415-555-0123>",
    "History-Info: <sip:4155550123@quokkabank.test?Reason=SIP%3Bcause%3D302&Subject=numbat>;index=1.1.1.1",
    "Call-Info: <https://echidna.test/wombat.png?who=bilby>;purpose=icon",
    "Replaces: kookaburra@10.20.30.40;to-tag=bilby;from-tag=4155550123",
    'Authorization: Digest username="wombat", realm="quokkabank.test", nonce="bilby", uri="sip:echidna.test", response="5ec2e75ec2e75ec2e75ec2e75ec2e7aa"',
    "User-Agent: Yealink SIP-T46S 66.86.0 00:15:65:ab:cd:ef (Dingo's desk) platypus.quokkabank.test",
    "P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=2620100ab1c2d3e4",
    "Subject: About Dingo",
    "Organization: Quokkabank",
    "X-Customer: numbat #739184",
    "Date: Tue, 14 Nov 2023 22:13:20 GMT",
    f"Identity: {PASSPORT};info=<https://certs.quokkabank.test/a.pem>;alg=ES256;ppt=shaken",
    "Content-Type: multipart/mixed;boundary=platypus-1",
)
INVITE = (
    request("INVITE", *HEADERS, body=BODY.encode("latin-1"), call_id="4155550123-wombat@10.20.30.40")
    .replace(b"sip:alice@example.com", b"sip:+14155550123@quokkabank.test;user=phone")
    .replace(b"sip:bob@example.com", b"sip:+12025550188@echidna.test;user=phone")
)
PRIVATE = (
    "wombat ombat quokkabank platypus echidna numbat bilby dingo kookaburra ala< \xc3\xb6 5550123 555-0123 5550188 10.20.30.40 "
    "81.2.69.142 c0de beef 858222 294500 739184 35209900 176148 2620100ab1c2d3e4 ab:cd:ef secret 5ec2e7 qu\x10 c2lnbmf0"
).split(" ")
