"""Turns the lines of an example into what a sender would send."""

import base64
import re
from dataclasses import dataclass, field

from impact.catalog import Line, catalog

START_LINE = re.compile(r"(SIP/[\d.]+|HTTP/[\d.]+) \d|[^ :]+ \S+ (SIP|HTTP)/[\d.]+$")
JSON_VALUE = r'(?:"[^"]*"|\{[^{}]*\}|\[[^][]*\]|\w+)'
CLIENT, SERVER = "192.0.2.1:5060", "192.0.2.2:5060"


def unescaped(text: str) -> bytes:
    def encoded(match: re.Match[str]) -> str:
        return base64.urlsafe_b64encode(match[1].encode()).decode().rstrip("=")

    def byte(match: re.Match[str]) -> str:
        return chr(int(match[1][1:], 16)) if match[1][0] == "x" else {"r": "\r", "n": "\n", "t": "\t", "\\": "\\"}[match[1]]

    text = re.sub(r"\\\{(\d+)\*([^}]*)\}", lambda match: match[2] * int(match[1]), text)
    text = re.sub(r"base64url\(([^()]*)\)", encoded, text)
    return re.sub(r"\\(x[0-9A-Fa-f]{2}|[rnt\\])", byte, text).encode("latin-1")


def joined(lines: list[str]) -> bytes:
    return b"".join(unescaped(line[:-2] if line.endswith("\\c") else line + "\r\n") for line in lines)


def header_key(line: str) -> str:
    return (line[:1] + line[1:].split(":")[0]).strip().lower()


def sdp_key(line: str) -> str:
    return re.split("[: ]", line)[0] if line.startswith("a=") else line[:2]


@dataclass
class Message:
    """With no start line and no headers, its body is all that is sent."""

    start: str = ""
    headers: list[str] = field(default_factory=list)
    body: list[str] = field(default_factory=list)
    has_length: bool = True
    source: str = CLIENT
    destination: str = SERVER
    transport: str = "udp"
    seconds: float = 0
    streams: range = range(1)
    ends_stream: bool = True
    is_bounced: bool = False
    # What these lines have set already, so that a second of the kind is added.
    changed: set[str] = field(default_factory=set)

    @property
    def is_raw(self) -> bool:
        return not self.start and not self.headers

    def put(self, lines: list[str], keys: list[str], key: str, line: str) -> None:
        if key in keys and key not in self.changed:
            lines[keys.index(key)] = line
        else:
            lines.append(line)
        self.changed.add(key)

    def put_header(self, line: str) -> None:
        self.put(self.headers, [header_key(each) for each in self.headers], header_key(line), line)

    def put_member(self, name: str, text: str) -> None:
        pattern = re.compile(f"{re.escape(name)}:{JSON_VALUE}" if text else f",{re.escape(name)}:{JSON_VALUE}")
        if not any(map(pattern.search, self.headers)):
            raise ValueError(f"the base has no member {name}")
        self.headers = [pattern.sub(lambda _: text, each) for each in self.headers]

    def remove(self, name: str) -> None:
        if name == "body":
            self.body = []
            name = "Content-Type"
        if name.startswith('"'):
            self.put_member(name, "")
        elif "=" in name:
            self.body = [line for line in self.body if sdp_key(line) != name]
        else:
            self.headers = [line for line in self.headers if header_key(line) != name.lower()]
            self.has_length &= name.lower() != "content-length"

    def change(self, text: str) -> None:
        word, _, rest = text.partition(" ")
        if word == "no":
            self.remove(rest)
        elif word == "add":
            self.headers.append(rest)
        elif word == "from":
            self.source, _, self.destination = rest.split()
        elif word == "bounce":
            self.is_bounced = True
        elif word == "over":
            self.transport = rest
        elif word == "start" or START_LINE.match(text):
            self.start = rest if word == "start" else text
        elif re.match("[a-z]=", text):
            self.put(self.body, [sdp_key(each) for each in self.body], sdp_key(text), text)
        elif text.startswith('"'):
            self.put_member(text.split(":")[0], text)
        elif ":" in text:
            self.put_header(text)
        else:
            raise ValueError(f"cannot tell what this line changes: {text}")

    def head(self) -> list[str]:
        is_computed = self.has_length and not any(header_key(line) in ("content-length", "l") for line in self.headers)
        return self.headers + [f"Content-Length: {len(joined(self.body))}"] * is_computed

    def __bytes__(self) -> bytes:
        return joined(self.body if self.is_raw else [self.start, *self.head(), "", *self.body])


def raw_part(word: str, words: list[str]) -> Message:
    if word == "stream":
        numbers = [int(each) for each in words if each.isdigit()]
        return Message(transport="sip3", streams=range(numbers[0], numbers[-1] + 1, 4), ends_stream="end" in words)
    ends = (SERVER, CLIENT) if word == "server" else (CLIENT, SERVER)
    return Message(source=ends[0], destination=ends[1], transport="file" if word == "raw" else "tcp")


def base_message(name: str) -> Message:
    base = catalog()[1][name]
    (message,) = messages_of(base.lines, base_message(base.like) if base.like else Message())
    message.changed = set()
    return message


def messages_of(lines: list[Line], first: Message | None = None) -> list[Message]:
    messages = [first] if first else []
    is_verbatim = False
    pause = 0.0

    def append(message: Message) -> None:
        nonlocal pause
        message.seconds = messages[-1].seconds + (pause or 0.01) if messages else 0
        messages.append(message)
        pause = 0

    for line in lines:
        word, _, rest = line.text.partition(" ")
        if word == "note":
            continue
        if word == "send":
            is_verbatim = False
            for name in rest.split():
                append(base_message(name))
        elif word in ("raw", "client", "server", "stream"):
            is_verbatim = True
            append(raw_part(word, rest.split()))
        elif word == "wait":
            pause += float(rest)
        elif is_verbatim and line.sign:
            messages[-1].body.append(line.text)
        else:
            if not messages:
                append(base_message("OPTIONS"))
            if word == "body":
                is_verbatim = True
                messages[-1].body = []
                messages[-1].put_header(f"{'content-type' if messages[-1].transport == 'sip3' else 'Content-Type'}: {rest}")
            else:
                messages[-1].change(line.text)
    return messages or [base_message("OPTIONS")]
