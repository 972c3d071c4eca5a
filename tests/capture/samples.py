"""One small capture for each reader, as seeds for the fuzzers."""

import struct
import zlib
from pathlib import Path

from capture.encapsulations import ALL
from capture.packets import ALICE, ALICE6, BOB, BOB6, ICMP, ICMP6, LINK_ETHERNET, SCTP, TCP, Connection, Pcapng
from capture.packets import aggregate, data_chunk, datagram, exported_pdu, hep, ip, old_hep, pcap, pcapng, proxy_v2, sctp, wifi
from capture.traffic import message
from capture.wire import ACCEPT, OFFER, frame

TRANSPORTS = Path("corpus/transports")
A, B = message("a", body=b"hi"), message("b")


def conversation(*turns: bytes) -> list[bytes]:
    tcp = Connection()
    return tcp.open() + [each for n, turn in enumerate(turns) for each in tcp.send(turn, n % 2, 200)] + tcp.close()


def websocket(extension: bytes) -> list[bytes]:
    accept = b"HTTP/1.1 100 Continue\r\n\r\n" + ACCEPT[:-2] + b"Sec-WebSocket-Extensions: " + extension + b"\r\n\r\n"
    compressor = zlib.compressobj(wbits=-15)
    packed = (compressor.compress(A) + compressor.flush(zlib.Z_SYNC_FLUSH))[:-4]
    return conversation(OFFER.replace(b"permessage-deflate", extension), accept, frame(packed, 0xC1))


def capture_samples() -> list[bytes]:
    first, last = sctp(data_chunk(A[:99], 1, ends=False)), sctp(data_chunk(A[99:], 2, begins=False))
    traffic = [
        [datagram(hep(part, protocol=TCP)) for part in (A[:99], A[99:] + B[:50], B, A[200:])],
        [datagram(old_hep(A, 1)), datagram(old_hep(A, 2, ALICE6, BOB6, TCP))],
        conversation(b"PROXY TCP4 192.0.2.7 192.0.2.9 1 2\r\n" + A, B),
        conversation(proxy_v2(ALICE6, BOB6) + A, B),
        [datagram(proxy_v2(ALICE, BOB) + A)],
        [ip(SCTP, first), ip(SCTP, first, ALICE6, BOB6), datagram(last, dport=9899), datagram(last)],
        [ip(ICMP, b"\3\3" + bytes(6) + datagram(A)), ip(ICMP6, b"\1\4" + bytes(6) + conversation(A)[3], ALICE6, BOB6)],
        [ip(ICMP6, b"\2\0" + bytes(6) + datagram(A, ALICE6, BOB6), BOB6, ALICE6)],
        websocket(b"x-webkit-deflate-frame"),
        websocket(b"permessage-deflate; server_max_window_bits=10; client_no_context_takeover"),
    ]
    return [
        *map(pcap, traffic),
        *(pcap([wrap(datagram(A))], link) for link, wrap in ALL.values()),
        pcap([wifi(aggregate(datagram(A), datagram(B)), qos=0x80)], 105),
        pcap([exported_pdu(A + B + A[:50], 1)] * 2, 252),
        pcapng([datagram(A)]) + Pcapng().block(5, "IIIHHQ", 0, 0, 0, 5, 8, 1),
    ]


def frames_of(capture: bytes) -> list[bytes]:
    at, frames = 24, []
    while at < len(capture):
        (size,) = struct.unpack_from("<I", capture, at + 8)
        frames.append(capture[at + 16 : at + 16 + size])
        at += 16 + size
    return frames


def tls_samples() -> list[bytes]:
    """The real peers' connections, each with its secrets in the file."""
    logs = sorted(TRANSPORTS.glob("*.keys"))
    return [pcapng(frames_of(log.with_suffix(".pcap").read_bytes()), LINK_ETHERNET, log.read_bytes()) for log in logs]
