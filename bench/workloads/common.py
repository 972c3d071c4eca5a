"""What the networks share. Products, names and addresses are made up or reserved for examples."""

from traffic import Line, Vendor

REQUEST = r"[A-Z]+\+?"
RESPONSE = r"\d.*"
INVITE = r"INVITE\+?"
REGISTER = r"REGISTER\+?"

PARTS = {
    "private_ipv4": "{10.{int:0-255}.{int:0-255}|192.168.{int:0-20}|172.{int:16-31}.{int:0-99}}.{int:1-254}",
    "public_ipv4": "{192.0.2|198.51.100|203.0.113|198.18.{int:0-255}}.{int:1-254}",
    "ipv4": "{{private_ipv4}|{public_ipv4}}",
    "ipv6": "2001:db8:{hex:1-4}:{:{hex:1-4}|{hex:4}::{hex:1-3}|{hex:2-4}:{hex:4}:{hex:3-4}:{hex:4}:{hex:4}}",
    "domain_name": "{sip.|pbx.|voice.|sbc{int:1-9}.|||}{example.{com|net|org}|{lower:3-9}.example}",
    "e164": "+{1{digit:3}555{digit:4}|44{digit:10}|49{digit:9-11}|33{digit:9}|36{digit:8-9}|81{digit:10}}",
    "uuid": "{hex:8}-{hex:4}-4{hex:3}-{8|9|a|b}{hex:3}-{hex:12}",
    "display_name": '{"{Reception|Sales Desk|Support|WIRELESS CALLER|Room {int:1-400}|Büro Süd|Accueil}"'
    '|"{digit:4-11}"|{Helpdesk|Warehouse|Front Office}}',
    "nonce": "{{hex:8}|{hex:32}|{base64:32}|{digit:10}/{hex:32}|{uuid}}",
    "challenge": 'Digest {realm="{domain}"{comma}nonce="{nonce}"|nonce="{nonce}"{comma}realm="{domain}"}'
    '{|{comma}algorithm=MD5}{|{comma}qop="auth"}{|||{comma}opaque="{hex:16}"}{||||{comma}stale=false}',
    "credentials": 'Digest username="{user}"{comma}realm="{domain}"{comma}nonce="{nonce}"{comma}'
    'uri="{request_uri}"{comma}response="{hex:32}"{|{comma}algorithm=MD5}'
    '{|{comma}cnonce="{alnum:8-16}"{comma}qop=auth{comma}nc=0000000{int:1-9}}',
    "date": "{Mon, 02|Tue, 10|Wed, 18|Thu, 26|Fri, 06|Sat, 14|Sun, 22} {Feb|Mar|Nov} 2026 "
    "{int:10-23}:{int:10-59}:{int:10-59} GMT",
    "sdp_session": "v=0\no=- {digit:6-10} {int:1-9999} IN IP4 {ipv4}\ns=-\nc=IN IP4 {ipv4}\nt=0 0\n",
    "called_address": "{address}",
    "comma": ", ",
    "length_padding": "",
    "first_sequence": "{0|0|{int:1-200}|{int:1000-60000}}",
}

LINES = [
    Line(REQUEST, 1, "Max-Forwards: {70|70|70|69|68|{int:10-67}}"),
    Line("PRACK", 1, "RAck: 1 {invite_sequence} INVITE"),
    Line("407 .*", 1, "Proxy-Authenticate: {challenge}"),
    Line(r"INVITE\+", 1, "Proxy-Authorization: {credentials}"),
    Line("401 .*", 1, "WWW-Authenticate: {challenge}"),
    Line(r"REGISTER\+", 1, "Authorization: {credentials}"),
    Line("(200 )?SUBSCRIBE", 1, "Expires: {600|3600|{int:60-7200}}"),
    Line("NOTIFY", 1, "Subscription-State: {active;expires={int:30-3600}|terminated;reason=timeout}"),
    Line("REFER", 1, "Refer-To: <sip:{e164}@{domain}>"),
    Line("REFER", 0.7, "Referred-By: <{aor}>"),
    Line("503 .*", 0.6, "Retry-After: {int:5-300}"),
    Line("BYE|CANCEL|48[06] .*", 0.3, 'Reason: Q.850;cause={16|17|31}{|;text="{Normal call clearing|User busy}"}'),
]

CALL_METHODS = "INVITE{comma}ACK{comma}CANCEL{comma}BYE{comma}OPTIONS"

# Phones, switches and border controllers, each with an order and identifiers of its own.
NATIVE_VENDORS = [
    Vendor(
        "Via Max-Forwards From To Contact Call-ID CSeq User-Agent Server * Content-Type Content-Length",
        {"branch": "{hex:8}", "tag": "as{hex:8}", "call_id": "{hex:32}@{host}", "first_sequence": "101",
         "product": "ExamplePBX {int:13-20}.{int:0-9}.{int:0-3}", "supported": "replaces, timer",
         "allow": CALL_METHODS + ", REFER, SUBSCRIBE, NOTIFY, INFO"},
    ),
    Vendor(
        "Via From To Contact Call-ID CSeq Route * Max-Forwards User-Agent Content-Type Content-Length",
        {"branch": "Pj{uuid}", "tag": "{uuid}", "call_id": "{uuid}", "length_padding": " ",
         "product": "Softphone/3.{int:18-21}", "supported": "100rel, timer, replaces, norefersub",
         "allow": "PRACK, " + CALL_METHODS + ", UPDATE"},
    ),
    Vendor(
        "Via Route Record-Route Max-Forwards From To Call-ID CSeq Contact User-Agent * Content-Length",
        {"branch": "{alnum:13}", "tag": "{alnum:13}", "call_id": "{uuid}", "first_sequence": "{int:10000000-99999999}",
         "product": "Switch-mod_sip/1.10.{int:1-11}", "supported": "timer, path, replaces",
         "allow": CALL_METHODS + ", MESSAGE, INFO, UPDATE"},
    ),
    Vendor(
        "Via From To Date Call-ID Supported User-Agent Allow CSeq Max-Forwards Contact * Content-Length",
        {"branch": "{HEX:5-9}", "tag": "{HEX:6-8}-{HEX:3-4}", "call_id": "{HEX:8}-{HEX:8}-{HEX:8}@{host}",
         "product": "Gateway/OS-15.{int:1-9}", "supported": "100rel,timer", "comma": ",", "allow": CALL_METHODS},
    ),
    Vendor(
        "Via From To Call-ID CSeq Contact Content-Type Allow Max-Forwards User-Agent * Content-Length",
        {"branch": "{digit:8-10}", "tag": "{digit:8-10}", "call_id": "0_{digit:9-10}@{host}",
         "product": "Desk T{int:21-58} {int:28-96}.86.0", "supported": "replaces", "allow": CALL_METHODS + ", REFER"},
    ),
    Vendor(
        "Record-Route Via To From CSeq Call-ID Max-Forwards Content-Length *",
        {"branch": "{hex:4}.{hex:8}.0", "tag": "{hex:8}-{hex:4}", "call_id": "{hex:16}-{int:100-32000}@{host}",
         "product": "proxy (5.{int:4-8}.{int:0-6} (x86_64/linux))", "supported": "path", "allow": CALL_METHODS},
    ),
    Vendor(
        "Call-ID CSeq From To Via Max-Forwards Contact * Content-Length",
        {"branch": "-{int:100-9999}-{base36:6}", "tag": "{base36:6-10}", "call_id": "{alnum:16-24}", "comma": ",",
         "product": "SBC/{int:7-9}.{int:0-4}", "supported": "timer", "allow": CALL_METHODS + ",PRACK"},
    ),
    Vendor(
        "Via From To Call-ID CSeq Max-Forwards Contact * Content-Type Content-Length",
        {"branch": "-{hex:8}", "tag": "{hex:16}o0", "call_id": "{hex:8}-{hex:8}@{host}",
         "product": "ATA{int:100-199}-1.4.{int:0-2}", "supported": "replaces", "allow": CALL_METHODS},
        is_compact=True,
    ),
]  # fmt: skip
