"""SDP, multipart, sipfrag, cid: URLs and PASSporTs: a passing and a failing case for each rule."""

import json

from bodies.cases import CLAIMS, HEADER, PARAMS, SIGNATURE, RuleCases, base64url, edit, identity, message, multipart, without
from capture.packets import datagram, pcap
from cli.program import check


def invite(*headers, body="", kind="application/sdp", caller="sip:+12155550121@example.com", callee="tel:+1-215-555-0131"):
    return message(
        f"INVITE {callee} SIP/2.0",
        "Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1",
        "Max-Forwards: 70",
        f"From: <{caller}>;tag=1",
        f"To: <{callee}>",
        "Call-ID: c1",
        "CSeq: 1 INVITE",
        "Contact: <sip:192.0.2.1>",
        *headers,
        *([f"Content-Type: {kind}"] if body else []),
        body=body,
    )


SDP = """\
v=0
o=- 18446744073709551616 2 IN IP4 host.example.com
s=-
c=IN IP4 192.0.2.1
b=AS:64
t=0 0
a=group:BUNDLE 0
m=audio 49170 RTP/AVPF 0 96
a=mid:0
a=rtpmap:96 opus/48000/2
a=fmtp:96 useinbandfec=1
a=ptime:20
a=rtcp:49171 IN IP6 2001:db8::1
a=rtcp-fb:* nack pli
a=ice-ufrag:F7gI
a=ice-pwd:x9cml/YzichV2+XlhiMu8g
a=candidate:2 1 UDP 1694498815 192.0.2.3 45664 typ srflx raddr 10.0.1.1 rport 8998
a=setup:actpass
a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:c2VjcmV0IGtleSBhbmQgc2FsdCBvZiAzMCBieXRl|2^20 UNENCRYPTED_SRTCP
a=x-anything: at all \xc3\xa9
a=sendrecv
"""
KEY = "c2VjcmV0IGtleSBhbmQgc2FsdCBvZiAzMCBieXRl"
FINGERPRINT = "a=fingerprint:sha-256 " + ":".join(["0A", "1B"] * 16) + "\n"
VIDEO = "m=video 49172 RTP/AVP 31\n"
QOS = "a=curr:qos local none\na=curr:qos remote none\na=des:qos mandatory local sendrecv\na=des:qos none remote sendrecv\n"
EVENTS = "m=audio 9 RTP/AVP 101\na=mid:1\na=rtpmap:101 telephone-event/8000\na=fmtp:101 "


def sdp(old, new):
    return invite(body=edit(SDP, old, new))


def more(lines):
    return invite(body=SDP + lines)


def session(line):
    return sdp("s=-\n", f"s=-\n{line}\n")


def timed(lines):
    return sdp("t=0 0\n", f"t=3724394400 3754123200\n{lines}\n")


SDP_CASES = [
    (invite(body=SDP + FINGERPRINT), ""),
    (sdp("s=-\n", "s= \ni=x\nu=http://example.com\ne=a@example.com\np=+1 617\n"), ""),
    (sdp("t=0 0\n", "t=3724394400 3754123200\nr=7d 1h 0 25h\nz=3730928400 -1h\nt=0 0\n"), ""),
    (sdp("IP4 192.0.2.1", "IP4 233.252.0.1/127"), ""),
    (sdp("a=mid", "c=IN IP6 ff00::db8:0:101/3\nc=IN IP4 233.252.0.1/127/3\na=mid"), ""),
    (sdp("IN IP4 192.0.2.1", "PSTN E164 +15551234567"), ""),
    (invite(body=SDP + "m=image 9 udptl t38\na=mid:1\na=fmtp:t38 x\nm=video 0 RTP/AVP 97\n"), ""),
    (sdp("s=-\n", "s=-\nx=1\n"), "sdp-line"),
    (sdp("s=-\n", "s=-\n a=x\n"), "sdp-line"),
    (invite(body="<xml/>\n<more/>\n"), "sdp-line"),
    (sdp("v=0", "v=1"), "sdp-version"),
    (sdp("o=- 1", "o=1"), "sdp-origin"),
    (sdp("s=-", "s="), "sdp-name-empty"),
    (sdp("IN IP4 192.0.2.1", "IN 192.0.2.1"), "sdp-connection"),
    (sdp("IP4 192.0.2.1", "IP4 2001:db8::1"), "sdp-address"),
    (sdp("IP4 192.0.2.1", "IP4 192.0.2.256"), "sdp-address"),
    (sdp("IP4 192.0.2.1", "IP6 [2001:db8::1]"), "sdp-address"),
    (sdp("IP4 192.0.2.1", "IP4 233.252.0.1"), "sdp-multicast"),
    (sdp("IP4 192.0.2.1", "IP4 192.0.2.1/8"), "sdp-multicast"),
    (sdp("AS:64", "AS:64k"), "sdp-bandwidth"),
    (sdp("t=0 0", "t=0"), "sdp-timing"),
    (sdp("49170", "65536"), "sdp-media"),
    (sdp(" 0 96\n", "\n"), "sdp-media"),
    (sdp(" 0 96\n", " 0 96 \n"), "sdp-space"),
    (sdp(" 0 96\n", " 0  96\n"), "sdp-space"),
    (sdp(" 0 96\n", " 0 96 PCMA 128\n"), "sdp-payload-type sdp-payload-type"),
    (sdp(" 0 96\n", " 0 96 127\n"), "sdp-rtpmap-missing"),
    (sdp(" 0 96\n", " 0\n"), "sdp-format-unlisted sdp-format-unlisted"),
    (invite(body=SDP + "a=rtpmap:96 red/8000\n"), "sdp-format-repeated"),
    (sdp("a=mid:0", "a=mid:"), "sdp-attribute"),
    (sdp("a=sendrecv", "a=sendrecv:1"), "sdp-line"),
    (sdp("opus/48000/2", "opus"), "sdp-rtpmap"),
    (sdp(" useinbandfec=1", ""), "sdp-fmtp"),
    (sdp("ptime:20", "ptime:20ms"), "sdp-ptime"),
    (sdp("rtcp:49171", "rtcp:"), "sdp-rtcp"),
    (sdp("* nack pli", "*"), "sdp-rtcp-fb"),
    (sdp(" typ srflx", " srflx"), "sdp-candidate"),
    (sdp("F7gI", "F7-I"), "sdp-ice-credential"),
    (sdp("F7gI", "F7g"), "sdp-ice-length"),
    (sdp("Mu8g", "Mu8"), "sdp-ice-length"),
    (invite(body=SDP + "a=fingerprint:sha-256 0A1B\n"), "sdp-fingerprint"),
    (sdp("actpass", "both"), "sdp-setup"),
    (sdp("inline:", ""), "sdp-crypto"),
    (invite(body=SDP + "a=inactive\n"), "sdp-direction-repeated"),
    (sdp("t=0 0\n", "t=0 0\na=ptime:20\n"), "sdp-attribute-level"),
    (sdp("b=AS:64\nt=0 0\n", "t=0 0\nb=AS:64\n"), "sdp-order"),
    (invite(body=edit(SDP, "t=0 0\n", "") + "t=0 0\n"), "sdp-order"),
    (sdp("s=-\n", "s=-\ns=-\n"), "sdp-line-repeated"),
    (sdp("t=0 0\n", ""), "sdp-line-missing"),
    (sdp("c=IN IP4 192.0.2.1\n", ""), "sdp-connection-missing"),
    (sdp("\n", "<LF>"), "sdp-line-end"),
    (invite(body=SDP[:-1]), "sdp-final-line-end"),
    (invite(body=SDP + "\n\n"), "sdp-empty-line"),
    (sdp("AS:64", "TIAS:5000000000"), ""),
    *[(session(line), "") for line in ("u=../a?b#c", "u=http://[::1]/%20", "e=Jane Doe <j@example.com>", 'e="j d"@[192.0.2.1] (J)')],
    *[(session(line), "") for line in ("p=+1 617 555-6011 (Jane)", "p=Jane <+1617>", "i=caf\xc3\xa9")],
    *[(session(line), "sdp-uri") for line in ("u=not a uri", "u=http://a/%zz", "u=1a:b", "u=")],
    *[(session(line), "sdp-email") for line in ("e=nobody", "e=a@b Jane", "e=a..b@c")],
    *[(session(line), "sdp-phone") for line in ("p=call me", "p=+1 617 x")],
    (session("i=caf\xe9"), "sdp-encoding"),
    (invite(body=edit(edit(SDP, "s=-", "s=caf\xe9"), "t=0 0\n", "t=0 0\na=charset:ISO-8859-1\n")), ""),
    *[(timed(line), "sdp-repeat") for line in ("r=0 1h 0", "r=7d 1h", "r=7w 1h 0")],
    (timed("r=7d 1h 0\nz=1 -1h"), "sdp-zone"),
    (timed("z=3730928400 -1h"), "sdp-order"),
    (sdp("t=0 0", "r=7d 1h 0\nt=0 0"), "sdp-order"),
    (timed("k=prompt"), "sdp-key-line"),
    (sdp("t=0 0", "t=3754123200 3724394400"), "sdp-time-order"),
    (sdp("IP4 192.0.2.1", "IP4 233.252.0.1/127/3"), "sdp-multicast"),
    (sdp("IP4 192.0.2.1", "IP6 2001:db8::1/3"), "sdp-multicast"),
    (sdp("host.example.com", "192.0.2.1/8"), "sdp-multicast"),
    (sdp("a=mid", "c=IN IP4 192.0.2.1\nc=IN IP4 192.0.2.2\na=mid"), "sdp-line-repeated"),
    *[(sdp("RTP/AVPF", name), "") for name in ("RTP/SAVPF", "TCP/DTLS/RTP/SAVPF", "UDP/TLS/RTP/SAVPF")],
    *[(sdp("RTP/AVPF", name), "sdp-protocol") for name in ("RTP", "RTP/APVF", "SRTP/AVPF", "UPD/RTP/AVPF")],
    (more("m=sound 0 XTP 0\n"), ""),
    (sdp("m=audio", "m=sound"), "sdp-media-type"),
    (sdp("RTP/AVPF", "RTP/AVP"), "sdp-feedback-profile"),
    (sdp("rtcp-fb:*", "rtcp-fb:97"), "sdp-format-unlisted"),
    (sdp("nack pli", "trr-int soon"), "sdp-integer"),
    (more("m=image 9 udptl t38\na=mid:1\na=fmtp:t37 x\n"), "sdp-format-unlisted"),
    (sdp(" 0 96\n", " 0 96 66\n"), ""),
    (sdp(" 0 96\n", " 0 96 66\na=rtcp-mux\n"), "sdp-payload-reserved"),
    (sdp(" 0 96\n", " 0 96 72\n"), "sdp-payload-reserved"),
    (sdp("/48000", "/0"), "sdp-clock-rate"),
    (sdp("opus/48000/2", "G722/16000"), "sdp-clock-rate"),
    (sdp("ptime:20", "ptime:0.125"), ""),
    *[(more(line + "\n"), "sdp-zero") for line in ("a=ptime:0", "a=maxptime:0.0", "a=framerate:0")],
    (more(EVENTS + "0-15,66\n"), ""),
    *[(more(EVENTS + events + "\n"), "sdp-events") for events in ("0-15, 66", "15-0", "256", "0-15,")],
    (more("a=orient:portrait\na=lang:en-US\na=framerate:29.97\na=quality:10\na=connection:new\na=ice-options:ice2 trickle\n"), ""),
    (more("a=orient:up\n"), "sdp-orient"),
    (timed("a=type:party"), "sdp-conference-type"),
    (more("a=lang:en_US\n"), "sdp-language"),
    (more("a=framerate:fast\n"), "sdp-rate"),
    (more("a=connection:old\n"), "sdp-tcp-connection"),
    (more("a=ice-options:ice2,trickle\n"), "sdp-ice-options"),
    (more("a=remote-candidates:1 192.0.2.3\n"), "sdp-remote-candidates"),
    *[(more(line + "\n"), "sdp-attribute-value") for line in ("a=rtcp-mux:1", "a=orient")],
    *[(more(line + "\n"), "sdp-attribute-level") for line in ("a=ice-lite", "a=group:LS 0", "a=tool:x")],
    (timed("a=rtcp-mux"), "sdp-attribute-level"),
    (more(QOS), ""),
    (more("a=curr:qos e2e send\na=des:qos optional e2e recv\na=conf:qos e2e recv\n"), ""),
    (more(edit(QOS, "local none", "local maybe")), "sdp-precondition-status"),
    (more(edit(QOS, "mandatory ", "")), "sdp-precondition-desire"),
    (more(edit(QOS, "a=curr:qos remote none\n", "")), "sdp-preconditions"),
    (more(QOS + "a=curr:qos local send\n"), "sdp-preconditions"),
    *[(sdp(old, new), "sdp-candidate-limit") for old, new in (("1694498815", "0"), ("1694498815", "2147483648"), (":2 1", f":{'f' * 33} 1"), ("8998", "65536"))],
    (sdp("srflx", "host"), "sdp-candidate-related"),
    (sdp(" raddr 10.0.1.1 rport 8998", ""), "sdp-candidate-related"),
    (sdp("F7gI", "F" * 33), "sdp-ice-length"),
    (sdp("a=ice-ufrag:F7gI\n", ""), "sdp-ice-credentials"),
    (more(VIDEO + f"a=mid:1\na=ice-ufrag:F7gI\na=ice-pwd:{'p' * 22}\na=candidate:1 1 UDP 1 192.0.2.1 9 typ host\n"), "sdp-ice-credentials"),
    (more("a=ice-mismatch\n"), "sdp-ice-conflict"),
    (timed("a=ice-lite\na=ice-pacing:50"), "sdp-ice-conflict"),
    (more("a=fingerprint:sha-256 0A:1B\n"), "sdp-fingerprint-hash"),
    (more("a=fingerprint:md5 0A" + ":1B" * 15 + "\n"), "sdp-fingerprint-hash"),
    (more(FINGERPRINT[:-2] + "b\n"), "sdp-fingerprint-case"),
    *[(sdp(KEY, mask), "") for mask in ("XXXXXXXX", "[masked]")],
    (sdp("|2^20", f"|2^20|1:4;inline:{KEY[::-1]}|2:4"), ""),
    *[(sdp(KEY + "|2^20", key), "sdp-crypto-key") for key in ("c2VjcmV0", KEY + "|2^49", KEY + "|0", KEY + "|1:129", f"{KEY};inline:{KEY[::-1]}")],
    (sdp("crypto:1", "crypto:01"), "sdp-crypto-tag"),
    (more(f"a=crypto:1 AES_CM_128_HMAC_SHA1_32 inline:{KEY[::-1]}\n"), "sdp-crypto-tag"),
    (more(f"a=crypto:2 AES_CM_128_HMAC_SHA1_32 inline:{KEY}\n"), "sdp-crypto-reused"),
    (more(VIDEO + "a=mid:0\n"), "sdp-mid-repeated"),
    (more("a=mid:1\n"), "sdp-mid-repeated"),
    (more(VIDEO), "sdp-group-mid"),
    (sdp("BUNDLE 0", "BUNDLE 0 1"), "sdp-group-mid"),
    (timed("a=group:BUNDLE 0"), "sdp-group-conflict"),
    (invite(body=edit(SDP, "BUNDLE 0", "FID 0 1") + "m=audio 49170 RTP/AVP 8\na=mid:1\n"), "sdp-group-conflict"),
    (more("a=ssrc-group:FID 1 2\na=ssrc:1 cname:a\na=ssrc:1 msid:b c\na=ssrc:2 cname:a\n"), ""),
    (more("a=ssrc:4294967296 cname:a\n"), "sdp-ssrc"),
    (more("a=ssrc-group:FID\n"), "sdp-ssrc-group"),
    *[(more(lines), "sdp-source") for lines in ("a=ssrc:1 msid:b\n", "a=ssrc:1 cname:a\n" * 2, "a=ssrc-group:FID 1\n")],
    (more(VIDEO * 70), "body-limit"),
    (more("".join(f"a=ssrc:{n} cname:a\n" for n in range(70))), "body-limit"),
]

MIXED = "multipart/mixed;boundary=b1"
OFFER = "Content-Type: application/sdp\n\n" + SDP
PLACE = "Content-Type: application/pidf+xml\nContent-ID: <a/b@example.com>\n\n<presence/>"
LOCATED = "Geolocation: <cid:a%2Fb@example.com>"


def nested(depth, inner):
    for level in range(depth):
        inner = f"Content-Type: multipart/mixed;boundary=n{level}\n\n" + multipart(inner, boundary=f"n{level}")
    return invite(LOCATED, kind=MIXED, body=multipart(inner))


PART_CASES = [
    (invite(LOCATED, kind=MIXED, body=multipart(OFFER, PLACE, "\n\x00--b1\xff\n--b10\n", "")), ""),
    (invite(kind='multipart/mixed;boundary="a b:c"', body="preamble\n" + multipart(OFFER[:-1], boundary="a b:c") + "end"), ""),
    (invite(LOCATED, "Content-ID: <a/b@example.com>", kind="application/pidf+xml", body="<presence/>"), ""),
    (nested(31, PLACE), ""),
    (nested(32, PLACE), "body-limit"),
    (nested(2, edit(OFFER, "v=0", "v=1")), "sdp-version cid-unresolved"),
    (invite(*[LOCATED] * 33, kind=MIXED, body=multipart(PLACE)), "body-limit"),
    (invite("Call-Info: <cid:x@example.com>;purpose=icon"), "cid-unresolved"),
    (invite(LOCATED, kind=MIXED, body=multipart(PLACE, PLACE)), "cid-ambiguous"),
    (invite(LOCATED, kind="multipart/mixed", body=multipart(PLACE)), "multipart-boundary-missing"),
    (invite(kind="multipart/mixed;boundary=a*b", body=multipart(OFFER, boundary="a*b")), "multipart-boundary"),
    (invite(kind="multipart/mixed;boundary=" + "b" * 71, body=multipart(OFFER, boundary="b" * 71)), "multipart-boundary"),
    (invite(kind=MIXED, body=multipart(OFFER, boundary="b2")), "multipart-no-parts"),
    (invite(kind=MIXED, body=f"--b1\n{OFFER}"), "multipart-unclosed"),
    (invite(kind=MIXED, body=f"--b1\n{OFFER}\n--b1\n"), "multipart-unclosed"),
    (invite(kind=MIXED, body=f"--b1<LF>{OFFER}\n--b1--"), "multipart-line-end"),
    (invite(kind=MIXED, body=multipart(edit(OFFER, "\n\n", "\n"))), "multipart-header sdp-line-missing " + "sdp-line-missing " * 3),
    (invite(kind=MIXED, body=multipart("Content-Type: sdp\n\nx")), "multipart-header"),
    (invite(kind=MIXED, body=multipart("Content-Type: text/plain (a note)\n\nx")), ""),
    (invite("Content-Encoding: gzip", body="\x1f\x8b"), "body-encoded"),
    (invite(LOCATED, "Content-Encoding: gzip", kind=MIXED, body="\x1f\x8b"), "body-encoded"),
    (invite(kind=MIXED, body=multipart("Content-Transfer-Encoding: base64\n" + edit(OFFER, SDP, "dj0w"))), "body-encoded"),
    (invite("Content-Encoding: identity", body=edit(SDP, "v=0", "v=1")), "sdp-version"),
    (invite(kind="message/sipfrag", body="SIP/2.0 200 OK\n"), ""),
    (invite(kind="message/sipfrag", body="From: <sip:a@b>;tag=1\nSubject: a\n b\n"), ""),
    (invite(kind="message/sipfrag", body="INVITE sip:a@b SIP/2.0\nContent-Length: 2\n\nhi"), ""),
    (invite(kind="message/sipfrag", body="SIP/2.0 20 OK\nTo: <sip:a@>\n"), "sipfrag sipfrag"),
    (invite(kind="message/sipfrag", body="SIP/2.0 200 OK"), "sipfrag-line-end"),
]

DATE = "Date: Thu, 29 Feb 2024 23:59:59 GMT"


def diverted(*headers, ppt="div", **claims):
    claims = {"dest": {"tn": ["12155550199"]}, "div": {"tn": "12155550131"}, "iat": 1, "orig": CLAIMS["orig"], **claims}
    return invite(*headers, identity({**HEADER, "ppt": ppt}, claims, params=edit(PARAMS, "shaken", ppt)))


def extended(ppt, **claims):
    return invite(identity({**HEADER, "ppt": ppt}, {**CLAIMS, **claims}, params=edit(PARAMS, "shaken", ppt)))


TOKEN = identity().split()[1].split(";")[0]


def signed(*headers, **claims):
    return invite(identity(claims={**CLAIMS, **claims}), *headers)


PASSPORT_CASES = [
    (signed(DATE), ""),
    (signed(DATE, iat=CLAIMS["iat"] + 60), ""),
    (invite(f"Identity: ..{SIGNATURE};info=<https://example.org/c.pem>"), ""),
    (invite(identity(), caller="sip:(215)555-0121@example.com", callee="sip:01112155550131@example.com"), ""),
    (invite(identity(), caller="sip:anonymous@anonymous.invalid"), ""),
    (invite(identity(), "P-Asserted-Identity: <tel:+12155550121>", caller="sip:alice@example.com"), ""),
    (invite(identity(claims={**CLAIMS, "orig": {"uri": "sip:alice@example.com"}}), caller="sip:alice@EXAMPLE.com;x"), ""),
    (invite(identity(claims={**CLAIMS, "mky": [{"alg": "sha-256", "dig": "0A1B" * 16}]}), body=SDP + FINGERPRINT), ""),
    (invite(f"Identity: {base64url(HEADER)}.{SIGNATURE}{PARAMS}"), "passport-form"),
    (invite(identity(signature="a+b/")), "passport-form"),
    (invite(identity(claims="[]")), "passport-form"),
    (invite(identity(claims='{"iat":1,"iat":2}')), "passport-form"),
    (invite(identity(claims="[" * 33 + "]" * 33)), "passport-limit"),
    (signed(x="x" * 16384), "passport-limit"),
    (invite(*[identity()] * 17), "passport-limit"),
    (invite(identity(signature=base64url("s" * 70))), "passport-signature"),
    (invite(identity(claims=json.dumps(CLAIMS))), "passport-serialization"),
    (invite(identity(claims=json.dumps(dict(reversed(CLAIMS.items())), separators=(",", ":")))), "passport-serialization"),
    (invite(identity({**HEADER, "typ": "JWT"})), "passport-header"),
    (invite(identity(without(HEADER, "x5u"))), "passport-header"),
    (invite(identity({**HEADER, "alg": "none"})), "passport-param"),
    (invite(identity(params=";info=<https://example.org/other.pem>")), "passport-param passport-param"),
    (signed(orig={"tn": "12155550121", "uri": "sip:a@b"}), "passport-claims"),
    (signed(dest={"tn": "12155550131"}), "passport-claims"),
    (signed(dest={"tn": []}), "passport-claims"),
    (signed(orig={"tn": "+12155550121"}), "passport-number"),
    (signed(iat="1709251199"), "passport-iat"),
    (signed(DATE, iat=CLAIMS["iat"] - 61), "passport-date"),
    (signed(orig={"tn": "12155550122"}), "passport-orig"),
    (signed(orig={"tn": "2155550121"}), "passport-orig"),
    (signed(dest={"tn": ["1", "2"], "uri": ["sip:bob@example.com"]}), "passport-dest"),
    (invite(identity(), body=SDP + FINGERPRINT), "passport-mky"),
    (signed(attest="D"), "passport-attest"),
    (signed(origid="1234"), "passport-origid"),
    (signed(DATE, iat=CLAIMS["iat"] - 60), ""),
    (signed(DATE, iat=CLAIMS["iat"] + 61), "passport-date"),
    (signed("Date: Fri, 01 Mar 2024 00:00:59 GMT"), ""),
    (signed("Date: Fri, 01 Mar 2024 00:01:00 GMT"), "passport-date"),
    (signed("Date: Wed, 28 Feb 2024 23:59:59 GMT"), "passport-date"),
    *[(invite(identity(), callee=f"sip:{user}@example.com"), "") for user in ("9912155550131", "77%232155550131", "1234+12155550131", "gw1-12155550131", "+9912155550131", "0131", "%312155550131")],
    *[(invite(identity(), callee=f"sip:{user}@example.com"), "passport-dest") for user in ("9912155550132", "+12125550131", "gw1", "bob")],
    (invite(identity(claims={**CLAIMS, "dest": {"uri": ["sip:bob@example.com"]}}), callee="sip:%62ob@example.com"), ""),
    (invite(identity(claims={**CLAIMS, "mky": [{"alg": "sha-256", "dig": "0A1B"}]}), body=SDP + FINGERPRINT), "passport-mky"),
    (diverted(identity()), ""),
    (diverted(ppt="div-o", opt=TOKEN), ""),
    (diverted(identity(), div={}), "passport-div"),
    (diverted(identity(), dest=CLAIMS["dest"]), "passport-div"),
    (diverted(identity(), opt=TOKEN), "passport-div"),
    (diverted(ppt="div-o", opt=".." + SIGNATURE), "passport-div"),
    (signed(div={"tn": "1"}), "passport-div"),
    (invite(f"Identity: ..{SIGNATURE};info=<https://example.org/c.pem>;ppt=div"), "passport-div"),
    (diverted(), "passport-div-chain"),
    (diverted(identity(), div={"tn": "12155550132"}), "passport-div-chain"),
    (diverted(ppt="div-o", opt=TOKEN, div={"tn": "12155550132"}), "passport-div-chain"),
    (extended("rcd", rcd={"nam": "", "apn": "1215", "jcl": "https://example.com/c"}, rcdi={"/jcl": "sha256-7kd+/A"}), ""),
    (extended("rcd", crn="Lunch"), ""),
    (extended("rcd"), "passport-rcd"),
    (signed(crn=1), "passport-rcd"),
    (signed(rcd={}), "passport-rcd"),
    *[(signed(rcd={"nam": "A", **keys}), "passport-rcd") for keys in ({"apn": "+1"}, {"apn": 1}, {"icn": "x"}, {"jcd": {}}, {"jcl": "http://a/b"}, {"jcd": ["vcard", []], "jcl": "https://a/b"})],
    (signed(rcdi={}), "passport-rcdi"),
    *[(signed(rcd={"nam": "A"}, rcdi=digests), "passport-rcdi") for digests in ({"nam": "sha256-AA"}, {"/nam": "SHA256-AA"}, {"/nam": "sha-256-AA"}, {"/nam": 1})],
    (extended("rph", rph={"auth": ["ets.0"]}), ""),
    (extended("rph"), "passport-rph"),
]


class Bodies(RuleCases):
    def test_sdp(self):
        self.expect(SDP_CASES, "--input", "datagram")

    def test_parts(self):
        self.expect(PART_CASES, "--input", "datagram")

    def test_passports(self):
        self.expect(PASSPORT_CASES, "--input", "datagram", "--ignore", "identity-date-*")

    def test_every_rule_has_a_case(self):
        self.expect_covered("(sdp|multipart|sipfrag|cid|passport)|body-(encoded|limit)", SDP_CASES, PART_CASES, PASSPORT_CASES)

    def test_slips_get_their_own_fix(self):
        for old, new, words in (
            ("49170 RTP/AVPF 0 96", "0 RTP/AVP", "refused with port 0"),
            (" 0 96", " 0,96", "not commas"),
            ("rtpmap:96", "rtpmap: 96", "remove the blank"),
            ("opus/48000/2", "opus", "in hertz"),
            (" useinbandfec=1", "", "leave the line out"),
            ("ptime:20", "ptime:20ms", "without a unit"),
            ("ptime:20", "ptime=20", "not '='"),
            ("sendrecv", "sendrecv:1", "remove the ':'"),
            ("c=IN IP4", "c=IN", "before the address"),
            ("o=-", "o=My Phone", "one word"),
        ):
            with self.subTest(new):
                (finding,) = check(sdp(old, new), "--input", "datagram").findings
                self.assertIn(words, finding["fix"])

    def test_findings_point_at_the_fault(self):
        for content, word in ((sdp(" 0 96\n", " 0 96 127\n"), b"127"), (PART_CASES[7][0], b"cid:x@example.com")):
            (finding,) = check(content, "--input", "datagram").findings
            self.assertEqual(content[finding["offset"] :][: finding["size"]], word)
        self.assertEqual(finding["header"], "Call-Info")

    def test_a_body_that_the_capture_cut_is_not_blamed(self):
        whole = invite(LOCATED, identity(), kind=MIXED, body=multipart(OFFER, PLACE))
        frames = [datagram(whole, sport=size)[: 28 + size] for size in range(whole.index(b"Identity"), len(whole))]
        result = check(pcap(frames), "--ignore", "exchange-*,identity-date-*")
        self.assertEqual(result.rules, ["message-cut"] * len(frames))

    def test_a_paste_is_not_blamed_for_its_layout(self):
        pasted = invite(body=SDP).replace(b"\r", b"").replace(b"a=x-anything: at all \xc3\xa9", b"a=x-anything: at all ee")
        for text in (pasted, pasted.rstrip(), pasted + b"\n\n", invite(body=SDP.replace("\n", "<LF>")).replace(b"\r", b"")):
            self.assertEqual([rule for rule in check(text).rules if not rule.startswith("text-")], [])
        self.assertIn("sdp-version", check(pasted.replace(b"v=0", b"v=1")).rules)
