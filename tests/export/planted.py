"""Messages with a marker planted as each kind of secret, and with the line around it mutated."""

import random
from collections.abc import Iterator

from cli.program import request

MARKER = "ZqSECRETqZ"
SDP = "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\nm=audio 4000 RTP/SAVP 0\r\n"
DIGEST = 'Digest username="a", realm="r", nonce="n", uri="sip:x"'

# `{}` is the secret. No mutation touches what stands between ‹ and ›: without it, the line is a valid
# one in which the marker is no secret, such as a user's name.
START_LINES = ["OPTIONS sip:bob‹:›{}@example.com SIP/2.0"]
HEADERS = [
    f'Authorization: {DIGEST}, response="{{}}", algorithm=MD5',
    'Proxy-Authorization: Digest response="{}", username="a"',
    f'Authorization: {DIGEST}, auts="{{}}"',
    "Authorization: Bearer {}",
    "Authorization: Bearer eyJhbGciOi.{}.c2ln",
    "Proxy-Authorization: Basic {}==",
    "Authorization: eyJhbGciOi.{}.c2ln",
    'Authorization: NTLM realm="r", gssapi-data="{}"',
    'Authentication-Info: qop=auth, rspauth="{}", nc=00000001',
    'WWW-Authenticate: Digest realm="r", ck="{}", ik="{}"',
    "Reply-To: <sip:bob‹:›{}@example.com>",
    "Reply-To: sips:bob‹:›{}@[2001:db8::1]:5061",
    "Reply-To: <sip:bob@corp.example‹:›p^{}‹@›example.com>",
    "Call-Info: <https://bob‹:›{}@example.com/a.png>;purpose=icon",
    "Call-Info: <ldap://bob‹:›{}@example.com>",
    "Call-Info: <https://example.com/a?access_token={}&size=2>",
    "Reply-To: <sip:bob@example.com;password‹=›{}>",
    "Refer-To: <sip:c@example.com?Authorization=Digest%20username%3D%22a%22%2Cresponse%3D%22{}%22>",
    "Refer-To: <sip:c@example.com?Authorization=Bearer%20{}&Subject=x>",
    "Refer-To: <sip:c@example.com?Contact=%3Csip%3Abob‹%3A›{}‹%40›example.com%3E>",
    "Set-Cookie: id={}; Secure",
]
SDP_LINES = [
    "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:{}|2^20|1:4",
    "a=crypto:1 AES_CM_128_HMAC_SHA1_80 {}",
    "a=ice-pwd:{}",
    "a=key-mgmt:mikey {}",
    "k=clear:{}",
    "k=base64:{}",
    "k=uri:https://example.com/{}",
]
STRAY = [*" \t\"',;:=<>@&?%/\\[]^#x1\0\xe9\r\n", "\r\n", "\r\n "]


def pieces_of(template: str) -> list[tuple[str, bool]]:
    """Each character or marker, and whether it may be changed."""
    pieces, is_free = [], True
    for character in template.replace("{}", "§"):
        if character in "‹›":
            is_free = character == "›"
        else:
            pieces.append((MARKER, False) if character == "§" else (character, is_free))
    return pieces


def mutations(template: str) -> Iterator[str]:
    """The line itself, and each that one lost, changed, added or swapped byte or a cut makes of it."""
    pieces = pieces_of(template)
    texts = [text for text, _ in pieces]
    yield "".join(texts)
    for at, (text, is_free) in enumerate(pieces):
        before, after = "".join(texts[:at]), "".join(texts[at + 1 :])
        is_inside_fixed = at > 0 and not is_free and not pieces[at - 1][1] and MARKER not in texts[at - 1 : at + 1]
        if not is_inside_fixed:
            yield from (before + stray + text + after for stray in STRAY)
        if is_free:
            yield from (before + stray + after for stray in ["", text.swapcase(), *STRAY])
        if is_free and at + 1 < len(pieces) and pieces[at + 1][1]:
            yield before + after[0] + text + after[1:]
        if MARKER in before and all(is_free or text == MARKER for text, is_free in pieces[at:]):
            yield before


def planted_messages(share: float, seed: int = 1) -> list[tuple[str, bytes]]:
    """Every line as it is, and that share of its mutations, each with its message."""
    chance = random.Random(seed)
    planted = []
    for template in START_LINES + HEADERS + SDP_LINES:
        for index, line in enumerate(mutations(template)):
            if index > 0 and chance.random() >= share:
                continue
            call_id = f"c{len(planted)}"
            if template in SDP_LINES:
                body = (SDP + line + "\r\n").encode("latin-1")
                message = request("OPTIONS", "Date: now", "Content-Type: application/sdp", body=body, call_id=call_id)
            elif template in HEADERS:
                message = request("OPTIONS", "Date: now", line, call_id=call_id)
            else:
                rest = request("OPTIONS", "Date: now", call_id=call_id).split(b"\r\n", 1)[1]
                message = line.encode("latin-1") + b"\r\n" + rest
            planted.append((line, message))
    return planted
