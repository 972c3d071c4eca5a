"""Builds packets and capture files for tests. Each function wraps a payload in one header."""

import ipaddress
import struct
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

ALICE, BOB = "192.0.2.1", "192.0.2.2"
ALICE6, BOB6 = "2001:db8::1", "2001:db8::2"
ICMP, IPIP, TCP, UDP, IPV6, FRAGMENT, GRE, ESP, AH, ICMP6, SCTP = 1, 4, 6, 17, 41, 44, 47, 50, 51, 58, 132
FIN, SYN, RST, PSH, ACK = 1, 2, 4, 8, 16
LINK_ETHERNET, LINK_RAW = 1, 101
EPOCH = 1_700_000_000


def address(text: str) -> bytes:
    return ipaddress.ip_address(text).packed


def ethertype(packet: bytes) -> int:
    return 0x86DD if packet[0] >> 4 == 6 else 0x0800


def ethernet(payload: bytes, kind: int | None = None) -> bytes:
    header = bytes.fromhex("00005e005302 00005e005301") + struct.pack("!H", kind or ethertype(payload))
    return (header + payload).ljust(60, b"\0")


def vlan(payload: bytes, kind: int | None = None) -> bytes:
    return struct.pack("!HH", 100, kind or ethertype(payload)) + payload


def mpls(payload: bytes, labels: int = 1) -> bytes:
    return struct.pack("!I", 1000 << 12 | 64) * (labels - 1) + struct.pack("!I", 1001 << 12 | 0x140) + payload


def ppp(packet: bytes) -> bytes:
    return struct.pack("!H", 0x57 if packet[0] >> 4 == 6 else 0x21) + packet


def pppoe(packet: bytes) -> bytes:
    return struct.pack("!BBHH", 0x11, 0, 1, len(packet) + 2) + ppp(packet)


def ip(protocol: int, payload: bytes, src: str = ALICE, dst: str = BOB, ident: int = 0, place: int = 0) -> bytes:
    """IPv4 or IPv6, as the addresses are. `place` is IPv4's flags and fragment offset."""
    if ":" in src:
        header = struct.pack("!IHBB", 6 << 28, len(payload), protocol, 64)
    else:
        header = struct.pack("!BBHHHBBH", 0x45, 0, 20 + len(payload), ident, place, 64, protocol, 0)
    return header + address(src) + address(dst) + payload


def fragments(packet: bytes, size: int, ident: int = 1) -> list[bytes]:
    """Splits what `ip` built into fragments of `size` bytes, a multiple of 8."""
    is_v6 = packet[0] >> 4 == 6
    header_size, width = (40, 16) if is_v6 else (20, 4)
    protocol, payload = packet[6 if is_v6 else 9], packet[header_size:]
    src, dst = (str(ipaddress.ip_address(packet[header_size - n * width :][:width])) for n in (2, 1))
    result = []
    for offset in range(0, len(payload), size):
        part, more = payload[offset : offset + size], offset + size < len(payload)
        if is_v6:
            result.append(ip(FRAGMENT, struct.pack("!BxHI", protocol, offset | more, ident) + part, src, dst))
        else:
            result.append(ip(protocol, part, src, dst, ident, more << 13 | offset // 8))
    return result


def udp(payload: bytes, sport: int = 5060, dport: int = 5060) -> bytes:
    return struct.pack("!HHHH", sport, dport, 8 + len(payload), 0) + payload


def datagram(payload: bytes, src: str = ALICE, dst: str = BOB, sport: int = 5060, dport: int = 5060) -> bytes:
    return ip(UDP, udp(payload, sport, dport), src, dst)


def tcp(payload: bytes, sport: int, dport: int, sequence: int, acknowledged: int = 0, flags: int = ACK) -> bytes:
    numbers = (sequence % 2**32, acknowledged % 2**32)
    return struct.pack("!HHIIBBHI", sport, dport, *numbers, 5 << 4, flags, 65535, 0) + payload


def padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def data_chunk(payload: bytes, tsn: int, begins: bool = True, ends: bool = True) -> bytes:
    header = struct.pack("!BBHIHHI", 0, 4 | begins << 1 | ends, 16 + len(payload), tsn % 2**32, 0, 0, 0)
    return padded(header + payload)


def sctp(*chunks: bytes, sport: int = 5060, dport: int = 5060, tag: int = 0x1234) -> bytes:
    return struct.pack("!HHII", sport, dport, tag, 0) + b"".join(chunks)


def gre(kind: int, payload: bytes, flags: int = 0) -> bytes:
    return struct.pack("!HH", flags, kind) + bytes(4 * flags.bit_count()) + payload


def gtp(packet: bytes, extension: bytes = b"") -> bytes:
    rest = (b"\0\0\0\x85" + extension if extension else b"") + packet
    return struct.pack("!BBHI", 0x34 if extension else 0x30, 0xFF, len(rest), 7) + rest


def esp(protocol: int, payload: bytes, check_size: int = 12) -> bytes:
    padding = bytes(range(1, 1 + -(len(payload) + 2) % 4))
    trailer = padding + bytes([len(padding), protocol])
    return struct.pack("!II", 4096, 1) + payload + trailer + b"\xc5" * check_size


def hep(
    message: bytes, src: str = ALICE, dst: str = BOB, compress: bool = False, kind: int = 1, protocol: int = UDP, agent: int = 1
) -> bytes:
    first = 5 if ":" in src else 3
    chunks = {
        2: bytes([protocol]),
        first: address(src),
        first + 1: address(dst),
        7: struct.pack("!H", 5060),
        8: struct.pack("!H", 5060),
        9: struct.pack("!I", EPOCH - 86400),
        10: struct.pack("!I", 250_000),
        11: bytes([kind]),
        12: struct.pack("!I", agent),
        15 + compress: zlib.compress(message) if compress else message,
    }
    body = b"".join(struct.pack("!HHH", 0, key, 6 + len(value)) + value for key, value in chunks.items())
    return b"HEP3" + struct.pack("!H", 6 + len(body)) + body


def old_hep(message: bytes, version: int, src: str = ALICE, dst: str = BOB, protocol: int = UDP, time: str = "<IIH2x") -> bytes:
    ends = struct.pack("!HH", 5060, 5062) + address(src) + address(dst)
    header = bytes([version, 4 + len(ends), 10 if ":" in src else 2, protocol]) + ends
    return header + (struct.pack(time, EPOCH - 86400, 250_000, 7) if version == 2 else b"") + message


def proxy_v2(src: str, dst: str, command: int = 0x21, extra: bytes = b"") -> bytes:
    body = address(src) + address(dst) + struct.pack("!HH", 1234, 5070) + extra
    return b"\r\n\r\n\0\r\nQUIT\n" + struct.pack("!BBH", command, 0x21 if ":" in src else 0x11, len(body)) + body


def snap(packet: bytes) -> bytes:
    return b"\xaa\xaa\x03\0\0\0" + struct.pack("!H", ethertype(packet)) + packet


def wifi(body: bytes, flags: int = 1, qos: int | None = None) -> bytes:
    """An 802.11 data frame. The flags decide on a fourth address and an HT control field."""
    header = bytes([0x08 if qos is None else 0x88, flags, 0, 0]) + bytes.fromhex("00005e005301") * 3 + bytes(2)
    header += bytes.fromhex("00005e005302") * (flags & 3 == 3)
    return header + (b"" if qos is None else bytes([qos, 0]) + bytes(4 * (flags >> 7))) + body


def aggregate(*packets: bytes) -> bytes:
    subframes = [bytes.fromhex("00005e005302 00005e005301") + struct.pack("!H", len(each) + 8) + snap(each) for each in packets]
    return b"".join(map(padded, subframes[:-1])) + subframes[-1]


def radiotap(frame: bytes, flags: int = 0) -> bytes:
    """With a second word of fields, so that the time before the flags needs padding."""
    return struct.pack("<BxHII4xQBB", 0, 26, 0xA0000007, 0, 1, flags, 2) + frame


def ppi(link: int, frame: bytes, flags: int = 0) -> bytes:
    return struct.pack("<BBHIHHQH10x", 0, 0, 32, link, 2, 20, 1, flags) + frame


def nflog(packet: bytes, order: str = "<") -> bytes:
    attributes = {1: struct.pack("!H2x", ethertype(packet)), 10: b"sip: \0", 9: packet}
    header = bytes([10 if packet[0] >> 4 == 6 else 2, 0, 0, 0])
    return header + b"".join(padded(struct.pack(order + "HH", 4 + len(value), kind) + value) for kind, value in attributes.items())


def pktap(link: int, frame: bytes) -> bytes:
    return struct.pack("<III24s72x", 108, 1, link, b"en0") + frame


def exported_pdu(payload: bytes, frame: int) -> bytes:
    """As tshark exports SIP over TCP."""
    tags = {12: b"sip\0", 20: address(ALICE), 21: address(BOB), 24: b"\0\0\0\2", 30: struct.pack("!I", frame), 0: b""}
    return b"".join(struct.pack("!HH", tag, len(value)) + value for tag, value in tags.items()) + payload


class Connection:
    """Makes the IP packets of a TCP connection. Side 0 is the client."""

    def __init__(
        self, sport: int = 40000, dport: int = 5060, isn: int = 1000, src: str = ALICE, dst: str = BOB
    ) -> None:
        self.hosts, self.ports, self.next = (src, dst), (sport, dport), [isn, isn + 500_000]

    def segment(self, side: int, payload: bytes, sequence: int, flags: int = ACK) -> bytes:
        header = tcp(payload, self.ports[side], self.ports[1 - side], sequence, self.next[1 - side], flags)
        return ip(TCP, header, self.hosts[side], self.hosts[1 - side])

    def push(self, side: int, payload: bytes = b"", flags: int = ACK) -> bytes:
        packet = self.segment(side, payload, self.next[side], flags)
        self.next[side] += len(payload) + bool(flags & (SYN | FIN))
        return packet

    def open(self) -> list[bytes]:
        return [self.push(0, flags=SYN), self.push(1, flags=SYN | ACK), self.push(0)]

    def send(self, data: bytes, side: int = 0, size: int = 1400) -> list[bytes]:
        return [self.push(side, data[at : at + size], PSH | ACK) for at in range(0, len(data), size)]

    def close(self) -> list[bytes]:
        return [self.push(0, flags=FIN | ACK), self.push(1, flags=FIN | ACK), self.push(0)]


@dataclass
class Pcap:
    """A classic capture file, whose packets stand `step` seconds apart."""

    link: int = LINK_RAW
    order: str = "<"
    nanoseconds: bool = False
    snap: int = 262144
    step: float = 0.001
    start: float = 0

    def parts(self, packets: Iterable[bytes]) -> Iterator[bytes]:
        rate = 10**9 if self.nanoseconds else 10**6
        magic = 0xA1B23C4D if self.nanoseconds else 0xA1B2C3D4
        yield struct.pack(self.order + "IHHiIII", magic, 2, 4, 0, 0, self.snap, self.link)
        record = struct.Struct(self.order + "IIII")
        for number, packet in enumerate(packets):
            seconds, ticks = divmod(round((self.start + number * self.step) * rate), rate)
            yield record.pack(EPOCH + seconds, ticks, min(len(packet), self.snap), len(packet)) + packet[: self.snap]

    def of(self, packets: Iterable[bytes]) -> bytes:
        return b"".join(self.parts(packets))


def pcap(packets: Iterable[bytes], link: int = LINK_RAW) -> bytes:
    return Pcap(link).of(packets)


@dataclass
class Pcapng:
    """The blocks of a pcapng file, to be joined."""

    order: str = "<"

    def block(self, kind: int, layout: str, *fields: int, data: bytes = b"") -> bytes:
        body = struct.pack(self.order + layout, *fields) + padded(data)
        length = struct.pack(self.order + "I", 12 + len(body))
        return struct.pack(self.order + "I", kind) + length + body + length

    def section(self) -> bytes:
        return self.block(0x0A0D0D0A, "IHHq", 0x1A2B3C4D, 1, 0, -1)

    def interface(self, link: int = LINK_RAW, resolution: int = 6, offset: int = 0) -> bytes:
        options = struct.pack(self.order + "HHB3xHHqI", 9, 1, resolution, 14, 8, offset, 0)
        return self.block(1, "HHI", link, 0, 0, data=options)

    def packet(self, data: bytes, interface: int = 0, ticks: int = EPOCH * 10**6) -> bytes:
        return self.block(6, "5I", interface, *divmod(ticks, 2**32), len(data), len(data), data=data)

    def secrets(self, key_log: bytes) -> bytes:
        return self.block(10, "II", 0x544C534B, len(key_log), data=key_log)


def pcapng(packets: Iterable[bytes], link: int = LINK_RAW, key_log: bytes = b"") -> bytes:
    file = Pcapng()
    head = file.section() + file.interface(link) + (file.secrets(key_log) if key_log else b"")
    return head + b"".join(file.packet(packet, 0, EPOCH * 10**6 + n) for n, packet in enumerate(packets))
