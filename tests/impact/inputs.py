"""Puts examples into files that the program reads, and checks them in few runs."""

import struct
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from capture.packets import EPOCH, Connection, Pcap, datagram, ip
from capture.wire import frame
from cli.program import Record, run
from impact.catalog import RIGHT, WRONG, Entry, catalog
from impact.examples import CLIENT, Message, header_key, joined, messages_of, unescaped

RECORDING_START = b"\x89SIP3\r\n\x1a\x01" + b"\x01\0\0\0"
ICMP, PORT_UNREACHABLE = 1, b"\x03\x03" + bytes(6)
HEADERS_FRAME, DATA_FRAME = b"\x01", b"\x00"


def leb128(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + leb128(number >> 7)


def qpack_string(text: bytes, flags: int, bits: int) -> bytes:
    most = 2**bits - 1
    return (bytes([flags | len(text)]) if len(text) < most else bytes([flags | most]) + leb128(len(text) - most)) + text


def sip3_frames(message: Message) -> bytes:
    def sip3_frame(kind: bytes, payload: bytes) -> bytes:
        return kind + struct.pack("!I", 0x80000000 | len(payload)) + payload

    section = b"\0\0"
    for line in message.head():
        size = len(header_key(line))
        section += qpack_string(unescaped(line[:size]), 0x20, 3) + qpack_string(unescaped(line[size + 2 :]), 0, 7)
    return sip3_frame(HEADERS_FRAME, section) + (sip3_frame(DATA_FRAME, joined(message.body)) if message.body else b"")


def recording(messages: list[Message]) -> bytes:
    content = RECORDING_START
    for message, following in zip(messages, [*messages[1:], None]):
        payload = bytes(message) if message.is_raw else sip3_frames(message)
        is_last = message.ends_stream and (following is None or following.streams != message.streams)
        for stream in message.streams:
            content += bytes([4 if is_last else 3, 0]) + leb128(stream) + leb128(len(payload)) + payload
    return content + bytes(4)


def capture(messages: list[Message]) -> bytes:
    connection = Connection()
    packets = [(0.0, each) for each in connection.open() if any(message.transport != "udp" for message in messages)]
    for message in messages:
        if message.transport == "udp":
            (source, sport), (destination, dport) = (end.rsplit(":", 1) for end in (message.source, message.destination))
            sent = [datagram(bytes(message), source.strip("[]"), destination.strip("[]"), int(sport), int(dport))]
            if message.is_bounced:
                sent.append(ip(ICMP, PORT_UNREACHABLE + sent[0][:548], destination, source))
        else:
            is_client = message.source == CLIENT
            payload = frame(bytes(message), masked=is_client) if message.transport == "websocket" else bytes(message)
            sent = connection.send(payload, side=int(not is_client))
        packets += [(message.seconds, each) for each in sent]
    records = (
        struct.pack("<IIII", *divmod(round(seconds * 1e6) + EPOCH * 10**6, 10**6), len(packet), len(packet)) + packet
        for seconds, packet in packets
    )
    return Pcap().of([]) + b"".join(records)


@dataclass
class Sample:
    content: bytes
    options: tuple[str, ...]
    findings: list[Record] = field(default_factory=list)

    @property
    def is_datagram(self) -> bool:
        return self.options == ("--input", "datagram")


def sample_of(entry: Entry, side: str) -> Sample:
    messages = messages_of(entry.example(side))
    first = messages[0]
    if first.transport == "sip3":
        return Sample(recording(messages), entry.options)
    if "--input" in entry.options:
        return Sample(b"".join(map(bytes, messages)), entry.options)
    if len(messages) > 1 or first.transport not in ("udp", "file") or first.is_bounced:
        return Sample(capture(messages), entry.options)
    is_document = first.is_raw and (bytes(first)[:1] in (b"{", b"[") or "--advertisement" in entry.options)
    return Sample(bytes(first), entry.options + (() if is_document else ("--input", "datagram")))


@cache
def checked_examples() -> list[tuple[Entry, Sample, Sample]]:
    """Each entry that has an example, with its wrong and its right form and their findings."""
    examples = []
    for entry in catalog()[0]:
        try:
            if entry.example(WRONG) or entry.example(RIGHT):
                examples.append((entry, sample_of(entry, WRONG), sample_of(entry, RIGHT)))
        except (KeyError, ValueError) as error:
            raise ValueError(f"{entry.place}: {error!r}") from None
    batches: dict[tuple[str, ...], list[Sample]] = defaultdict(list)
    for _, *samples in examples:
        for sample in samples:
            batches[sample.options].append(sample)
    for options, samples in batches.items():
        with tempfile.TemporaryDirectory() as folder:
            for number, sample in enumerate(samples):
                Path(folder, str(number)).write_bytes(sample.content)
            result = run("--format", "jsonl", *options, folder)
            if result.status == 2:
                raise ValueError(f"with the options {options}: {result.stderr}")
            for finding in result.findings:
                samples[int(Path(finding["file"]).name)].findings.append(finding)
    return examples
