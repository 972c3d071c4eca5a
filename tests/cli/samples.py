"""Messages that several of the program's tests use."""

from cli.program import request

BAD_CONTACT = "Contact: <sip:*#21@192.0.2.1>"
BAD_DATE = "Date: yesterday"
COSMETIC_ERROR = "User-Agent: Phone/1.0/x86"
IDLE_HEADER = "Subject: of no use in OPTIONS"
SDP = b"v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\nm=audio 4000 RTP/AVP 0\r\n"

CLEAN = request()
FAULTY = request("OPTIONS", BAD_CONTACT)
WARNED = CLEAN.replace(b"Max-Forwards: 70\r\n", b"")


def invite(*extra: str, body: bytes = SDP, call_id: str = "c1") -> bytes:
    lines = ("Contact: <sip:alice@192.0.2.1>", *extra, "Content-Type: application/sdp")
    return request("INVITE", *lines, body=body, call_id=call_id)


def with_body(media_type: str, body: bytes) -> bytes:
    return request("MESSAGE", f"Content-Type: {media_type}", body=body)


def response(to: bytes, status: str = "200 OK") -> bytes:
    """The answer to a request that has no body."""
    rest = to.split(b"\r\n", 1)[1].replace(b"Max-Forwards: 70\r\n", b"")
    rest = rest.replace(b"To: <sip:bob@example.com>", b"To: <sip:bob@example.com>;tag=77")
    return f"SIP/2.0 {status}\r\n".encode() + rest
