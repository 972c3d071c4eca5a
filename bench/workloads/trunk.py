"""Trunk calls and registrations: about 520 bytes and 10 headers a message."""

from common import INVITE, LINES, NATIVE_VENDORS, PARTS, REGISTER, REQUEST, RESPONSE
from traffic import Line, Network

NETWORK = Network(
    vendors=NATIVE_VENDORS,
    parts={
        **PARTS,
        "target": "{aor}{|||;user=phone}",
        "own_via": "SIP/2.0/{transport} {host}{port}{;branch=z9hG4bK{branch}{|;rport}|;branch=z9hG4bK{branch}"
        "|;rport;branch=z9hG4bK{branch}}",
        "vias": "{|||SIP/2.0/UDP {ipv4};branch=z9hG4bK{hex:4}.{hex:8-32}.0\n}{own_via}",
        "sdp": "application/sdp\n{sdp_session}m=audio {int:5000-32000} RTP/AVP {8|8 0|18 8} 101\n"
        "a=rtpmap:8 PCMA/8000\na=rtpmap:101 telephone-event/8000\na=fmtp:101 0-16\n{|a=ptime:20\n}{|a=sendrecv\n}",
    },
    party={
        "host": "{{ipv4}|{ipv4}|{ipv4}|{ipv4}|{ipv4}|{ipv4}|{ipv4}|{domain_name}|{domain_name}|[{ipv6}]}",
        "port": "{|:5060|:5060|:{int:5061-5090}|:{int:1024-65535}}",
        "transport": "{UDP|UDP|UDP|UDP|TCP|TLS}",
        "nat_address": "{public_ipv4}",
        "nat_port": "{5060|{int:1024-65535}}",
        "domain": "{{domain_name}|{domain_name}|{ipv4}}",
        "user": "{{e164}|{e164}|{digit:7-11}|{int:100-9999}|{lower:3-8}}",
        "aor": "sip:{user}@{domain}",
        "address": "{<{aor}>|<{aor}>|<{aor}>|<{aor}>|{aor}|{display_name} <{aor}>|{display_name} <{aor}>}",
        "contact_uri": "sip:{user}@{host}{port}{||||;transport={udp|tcp}|;ob}",
        "own_tag": "{tag}",
        "agent": "{product}",
    },
    flows=[
        (8, "INVITE 100 {180|183|183 180} 200 ACK {BYE|<BYE} 200"),
        (2, "INVITE 407 ACK INVITE+ 100 180 200 ACK {BYE|<BYE} 200"),
        (1, "INVITE 100 180 200 ACK {UPDATE 200|INFO 200|REFER 202|INVITE 200 ACK} BYE 200"),
        (2, "INVITE 100 180 CANCEL 200 487/INVITE ACK"),
        (2, "INVITE 100 {403|404|480|486|503|603} ACK"),
        (12, "REGISTER 401 REGISTER+ 200"),
        (3, "REGISTER+ 200"),
        (4, "OPTIONS 200"),
        (1, "SUBSCRIBE 200 <NOTIFY 200"),
    ],
    lines=[
        *LINES,
        Line(f"{INVITE}|(18.|200) INVITE|(20. )?(UPDATE|REFER|SUBSCRIBE)|NOTIFY", 1, "Contact: <{contact_uri}>"),
        Line("ACK|OPTIONS", 0.5, "Contact: <{contact_uri}>"),
        Line(REGISTER, 1, "Contact: <{contact_uri}>{||;expires={int:60-3600}}"),
        Line("200 REGISTER", 1, "Contact: <{peer_contact_uri}>;expires={int:60-3600}{|||;q=0.{int:1-9}}"),
        Line(REGISTER, 0.8, "Expires: {60|120|300|600|1800|3600}"),
        Line(REQUEST, 0.95, "User-Agent: {agent}"),
        Line(RESPONSE, 0.9, "Server: {agent}"),
        Line(f"{INVITE}|200 (INVITE|OPTIONS)", 0.9, "Allow: {allow}"),
        Line(f"{REGISTER}|OPTIONS|BYE|18. INVITE|(401|200) REGISTER|200 BYE", 0.55, "Allow: {allow}"),
        Line(f"{INVITE}|{REGISTER}|OPTIONS|18. INVITE|(401|200) (?!CANCEL).*", 0.65, "Supported: {supported}"),
        Line("(200 )?OPTIONS", 0.7, "Accept: application/sdp"),
        Line(f"{INVITE}|OPTIONS|200 .*", 0.2, "Date: {date}"),
        Line(f"{INVITE}|(18.|200) INVITE", 0.45, "Record-Route: <sip:{ipv4};lr{|=on}{|;ftag={tag}}>"),
        Line("ACK|BYE", 0.3, "Route: <sip:{ipv4}{|:5060};lr>"),
        Line(f"{INVITE}|200 INVITE", 0.4, "Session-Expires: {1800|3600}{|;refresher={uac|uas}}"),
        Line(INVITE, 0.3, "Min-SE: 90"),
        Line(INVITE, 0.4, "P-Asserted-Identity: {|{display_name} }<sip:{e164}@{domain}>"),
        Line(INVITE, 0.08, "Diversion: <sip:{e164}@{domain}>;reason={unconditional|no-answer};counter=1"),
        Line(f"{INVITE}|BYE", 0.25, "X-{Account|Call-Ref|Hangup-Cause|Trunk}: {alnum:2-16}"),
        Line("SUBSCRIBE|NOTIFY", 1, "Event: message-summary"),
        Line("NOTIFY", 1, "body: application/simple-message-summary\nMessages-Waiting: {yes|no}\n"),
        Line("INFO", 1, "body: application/dtmf-relay\nSignal={digit:1}\nDuration=160\n"),
        Line(f"{INVITE}|(183|200) INVITE", 1, "body: {sdp}"),
    ],
)
