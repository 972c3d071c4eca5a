"""Calls that are correct, but unusual. Each returns its outcome, unless that is a 200."""

from dataclasses import replace

from ladder import PCMU, A, B, C, Node, P, Q

HOLD, HELD = PCMU + "a=sendonly\n", PCMU + "a=recvonly\n"
FINGERPRINT = "a=fingerprint:sha-1 " + ":".join(["AB"] * 20) + "\n"
DTLS = "m=audio 9 UDP/TLS/RTP/SAVPF 111\na=rtpmap:111 opus/48000/2\n"
CALLS = []


def correct(call):
    CALLS.append(call)
    return call


def challenge(nonce, more=""):
    return f'Digest realm="r", nonce="{nonce}"{more}'


def credentials(nonce, more=""):
    return f'Digest username="a", realm="r", nonce="{nonce}", uri="sip:b@example.com", response="{"0" * 32}"{more}'


def reliable(rseq):
    return "Require: 100rel", f"RSeq: {rseq}"


def through(s, request, *hops, status=200, body=""):
    """Takes a request on to its last hop, and its response back."""
    path = [request]
    for hop in hops:
        path.append(s.forward(path[-1], hop))
    if request.first == "ACK":
        return None
    response = s.reply(path[-1], status, body=body)
    for each in path[-2::-1]:
        response = s.relay(response, each.source)
    return response


@correct
def invite_crosses_200(s):
    """RFC 5407 section 3.1.1. The next ones are from its other sections."""
    invite = s.ask(A, B)
    s.time += 0.5
    ok = s.reply(invite, 200, body=B.sdp())
    s.send(invite)
    s.in_dialog(ok, "ACK", 1)


@correct
def early_bye_crosses_200(s):
    invite = s.ask(A, B)
    bye = s.in_dialog(s.reply(invite, 180), "BYE", 2)
    ok = s.reply(invite, 200, body=B.sdp())
    s.reply(bye, 200)
    s.in_dialog(ok, "ACK", 1)


@correct
def early_bye(s):
    invite = s.ask(A, B)
    s.reply(s.in_dialog(s.reply(invite, 180), "BYE", 2), 200)
    s.refuse(invite, 487)
    return "cancelled", 487


@correct
def reinvite_overtakes_ack(s):
    ok = s.reply(s.ask(A, B, body=""), 200, body=B.sdp())
    s.in_dialog(ok, "ACK", 1, body=A.sdp())
    again = s.in_dialog(ok, "INVITE", 2, body=A.sdp(2, HOLD))
    s.refuse(again, 491)
    s.repeat(ok, 1)
    s.in_dialog(ok, "ACK", 1, body=A.sdp())


@correct
def two_acks_are_due(s):
    invite, ok = s.connect()
    second = s.reply(s.in_dialog(ok, "INVITE", 2, body=A.sdp(2, HOLD)), 200, body=B.sdp(2, HELD))
    s.repeat(ok, 1)
    s.in_dialog(ok, "ACK", 1)
    s.in_dialog(second, "ACK", 2)


@correct
def bye_crosses_requests(s):
    invite, ok = s.connect()
    bye, again = s.in_dialog(ok, "BYE", 2), s.in_dialog(invite, "INVITE", 50, body=B.sdp())
    refer = s.in_dialog(invite, "REFER", 51, "Refer-To: <sip:c@example.com>")
    s.reply(bye, 200)
    s.refuse(again, 481)
    s.reply(refer, 481)


@correct
def bye_crosses_200_of_reinvite(s):
    invite, ok = s.connect()
    again = s.in_dialog(invite, "INVITE", 50, body=B.sdp())
    bye = s.in_dialog(invite, "BYE", 51)
    accepted = s.reply(again, 200, body=A.sdp())
    s.reply(bye, 200)
    s.in_dialog(accepted, "ACK", 50)


@correct
def update_crosses_reinvite(s):
    invite, ok = s.connect()
    update, again = s.in_dialog(ok, "UPDATE", 2, body=A.sdp(2, HOLD)), s.in_dialog(invite, "INVITE", 50, body=B.sdp(2, HOLD))
    s.reply(update, 491)
    s.refuse(again, 491)
    s.reply(s.in_dialog(ok, "UPDATE", 3, body=A.sdp(2, PCMU + "a=inactive\n")), 200, body=B.sdp(2, PCMU + "a=inactive\n"))


@correct
def back_to_back(s):
    """It keeps the Call-ID and both tags, but has its own Via, CSeq, Contact and SDP."""
    other = replace(P, name="p2")
    first = s.ask(A, P)
    second = s.retry(replace(first, source=P), step=100, destination=B, contact=other.uri, body=other.sdp(5))
    far = s.reply(second, 200, body=B.sdp())
    near = s.reply(first, 200, tag="b", body=P.sdp(7))
    s.in_dialog(near, "ACK", 1)
    s.in_dialog(far, "ACK", 101)
    inward = s.in_dialog(second, "INVITE", 1, body=B.sdp(2, HOLD))
    outward = s.in_dialog(first, "INVITE", 9, tag="b", body=P.sdp(8, HOLD))
    s.in_dialog(s.reply(outward, 200, body=A.sdp(2, HELD)), "ACK", 9)
    s.in_dialog(s.reply(inward, 200, contact=other.uri, body=other.sdp(6, HELD)), "ACK", 1)
    byes = s.in_dialog(second, "BYE", 2), s.in_dialog(first, "BYE", 10, tag="b")
    s.reply(byes[1], 200)
    s.reply(byes[0], 200)


@correct
def hidden_forks(s):
    """A proxy that hides the Vias forks twice to one next hop."""
    first = s.ask(P, Q)
    second = s.retry(first, step=0, uri="sip:c@example.com")
    s.reply(first, 180, tag="b")
    s.reply(second, 180, tag="c")
    ok = s.reply(second, 200, tag="c", body=C.sdp())
    s.reply(s.in_transaction(first, "CANCEL"), 200, tag="b")
    s.refuse(first, 487, tag="b")
    s.in_dialog(ok, "ACK", 1)


@correct
def spiral(s):
    ok = through(s, s.ask(A, P), Q, P, B, body=B.sdp())
    through(s, s.in_dialog(ok, "ACK", 1), Q, P, B)
    through(s, s.in_dialog(ok, "BYE", 2), Q, P, B)


@correct
def forks_to_one_hop(s):
    invite = s.ask(A, P)
    s.reply(invite, 100)
    first, second = s.forward(invite, Q), s.forward(invite, Q, uri="sip:c@example.com")
    s.relay(s.reply(first, 183, tag="b", body=B.sdp()), A)
    s.relay(s.reply(first, 199, tag="b", contact=""), A)
    s.refuse(first, 486, tag="b")
    s.relay(s.reply(second, 180, tag="c"), A)
    s.reply(s.in_transaction(second, "CANCEL"), 200, tag="c")
    s.refuse(second, 487, tag="c")
    ok = s.relay(s.reply(s.forward(invite, Q, uri="sip:mail@example.com"), 200, body=Q.sdp()), A)
    through(s, s.in_dialog(ok, "ACK", 1), Q)


@correct
def answered_after_time_out(s):
    invite = s.ask(A, P)
    onward = s.forward(invite, B)
    s.refuse(invite, 408)
    ok = s.relay(s.reply(onward, 200, body=B.sdp()), A)
    through(s, s.in_dialog(ok, "ACK", 1), B)
    through(s, s.in_dialog(ok, "BYE", 2), B)


@correct
def fails_over_and_is_redirected(s):
    first = s.ask(A, P)
    s.refuse(first, 503)
    second = s.retry(first, step=0, destination=Q)
    s.refuse(second, 302, contact=B.uri)
    ok = s.reply(s.retry(first, destination=B, uri=B.uri), 200, body=B.sdp())
    s.in_dialog(ok, "ACK", 2)
    bye = s.in_dialog(ok, "BYE", 3)
    s.reply(bye, 503)
    s.reply(s.retry(bye, step=0, destination=C), 200)


@correct
def double_record_route(s):
    inner = Node("p", "10.0.0.1")
    invite = s.ask(A, P, routes=(P.route,))
    onward = s.forward(invite, B, source=inner, recorded=(inner.route, P.route), vias=(s.via(inner), *invite.vias))
    ok = s.relay(s.reply(onward, 200, body=B.sdp()), A, source=P)
    ack = s.in_dialog(ok, "ACK", 1)
    s.forward(ack, B, source=inner, routes=(), vias=(s.via(inner), *ack.vias))
    bye = s.in_dialog(onward, "BYE", 7)
    s.relay(s.reply(s.forward(bye, A, source=P, routes=(), vias=(s.via(P), *bye.vias)), 200), B, source=inner)


@correct
def outbound_proxy_that_does_not_record(s):
    invite = s.ask(A, P)
    last = s.forward(s.forward(invite, Q, records=False), B)
    ok = s.relay(s.relay(s.reply(last, 200, body=B.sdp()), P), A)
    through(s, s.in_dialog(ok, "ACK", 1), Q, B)
    through(s, s.in_dialog(last, "BYE", 5), A)


@correct
def both_sides_of_a_nat(s):
    inside, outside = Node("a", "192.168.1.5"), Node("a", "203.0.113.9", 61000)
    invite = s.send(s.ask(inside, B), source=outside)
    ok = s.send(s.reply(invite, 200, body=B.sdp()), destination=inside)
    s.send(s.in_dialog(ok, "ACK", 1), source=outside)
    bye = s.send(s.in_dialog(invite, "BYE", 4), destination=inside)
    s.send(s.reply(bye, 200), source=outside)


@correct
def two_capture_points_take_turns(s):
    """A tunnel gives each packet other addresses there, and either copy may come first."""
    ends = {A: Node("a", "203.0.113.1"), B: Node("b", "203.0.113.2")}

    def twice(message, is_first=False):
        s.send(message, source=ends[message.source], destination=ends[message.destination])
        s.messages[-2:] = s.messages[-2:][:: -1 if is_first else 1]
        return message

    invite = twice(s.ask(A, B))
    ok = twice(s.reply(invite, 200, body=B.sdp()))
    twice(s.in_dialog(ok, "ACK", 1))
    for number, is_first in ((2, True), (3, False)):
        again = twice(s.in_dialog(ok, "INVITE", number, body=A.sdp()), is_first)
        ok = twice(s.reply(again, 200, contact=f"{B.uri};line={number}", body=B.sdp()), is_first)
        twice(s.in_dialog(ok, "ACK", number), not is_first)
    twice(s.reply(twice(s.in_dialog(ok, "BYE", 4), True), 200))


@correct
def sends_from_other_ports(s):
    invite = s.ask(A, B, source=replace(A, port=50001))
    ok = s.reply(invite, 200, body=B.sdp(), source=replace(B, port=50002), destination=A)
    s.in_dialog(ok, "ACK", 1, source=replace(A, port=50003), destination=B)
    s.reply(s.in_dialog(invite, "BYE", 4, source=replace(B, port=50002), destination=A), 200, destination=B)


@correct
def falls_back_with_a_new_branch(s):
    first = s.ask(A, B)
    second = s.send(first, vias=(s.via(A, "TCP"),), contact=A.uri + ";transport=tcp")
    s.in_dialog(s.reply(second, 200, body=B.sdp()), "ACK", 1)


@correct
def falls_back_with_the_same_branch(s):
    first = s.ask(A, B, vias=(s.via(A, "TCP"),), contact=A.uri + ";transport=tcp")
    second = s.send(first, vias=(first.vias[0].replace("TCP", "UDP"),), contact=A.uri)
    s.in_dialog(s.reply(second, 200, body=B.sdp()), "ACK", 1)


@correct
def stateless_challenges(s):
    register = s.ask(A, P, "REGISTER")
    s.reply(register, 401, "WWW-Authenticate: " + challenge("n1"), tag="t1")
    s.repeat(register, 1)
    s.reply(register, 401, "WWW-Authenticate: " + challenge("n2"), tag="t2")
    s.reply(s.retry(register, "Authorization: " + credentials("n2")), 200, f"Contact: <{A.uri}>;expires=60")


@correct
def two_challengers(s):
    invite = s.ask(A, P)
    s.refuse(invite, 407, "Proxy-Authenticate: " + challenge("n1", ", algorithm=SHA-256"))
    proxy = "Proxy-Authorization: " + credentials("n1", ', algorithm=SHA-256, qop=auth, cnonce="c", nc=0000000')
    second = s.retry(invite, proxy + "1")
    s.in_transaction(second, "ACK", s.relay(s.refuse(s.forward(second, B), 401, "WWW-Authenticate: " + challenge("n2")), A))
    ok = through(s, s.retry(second, proxy + "2", "Authorization: " + credentials("n2")), B, body=B.sdp())
    through(s, s.in_dialog(ok, "ACK", 3), B)


@correct
def ims_registration(s):
    aka = ", algorithm=AKAv1-MD5"
    first = s.ask(A, P, "REGISTER", "Authorization: " + credentials(""))
    s.reply(first, 401, "WWW-Authenticate: " + challenge("n1", aka))
    second = s.retry(first, "Authorization: " + credentials("n1", aka + ', auts="c2VxdWVuY2U="'))
    s.reply(second, 401, "WWW-Authenticate: " + challenge("n2", aka))
    safe = replace(A, port=6100)
    third = s.retry(replace(second, source=safe), "Authorization: " + credentials("n2", aka), destination=replace(P, port=6200), contact=safe.uri)
    s.reply(third, 200, f"Contact: <{safe.uri}>;expires=600")


@correct
def preconditions(s):
    def qos(local):
        return PCMU + f"a=curr:qos local {local}\na=des:qos mandatory local sendrecv\n"

    invite = s.ask(A, B, "INVITE", "Supported: 100rel, precondition", body=A.sdp(1, qos("none") + "a=inactive\n"))
    early = s.reply(invite, 183, *reliable(1), body=B.sdp(1, qos("none") + "a=inactive\n"))
    s.reply(s.in_dialog(early, "PRACK", 2, "RAck: 1 1 INVITE", body=A.sdp(2, qos("none"))), 200, body=B.sdp(2, qos("none")))
    s.reply(s.in_dialog(early, "UPDATE", 3, body=A.sdp(3, qos("sendrecv"))), 200, body=B.sdp(3, qos("sendrecv")))
    s.reply(s.in_dialog(invite, "UPDATE", 1, body=B.sdp(4, PCMU.replace("4000", "4002"))), 200, body=A.sdp(4))
    s.reply(invite, 180, *reliable(2))
    s.reply(s.in_dialog(early, "PRACK", 4, "RAck: 2 1 INVITE"), 200)
    ok = s.reply(invite, 200, body=early.body)
    s.in_dialog(ok, "ACK", 1)
    s.reply(s.in_dialog(ok, "BYE", 5), 200)


@correct
def reliable_responses_in_a_row(s):
    invite = s.ask(A, B, "INVITE", "Supported: 100rel")
    early = s.reply(invite, 183, *reliable(1), body=B.sdp())
    s.reply(s.in_dialog(early, "PRACK", 2, "RAck: 1 1 INVITE"), 200)
    for rseq in range(2, 7):
        s.reply(invite, 182, *reliable(rseq))
    for rseq in range(2, 7):
        s.reply(s.in_dialog(early, "PRACK", rseq + 1, f"RAck: {rseq} 1 INVITE"), 200)
    s.in_dialog(s.reply(invite, 200), "ACK", 1)


@correct
def old_caller_without_tag_or_branch(s):
    """RFC 2543. Its router is a strict one to it, whatever that says."""
    via = ("SIP/2.0/UDP 192.0.2.10:5060",)
    onward = s.forward(s.ask(A, P, sender="<sip:a@example.com>", vias=via), B)
    ok = s.relay(s.reply(onward, 200, body=B.sdp()), A)
    s.forward(s.in_dialog(ok, "ACK", 1, vias=via, uri=P.route[1:-1], routes=(f"<{B.uri}>",)), B, uri=B.uri, routes=())
    again = s.forward(s.in_dialog(onward, "INVITE", 1, body=B.sdp(2, HOLD)), A, records=False)
    s.relay(s.reply(again, 200, receiver=again.receiver, body=A.sdp(2, HELD)), B)
    through(s, s.in_dialog(onward, "ACK", 1), A)


@correct
def old_caller_and_two_answers(s):
    via = ("SIP/2.0/UDP 192.0.2.10:5060",)
    invite = s.ask(A, P, vias=via)
    for node in (B, C):
        ok = s.reply(invite, 200, tag=node.name, contact=node.uri, body=node.sdp())
        s.in_dialog(ok, "ACK", 1, vias=via, destination=node)
        s.reply(s.in_dialog(ok, "BYE", 2, vias=via, destination=node), 200)


@correct
def proxy_names_the_refresher(s):
    invite = s.ask(A, P, "INVITE", "Supported: timer", "Session-Expires: 1800;refresher=uas")
    plain = s.reply(s.forward(invite, B), 200, body=B.sdp())
    ok = s.relay(plain, A, headers=("Require: timer", "Session-Expires: 1800;refresher=uac"))
    through(s, s.in_dialog(ok, "ACK", 1), B)


@correct
def refreshed_by_the_callee(s):
    invite, ok = s.connect(reply=["Session-Expires: 90;refresher=uas"])
    for number in (1, 2):
        s.time += 45
        again = s.in_dialog(invite, "INVITE", number, "Supported: timer", "Session-Expires: 90;refresher=uac", body=B.sdp())
        s.in_dialog(s.reply(again, 200, body=A.sdp()), "ACK", number)
    s.time += 70
    s.reply(s.in_dialog(ok, "BYE", 2), 200)


@correct
def fax_and_back(s):
    image = "m=image 4000 udptl t38\na=T38FaxVersion:0\n"
    invite, ok = s.connect()
    s.refuse(s.in_dialog(invite, "INVITE", 1, body=B.sdp(2, PCMU + image)), 488)
    s.in_dialog(s.reply(s.in_dialog(invite, "INVITE", 2, body=B.sdp(3, image)), 200, body=A.sdp(2, image.replace("udptl", "UDPTL"))), "ACK", 2)
    s.in_dialog(s.reply(s.in_dialog(ok, "INVITE", 2), 200, body=B.sdp(4)), "ACK", 2, body=A.sdp(3))


@correct
def bundle(s):
    def media(role, port):
        video = f"m=video {port} UDP/TLS/RTP/SAVPF 96\na=rtpmap:96 VP8/90000\na=mid:1\n" + "a=bundle-only\n" * (port == 0)
        return f"a=group:BUNDLE 0 1\n{DTLS}a=mid:0\na=setup:{role}\n{FINGERPRINT}{video}"

    ok = s.reply(s.ask(A, B, body=A.sdp(1, media("actpass", 0))), 200, body=B.sdp(1, media("active", 9)))
    s.in_dialog(ok, "ACK", 1)
    again = s.in_dialog(ok, "INVITE", 2, body=A.sdp(2, media("actpass", 9) + FINGERPRINT + "a=setup:actpass\n"))
    s.in_dialog(s.reply(again, 200, body=ok.body), "ACK", 2)
    s.reply(s.in_dialog(ok, "BYE", 3), 200)


@correct
def forked_subscription(s):
    subscribe = s.ask(A, P, "SUBSCRIBE", "Event: dialog", "Expires: 600")
    forks = s.forward(subscribe, B), s.forward(subscribe, C)
    through(s, s.in_dialog(forks[1], "NOTIFY", 1, "Event: dialog", "Subscription-State: active;expires=600"), A)
    s.relay(s.reply(forks[0], 200, "Expires: 300"), A)
    s.reply(forks[1], 200, "Expires: 600")
    through(s, s.in_dialog(forks[0], "NOTIFY", 1, "Event: dialog", "Subscription-State: active;expires=300"), A)
    through(s, s.in_dialog(forks[1], "NOTIFY", 2, "Event: dialog", "Subscription-State: terminated"), A)
    through(s, s.in_dialog(forks[0], "NOTIFY", 2, "Event: dialog", "Subscription-State: active;expires=290"), A)


@correct
def transfer_outlives_the_call(s):
    invite, ok = s.connect()
    s.reply(s.in_dialog(invite, "REFER", 40, "Refer-To: <sip:c@example.com>"), 202)
    s.reply(s.in_dialog(ok, "NOTIFY", 2, "Event: refer;id=40", "Subscription-State: active;expires=60"), 200)
    s.reply(s.in_dialog(ok, "NOTIFY", 3, "Event: talk", "Subscription-State: active"), 200)
    s.reply(s.in_dialog(invite, "BYE", 41), 200)
    s.reply(s.in_dialog(ok, "NOTIFY", 4, "Event: refer;id=40", "Subscription-State: terminated"), 200)


@correct
def several_contacts_and_registrars(s):
    contacts = f"Contact: <{A.uri}>;expires=60, <{A.uri};transport=tcp>;expires=3600"
    first = s.ask(A, P, "REGISTER", contacts, contact="")
    s.reply(first, 200, f"{contacts}, <{C.uri}>;expires=9000")
    second = s.retry(first, f"Contact: <{A.uri}>;expires=0")
    s.reply(second, 200, f"Contact: <{A.uri};transport=tcp>;expires=3500")
    third = s.retry(second, "Contact: *", "Expires: 0")
    s.reply(third, 500)
    s.reply(s.retry(third, "Contact: *", "Expires: 0", step=0, destination=Q), 200)


@correct
def same_call_played_twice(s):
    invite, ok = s.connect()
    s.reply(s.in_dialog(ok, "BYE", 2), 200)
    once = list(s.messages)
    for pause in (5, 100):
        s.time += pause
        for each in once:
            s.send(each)
