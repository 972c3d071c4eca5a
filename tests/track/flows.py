"""Correct calls, as a capture of every hop would show them. Tests damage them, or lose packets."""

import re
import struct
from dataclasses import dataclass, field, replace

from capture.packets import LINK_RAW, datagram

CHALLENGE = 'Digest realm="example.com", nonce="{}", opaque="o1", qop="auth", algorithm=MD5'
CREDENTIALS = (
    'Digest username="ann", realm="example.com", nonce="{}", uri="sip:example.com", opaque="o1", '
    'response="0123456789abcdef0123456789abcdef", algorithm=MD5, qop=auth, nc={:08x}, cnonce="c"'
)
AUDIO = "m=audio 4000 RTP/AVP 0 96\na=rtpmap:96 opus/48000/2\n"
VIDEO = "m=video 4002 RTP/AVP 97\na=rtpmap:97 VP8/90000\n"
SRTP = "m=audio 4000 RTP/SAVP 0\na=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:{}\n"
KEYS = ["abcdefghijklmnopqrst" * 2, "ABCDEFGHIJKLMNOPQRST" * 2]
DTLS = "m=audio 4000 UDP/TLS/RTP/SAVP 0\na=setup:{}\na=fingerprint:sha-1 " + ":".join(["AB"] * 20) + "\n"


@dataclass
class Packet:
    time: float
    source: str
    destination: str
    text: str  # With LF for CRLF, and without Content-Length.

    def payload(self, call_id):
        head, _, body = self.text.replace("CALL-ID", call_id).replace("\n", "\r\n").partition("\r\n\r\n")
        kind = "Content-Type: application/sdp\r\n" if body.startswith("v=") else ""
        return f"{head}\r\n{kind}Content-Length: {len(body)}\r\n\r\n{body}".encode()


@dataclass
class Agent:
    name: str
    address: str
    cseq: int
    version: int = 0
    media: str = ""
    contact_user: str = ""

    @property
    def contact(self):
        return f"sip:{self.contact_user or self.name}@{self.address};line=1"

    def sdp(self, media=AUDIO):
        self.version += media != self.media
        self.media = media
        return f"v=0\no={self.name} 7 {self.version} IN IP4 {self.address}\ns=-\nc=IN IP4 {self.address}\nt=0 0\n{media}"


@dataclass
class Request:
    sender: Agent
    receiver: Agent
    method: str
    cseq: int
    path: list
    uris: list
    routes: list
    branches: list
    to_tag: str


@dataclass
class Call:
    """`routers` are the proxies that record their route. A strict one has no lr."""

    proxies: tuple = ()
    routers: tuple = ()
    is_strict: bool = False
    packets: list = field(default_factory=list)
    time: float = 0
    branch: int = 0

    def __post_init__(self):
        self.ann = Agent("ann", "192.0.2.1", 10)
        self.ben = Agent("ben", "192.0.2.2", 70)

    def router_uri(self, address):
        return f"sip:{address}" if self.is_strict else f"sip:{address};lr;state=1"

    def emit(self, source, destination, lines, body):
        self.time += 0.01
        self.packets.append(Packet(self.time, source, destination, "".join(f"{line}\n" for line in lines) + "\n" + body))

    def head(self, request, hop, to_tag, vias=None):
        pairs = list(zip(request.path, request.branches))[: hop + 1][::-1][:vias]
        callee = "ann" if request.receiver is self.ann or request.method == "REGISTER" else "ben"
        caller = "ann" if request.sender is self.ann else "ben"
        return [
            *(f"Via: SIP/2.0/UDP {address};branch=z9hG4bK{branch}" for address, branch in pairs),
            f"From: <sip:{caller}@example.com>;tag={request.sender.name}-tag",
            f"To: <sip:{callee}@example.com>" + (f";tag={to_tag}" if to_tag else ""),
            "Call-ID: CALL-ID",
        ]

    def recorded(self, passed):
        return [f"Record-Route: <{self.router_uri(each)}>" for each in passed[::-1] if each in self.routers]

    def send(self, sender, method, *headers, body="", to=None, opens=False, cseq=None):
        receiver = to or (self.ben if sender is self.ann else self.ann)
        between = list(self.proxies if opens else self.routers)[:: 1 if sender is self.ann else -1]
        if cseq is None:
            sender.cseq = cseq = sender.cseq + 1
        path = [sender.address, *between, receiver.address]
        uris, routes = [], []
        for hop in range(len(path) - 1):
            ahead = [self.router_uri(each) for each in between[hop:]]
            if opens:
                places = ["sip:example.com" if method == "REGISTER" else "sip:ben@example.com"]
            else:
                places = [*ahead, receiver.contact] if self.is_strict else [receiver.contact, *ahead]
            uris.append(places[0])
            routes.append([f"Route: <{each}>" for each in places[1:]])
        branches = [self.branch + hop for hop in range(len(uris))]
        self.branch += len(uris)
        request = Request(sender, receiver, method, cseq, path, uris, routes, branches, "" if opens else f"{receiver.name}-tag")
        has_contact = method in ("INVITE", "UPDATE", "SUBSCRIBE", "NOTIFY", "REFER", "REGISTER")
        for hop, uri in enumerate(uris):
            lines = [f"{method} {uri} SIP/2.0", *self.head(request, hop, request.to_tag), f"CSeq: {cseq} {method}"]
            lines += ["Max-Forwards: 70", *routes[hop], *headers, *[f"Contact: <{sender.contact}>"] * has_contact]
            lines += self.recorded(path[1 : hop + 1]) if opens and method != "REGISTER" else []
            self.emit(path[hop], path[hop + 1], lines, body)
        return request

    def reply(self, request, status, *headers, body="", by=None):
        by = by or request.receiver
        lines = list(headers)
        if 100 < status < 300 and request.method in ("INVITE", "UPDATE", "SUBSCRIBE", "NOTIFY", "REFER"):
            lines += [f"Contact: <{by.contact}>", *([] if request.to_tag else self.recorded(request.path))]
        for hop in reversed(range(len(request.uris))):
            head = self.head(request, hop, request.to_tag or (status > 100 and f"{by.name}-tag"))
            first = [f"SIP/2.0 {status} Reason", *head, f"CSeq: {request.cseq} {request.method}"]
            self.emit(request.path[hop + 1], request.path[hop], first + lines, body)

    def hop_by_hop(self, invite, method, to_tag, *headers):
        for hop, uri in enumerate(invite.uris):
            lines = [*self.head(invite, hop, to_tag, vias=1), f"CSeq: {invite.cseq} {method}"]
            ends = invite.path[hop : hop + 2]
            self.emit(*ends, [f"{method} {uri} SIP/2.0", *lines, "Max-Forwards: 70", *invite.routes[hop], *headers], "")
            if method == "CANCEL":
                self.emit(*ends[::-1], ["SIP/2.0 200 OK", *self.head(invite, hop, "ben-tag", vias=1), lines[-1]], "")

    def refuse(self, invite, status, *headers):
        self.reply(invite, status, *headers)
        self.hop_by_hop(invite, "ACK", f"{invite.receiver.name}-tag")

    def accept(self, invite, *headers, body="", answer="", by=None):
        self.reply(invite, 200, *headers, body=body, by=by)
        self.send(invite.sender, "ACK", body=answer, to=by or invite.receiver, cseq=invite.cseq)

    def ask(self, sender, method, *headers, body="", answer="", status=200, reply=(), to=None, opens=False):
        self.reply(self.send(sender, method, *headers, body=body, to=to, opens=opens), status, *reply, body=answer)

    def invite(self, *headers, media=AUDIO):
        return self.send(self.ann, "INVITE", *headers, body=self.ann.sdp(media) if media else "", opens=True)

    def connect(self):
        invite = self.invite()
        self.reply(invite, 100)
        self.reply(invite, 180)
        self.accept(invite, body=self.ben.sdp())

    def change(self, sender, offered, answered):
        invite = self.send(sender, "INVITE", body=sender.sdp(offered))
        self.accept(invite, body=invite.receiver.sdp(answered))

    def reliably(self, invite, status, rseq, body="", answer="", by=None):
        self.reply(invite, status, "Require: 100rel", f"RSeq: {rseq}", body=body, by=by)
        self.ask(self.ann, "PRACK", f"RAck: {rseq} {invite.cseq} INVITE", body=answer, to=by)

    def notify(self, event, state, body=""):
        kind = ["Content-Type: message/sipfrag"] if body else []
        self.ask(self.ben, "NOTIFY", f"Event: {event}", f"Subscription-State: {state}", *kind, body=body)


def basic(call):
    call.connect()
    call.time += 5
    call.ask(call.ann, "INFO")
    call.ask(call.ann, "BYE")


def callee_hangs_up(call):
    call.connect()
    call.time += 100
    call.ask(call.ben, "BYE", 'Reason: Q.850;cause=16;text="RTP timeout"')


def hold(call):
    call.connect()
    call.change(call.ann, AUDIO + "a=sendonly\n", AUDIO + "a=recvonly\n")
    call.change(call.ann, AUDIO + VIDEO, AUDIO + VIDEO)
    call.change(call.ben, AUDIO + "m=video 0 RTP/AVP 31\n", AUDIO + "m=video 0 RTP/AVP 31\n")
    call.change(call.ben, AUDIO + VIDEO.replace("VP8", "H264"), AUDIO + VIDEO.replace("VP8", "H264"))
    call.ask(call.ben, "BYE")


def moves(call):
    call.connect()
    call.ben.contact_user = "ben2"
    call.change(call.ben, AUDIO, AUDIO)
    call.ask(call.ann, "INFO")
    invite = call.send(call.ben, "INVITE", body=call.ben.sdp())
    call.ann.contact_user = "ann2"
    call.accept(invite, body=call.ann.sdp())
    call.ask(call.ben, "BYE")


def glare(call):
    call.connect()
    first, second = call.send(call.ann, "INVITE", body=call.ann.sdp()), call.send(call.ben, "INVITE", body=call.ben.sdp())
    call.refuse(first, 491)
    call.refuse(second, 491)
    call.change(call.ann, AUDIO, AUDIO)
    byes = [call.send(call.ann, "BYE"), call.send(call.ben, "BYE")]
    call.reply(byes[0], 200)
    call.reply(byes[1], 200)


def late_offer(call):
    call.accept(call.invite(media=None), body=call.ben.sdp(), answer=call.ann.sdp())
    call.ask(call.ann, "BYE")


def early_media(call):
    invite = call.invite()
    call.reply(invite, 183, body=call.ben.sdp())
    call.accept(invite, body=call.ben.sdp())


def reliable(call):
    invite = call.invite("Supported: 100rel")
    call.reliably(invite, 183, 5, call.ben.sdp())
    call.ask(call.ann, "UPDATE", body=call.ann.sdp(AUDIO + VIDEO), answer=call.ben.sdp(AUDIO + VIDEO))
    call.reliably(invite, 180, 6)
    call.reliably(invite, 182, 7)
    call.accept(invite)
    call.ask(call.ann, "BYE")


def reliable_offer(call):
    invite = call.invite("Require: 100rel", media=None)
    call.reliably(invite, 183, 1, call.ben.sdp(), call.ann.sdp())
    call.reliably(invite, 180, 2, call.ben.sdp())
    call.accept(invite, body=call.ben.sdp())
    call.ask(call.ann, "BYE")


def could_be_reliable(call):
    call.accept(call.invite("Supported: 100rel"), body=call.ben.sdp())
    call.ask(call.ann, "BYE")


def forks(call):
    other = Agent("cat", call.ben.address, 1)
    invite = call.invite("Supported: 100rel")
    call.reliably(invite, 183, 9, other.sdp(), by=other)
    call.reply(invite, 180)
    call.accept(invite, body=call.ben.sdp())
    call.accept(invite, by=other)
    call.ask(call.ann, "BYE", to=other)
    call.time += 3
    call.ask(call.ben, "BYE")


def cancelled(call):
    invite = call.invite()
    call.reply(invite, 180)
    call.hop_by_hop(invite, "CANCEL", "", "Reason: SIP;cause=200")
    call.refuse(invite, 487)


def cancel_crosses(call):
    invite = call.invite()
    call.reply(invite, 180)
    call.reply(invite, 200, body=call.ben.sdp())
    call.hop_by_hop(invite, "CANCEL", "")
    call.send(call.ann, "ACK", cseq=invite.cseq)
    call.ask(call.ann, "BYE")


def busy(call):
    call.refuse(call.invite(), 486, 'Warning: 399 ben "on the phone"')


def challenged(call):
    call.refuse(call.invite(), 407, "Proxy-Authenticate: " + CHALLENGE.format("n1"))
    call.accept(call.invite("Proxy-Authorization: " + CREDENTIALS.format("n1", 1)), body=call.ben.sdp())
    call.ask(call.ann, "BYE", status=407, reply=["Proxy-Authenticate: " + CHALLENGE.format("n2")])
    call.ask(call.ann, "BYE", "Proxy-Authorization: " + CREDENTIALS.format("n2", 1))


def timed(call):
    call.refuse(call.invite("Supported: timer", "Session-Expires: 90"), 422, "Min-SE: 120")
    granted = ("Require: timer", "Session-Expires: 300;refresher=uac")
    call.accept(call.invite("Supported: timer", "Session-Expires: 300", "Min-SE: 120"), *granted, body=call.ben.sdp())
    call.time += 150
    call.ask(call.ann, "UPDATE", "Supported: timer", granted[1], reply=granted)
    call.time += 120
    call.ask(call.ben, "BYE")


def srtp(call):
    call.accept(call.invite(media=SRTP.format(KEYS[0])), body=call.ben.sdp(SRTP.format(KEYS[1])))


def dtls(call):
    call.accept(call.invite(media=DTLS.format("actpass")), body=call.ben.sdp(DTLS.format("active")))


def registers(call):
    def register(seconds, *headers, status=200, reply=()):
        listed = [f"Contact: <{call.ann.contact}>;expires={seconds}"] * (seconds > 0 and status == 200)
        call.ask(call.ann, "REGISTER", f"Expires: {seconds}", *headers, status=status, reply=[*reply, *listed], opens=True)

    register(30, status=423, reply=["Min-Expires: 60"])
    register(60, status=401, reply=["WWW-Authenticate: " + CHALLENGE.format("n1")])
    register(60, "Authorization: " + CREDENTIALS.format("n1", 1))
    call.time += 50
    register(60, "Authorization: " + CREDENTIALS.format("n1", 2))
    register(0, "Authorization: " + CREDENTIALS.format("n1", 3))


def subscribes(call):
    call.ask(call.ann, "SUBSCRIBE", "Event: presence", "Expires: 600", reply=["Expires: 300"], opens=True)
    call.notify("presence", "active;expires=300")
    call.time += 200
    call.ask(call.ann, "SUBSCRIBE", "Event: presence", "Expires: 0", reply=["Expires: 0"])
    call.notify("presence", "terminated")


def transfers(call):
    call.connect()
    for status in ("486 Busy", "200 OK"):
        call.ask(call.ann, "REFER", "Refer-To: <sip:cat@example.com>", status=202)
        call.notify(f"refer;id={call.ann.cseq}", "active;expires=60", "SIP/2.0 100 Trying\n")
        call.notify(f"refer;id={call.ann.cseq}", "terminated;reason=noresource", f"SIP/2.0 {status}\n")
    call.ask(call.ann, "BYE")


OUTCOMES = {
    **dict.fromkeys([basic, callee_hangs_up, hold, moves, glare, late_offer, early_media, reliable], ("succeeded", 200)),
    **dict.fromkeys([reliable_offer, could_be_reliable, forks, cancel_crosses, challenged, timed], ("succeeded", 200)),
    **dict.fromkeys([srtp, dtls, registers, subscribes, transfers], ("succeeded", 200)),
    cancelled: ("cancelled", 487),
    busy: ("rejected", 486),
}
ONE, TWO = "198.51.100.1", "198.51.100.2"
NETWORKS = {
    "direct": {},
    "passing": {"proxies": (ONE,)},
    "routed": {"proxies": (ONE,), "routers": (ONE,)},
    "mixed": {"proxies": (ONE, TWO), "routers": (TWO,)},
    "two": {"proxies": (ONE, TWO), "routers": (ONE, TWO)},
    "strict": {"proxies": (ONE, TWO), "routers": (ONE, TWO), "is_strict": True},
}


def play(flow, network="direct"):
    call = Call(**NETWORKS[network])
    flow(call)
    return call.packets


def find(packets, pattern, nth=0):
    """The index of a packet whose text matches from its start."""
    return [index for index, each in enumerate(packets) if re.match(pattern, each.text, re.S)][nth]


def repeated(packet, count):
    return [replace(packet, time=packet.time + 0.5 * (2**each - 1)) for each in range(1, count + 1)]


def as_capture(calls):
    """`calls` maps each Call-ID to its packets. Each call starts a minute after the last has ended."""
    parts, start = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, LINK_RAW)], 1_700_000_000
    for call_id, packets in calls.items():
        for packet in packets:
            data = datagram(packet.payload(call_id), packet.source, packet.destination)
            parts += [struct.pack("<IIII", *divmod(int((start + packet.time) * 1e6), 10**6), len(data), len(data)), data]
        start += max((packet.time for packet in packets), default=0) + 60
    return b"".join(parts)


def as_log(calls):
    """With no times and no addresses."""
    return b"\r\n".join(packet.payload(call_id) for call_id, packets in calls.items() for packet in packets)
