"""Browsers and their servers over WebSocket (RFC 7118): outbound, GRUU and long offers."""

from common import CALL_METHODS, INVITE, LINES, NATIVE_VENDORS, PARTS, REGISTER, REQUEST, RESPONSE
from traffic import Line, Network, Vendor

BROWSER_VENDORS = [
    Vendor(
        "Record-Route Route Via Max-Forwards To From Call-ID CSeq * Allow Supported User-Agent Content-Length",
        {"branch": "{digit:5-7}", "tag": "{base36:10}", "call_id": "{base36:20-22}", "comma": ",",
         "product": "WebPhone 3.{int:7-10}.{int:0-9}", "supported": "{path,gruu,outbound|timer,ice,replaces,outbound}",
         "allow": CALL_METHODS + ",UPDATE,MESSAGE,REFER,INFO,NOTIFY"},
    ),
    Vendor(
        "Route Via To From CSeq Call-ID Max-Forwards * Supported User-Agent Content-Type Content-Length",
        {"branch": "{digit:6-7}", "tag": "{base36:10}", "call_id": "{base36:20}",
         "product": "BrowserUA/0.{int:15-21}.{int:0-2}", "supported": "outbound, path, gruu",
         "allow": CALL_METHODS + ", MESSAGE, INFO, NOTIFY, REFER"},
    ),
    Vendor(
        "Via From To Contact Call-ID CSeq Content-Type Content-Length Route Max-Forwards *",
        {"branch": "{alnum:32}", "tag": "{alnum:20}", "call_id": "{uuid}",
         "product": "IM-client/OMA1.0 html5-v1.20{int:14-24}.0{int:1-9}", "supported": "path", "allow": CALL_METHODS},
    ),
]  # fmt: skip

NETWORK = Network(
    vendors=BROWSER_VENDORS * 2 + NATIVE_VENDORS[:3],
    parts={
        **PARTS,
        "target": "{aor}",
        "vias": "{|||SIP/2.0/WSS {{public_ipv4}|{domain}}:{443|8089|7443};branch=z9hG4bK{hex:4}.{hex:32}.0\n}"
        "SIP/2.0/{transport} {host};{||rport;}branch=z9hG4bK{branch}",
        "instance": ';+sip.instance="<urn:uuid:{device}>"',
        "route": "<sip:{|{base64url:24-32}@}{{public_ipv4}|{domain}}{:443;transport=ws|:8443;transport=ws|};{|r2=on;}lr{|=on}{|;nat=yes}>",
        "octets": "{HEX:2}:{HEX:2}:{HEX:2}:{HEX:2}:{HEX:2}:{HEX:2}:{HEX:2}:{HEX:2}",
        "candidate": "a=candidate:{digit:9-10} 1 udp {int:1677729535-2122260223} {ipv4} {int:40000-65000} typ host generation 0\n",
        "sdp": "application/sdp\n{sdp_session}a=group:BUNDLE 0\nm=audio {int:40000-65000} UDP/TLS/RTP/SAVPF 111 9 0 8 126\n"
        "{candidate}{|{candidate}|{candidate}{candidate}{candidate}}a=ice-ufrag:{alnum:4-8}\na=ice-pwd:{base64:24}\n"
        "a=fingerprint:sha-256 {octets}:{octets}:{octets}:{octets}\na=setup:{actpass|active}\na=mid:0\n"
        "a=extmap:1 urn:ietf:params:rtp-hdrext:ssrc-audio-level\na=sendrecv\na=msid:{uuid} {uuid}\na=rtcp-mux\n"
        "a=rtpmap:111 opus/48000/2\na=rtcp-fb:111 transport-cc\na=fmtp:111 minptime=10;useinbandfec=1\n"
        "a=rtpmap:9 G722/8000\na=rtpmap:0 PCMU/8000\na=rtpmap:8 PCMA/8000\na=rtpmap:126 telephone-event/8000\n"
        "a=ssrc:{int:100000-2000000000} cname:{base64:16}\n",
    },
    party={
        "host": "{{base36:12}.invalid|{base36:12}.invalid|192.0.2.{int:1-254}}",
        "transport": "{WSS|WSS|WSS|WS}",
        "nat_address": "{public_ipv4}",
        "nat_port": "{int:32768-65535}",
        "domain": "{domain_name}",
        "device": "{uuid}",
        "user": "{{int:1000-9999}|agent{int:1-999}|{lower:3-8}.{lower:4-10}|guest-{hex:8}|{e164}}",
        "aor": "sip:{user}@{domain}",
        "address": "{||{display_name} }<{aor}>",
        "contact_uri": "{sip:{base36:8}@{host};transport=ws{|;ob}|sip:{base36:8}@{host};transport=ws|{aor};gr=urn:uuid:{device}}",
        "own_tag": "{tag}",
        "agent": "{product}",
    },
    flows=[
        (6, "INVITE 100 180 200 ACK {||INFO 200|UPDATE 200|INVITE 200 ACK|REFER 202} {BYE|<BYE} 200"),
        (3, "INVITE 407 ACK INVITE+ 100 {180|183} 200 ACK {BYE|<BYE} 200"),
        (1, "INVITE 100 180 CANCEL 200 487/INVITE ACK"),
        (1, "INVITE 100 {404|480|486|603} ACK"),
        (10, "REGISTER 401 REGISTER+ 200"),
        (3, "OPTIONS 200"),
        (3, "MESSAGE {200|202}"),
        (2, "SUBSCRIBE 200 <NOTIFY 200"),
    ],
    lines=[
        *LINES,
        Line(f"{INVITE}|(18.|200) INVITE|(20. )?(UPDATE|REFER|SUBSCRIBE)|NOTIFY", 1, "Contact: <{contact_uri}>"),
        Line(REGISTER, 1, "Contact: <sip:{base36:8}@{host};transport=ws>{|;+sip.ice};reg-id=1{instance};expires={300|600}"),
        Line("200 REGISTER", 1, "Contact: <sip:{base36:8}@{host};transport=ws>;expires={int:60-600}{instance};reg-id=1"
             '{|;pub-gruu="{peer};gr=urn:uuid:{device}";temp-gruu="sip:{hex:24-40}@{domain};gr"}'),
        Line(REGISTER, 0.7, "Expires: 600"),
        Line("200 REGISTER", 0.5, "Require: outbound"),
        Line("200 REGISTER", 0.3, "Flow-Timer: {int:20-120}"),
        Line(REQUEST, 0.95, "User-Agent: {agent}"),
        Line(RESPONSE, 0.6, "Server: {agent}"),
        Line(f"(?!CANCEL){REQUEST}|200 (INVITE|OPTIONS)", 0.8, "Allow: {allow}"),
        Line(f"(?!ACK|CANCEL){REQUEST}|200 (?!CANCEL).*", 0.85, "Supported: {supported}"),
        Line("(200 )?OPTIONS", 0.8, "Accept: application/sdp{comma}application/dtmf-relay"),
        *[Line(f"{INVITE}|(18.|200) INVITE", chance, "Record-Route: {route}") for chance in (0.6, 0.4)],
        Line("ACK|BYE|INFO|UPDATE|REFER", 0.7, "Route: {route}{|{comma}{route}}"),
        Line(f"{INVITE}|200 INVITE|(200 )?UPDATE", 0.5, "Session-Expires: {90|1800};refresher={uac|uas}"),
        Line(f"{INVITE}|{REGISTER}", 0.2, "X-Auth-Token: eyJ{base64url:33}.eyJ{base64url:80-200}.{base64url:43}"),
        Line(INVITE, 0.4, "X-{Room|Customer|Session}-Id: {uuid}"),
        Line("SUBSCRIBE|NOTIFY", 1, "Event: presence"),
        Line("SUBSCRIBE", 1, "Accept: application/pidf+xml"),
        Line("NOTIFY", 1, 'body: application/pidf+xml\n<?xml version="1.0"?>\n'
             '<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="{aor}">\n'
             '<tuple id="t{hex:8}"><status><basic>{open|closed}</basic></status></tuple>\n</presence>\n'),
        Line("MESSAGE", 1, "body: text/plain\n{alnum:2-120}"),
        Line("INFO", 1, "body: application/dtmf-relay\nSignal={digit:1}\nDuration=100\n"),
        Line(f"{INVITE}|(183|200) INVITE", 1, "body: {sdp}"),
    ],
)  # fmt: skip
