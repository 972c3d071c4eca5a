"""Seeds and a dictionary from the grammar, in the shape that each target takes."""

import random
import subprocess
from collections.abc import Callable
from pathlib import Path

from capture.packets import Connection, datagram, pcap
from capture.samples import capture_samples, tls_samples
from cli.text_forms import CALL, FORMS
from corpus import unpack
from faults import faults
from flows import OUTCOMES, Packet, play

SEPARATOR = b"\x1e"
# Line ends, the separator of fields, and the markup that the report target looks for.
OTHER_WORDS = [r'"\x0d\x0a"', r'"\x0d\x0a\x0d\x0a"', r'"\x0d\x0a "', r'"\x1e"', '"<zz>"', r'"zz\"zz"']

Sentences = Callable[[str, int], list[bytes]]


def pairs(items: list[bytes], between: bytes) -> list[bytes]:
    return [first + between + second for first, second in zip(items[::2], items[1::2])]


def edits(sentences: Sentences) -> list[bytes]:
    chance = random.Random(0)
    texts = [b"a=b", b"lr", b"192.0.2.7", b"SIP/2.0/UDP h=z9hG4bK1", b"sip:h", b"<sip:h>", b"t=OK"]

    def edit() -> bytes:
        return bytes([chance.randrange(31), chance.randrange(9), chance.choice([0, 0, 1, 50])]) + chance.choice(texts)

    return [SEPARATOR.join([message, edit(), edit(), edit()]) for message in sentences("messages", 80)]


def built_calls(sentences: Sentences) -> list[bytes]:
    routes = [b"", b"<sip:p;lr>, <sip:q;lr>", b"<sip:p>, <sip:q;lr>"]
    return [
        SEPARATOR.join([bytes([course]), b"A", b"a", b"h", b"<%s>" % uri, b"c", route, route, b"r"])
        for course, uri in enumerate([b"sip:b@h"] * 8 + sentences("addr-spec", 24))
        for route in routes
    ]


def captures(sentences: Sentences) -> list[bytes]:
    def over_tcp(message: bytes) -> list[bytes]:
        connection = Connection()
        return connection.open() + connection.send(message, size=200) + connection.close()

    return [pcap([datagram(message), *over_tcp(message)]) for message in sentences("messages", 8)] + capture_samples()


def messages(sentences: Sentences) -> list[bytes]:
    return sentences("messages", 60)


def calls(_: Sentences) -> list[bytes]:
    """The tracker's tests have calls that are correct, and one for each fault."""
    ends = {"192.0.2.1": 1, "192.0.2.2": 2}

    def field(packet: Packet, earlier: Packet) -> bytes:
        step = 0x01 if packet.time - earlier.time < 0.2 else 0x48 if packet.time - earlier.time < 30 else 0x7F
        return bytes([0x20 | ends.get(packet.source, 3) | ends.get(packet.destination, 3) << 2, step]) + packet.payload("c")

    played = [play(flow) for flow in OUTCOMES] + [packets for _, packets in faults()]
    return [SEPARATOR.join(map(field, packets, [packets[0], *packets])) for packets in played]


SHAPES: dict[str, Callable[[Sentences], list[bytes]]] = {
    "build": built_calls,
    "capture": captures,
    "edit": edits,
    "export": lambda sentences: [*captures(sentences), *(text.replace(b"<sip:", b"<sip:zzprivatezz@") for text in messages(sentences))],
    "header": lambda sentences: sentences("lines", 4),
    "message": messages,
    "report": lambda sentences: [text.replace(b'"A"', b'"<zz>" zz"zz') for text in messages(sentences)],
    "sip3_convert": lambda sentences: pairs(messages(sentences), SEPARATOR),
    "stream": lambda sentences: pairs(messages(sentences), b"\r\n"),
    "text": lambda sentences: pairs(messages(sentences), b"\n") + [form(CALL).encode() for form in FORMS.values()],
    "track": calls,
    "tls": lambda _: tls_samples(),
    "uri": lambda sentences: pairs(sentences("addr-spec", 200), b"\n"),
}


def seeds(program: Path, target: str, seed: int) -> list[bytes]:
    def sentences(kind: str, count: int) -> list[bytes]:
        return unpack(subprocess.check_output([program, kind, str(count), str(seed)]))

    return SHAPES[target](sentences) if target in SHAPES else [b"\0"]


def dictionary(program: Path) -> str:
    words = subprocess.check_output([program, "dictionary"], text=True).splitlines()
    return "".join(word + "\n" for word in sorted({*words, *OTHER_WORDS}))
