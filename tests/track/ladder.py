"""Calls written message by message, where each is derived from an earlier one as RFC 3261 says.

Unlike flows.py, it knows no whole paths, so it can show forks, spirals, crossings and odd peers.
"""

import struct
from dataclasses import dataclass, fields, replace
from functools import cached_property

from capture.packets import LINK_RAW, datagram

PCMU = "m=audio 4000 RTP/AVP 0 101\na=rtpmap:101 telephone-event/8000\n"
WITH_CONTACT = ("INVITE", "UPDATE", "SUBSCRIBE", "NOTIFY", "REFER")


@dataclass(frozen=True)
class Node:
    name: str
    host: str
    port: int = 5060

    @property
    def uri(self):
        return f"sip:{self.name}@{self.host}:{self.port}"

    @property
    def route(self):
        return f"<sip:{self.host}:{self.port};lr>"

    def sdp(self, version=1, media=PCMU):
        return f"v=0\no={self.name} 9 {version} IN IP4 {self.host}\ns=-\nc=IN IP4 {self.host}\nt=0 0\n{media}"


A, B, C = Node("a", "192.0.2.10"), Node("b", "192.0.2.20"), Node("c", "192.0.2.30")
P, Q = Node("p", "198.51.100.1"), Node("q", "198.51.100.2")


@dataclass(frozen=True)
class Message:
    source: Node
    destination: Node
    first: str  # The method, or the status.
    uri: str
    vias: tuple
    sender: str
    receiver: str
    cseq: str
    contact: str = ""
    routes: tuple = ()
    recorded: tuple = ()
    headers: tuple = ()
    body: str = ""
    time: float = 0

    def text(self, call_id):
        return self.template.replace("CALL-ID", call_id)

    @cached_property
    def template(self):
        lines = [f"SIP/2.0 {self.first} Reason" if self.first.isdigit() else f"{self.first} {self.uri} SIP/2.0"]
        lines += [f"Via: {each}" for each in self.vias] + [f"Route: {each}" for each in self.routes]
        lines += [f"Record-Route: {each}" for each in self.recorded]
        lines += [f"From: {self.sender}", f"To: {self.receiver}", "Call-ID: CALL-ID", f"CSeq: {self.cseq}", *self.headers]
        lines += [f"Contact: <{self.contact}>"] * bool(self.contact) + ["Content-Type: application/sdp"] * self.body.startswith("v=")
        body = self.body.replace("\n", "\r\n")
        return "\r\n".join([*lines, f"Content-Length: {len(body)}", "", body])


class Ladder:
    """Each method sends one message and returns it. Keywords replace its fields."""

    def __init__(self):
        self.messages, self.time, self.branches = [], 0, 0

    def via(self, node, transport="UDP"):
        self.branches += 1
        return f"SIP/2.0/{transport} {node.host}:{node.port};branch=z9hG4bK{self.branches}"

    def send(self, message, **changes):
        self.time += 0.02
        self.messages.append(replace(message, time=self.time, **changes))
        return self.messages[-1]

    def repeat(self, message, count):
        for each in range(count):
            self.time += min(0.5 * 2**each, 4)
            self.send(message)

    def ask(self, node, to, method="INVITE", *headers, number=1, **changes):
        contact = node.uri if method in (*WITH_CONTACT, "REGISTER") else ""
        parties = f"<sip:{node.name}@example.com>;tag={node.name}", "<sip:b@example.com>"
        request = Message(node, to, method, "sip:b@example.com", (self.via(node),), *parties, f"{number} {method}", contact)
        return self.send(replace(request, headers=headers, body=node.sdp() if method == "INVITE" else ""), **changes)

    def retry(self, request, *headers, step=1, **changes):
        cseq = f"{int(request.cseq.split()[0]) + step} {request.first}"
        return self.send(replace(request, vias=(self.via(request.source),), cseq=cseq, headers=headers), **changes)

    def reply(self, request, status, *headers, tag=None, **changes):
        node = request.destination
        is_new = ";tag=" not in request.receiver and status > 100
        goes_on = 100 < status < 300 and request.first in WITH_CONTACT
        response = replace(request, source=node, destination=request.source, first=str(status), routes=(), headers=headers, body="")
        response = replace(response, contact=node.uri * goes_on, recorded=request.recorded * goes_on)
        return self.send(replace(response, receiver=request.receiver + f";tag={tag or node.name}" * is_new), **changes)

    def forward(self, request, to, records=True, **changes):
        node = request.destination
        recorded = (node.route,) * (records and ";tag=" not in request.receiver) + request.recorded
        routes = tuple(each for each in request.routes if each != node.route)
        vias = (self.via(node), *request.vias)
        return self.send(replace(request, source=node, destination=to, vias=vias, routes=routes, recorded=recorded), **changes)

    def relay(self, response, to, **changes):
        return self.send(replace(response, source=response.destination, destination=to, vias=response.vias[1:]), **changes)

    def in_transaction(self, invite, method, response=None, **changes):
        """A CANCEL, or the ACK of a failure."""
        copy = replace(invite, first=method, cseq=f"{invite.cseq.split()[0]} {method}", vias=invite.vias[:1], contact="")
        return self.send(replace(copy, receiver=(response or invite).receiver, recorded=(), headers=(), body=""), **changes)

    def refuse(self, invite, status, *headers, **changes):
        response = self.reply(invite, status, *headers, **changes)
        self.in_transaction(invite, "ACK", response)
        return response

    def in_dialog(self, opener, method, number, *headers, tag=None, **changes):
        """A request of the node that received `opener`: the response at the caller, or the request at the callee."""
        node = opener.destination
        if opener.first.isdigit():
            parties, routes = (opener.sender, opener.receiver), opener.recorded[::-1]
        else:
            parties, routes = (f"{opener.receiver};tag={tag or node.name}", opener.sender), opener.recorded
        request = Message(node, opener.source, method, opener.contact, (self.via(node),), *parties, f"{number} {method}")
        return self.send(replace(request, contact=node.uri * (method in WITH_CONTACT), routes=routes, headers=headers), **changes)

    def connect(self, *headers, reply=()):
        invite = self.ask(A, B, "INVITE", *headers)
        ok = self.reply(invite, 200, *reply, body=B.sdp())
        self.in_dialog(ok, "ACK", 1)
        return invite, ok


def capture(calls):
    parts, start = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, LINK_RAW)], 1_700_000_000
    for call_id, messages in calls.items():
        for each in messages:
            data = datagram(each.text(call_id).encode(), each.source.host, each.destination.host, each.source.port, each.destination.port)
            parts += [struct.pack("<IIII", *divmod(int((start + each.time) * 1e6), 10**6), len(data), len(data)), data]
        start += max((each.time for each in messages), default=0) + 60
    return b"".join(parts)


def bare_log(calls):
    return "\r\n".join(each.text(call_id) for call_id, messages in calls.items() for each in messages).encode()


def node_logs(calls):
    """What each node's own log has of each call: its peers' addresses, and no times."""
    parts = []
    for call_id, messages in calls.items():
        for node in sorted({each.source for each in messages}, key=str):
            for each in messages:
                text, kind = each.text(f"{call_id}@{node.host}.{node.port}"), "response" if each.first.isdigit() else "request"
                for end, peer, form in ((each.source, each.destination, "Transmitting SIP {} ({} bytes) to"), (each.destination, each.source, "Received SIP {} ({} bytes) from")):
                    if end == node:
                        parts.append(f"<--- {form.format(kind, len(text))} UDP:{peer.host}:{peer.port} --->\n{text}\n")
    return "".join(parts).encode()


def on_one_host(messages):
    """Each node gets a port of one address."""
    nodes = sorted({node for each in messages for node in (each.source, each.destination)}, key=str)
    moved = {node: Node(node.name, "127.0.0.1", 5070 + number) for number, node in enumerate(nodes)}

    def move(value):
        if isinstance(value, tuple):
            return tuple(map(move, value))
        for old, new in moved.items() if isinstance(value, str) else ():
            value = value.replace(f"{old.host}:{old.port}", f"{new.host}:{new.port}")
        return moved.get(value, value)

    return [Message(**{field.name: move(getattr(each, field.name)) for field in fields(each)}) for each in messages]
