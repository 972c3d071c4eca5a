"""Every link layer and tunnel, as a function from an IP packet to a frame."""

import struct
from collections.abc import Callable

from capture.packets import AH, ESP, GRE, IPIP, IPV6, UDP
from capture.packets import esp, ethernet, ethertype, gre, gtp, ip, mpls, ppp, pppoe, udp, vlan
from capture.packets import aggregate, nflog, pktap, ppi, radiotap, snap, wifi

Wrap = Callable[[bytes], bytes]
VXLAN = bytes.fromhex("0800000000002a00")
ERSPAN_II = bytes.fromhex("1001000100000000")
ERSPAN_III = bytes.fromhex("200100010000000000000000")
ERSPAN_III_WITH_SUBHEADER = bytes.fromhex("200100010000000000000001 0c00000000000000")
PDU_SESSION = bytes.fromhex("01000900")


def outer(protocol: int, payload: bytes) -> bytes:
    return ip(protocol, payload, "198.51.100.1", "198.51.100.2")


def outer6(protocol: int, payload: bytes) -> bytes:
    return ip(protocol, payload, "2001:db8:f::1", "2001:db8:f::2")


def over_udp(port: int, payload: bytes) -> bytes:
    return outer(UDP, udp(payload, 49152, port))


def protocol_of(packet: bytes) -> int:
    return IPV6 if packet[0] >> 4 == 6 else IPIP


def in_transport_mode(packet: bytes, protocol: int, wrap: Callable[[int, bytes], bytes]) -> bytes:
    """Puts a header between the packet's IP header and its payload."""
    if packet[0] >> 4 == 6:
        inner = wrap(packet[6], packet[40:])
        return packet[:4] + struct.pack("!HB", len(inner), protocol) + packet[7:40] + inner
    inner = wrap(packet[9], packet[20:])
    return packet[:2] + struct.pack("!H", 20 + len(inner)) + packet[4:9] + bytes([protocol]) + packet[10:20] + inner


def geneve(kind: int, payload: bytes) -> bytes:
    return struct.pack("!BxHI", 2, kind, 42 << 8) + bytes.fromhex("ffff0101 00000000") + payload


def family(packet: bytes) -> int:
    return 24 if packet[0] >> 4 == 6 else 2


LINKS: dict[str, tuple[int, Wrap]] = {
    "Ethernet": (1, ethernet),
    "Ethernet with its check sequence": (1, lambda p: ethernet(p) + b"\xde\xad\xbe\xef"),
    "VLAN": (1, lambda p: ethernet(vlan(p), 0x8100)),
    "QinQ": (1, lambda p: ethernet(vlan(vlan(p), 0x8100), 0x88A8)),
    "old QinQ": (1, lambda p: ethernet(vlan(vlan(p), 0x8100), 0x9100)),
    "VN-Tag": (1, lambda p: ethernet(b"\0\0" + vlan(p), 0x8926)),
    "802.1ah": (1, lambda p: ethernet(b"\0\0\0\1" + ethernet(p), 0x88E7)),
    "SNAP": (1, lambda p: ethernet(b"\xaa\xaa\x03\0\0\0" + vlan(p)[2:], len(p) + 8)),
    "PPPoE": (1, lambda p: ethernet(pppoe(p), 0x8864)),
    "PPPoE in QinQ": (1, lambda p: ethernet(vlan(vlan(pppoe(p), 0x8864), 0x8100), 0x88A8)),
    "MPLS": (1, lambda p: ethernet(mpls(p, 3), 0x8847)),
    "MPLS in VLAN": (1, lambda p: ethernet(vlan(mpls(p), 0x8847), 0x8100)),
    "MPLS pseudowire": (1, lambda p: ethernet(mpls(bytes(4) + ethernet(p), 2), 0x8847)),
    "cooked": (113, lambda p: struct.pack("!HHH8xH", 0, 1, 6, ethertype(p)) + p),
    "cooked with VLAN": (113, lambda p: struct.pack("!HHH8xH", 0, 1, 6, 0x8100) + vlan(p)),
    "cooked v2": (276, lambda p: struct.pack("!H2xIHBB8x", ethertype(p), 1, 1, 0, 6) + p),
    "raw": (101, lambda p: p),
    "BSD loopback": (0, lambda p: struct.pack("<I", family(p)) + p),
    "OpenBSD loopback": (108, lambda p: struct.pack("!I", family(p)) + p),
    "PPP": (9, lambda p: b"\xff\x03" + ppp(p)),
    "Cisco HDLC": (104, lambda p: struct.pack("!BxH", 0x0F, ethertype(p)) + p),
    "PPP on a serial line": (50, lambda p: b"\xff\x03" + ppp(p)),
    "Cisco HDLC on a serial line": (50, lambda p: struct.pack("!BxH", 0x8F, ethertype(p)) + p),
    "NFLOG": (239, nflog),
    "pktap": (258, lambda p: pktap(1, ethernet(p))),
    "pktap with loopback": (258, lambda p: pktap(0, struct.pack("<I", family(p)) + p)),
    "PPI with Ethernet": (192, lambda p: ppi(1, ethernet(p))),
    "PPI with 802-11": (192, lambda p: ppi(105, wifi(snap(p), qos=6))),
    "802-11": (105, lambda p: wifi(snap(p))),
    "802-11 with four addresses": (105, lambda p: wifi(snap(p), 3)),
    "802-11 with QoS and HT control": (105, lambda p: wifi(snap(p), 0x82, qos=6)),
    "802-11 with an A-MSDU": (105, lambda p: wifi(aggregate(p), qos=0x80)),
    "radiotap with a check sequence": (127, lambda p: radiotap(wifi(snap(p), qos=6) + b"\xde\xad\xbe\xef", 0x10)),
    "radiotap with padding": (127, lambda p: radiotap(wifi(bytes(2) + snap(p), qos=6), 0x20)),
    "Prism": (119, lambda p: struct.pack("<II16s120x", 0x44, 144, b"wlan0") + wifi(snap(p))),
    "AVS": (163, lambda p: struct.pack("!II56x", 0x80211001, 64) + wifi(snap(p))),
}

TUNNELS: dict[str, Wrap] = {
    "IP in IPv4": lambda p: outer(protocol_of(p), p),
    "IP in IPv6": lambda p: outer6(protocol_of(p), p),
    "IPv6 extension headers": lambda p: outer6(0, b"\x3c\0\1\4\0\0\0\0" + bytes([protocol_of(p), 0, 1, 4, 0, 0, 0, 0]) + p),
    "GRE": lambda p: outer(GRE, gre(ethertype(p), p)),
    "GRE with all options": lambda p: outer6(GRE, gre(ethertype(p), p, 0xB000)),
    "GRE with Ethernet": lambda p: outer(GRE, gre(0x6558, ethernet(vlan(p), 0x8100), 0x2000)),
    "GRE with MPLS": lambda p: outer(GRE, gre(0x8847, mpls(p))),
    "GRE with PPP": lambda p: outer(GRE, struct.pack("!HHHHI", 0x3001, 0x880B, len(p) + 2, 1, 1) + ppp(p)),
    "GRE in UDP": lambda p: over_udp(4754, gre(ethertype(p), p)),
    "MPLS in UDP": lambda p: over_udp(6635, mpls(p)),
    "ERSPAN I": lambda p: outer(GRE, gre(0x88BE, ethernet(p))),
    "ERSPAN II": lambda p: outer(GRE, gre(0x88BE, ERSPAN_II + ethernet(p), 0x1000)),
    "ERSPAN III": lambda p: outer(GRE, gre(0x22EB, ERSPAN_III + ethernet(p), 0x1000)),
    "ERSPAN III with a subheader": lambda p: outer(GRE, gre(0x22EB, ERSPAN_III_WITH_SUBHEADER + ethernet(p), 0x1000)),
    "VXLAN": lambda p: over_udp(4789, VXLAN + ethernet(p)),
    "VXLAN-GPE": lambda p: over_udp(4790, bytes([0x0C, 0, 0, 1 + (p[0] >> 4 == 6)]) + VXLAN[4:] + p),
    "Geneve": lambda p: over_udp(6081, geneve(0x6558, ethernet(p))),
    "Geneve with IP": lambda p: over_udp(6081, geneve(ethertype(p), p)),
    "GTP-U": lambda p: over_udp(2152, gtp(p)),
    "GTP-U with an extension": lambda p: over_udp(2152, gtp(p, PDU_SESSION)),
    "L2TP": lambda p: outer(UDP, udp(struct.pack("!HHH", 2, 1, 1) + b"\xff\x03" + ppp(p), 1701, 1701)),
    "TZSP": lambda p: over_udp(37008, b"\1\0\0\1" + b"\0\x0a\1\x50\1" + ethernet(p)),
    "AH": lambda p: in_transport_mode(p, AH, lambda kind, rest: struct.pack("!BB2xII12x", kind, 4, 4096, 1) + rest),
    "ESP transport": lambda p: in_transport_mode(p, ESP, esp),
    "ESP tunnel": lambda p: outer(ESP, esp(protocol_of(p), p)),
    "ESP with a 128-bit check": lambda p: outer(ESP, esp(protocol_of(p), p, 16)),
    "ESP with TFC padding": lambda p: outer(ESP, esp(protocol_of(p), p + bytes(41))),
    "ESP with GRE": lambda p: outer(ESP, esp(GRE, gre(ethertype(p), p, 0x2000), 16)),
    "ESP in UDP": lambda p: over_udp(4500, esp(protocol_of(p), p)),
    "ESP in GTP-U in VXLAN": lambda p: TUNNELS["VXLAN"](TUNNELS["GTP-U"](TUNNELS["ESP transport"](p))),
}

ALL: dict[str, tuple[int, Wrap]] = LINKS | {name: (101, wrap) for name, wrap in TUNNELS.items()}
