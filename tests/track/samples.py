"""Short calls that end soon after their one fault, as the logs in bug reports do."""

from dataclasses import replace

from ladder import PCMU, A, B, C, Ladder, Node, P, Q
from unusual import DTLS, FINGERPRINT, HELD, HOLD, challenge, credentials, reliable

SAMPLES = {}
REL = "Supported: 100rel"
REFER = "Refer-To: <sip:c@example.com>"
ACTIVE = "Subscription-State: active;expires=60"


def sample(rule, needs_ends=False, name=None):
    """With `needs_ends`, the fault does not show in a log without addresses and times."""

    def add(play):
        ladder = Ladder()
        play(ladder)
        SAMPLES[name or play.__name__] = rule, needs_ends, ladder.messages

    return add


def proxied(s, *headers):
    return s.forward(s.ask(A, P, "INVITE", *headers), B)


def early(s, rseq=5, **fields):
    invite = s.ask(A, B, "INVITE", REL, **fields)
    return invite, s.reply(invite, 183, *reliable(rseq), body=B.sdp())


def pracked(s):
    invite, response = early(s)
    s.reply(s.in_dialog(response, "PRACK", 2, "RAck: 5 1 INVITE"), 200)
    return invite, response


def subscribed(s, status=200, granted=600):
    subscribe = s.ask(A, B, "SUBSCRIBE", "Event: dialog", "Expires: 600")
    if status:
        s.reply(subscribe, status, f"Expires: {granted}")
    return subscribe


@sample("unmatched")
def branch_changes_after_ringing(s):
    invite = s.ask(A, B)
    s.reply(invite, 180)
    s.reply(invite, 200, vias=(s.via(A),), body=B.sdp())


@sample("unmatched")
def branch_of_proxy_changes(s):
    invite = proxied(s)
    s.reply(invite, 180, vias=(s.via(P), invite.vias[1]))


@sample("unmatched", needs_ends=True)
def callee_writes_its_own_via(s):
    s.reply(s.ask(A, B), 180, vias=(s.via(B),))


@sample("response-via")
def branch_is_dropped(s):
    s.reply(s.ask(A, B), 180, vias=("SIP/2.0/UDP 192.0.2.10:5060",))


@sample("response-via")
def vias_are_swapped(s):
    invite = proxied(s)
    del s.messages[0]
    s.reply(invite, 180, vias=invite.vias[::-1])


@sample("response-via", needs_ends=True)
def proxy_keeps_its_via(s):
    ringing = s.reply(proxied(s), 180)
    s.relay(ringing, A, vias=ringing.vias)


@sample("late-failure")
def failure_of_another_fork(s):
    invite = s.ask(A, P)
    s.reply(invite, 200, tag="b", body=B.sdp())
    s.reply(invite, 486, tag="c")


@sample("answer-changed")
def repeated_200_differs(s):
    ok = s.reply(s.ask(A, B), 200, body=B.sdp())
    s.send(ok, body=ok.body.replace("4000", "4002"))


@sample("answer-changed")
def reliable_answer_is_changed(s):
    s.reply(pracked(s)[0], 200, body=B.sdp().replace("4000", "4002"))


@sample("unmatched")
def cancel_of_proxy_has_new_branch(s):
    invite = proxied(s)
    s.reply(invite, 180)
    s.in_transaction(invite, "CANCEL", vias=(s.via(P),))


@sample("unmatched")
def ack_of_proxy_has_new_branch(s):
    invite = proxied(s)
    s.in_transaction(invite, "ACK", s.reply(invite, 486), vias=(s.via(P),))


@sample("response-unheard")
def invite_goes_on_after_ringing(s):
    invite = s.ask(A, B)
    s.reply(invite, 180)
    s.repeat(invite, 4)


@sample("no-response", needs_ends=True)
def only_a_100_comes(s):
    register = s.ask(A, P, "REGISTER")
    s.reply(register, 100)
    s.repeat(register, 10)


@sample("ack-unheard")
def proxy_swallows_ack(s):
    far = s.reply(proxied(s), 200, body=B.sdp())
    s.in_dialog(s.relay(far, A), "ACK", 1)
    s.repeat(far, 4)


@sample("no-response")
def proxy_swallows_bye(s):
    ok = s.relay(s.reply(proxied(s), 200, body=B.sdp()), A)
    s.forward(s.in_dialog(ok, "ACK", 1), B)
    s.repeat(s.in_dialog(ok, "BYE", 2), 3)


@sample("ack-unmatched")
def ack_has_new_from_tag(s):
    s.in_dialog(s.reply(s.ask(A, B), 200, body=B.sdp()), "ACK", 1, sender="<sip:a@example.com>;tag=x")


@sample("unknown-dialog")
def reinvite_has_no_to_tag(s):
    invite, ok = s.connect()
    s.in_dialog(ok, "INVITE", 2, receiver=invite.receiver, body=A.sdp())


@sample("unknown-dialog")
def callee_has_new_tag(s):
    s.in_dialog(s.connect()[0], "BYE", 1, tag="x")


@sample("unknown-dialog")
def prack_has_other_tag(s):
    s.in_dialog(early(s)[1], "PRACK", 2, "RAck: 5 1 INVITE", receiver="<sip:b@example.com>;tag=x")


@sample("route-set")
def callee_on_other_port_ignores_route(s):
    invite = proxied(s)
    s.reply(invite, 200, body=B.sdp())
    s.in_dialog(invite, "BYE", 1, source=replace(B, port=50000), routes=())


@sample("unknown-target")
def early_update_goes_to_other_fork(s):
    invite, first = pracked(s)
    s.reply(invite, 183, *reliable(70), tag="c", contact=C.uri, body=C.sdp())
    s.in_dialog(first, "UPDATE", 3, uri=C.uri)


@sample("rack")
def prack_has_rseq_of_other_fork(s):
    invite, first = early(s)
    s.reply(invite, 183, *reliable(70), tag="c", contact=C.uri, body=C.sdp())
    s.in_dialog(first, "PRACK", 2, "RAck: 70 1 INVITE")


@sample("next-hop", needs_ends=True)
def router_is_passed_by(s):
    s.in_dialog(s.reply(s.ask(A, B), 200, recorded=(Q.route,), body=B.sdp()), "ACK", 1)


@sample("next-hop", needs_ends=True)
def proxy_passes_next_router_by(s):
    last = s.forward(s.forward(s.ask(A, P), Q), B)
    ok = s.relay(s.relay(s.reply(last, 200, body=B.sdp()), P), A)
    s.forward(s.in_dialog(ok, "ACK", 1), B)


@sample("unknown-target")
def target_refresh_in_the_middle_of_a_call(s):
    again = s.in_dialog(s.connect()[1], "INVITE", 2, body=A.sdp())
    s.in_dialog(s.reply(again, 200, contact=C.uri, body=B.sdp()), "ACK", 2, uri=B.uri)
    del s.messages[:3]


@sample("no-ack", needs_ends=True)
def callee_hangs_up_for_want_of_an_ack(s):
    invite = s.ask(A, B)
    s.reply(invite, 200, body=B.sdp())
    s.time += 32
    s.in_dialog(invite, "BYE", 1)


@sample("timer-expired", needs_ends=True)
def half_an_hour_without_a_refresh(s):
    invite, _ = s.connect("Supported: timer", reply=["Require: timer", "Session-Expires: 1800;refresher=uac"])
    s.time += 1768
    s.in_dialog(invite, "BYE", 1)


@sample("timer-expired", needs_ends=True)
def refresh_comes_too_late(s):
    _, ok = s.connect("Supported: timer", reply=["Require: timer", "Session-Expires: 90;refresher=uac"])
    s.time += 120
    s.in_dialog(ok, "UPDATE", 2)


@sample("after-end")
def bye_after_failure(s):
    busy = s.refuse(s.ask(A, B), 486)
    s.in_dialog(busy, "BYE", 2, uri=B.uri)


@sample("after-end")
def info_after_own_bye(s):
    ok = s.connect()[1]
    s.in_dialog(ok, "BYE", 2)
    s.in_dialog(ok, "INFO", 3)


@sample("after-end")
def bye_after_accepted_bye(s):
    invite, ok = s.connect()
    s.reply(s.in_dialog(ok, "BYE", 2), 200)
    s.in_dialog(invite, "BYE", 1)


@sample("invite-overlap")
def second_reinvite(s):
    ok = s.connect()[1]
    s.in_dialog(ok, "INVITE", 2, body=A.sdp(2, HOLD))
    s.in_dialog(ok, "INVITE", 3, body=A.sdp(3))


@sample("invite-overlap")
def callee_invites_while_ringing(s):
    invite = s.ask(A, B)
    s.reply(invite, 180)
    s.refuse(s.in_dialog(invite, "INVITE", 1, body=B.sdp()), 491)


@sample("invite-overlap")
def glare_is_accepted(s):
    invite, ok = s.connect()
    first = s.in_dialog(ok, "INVITE", 2, body=A.sdp())
    s.in_dialog(invite, "INVITE", 1, body=B.sdp())
    s.reply(first, 200, body=B.sdp())


@sample("sdp-unseen")
def no_answer_though_100rel(s):
    s.in_dialog(s.reply(s.ask(A, B, "INVITE", REL), 200), "ACK", 1)


@sample("sdp-unseen")
def no_answer_in_ack_though_100rel(s):
    s.in_dialog(s.reply(s.ask(A, B, "INVITE", REL, body=""), 200, body=B.sdp()), "ACK", 1)


@sample("sdp-unseen")
def no_offer_in_reliable_response(s):
    s.reply(s.ask(A, B, "INVITE", REL, body=""), 183, *reliable(1))


@sample("rseq-gap")
def rseq_skips(s):
    s.reply(pracked(s)[0], 180, *reliable(7))


@sample("rseq")
def rseq_skips_and_is_pracked(s):
    s.in_dialog(s.reply(pracked(s)[0], 180, *reliable(7)), "PRACK", 3, "RAck: 7 1 INVITE")


@sample("rseq")
def rseq_falls(s):
    s.reply(pracked(s)[0], 180, *reliable(4))


@sample("unmatched")
def rack_is_one_less(s):
    s.in_dialog(early(s)[1], "PRACK", 2, "RAck: 4 1 INVITE")


@sample("unmatched")
def rack_is_the_last_one(s):
    s.in_dialog(s.reply(pracked(s)[0], 180, *reliable(6)), "PRACK", 3, "RAck: 5 1 INVITE")


@sample("unmatched")
def prack_for_unreliable_response(s):
    s.reply(s.in_dialog(s.reply(s.ask(A, B, "INVITE", REL), 180), "PRACK", 2, "RAck: 1 1 INVITE"), 481)


@sample("notify-mismatch")
def notify_outlasts_the_grant(s):
    s.in_dialog(subscribed(s, granted=30), "NOTIFY", 1, "Event: dialog", ACTIVE)


@sample("notify-mismatch")
def first_notify_has_other_event(s):
    s.in_dialog(subscribed(s, status=0), "NOTIFY", 1, "Event: presence", ACTIVE)


@sample("notify-mismatch")
def notify_has_other_to_tag(s):
    s.in_dialog(subscribed(s), "NOTIFY", 1, "Event: dialog", ACTIVE, receiver="<sip:a@example.com>;tag=x")


@sample("notify-mismatch")
def notify_after_refusal(s):
    s.in_dialog(subscribed(s, status=403), "NOTIFY", 1, "Event: dialog", ACTIVE)


@sample("notify-mismatch")
def callees_refer_gets_other_id(s):
    invite, ok = s.connect()
    s.reply(s.in_dialog(invite, "REFER", 40, REFER), 202)
    s.in_dialog(ok, "NOTIFY", 2, "Event: refer;id=2", ACTIVE)


@sample("notify-mismatch")
def refer_gets_other_event(s):
    invite, ok = s.connect()
    s.reply(s.in_dialog(ok, "REFER", 2, REFER), 202)
    s.in_dialog(invite, "NOTIFY", 1, "Event: dialog", ACTIVE, "Content-Type: message/sipfrag", body="SIP/2.0 100 Trying\n")


@sample("binding")
def other_device_is_listed(s):
    s.reply(s.ask(A, P, "REGISTER"), 200, "Contact: <sip:a@192.0.2.99>;expires=60")


@sample("binding")
def star_leaves_a_contact(s):
    s.reply(s.ask(A, P, "REGISTER", "Contact: *", "Expires: 0", contact=""), 200, f"Contact: <{A.uri}>;expires=60")


@sample("cseq-not-raised")
def retry_after_422_keeps_cseq(s):
    invite = s.ask(A, B, "INVITE", "Supported: timer", "Session-Expires: 90")
    s.refuse(invite, 422, "Min-SE: 120")
    s.retry(invite, "Supported: timer", "Session-Expires: 120", "Min-SE: 120", step=0)


@sample("challenge-loop")
def challenge_is_ignored(s):
    register = s.ask(A, P, "REGISTER")
    for _ in range(3):
        s.reply(register, 401, "WWW-Authenticate: " + challenge("n"))
        register = s.retry(register)


@sample("digest-challenge")
def qop_is_not_offered(s):
    register = s.ask(A, P, "REGISTER")
    s.reply(register, 401, "WWW-Authenticate: " + challenge("n"))
    s.retry(register, "Authorization: " + credentials("n", ', qop=auth, cnonce="c", nc=00000001'))


@sample("nat-media", needs_ends=True)
def silence_at_a_private_address(s):
    invite = s.ask(A, B, body=Node("a", "10.0.0.5").sdp())
    s.in_dialog(s.reply(invite, 200, body=B.sdp()), "ACK", 1)
    s.in_dialog(invite, "BYE", 1, 'Warning: 399 b "No RTP received"')


def in_invite(s, offer, answer):
    s.reply(s.ask(A, B, body=A.sdp(1, offer)), 200, body=B.sdp(1, answer))


def in_183(s, offer, answer):
    s.reply(s.ask(A, B, "INVITE", REL, body=A.sdp(1, offer)), 183, *reliable(1), body=B.sdp(1, answer))


def in_ack(s, offer, answer):
    s.in_dialog(s.reply(s.ask(A, B, body=""), 200, body=B.sdp(1, offer)), "ACK", 1, body=A.sdp(1, answer))


def in_prack(s, offer, answer):
    response = s.reply(s.ask(A, B, "INVITE", REL, body=""), 183, *reliable(1), body=B.sdp(1, offer))
    s.in_dialog(response, "PRACK", 2, "RAck: 1 1 INVITE", body=A.sdp(1, answer))


def in_200_of_prack(s, offer, answer):
    s.reply(s.in_dialog(early(s)[1], "PRACK", 2, "RAck: 5 1 INVITE", body=A.sdp(2, offer)), 200, body=B.sdp(2, answer))


def in_callees_update(s, offer, answer):
    s.reply(s.in_dialog(pracked(s)[0], "UPDATE", 1, body=B.sdp(2, offer)), 200, body=A.sdp(2, answer))


def in_callees_invite(s, offer, answer):
    s.reply(s.in_dialog(s.connect()[0], "INVITE", 1, body=B.sdp(2, offer)), 200, body=A.sdp(2, answer))


def in_the_middle_of_a_call(s, offer, answer):
    in_callees_invite(s, offer, answer)
    del s.messages[:3]


def through_a_proxy(s, offer, answer):
    s.relay(s.reply(s.forward(s.ask(A, P, body=A.sdp(1, offer)), B), 200, body=B.sdp(1, answer)), A)


SECURE = "m=audio 4000 RTP/SAVP 0\n"
ROLE = DTLS + FINGERPRINT + "a=setup:{}\n"
MISFITS = [
    ("sdp-streams", PCMU + "m=video 4002 RTP/AVP 31\n", PCMU),
    ("sdp-protocol", PCMU, PCMU.replace("AVP", "AVPF")),
    ("sdp-no-common-codec", PCMU, PCMU.replace("AVP 0", "AVP 8")),
    ("sdp-direction", HOLD, PCMU),
    ("sdp-direction", "a=inactive\n" + PCMU, HELD),
    ("sdp-srtp", SECURE + f"a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:{'a' * 40}\n", SECURE),
    ("sdp-dtls", ROLE.format("active"), ROLE.format("active")),
    ("sdp-dtls", ROLE.format("holdconn"), ROLE.format("active")),
    ("sdp-dtls", ROLE.format("actpass"), DTLS + FINGERPRINT),
    ("sdp-dtls", "a=group:BUNDLE 0\n" + ROLE.format("actpass"), f"a=group:BUNDLE 0\n{DTLS}a=setup:active\n"),
]
CARRIERS = [in_invite, in_183, in_ack, in_prack, in_200_of_prack, in_callees_update, in_callees_invite, in_the_middle_of_a_call, through_a_proxy]
for carrier in CARRIERS:
    for number, (rule, *media) in enumerate(MISFITS):
        sample(rule, name=f"{carrier.__name__}-{number}")(lambda s: carrier(s, *media))
