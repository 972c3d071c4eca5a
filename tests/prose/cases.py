"""Builds the messages of requirements.txt.

`[METHOD]` or `[STATUS METHOD]` chooses a valid message, and a rule's name starts its cases. A case
with `-` must give that rule and no other of the head, and one with `+` none. Its changes have `|`
between them: a header line replaces those of its name, `-Name` removes them, `@URI` is the
Request-URI, and `=text` the body. `{;pN*70}` stands for 70 parameters.
"""

import re
from dataclasses import dataclass
from pathlib import Path

WORDS = {
    "{32}": "00112233445566778899aabbccddeeff",
    "{credentials}": 'username="ann", realm="example.com", nonce="n", uri="sip:bob@example.com"',
    "{challenge}": 'realm="example.com", nonce="n", qop="auth"',
    "{signature}": "A" * 86,
}
CONTACT = "Contact: <sip:ann@192.0.2.1>"
NEEDED = {
    "INVITE": [CONTACT],
    "200 INVITE": [CONTACT],
    "SUBSCRIBE": [CONTACT, "Event: presence"],
    "NOTIFY": [CONTACT, "Event: presence", "Subscription-State: active;expires=60"],
    "REFER": [CONTACT, "Refer-To: <sip:cy@example.com>"],
    "PUBLISH": ["Event: presence"],
    "401 REGISTER": ["WWW-Authenticate: Digest {challenge}"],
}


@dataclass
class Case:
    rule: str
    is_wrong: bool
    kind: str
    changes: str


def read_cases() -> list[Case]:
    cases, kind, rule = [], "", ""
    for line in Path(__file__).with_name("requirements.txt").read_text().splitlines():
        if line.startswith("["):
            kind = line.strip("[]")
        elif line.startswith("  "):
            cases.append(Case(rule, line[2] == "-", kind, line[4:]))
        elif line and not line.startswith("#"):
            rule = line
    return cases


def expand(text: str) -> str:
    for word, meaning in WORDS.items():
        text = text.replace(word, meaning)
    return re.sub(r"\{;pN\*(\d+)}", lambda m: "".join(f";p{n}" for n in range(int(m[1]))), text)


def build(kind: str, changes: str, call_id: str = "c1", filler: int = 0) -> bytes:
    """`filler` puts so many lines first, as only the first 63 of a message are screened."""
    status, _, method = kind.rpartition(" ")
    is_tagged = status not in ("", "100") or kind in ("ACK", "BYE", "INFO", "NOTIFY")
    lines = [
        "Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK776",
        *([] if status else ["Max-Forwards: 70"]),
        "From: <sip:ann@example.com>;tag=1",
        "To: <sip:bob@example.com>" + (";tag=2" if is_tagged else ""),
        f"Call-ID: {call_id}",
        f"CSeq: 1 {method}",
        *NEEDED.get(kind, []),
    ]
    uri, body, added = "sip:example.com" if method == "REGISTER" else "sip:bob@example.com", "", []
    for change in changes.split(" | "):
        if change.startswith("@"):
            uri = change[1:]
        elif change.startswith("="):
            body = change[1:] + "\r\n"
        else:
            name = change.lstrip("-").split(":")[0]
            lines = [line for line in lines if not line.startswith(name + ":")]
            added += [] if change.startswith("-") else [change]
    start = f"SIP/2.0 {status} Text" if status else f"{method} {uri} SIP/2.0"
    head = [start, *["X-Filler: a"] * filler, *lines, *added, f"Content-Length: {len(body)}", ""]
    return expand("".join(line + "\r\n" for line in head) + body).encode("latin-1")
