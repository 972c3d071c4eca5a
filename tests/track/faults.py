"""Calls with one fault each, as (rule, packets)."""

import re
from dataclasses import replace

import flows
from flows import AUDIO, CHALLENGE, CREDENTIALS, VIDEO, find, play, repeated

OK_INVITE = r"SIP/2.0 200.*CSeq: \d+ INVITE"


def edit(flow, pattern, old, new, nth=0, network="direct", ends=False):
    """Changes one packet. With `ends`, the input stops there."""
    packets = play(flow, network)
    index = find(packets, pattern, nth)
    text, count = re.subn(old, new, packets[index].text, count=1, flags=re.S)
    assert count == 1, (flow, pattern, old)
    packets[index] = replace(packets[index], text=text)
    return packets[: index + 1] if ends else packets


def everywhere(packets, old, new):
    assert any(old in each.text for each in packets), old
    return [replace(each, text=each.text.replace(old, new)) for each in packets]


def stuck(flow, pattern, count=3, until=None, network="direct"):
    """The packet is repeated, after the call has got as far as `until`."""
    packets = play(flow, network)
    return packets[: find(packets, until or pattern) + 1] + repeated(packets[find(packets, pattern)], count)


def again(flow, pattern, old, new):
    packets = play(flow)
    index = find(packets, pattern)
    assert old in packets[index].text
    return [*packets[: index + 1], replace(packets[index], text=packets[index].text.replace(old, new))]


def sent_to(packets, pattern, address):
    index = find(packets, pattern)
    return [*packets[:index], replace(packets[index], destination=address)]


def answered_ack(call):
    invite = call.invite()
    call.reply(invite, 200, body=call.ben.sdp())
    call.reply(call.send(call.ann, "ACK", cseq=invite.cseq), 481)


def after_bye(call):
    flows.basic(call)
    call.time += 300
    call.ask(call.ann, "INFO", status=481)


def after_peers_bye(call):
    flows.callee_hangs_up(call)
    call.ask(call.ann, "UPDATE", status=481)


def overlaps_own(call):
    call.connect()
    first = call.send(call.ann, "INVITE", body=call.ann.sdp())
    call.refuse(call.send(call.ann, "INVITE", body=call.ann.sdp()), 500, "Retry-After: 3")
    call.accept(first, body=call.ben.sdp())


def overlaps_peers(call):
    call.connect()
    first = call.send(call.ann, "INVITE", body=call.ann.sdp())
    call.reply(first, 100)
    call.refuse(call.send(call.ben, "INVITE", body=call.ben.sdp()), 491)
    call.accept(first, body=call.ben.sdp())


def out_of_order(call):
    call.connect()
    call.ann.cseq += 5
    call.ask(call.ann, "INFO")
    call.ann.cseq -= 3
    call.ask(call.ann, "BYE", status=500)


def drops_stream(call):
    call.accept(call.invite(media=AUDIO + VIDEO), body=call.ben.sdp(AUDIO + VIDEO))
    call.change(call.ann, AUDIO, AUDIO)


def remaps(call):
    call.connect()
    call.change(call.ann, *[AUDIO.replace("opus/48000/2", "iLBC/8000")] * 2)


def skips_rseq(call):
    invite = call.invite("Supported: 100rel")
    call.reliably(invite, 183, 5, call.ben.sdp())
    call.reply(invite, 180, "Require: 100rel", "RSeq: 7")
    call.accept(invite)
    call.ask(call.ann, "BYE")


def never_refreshes(call):
    call.accept(call.invite("Supported: timer"), "Require: timer", "Session-Expires: 90;refresher=uac", body=call.ben.sdp())
    call.time += 60
    call.ask(call.ben, "BYE")


def never_notifies(call):
    call.ask(call.ann, "SUBSCRIBE", "Event: presence", "Expires: 600", reply=["Expires: 300"], opens=True)


def notifies_after_end(call):
    flows.subscribes(call)
    call.notify("presence", "active;expires=60")


def loops(call):
    credentials = []
    for nonce in "abcd":
        challenge = ["WWW-Authenticate: " + CHALLENGE.format(nonce)]
        call.ask(call.ann, "REGISTER", *credentials, status=401, reply=challenge, opens=True)
        credentials = ["Authorization: " + CREDENTIALS.format(nonce, 1)]


def faults():
    f = flows
    yield "response-via", edit(f.basic, "SIP/2.0 180", "z9hG4bK0", "z9hG4bKx", network="routed")
    yield "response-via", edit(f.basic, "SIP/2.0 180", r"Via[^\n]*z9hG4bK0\n", "", network="routed")
    yield "response-via", edit(f.busy, "SIP/2.0 486", r"Via[^\n]*\n", "", network="routed", ends=True)
    yield "unmatched", edit(f.busy, "SIP/2.0 486", "z9hG4bK0", "z9hG4bKx", ends=True)
    yield "response-via", edit(f.busy, "SIP/2.0 486", "UDP 192.0.2.1", "UDP 192.0.2.9", ends=True)
    yield "response-party", edit(f.basic, "SIP/2.0 180", "ann-tag", "other")
    yield "response-party", edit(f.basic, "SIP/2.0 180", "sip:ben@example", "sip:cat@example")
    yield "response-party", edit(f.basic, "SIP/2.0 200.*BYE", "ben-tag", "other")
    yield "response-cseq", edit(f.basic, "SIP/2.0 180", "11 INVITE", "12 INVITE")
    yield "response-cseq", edit(f.basic, "SIP/2.0 200.*BYE", "13 BYE", "13 INFO")
    yield "response-to-ack", play(answered_ack)
    yield "final-conflict", again(f.basic, "SIP/2.0 200.*BYE", "200", "500")
    yield "final-conflict", again(f.basic, OK_INVITE, "200", "486")
    yield "provisional-non-invite", edit(f.basic, "SIP/2.0 200.*BYE", "200", "180")
    yield "timeout-non-invite", edit(f.basic, "SIP/2.0 200.*BYE", "200", "408")
    yield "branch-reused", everywhere(play(f.basic), "z9hG4bK3", "z9hG4bK2")
    yield "branch-reused", everywhere(play(f.basic), "z9hG4bK1", "z9hG4bK0")
    yield "retransmission", again(f.basic, "INVITE", "4000", "4002")
    yield "retransmission", again(f.basic, "INVITE", "Forwards: 70", "Forwards: 69")
    for method, rule, flow in (("CANCEL", "cancel-mismatch", f.cancelled), ("ACK", "ack-mismatch", f.busy)):
        for old, new in [("z9hG4bK0", "z9hG4bKx"), ("sip:ben@", "sip:cat@"), ("CSeq: 11", "CSeq: 12"), ("ann-tag", "x")]:
            yield rule, edit(flow, method, old, new, ends=True)
        yield rule, edit(flow, method, r"(To: <[^>]*>)[^\n]*", r"\1;tag=x", ends=True)
    yield "cancel-mismatch", sent_to(play(f.cancelled), "CANCEL", "192.0.2.77")
    yield "no-response", stuck(f.basic, "INVITE", 6)
    yield "no-response", stuck(f.basic, "BYE")
    yield "response-unheard", stuck(f.registers, "REGISTER", 4, "SIP/2.0 423")
    yield "no-ack", stuck(f.basic, OK_INVITE)
    yield "no-ack", stuck(f.busy, "SIP/2.0 486")
    yield "no-ack", stuck(f.busy, "SIP/2.0 486")[1:]
    yield "ack-unheard", stuck(f.basic, OK_INVITE, 4, "ACK")
    yield "remote-target", edit(f.basic, "ACK", "sip:ben@192", "sip:cat@192")
    yield "remote-target", edit(f.basic, "ACK", ";line=1", "", network="two")
    yield "remote-target", edit(f.basic, "BYE", "192.0.2.2;line=1", "example.com")
    yield "remote-target", edit(f.reliable, "PRACK", "192.0.2.2", "192.0.2.3")
    yield "remote-target", edit(f.moves, "ACK", "ann2", "ann", nth=2)
    yield "remote-target", edit(f.basic, "ACK", "<sip:ben@192", "<sip:cat@192", network="strict")
    yield "unknown-target", edit(f.moves, "INFO", "ben2", "ben")
    yield "unknown-target", edit(f.callee_hangs_up, "BYE", "sip:ann@192", "sip:cat@192", network="routed")
    yield "route-set", edit(f.basic, "BYE", r"Route[^\n]*\n", "", network="routed")
    yield "route-set", edit(f.basic, "ACK", r"(Route[^\n]*\n)(Route[^\n]*\n)", r"\2\1", network="two")
    yield "route-set", edit(f.callee_hangs_up, "BYE", r"(Route[^\n]*\n)(Route[^\n]*\n)", r"\2\1", network="two")
    yield "route-set", edit(f.basic, "BYE", ";state=1", "", network="routed")
    yield "route-set", edit(f.basic, "ACK", "Max-", "Route: <sip:192.0.2.9;lr>\nMax-")
    yield "route-set", edit(f.basic, "ACK", "ACK sip:198.51.100.1", "ACK sip:ben@192.0.2.2", network="strict")
    yield "record-route", edit(f.basic, OK_INVITE, r"Record-Route[^\n]*\n", "", network="routed")
    yield "record-route", edit(f.basic, OK_INVITE, r"(Record[^\n]*\n)(Record[^\n]*\n)", r"\2\1", network="two")
    yield "next-hop", sent_to(play(f.basic, "routed"), "BYE", "192.0.2.2")
    yield "tag-missing", edit(f.basic, "BYE", ";tag=ben-tag", "", ends=True)
    yield "tag-missing", edit(f.basic, "ACK", ";tag=ben-tag", "")
    yield "unknown-dialog", edit(f.basic, "BYE", "ben-tag", "other", ends=True)
    yield "unknown-dialog", edit(f.callee_hangs_up, "BYE", "ben-tag", "other", ends=True)
    yield "unknown-dialog", edit(f.callee_hangs_up, "BYE", "ben-tag(.*)ann-tag", r"ann-tag\1ben-tag", ends=True)
    yield "cseq-not-raised", everywhere(play(f.basic), "13 BYE", "12 BYE")
    yield "cseq-not-raised", everywhere(play(f.basic), "12 INFO", "3 INFO")
    yield "cseq-not-raised", edit(f.challenged, "INVITE", "CSeq: 12", "CSeq: 11", nth=1, ends=True)
    yield "cseq-not-raised", edit(f.registers, "REGISTER", "CSeq: 14", "CSeq: 13", nth=3, ends=True)
    yield "cseq-order", play(out_of_order)
    yield "ack-cseq", edit(f.reliable, "ACK", "CSeq: 11", "CSeq: 15")
    yield "ack-unmatched", edit(f.basic, "ACK", "CSeq: 11", "CSeq: 12")
    yield "ack-unmatched", edit(f.basic, "ACK", "CSeq: 11", "CSeq: 10")
    yield "ack-unmatched", edit(f.basic, "ACK", "ben-tag", "other")
    yield "ack-unmatched", edit(f.challenged, "ACK", "CSeq: 12", "CSeq: 11", nth=1)
    yield "ack-unmatched", edit(f.hold, "ACK", "CSeq: 12", "CSeq: 11", nth=1)
    yield "after-end", play(after_bye)
    yield "after-end", play(after_peers_bye)
    yield "invite-overlap", play(overlaps_own)
    yield "invite-overlap", play(overlaps_peers)
    yield "offer-missing", edit(f.late_offer, OK_INVITE, "v=0.*", "")
    yield "offer-missing", edit(f.reliable_offer, "SIP/2.0 183", "v=0.*", "")
    for flow, pattern in [(f.basic, OK_INVITE), (f.could_be_reliable, OK_INVITE), (f.early_media, OK_INVITE), (f.late_offer, "ACK")]:
        yield "answer-missing", edit(flow, pattern, "v=0.*", "")
    yield "answer-missing", edit(f.reliable_offer, "PRACK", "v=0.*", "")
    yield "answer-missing", edit(f.reliable, "SIP/2.0 200.*UPDATE", "v=0.*", "")
    yield "answer-changed", edit(f.early_media, OK_INVITE, "4000", "4002")
    yield "sdp-streams", edit(f.basic, OK_INVITE, r"\Z", VIDEO)
    yield "sdp-streams", edit(f.late_offer, "ACK", "m=audio", "m=video")
    yield "sdp-streams", edit(f.hold, OK_INVITE, "(m=audio.*)(m=video.*)", r"\2\1", nth=2, ends=True)
    yield "sdp-streams", edit(f.hold, OK_INVITE, "video 0", "video 4002", nth=3, ends=True)
    yield "sdp-streams", play(drops_stream)
    yield "sdp-protocol", edit(f.srtp, OK_INVITE, "RTP/SAVP.*", "RTP/AVP 0\n")
    yield "sdp-no-common-codec", edit(f.basic, OK_INVITE, "AVP.*", "AVP 8\n")
    yield "sdp-no-common-codec", edit(f.basic, OK_INVITE, "AVP.*", "AVP 98\na=rtpmap:98 G726-32/8000\n")
    yield "sdp-no-common-codec", edit(f.reliable, "SIP/2.0 183", "AVP.*", "AVP 8\n")
    yield "sdp-payload-type", play(remaps)
    yield "sdp-payload-clash", edit(f.basic, OK_INVITE, "opus/48000/2", "telephone-event/8000")
    yield "sdp-direction", edit(f.hold, OK_INVITE, "recvonly", "sendrecv", nth=1)
    yield "sdp-direction", edit(f.hold, OK_INVITE, "recvonly", "sendonly", nth=1)
    yield "sdp-origin", edit(f.hold, "INVITE", "o=ann 7", "o=ann 8", nth=1)
    yield "sdp-version", edit(f.hold, "INVITE", "o=ann 7 2", "o=ann 7 1", nth=1)
    yield "sdp-version", edit(f.hold, OK_INVITE, "o=ben 7 2", "o=ben 7 0", nth=1)
    yield "sdp-srtp", edit(f.srtp, OK_INVITE, "crypto:1", "crypto:2")
    yield "sdp-srtp", edit(f.srtp, OK_INVITE, "SHA1_80", "SHA1_32")
    yield "sdp-srtp", edit(f.srtp, OK_INVITE, "a=crypto.*", "")
    yield "sdp-srtp", edit(f.srtp, OK_INVITE, f.KEYS[1], f.KEYS[0])
    yield "sdp-dtls", edit(f.dtls, OK_INVITE, "active", "actpass")
    yield "sdp-dtls", edit(f.dtls, OK_INVITE, "a=fingerprint.*", "")
    yield "reliable-unsupported", edit(f.reliable, "INVITE", "Supported: 100rel\n", "")
    yield "reliable-required", edit(f.basic, "INVITE", "Max-", "Require: 100rel\nMax-")
    yield "rseq", edit(f.reliable, "SIP/2.0 180", "RSeq: 6", "RSeq: 5", ends=True)
    yield "rseq", edit(f.reliable, "SIP/2.0 180", "RSeq: 6", "RSeq: 600", ends=True)
    yield "rseq", play(skips_rseq)
    yield "rack", edit(f.reliable, "PRACK", "RAck: 5", "RAck: 1")
    yield "rack", edit(f.reliable, "PRACK", "5 11", "5 12")
    yield "no-prack", stuck(f.reliable, "SIP/2.0 183")
    yield "prack-unanswered", stuck(f.reliable, "SIP/2.0 183", 3, "PRACK")
    yield "prack-unanswered", edit(f.reliable, "SIP/2.0 200", "200", "481")
    yield "timer-interval", edit(f.timed, OK_INVITE, "Expires: 300", "Expires: 400")
    yield "timer-interval", edit(f.timed, OK_INVITE, "Expires: 300", "Expires: 100")
    yield "timer-interval", edit(f.timed, "INVITE", "Min-SE: 120\n", "", nth=1)
    yield "timer-refresher", edit(f.timed, "INVITE", "Supported: timer\n", "", nth=1)
    yield "timer-refresher", edit(f.timed, "SIP/2.0 200.*UPDATE", "=uac", "=uas")
    yield "timer-expired", play(never_refreshes)
    yield "subscription-lengthened", edit(f.subscribes, "SIP/2.0 200", "Expires: 300", "Expires: 900")
    yield "notify-mismatch", edit(f.subscribes, "NOTIFY", "presence", "dialog")
    yield "notify-mismatch", edit(f.subscribes, "NOTIFY", "expires=300", "expires=900")
    yield "notify-mismatch", edit(f.transfers, "NOTIFY", "id=12", "id=3")
    yield "notify-mismatch", play(notifies_after_end)
    yield "no-notify", play(never_notifies)
    yield "refer-id", edit(f.transfers, "NOTIFY", ";id=13", "", nth=2)
    yield "binding", edit(f.registers, "SIP/2.0 200", r"Contact[^\n]*\n", "")
    yield "binding", edit(f.registers, "SIP/2.0 200", "expires=60", "expires=3600")
    yield "binding", edit(f.registers, "SIP/2.0 200", r"\n\n", "\nContact: <sip:ann@192.0.2.1;line=1>;expires=9\n\n", nth=2)
    yield "retry-too-brief", edit(f.registers, "REGISTER", "Expires: 60", "Expires: 30", nth=1)
    for old, new in [('realm="example', 'realm="other'), ('"n1"', '"n9"'), ('opaque="o1", ', ""), ("Proxy-Auth", "Auth")]:
        yield "digest-challenge", edit(f.challenged, "INVITE", old, new, nth=1)
    for old, new in [("MD5", "SHA-256"), ("qop=auth", "qop=auth-int"), (r", qop[^\n]*", "")]:
        yield "digest-options", edit(f.challenged, "INVITE", old, new, nth=1)
    yield "digest-nc", edit(f.registers, "REGISTER", "nc=00000002", "nc=00000001", nth=3)
    yield "challenge-loop", play(loops)
    yield "challenge-loop", play(loops, "two")
    yield "nat-contact", everywhere(stuck(f.basic, OK_INVITE), "ben@192.0.2.2", "ben@10.0.0.2")
    behind_nat = everywhere(sent_to(play(f.callee_hangs_up), "BYE", "10.0.0.1"), "ann@192.0.2.1", "ann@10.0.0.1")
    yield "nat-contact", behind_nat + repeated(behind_nat[-1], 6)
    yield "nat-media", everywhere(play(f.callee_hangs_up), "c=IN IP4 192.0.2.1", "c=IN IP4 10.0.0.1")
