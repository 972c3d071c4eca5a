"""VoLTE traffic inside an IMS core: about 1,500 bytes and 18 headers a message."""

from common import INVITE, LINES, NATIVE_VENDORS, PARTS, REGISTER, REQUEST, RESPONSE
from traffic import Line, Network

INITIAL = f"{INVITE}|MESSAGE|SUBSCRIBE"
NOT_HOP_BY_HOP = r"(?!100|ACK|.*CANCEL).*"

NETWORK = Network(
    vendors=NATIVE_VENDORS,
    parts={
        **PARTS,
        "target": "{sip:{user}@{domain};user=phone|tel:{user}|tel:{digit:7-10};phone-context={domain}|{aor}}",
        "called_address": "<{target}>",
        "node": "{{pcscf|scscf|icscf|tas|ibcf}{|{int:1-24}}.{domain}|{pcscf|scscf}{int:1-9}.{domain}|{private_ipv4}|[{ipv6}]}",
        "node_via": "SIP/2.0/{UDP|TCP|TCP|SCTP} {node}{|:5060|:6060};branch=z9hG4bK{{hex:4}.{hex:32}.0|{alnum:20-44}}"
        "{||;received={private_ipv4}|;i={hex:1-3}}",
        "own_via": "SIP/2.0/{transport} {host}{port};branch=z9hG4bK{branch}{|;rport}{||;keep}",
        "vias": "{|{node_via}\n|{node_via}\n{node_via}\n|{node_via}\n{node_via}\n|{node_via}\n{node_via}\n{node_via}\n"
        "|{node_via}{comma}{node_via}\n}{own_via}",
        "route": "<sip:{|mo@|mt@|orig@|{alnum:12-28}@}{node}{|:5060|:6060}{|;transport=tcp};lr{|;ftag={tag}|;did={hex:3}.{hex:4}}>",
        "mmtel": '+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"',
        "features": ';+sip.instance="<urn:gsma:imei:{imei}>";{mmtel}{|;+g.3gpp.smsip}{|;audio|;audio;video}'
        "{|;+g.3gpp.mid-call;+g.3gpp.srvcc-alerting}",
        "ipsec": "ipsec-3gpp;{|prot=esp;mod=trans;}alg={hmac-md5-96|hmac-sha-1-96};ealg={null|aes-cbc};"
        "spi-c={int:4096-999999999};spi-s={int:4096-999999999};port-c={int:5100-65000};port-s={int:5100-65000}",
        "challenge": 'Digest realm="{domain}"{comma}nonce="{base64:43}="{comma}algorithm=AKAv1-MD5{comma}qop="auth"'
        '{|{comma}ck="{hex:32}"{comma}ik="{hex:32}"}',
        "credentials": 'Digest username="{imsi}@{domain}"{comma}realm="{domain}"{comma}uri="{request_uri}"{comma}'
        'nonce="{base64:43}="{comma}response="{hex:32}"{comma}algorithm=AKAv1-MD5{comma}cnonce="{hex:8-16}"{comma}'
        'qop=auth{comma}nc=00000001{|{comma}integrity-protected="yes"}',
        "sdp": "application/sdp\n{sdp_session}m=audio {int:5000-60000} RTP/AVP 116 107 118 111\nb=AS:{int:30-49}\n"
        "b=RS:600\nb=RR:2000\na=rtpmap:116 AMR-WB/16000/1\na=fmtp:116 mode-change-capability=2;max-red=0\n"
        "a=rtpmap:107 EVS/16000\n{|a=fmtp:107 br=5.9-24.4;bw=nb-swb\n}a=rtpmap:118 AMR/8000/1\n"
        "a=rtpmap:111 telephone-event/16000\na=fmtp:111 0-15\na=curr:qos local {none|sendrecv}\n"
        "a=curr:qos remote none\na=des:qos mandatory local sendrecv\na=des:qos optional remote sendrecv\n"
        "a=sendrecv\na=ptime:20\na=maxptime:240\n",
    },
    party={
        "host": "{[{ipv6}]|[{ipv6}]|{private_ipv4}}",
        "port": ":{5060|{int:5100-65000}}",
        "transport": "{UDP|TCP}",
        "nat_address": "{private_ipv4}",
        "nat_port": "{int:5100-65000}",
        "domain": "{ims.mnc0{digit:2}.mcc{001|999}.3gppnetwork.org|ims.mnc001.mcc001.3gppnetwork.org|ims.{lower:3-9}.example}",
        "imsi": "00101{digit:10}",
        "imei": "{digit:8}-{digit:6}-0",
        "user": "{e164}",
        "aor": "sip:{{user}|{user}|{imsi}}@{domain}",
        "address": "<{aor}>",
        "contact_uri": "sip:{{user}|{imsi}|{uuid}}@{host}{port}{||;transport=tcp}",
        "own_tag": "{tag}",
        "agent": "{{product}|IM-client/OMA1.0 Handset-{HEX:4}/{int:9-15}.{int:0-9}|VoLTE-UA/{int:1-6}.0 (Model {HEX:5}; build {digit:8})}",
        "access": "{3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101{HEX:11}|3GPP-E-UTRAN-TDD; utran-cell-id-3gpp=00101{hex:11}"
        "|IEEE-802.11;i-wlan-node-id={hex:12}}",
        "charging_id": '{{HEX:32}|"{base64:23}="|{lower:4}-{digit:10}-{hex:12}}',
    },
    flows=[
        (6, "INVITE 100 183 PRACK 200 UPDATE 200 180/INVITE 200/INVITE ACK {BYE|<BYE} 200"),
        (2, "INVITE {|100} 180 200 ACK {BYE|<BYE} 200"),
        (1, "INVITE 100 183 PRACK 200 CANCEL 200 487/INVITE ACK"),
        (1, "INVITE 100 {480|486|603} ACK"),
        (12, "REGISTER 401 REGISTER+ 200"),
        (3, "SUBSCRIBE 200 <NOTIFY 200"),
        (3, "MESSAGE 202"),
    ],
    lines=[
        *LINES,
        Line(f"{INVITE}|(18.|200) INVITE|(200 )?UPDATE|{REGISTER}", 1, "Contact: <{contact_uri}>{features}"),
        Line("(200 )?SUBSCRIBE|NOTIFY", 1, "Contact: <{contact_uri}>"),
        Line("200 REGISTER", 1, "Contact: <{peer_contact_uri}>;expires={int:600-600000}{features}"),
        Line(f"(?!REGISTER){REQUEST}", 0.95, "Route: {route}{|{comma}{route}|{comma}{route}{comma}{route}}"),
        *[Line(f"{INVITE}|(18.|200) INVITE|(200 )?SUBSCRIBE", chance, "Record-Route: {route}") for chance in (1, 0.8, 0.5)],
        Line(REQUEST, 0.95, "User-Agent: {agent}"),
        Line(RESPONSE, 0.85, "Server: {agent}"),
        Line(NOT_HOP_BY_HOP, 0.97, "P-Access-Network-Info: {access}"),
        Line(NOT_HOP_BY_HOP, 0.97, "P-Charging-Vector: icid-value={charging_id}{|;icid-generated-at={node}}"
             "{|;orig-ioi={domain}|;orig-ioi={domain};term-ioi={domain}}"),
        Line(NOT_HOP_BY_HOP, 0.8, "P-Charging-Function-Addresses: ccf={private_ipv4}{|;ecf=ocs{int:1-9}.{domain}}"),
        Line(".*", 0.9, "Session-ID: {hex:32};remote={hex:32}"),
        Line(f"{INITIAL}|(18.|200) INVITE|20. (SUBSCRIBE|MESSAGE)", 0.95, "P-Asserted-Identity: {|{display_name} }<{aor}>{|{comma}<tel:{user}>}"),
        Line(INITIAL, 0.8, "P-Served-User: <{aor}>;sescase={orig|term};regstate=reg"),
        Line(INITIAL, 0.4, "Privacy: {none|none|id}"),
        Line(f"{INVITE}|{REGISTER}", 0.7, 'P-Visited-Network-ID: {{domain}|"{domain}"}'),
        Line(INVITE, 0.9, "Accept-Contact: *;{mmtel}{|;require;explicit}"),
        Line(INVITE, 0.8, "P-{Asserted|Preferred}-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel"),
        Line(INVITE, 0.8, "Accept: application/sdp{comma}application/3gpp-ims+xml"),
        Line(INVITE, 0.5, "P-Called-Party-ID: <{peer}>"),
        Line(INVITE, 0.2, "History-Info: <{peer}>;index=1{comma}<sip:{e164}@{domain};cause=302>;index=1.1;mp=1"),
        Line(INVITE, 0.25, "Identity: eyJ{base64url:120-160}.eyJ{base64url:170-230}.{base64url:86};"
             'info=<https://cr.{lower:4-9}.example/{hex:16-32}.pem>;alg=ES256;ppt=shaken'),
        Line(f"{INVITE}|18. INVITE", 0.8, "P-Early-Media: {sendrecv|sendonly|gated}"),
        Line(f"{INVITE}|(18.|200) INVITE|200 REGISTER", 0.5, "Feature-Caps: *;+g.3gpp.{srvcc-alerting|mid-call|atcf=\"<tel:{e164}>\"}"),
        Line(f"{INVITE}|200 INVITE|(200 )?UPDATE", 0.8, "Session-Expires: {900|1800};refresher={uac|uas}"),
        Line(INVITE, 0.6, "Min-SE: {90|600}"),
        Line(f"{INVITE}|{REGISTER}|(18.|200) INVITE|(200 )?UPDATE", 0.95,
             "Allow: {allow}{comma}NOTIFY{|{comma}MESSAGE}"),
        Line(f"{INVITE}|{REGISTER}|200 .*|UPDATE|PRACK|BYE|SUBSCRIBE", 0.85,
             "Supported: {supported}{comma}precondition{|{comma}histinfo}{|{comma}gruu{comma}sec-agree}"),
        Line("183 INVITE", 1, "Require: 100rel{|{comma}precondition}"),
        Line("183 INVITE", 1, "RSeq: 1"),
        Line(f"{REGISTER}|PRACK|UPDATE|BYE", 0.7, "Require: sec-agree"),
        Line(f"{REGISTER}|PRACK|UPDATE|BYE", 0.7, "Proxy-Require: sec-agree"),
        Line(REGISTER, 1, "Security-Client: {ipsec}{|{comma}{ipsec}|{comma}{ipsec}{comma}{ipsec}}"),
        Line("401 REGISTER", 1, "Security-Server: {ipsec};q=0.{int:1-9}"),
        Line(r"REGISTER\+|INVITE|PRACK|UPDATE|BYE|MESSAGE|SUBSCRIBE", 0.7, "Security-Verify: {ipsec}"),
        Line(REGISTER, 1, "Expires: 600000"),
        Line(f"{REGISTER}|200 REGISTER", 0.9, "Path: <sip:term@{node};lr>"),
        Line("200 REGISTER", 1, "Service-Route: <sip:orig@{node}:6060;lr>"),
        Line("200 REGISTER", 1, "P-Associated-URI: <{peer}>{comma}<tel:{e164}>"),
        Line("200 REGISTER", 0.5, 'Authentication-Info: qop=auth{comma}rspauth="{hex:32}"{comma}cnonce="{hex:8}"{comma}nc=00000001'),
        Line("200 .*", 0.6, "Date: {date}"),
        Line("SUBSCRIBE|NOTIFY", 1, "Event: reg"),
        Line("SUBSCRIBE", 1, "Accept: application/reginfo+xml"),
        Line("MESSAGE", 0.8, "Request-Disposition: no-fork"),
        Line("MESSAGE", 1, "body: text/plain;charset=UTF-8\n{alnum:10-140}"),
        Line("NOTIFY", 1, 'body: application/reginfo+xml\n<?xml version="1.0"?>\n'
             '<reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="{int:0-9}" state="full">\n'
             '<registration aor="{peer}" id="{hex:8}" state="active">\n<contact id="{hex:8}" state="active" '
             'event="registered">\n<uri>{request_uri}</uri>\n</contact>\n</registration>\n</reginfo>\n'),
        Line(f"{INVITE}|(183|200) INVITE|(200 )?UPDATE", 1, "body: {sdp}"),
    ],
)  # fmt: skip
