"""Plays flows between made-up parties, and writes each message as its sender's vendor would."""

import re
from dataclasses import dataclass, field
from random import Random

from template import Scope, between, expand

COMPACT_NAMES = {
    "Call-ID": "i", "Contact": "m", "Content-Length": "l", "Content-Type": "c", "From": "f",
    "Supported": "k", "To": "t", "Via": "v",
}  # fmt: skip
REASONS = {
    100: "{Trying|Trying|trying -- your call is important to us|Giving a try}",
    180: "Ringing",
    183: "Session Progress",
    200: "{OK|OK|OK|Ok}",
    202: "Accepted",
    401: "Unauthorized",
    403: "Forbidden",
    404: "Not Found",
    407: "Proxy Authentication Required",
    480: "Temporarily Unavailable",
    486: "Busy Here",
    487: "Request Terminated",
    503: "Service Unavailable",
    603: "Decline",
}


@dataclass
class Vendor:
    """One product's habits. `order` names headers, with * for all the others."""

    order: str
    habits: Scope
    is_compact: bool = False


@dataclass
class Line:
    """A header that `chance` of the messages have whose kind matches the pattern `kinds`.

    A kind is "INVITE" for a request, "INVITE+" for one that answers a challenge, and "200 INVITE"
    for a response. The name "body" gives a media type, a line end and a body.
    """

    kinds: str
    chance: float
    text: str


@dataclass
class Network:
    """A flow is a list of steps: "BYE" from the caller, "<BYE" from the callee, and "200" in answer
    to the last request or "200/INVITE" to an earlier one."""

    vendors: list[Vendor]
    parts: Scope  # Expanded at each use.
    party: Scope  # Expanded once a party, in order.
    flows: list[tuple[int, str]]  # Each with its weight.
    lines: list[Line]
    lines_by_kind: dict[str, list[Line]] = field(default_factory=dict)

    def lines_for(self, kind: str) -> list[Line]:
        if kind not in self.lines_by_kind:
            self.lines_by_kind[kind] = [line for line in self.lines if re.fullmatch(line.kinds, kind)]
        return self.lines_by_kind[kind]


@dataclass
class Party:
    vendor: Vendor
    scope: dict[str, str]
    sequence: int


@dataclass
class Request:
    method: str
    sender: Party
    receiver: Party
    uri: str
    vias: list[str]
    sequence: int
    to: str
    is_in_dialog: bool


class Dialog:
    def __init__(self, network: Network, random: Random) -> None:
        self.network, self.random = network, random
        self.caller, self.callee = self.new_party(), self.new_party()
        self.callee.scope["address"] = self.text("{called_address}", self.callee)
        self.call_id = self.text("{call_id}", self.caller)
        self.is_established = False
        self.requests: dict[str, Request] = {}

    def text(self, template: str, party: Party) -> str:
        return expand(template, self.random, party.scope)

    def new_party(self) -> Party:
        vendor = self.network.vendors[between(self.random, 0, len(self.network.vendors) - 1)]
        party = Party(vendor, {**self.network.parts, **vendor.habits}, 0)
        for name, template in self.network.party.items():
            party.scope[name] = self.text(template, party)
        party.sequence = int(self.text("{first_sequence}", party))
        return party

    def write(self, kind: str, start: str, sender: Party, request: Request, vias: list[str], to: str) -> bytes:
        peer = request.receiver if sender is request.sender else request.sender
        invite = self.requests.get("INVITE", request)
        sender.scope.update(
            request_uri=request.uri,
            peer=peer.scope["aor"],
            peer_contact_uri=peer.scope["contact_uri"],
            invite_sequence=str(invite.sequence),
        )
        headers = [("Via", via) for via in vias] + [
            ("From", self.text("{address};tag={own_tag}", request.sender)),
            ("To", to),
            ("Call-ID", self.call_id),
            ("CSeq", f"{request.sequence} {request.method}"),
        ]
        body = b""
        for line in self.network.lines_for(kind):
            if self.random.random() >= line.chance:
                continue
            name, _, value = self.text(line.text, sender).partition(": ")
            if name == "body":
                value, _, content = value.partition("\n")
                name, body = "Content-Type", content.replace("\n", "\r\n").encode()
            headers.append((name, value))
        headers.append(("Content-Length", sender.scope["length_padding"] + str(len(body))))

        order = sender.vendor.order.split()
        headers.sort(key=lambda header: order.index(header[0] if header[0] in order else "*"))
        names = COMPACT_NAMES if sender.vendor.is_compact else {}
        lines = [start, *(f"{names.get(name, name)}: {value}" for name, value in headers), "", ""]
        return "\r\n".join(lines).encode() + body

    def new_request(self, method: str, sender: Party, receiver: Party) -> Request:
        if method == "REGISTER":
            uri, to = self.text("sip:{domain}", sender), sender.scope["address"]
        elif self.is_established:
            uri, to = receiver.scope["contact_uri"], self.text("{address};tag={own_tag}", receiver)
        else:
            uri, to = self.text("{target}", receiver), receiver.scope["address"]
        sender.sequence += method != "ACK"
        sequence = self.requests["INVITE"].sequence if method == "ACK" else sender.sequence
        vias = self.text("{vias}", sender).split("\n")
        return Request(method, sender, receiver, uri, vias, sequence, to, self.is_established)

    def request(self, step: str) -> bytes:
        kind = step.lstrip("<")
        method = kind.rstrip("+")
        sender, receiver = (self.callee, self.caller) if step[0] == "<" else (self.caller, self.callee)
        if method == "CANCEL" or (method == "ACK" and not self.is_established):
            # These belong to the INVITE's transaction (RFC 3261 sections 9.1 and 17.1.1.3).
            invite = self.requests["INVITE"]
            to = invite.to if method == "CANCEL" else self.text("{address};tag={own_tag}", receiver)
            request = Request(method, sender, receiver, invite.uri, invite.vias[:1], invite.sequence, to, False)
        else:
            request = self.new_request(method, sender, receiver)
        self.requests[method] = self.requests[""] = request
        return self.write(kind, f"{method} {request.uri} SIP/2.0", sender, request, request.vias, request.to)

    def response(self, step: str) -> bytes:
        code, _, method = step.partition("/")
        status, request = int(code), self.requests[method]
        sender, to = request.receiver, request.to
        if status > 100 and not request.is_in_dialog:
            to += ";tag=" + sender.scope["own_tag"]
        if status > 100 and request.method in ("INVITE", "SUBSCRIBE"):
            self.is_established = status < 300
        seen_from = self.text(";rport={nat_port};received={nat_address}", request.sender)
        vias = [re.sub(r";rport(?=;|$)", seen_from, via) for via in request.vias]
        start = f"SIP/2.0 {status} {self.text(REASONS[status], sender)}"
        return self.write(f"{status} {request.method}", start, sender, request, vias, to)


def play(network: Network, count: int, seed: int) -> list[bytes]:
    """Distinct messages, shuffled so that one says nothing about the next."""
    random = Random(seed)
    flows = [flow for weight, flow in network.flows for _ in range(weight)]
    places: dict[bytes, float] = {}
    while len(places) < count:
        dialog = Dialog(network, random)
        for step in expand(flows[between(random, 0, len(flows) - 1)], random, {}).split():
            places[dialog.response(step) if step[0].isdigit() else dialog.request(step)] = random.random()
    return sorted(places, key=places.__getitem__)[:count]
