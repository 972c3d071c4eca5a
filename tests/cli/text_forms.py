"""What loggers and posters make of a call. The text tests and the fuzzer's seeds share these."""

import json
import re
import textwrap
from collections.abc import Callable, Iterator

Form = Callable[[list[str]], str]

SDP = (
    "v=0\r\no=carol 2890844526 2890844527 IN IP4 198.51.100.77\r\ns=-\r\nc=IN IP4 198.51.100.77\r\nt=0 0\r\n"
    "m=audio 49170 RTP/AVP 0 8 101\r\na=rtpmap:0 PCMU/8000\r\na=rtpmap:101 telephone-event/8000\r\n"
    "a=ice-ufrag:F7gI\r\na=ice-pwd:x9cml/YzichV2+XlhiMu8g\r\n"
    "a=candidate:1 1 UDP 2130706431 198.51.100.77 49170 typ srflx raddr 10.0.0.7 rport 49170\r\na=ptime:20\r\n"
)
DIALOG = (
    "Via: SIP/2.0/UDP 198.51.100.77:5062;rport=5062;received=198.51.100.77;branch=z9hG4bK5d0e2a77c1f04b6e\r\n"
    'From: "Carol Example" <sip:+15550100123@atlanta.example.com;user=phone>;tag=8a1f52c07d\r\n'
    "To: <sip:dave@biloxi.example.com>{}\r\nCall-ID: 3848276298220188511@198.51.100.77\r\nCSeq: 20 INVITE\r\n"
)
CALL = [
    "INVITE sip:dave@biloxi.example.com;transport=udp SIP/2.0\r\n" + DIALOG.format("") + "Max-Forwards: 70\r\n"
    "Contact: <sip:carol@198.51.100.77:5062>\r\nP-Asserted-Identity: <tel:+15550100123>\r\n"
    "Allow: INVITE, ACK, CANCEL, OPTIONS, BYE, REFER, NOTIFY, MESSAGE, SUBSCRIBE, INFO, UPDATE\r\n"
    f"Content-Type: application/sdp\r\nContent-Length: {len(SDP)}\r\n\r\n{SDP}",
    "SIP/2.0 100 Trying\r\n" + DIALOG.format("") + "Content-Length: 0\r\n\r\n",
    "SIP/2.0 486 Busy Here\r\n" + DIALOG.format(";tag=77b1") + "Content-Length: 0\r\n\r\n",
]
PEER = "203.0.113.9:5060"


def lf(text: str) -> str:
    return text.replace("\r\n", "\n")


def pasted(change: Callable[[str], str]) -> Form:
    return lambda call: "\n".join(change(lf(message)) for message in call)


def asterisk(message: str) -> str:
    way = "Received SIP response ({} bytes) from" if message.startswith("SIP/") else "Transmitting SIP request ({} bytes) to"
    return f"<--- {way.format(len(message))} UDP:{PEER} --->\n{message}\n"


def pjsip(message: str) -> str:
    return f"pjsua_core.c  .RX {len(message)} bytes Request msg (rdata0x1) from UDP {PEER}:\n{message}\n--end msg--\n"


def linphone(message: str) -> str:
    opening = f"channel [0x7b]: received [{len(message)}] new bytes from [UDP://{PEER}]:\n"
    return opening + message.rstrip() + f"\nchannel [0x7b] [{len(message)}] bytes parsed\n"


def stamped(margin: str, logger: Callable[[str], str], drops_empty_lines: bool = False) -> Form:
    """Messages are 2 s apart. The process's number grows by a digit on the way."""

    def lines(call: list[str]) -> Iterator[str]:
        for index, message in enumerate(call):
            for number, line in enumerate(lf(logger(message)).splitlines()):
                if line or not drops_empty_lines:
                    yield (margin.format(s=10 + 2 * index, pid=995 + number) + line).rstrip(" " * (not line)) + "\n"

    return lambda call: "".join(lines(call))


def with_line(form: Form, line: str, *before: str) -> Form:
    """Puts `line` above each that holds one of `before`. In it, ~ stands for that line's margin."""

    def above(found: re.Match[str]) -> str:
        return line.replace("~", found[1]) + "\n" + found[0]

    return lambda call: re.sub(f"(?m)^(.*?)(?:{'|'.join(before)})", above, form(call))


def records(record: Callable[[str, int], dict[str, str]], logger: Callable[[str], str]) -> Form:
    def lines(call: list[str]) -> Iterator[str]:
        for index, message in enumerate(call):
            for line in logger(message).splitlines(keepends=True):
                yield json.dumps(record(line, 10 + 2 * index), separators=(",", ":")).replace("<", "\\u003c") + "\n"

    return lambda call: "".join(lines(call))


def docker(line: str, second: int) -> dict[str, str]:
    return {"log": line, "stream": "stdout", "time": f"2026-05-06T07:08:{second}.25Z"}


def journal_json(line: str, second: int) -> dict[str, str]:
    return {"__REALTIME_TIMESTAMP": f"{1778051280 + second}250000", "_PID": "7", "MESSAGE": line.rstrip("\r\n")}


def audiocodes(call: list[str]) -> str:
    opening = f"<133>[S=7] [SID=0a1b2c:3:4] (N 12) ---- Incoming SIP Message from {PEER} to SIPInterface #0 (A) UDP TO(#0) ---- "
    return "".join(
        opening + "#012" + message.replace("\r\n", " #012") + f"(N 13) done #012 [Time:06-05@07:08:{10 + 2 * index}.250]\n"
        for index, message in enumerate(call)
    )


def sofia_dump(size: int) -> Form:
    def frames(call: list[str]) -> Iterator[str]:
        for index, message in enumerate(call):
            for part in re.findall(f"(?s).{{1,{size}}}(?<!\r)", message):
                yield f"recv {len(part)} bytes from tcp/[203.0.113.9]:5060 at 07:08:{10 + 2 * index}.250000:\n{part}\v\n"
                yield "sent 4 bytes to tcp/[203.0.113.8]:5060 at 07:08:10.250000:\n\r\n\r\n\v\n"

    return lambda call: "".join(frames(call))


def wireshark(call: list[str]) -> str:
    lines = []
    for index, message in enumerate(call):
        head, _, body = message.partition("\r\n\r\n")
        start, *headers = head.split("\r\n")
        lines += [f"Frame {index + 1}: 700 bytes on wire (5600 bits)", f"    Epoch Time: {1778051290 + 2 * index}.25 seconds"]
        lines += ["    [Frame is marked: False]"] * 5 + ["Internet Protocol Version 4, Src: 203.0.113.9, Dst: 192.0.2.4"]
        lines += ["User Datagram Protocol, Src Port: 5060, Dst Port: 5062", "Session Initiation Protocol (X)"]
        lines += [f"    {'Status' if start.startswith('SIP/') else 'Request'}-Line: {start}", "    Message Header"]
        for header in headers:
            lines += [f"        {header}", "            Method: INVITE", "        [Generated Call-ID: 1]"]
        lines += ["    Message Body", "        Session Description Protocol"] * bool(body)
        for line in body.splitlines():
            lines += [f"            Some Field ({line[0]}): {line[2:]}", "                Media Type: audio"]
        lines.append("")
    return "\n".join(lines) + "\n"


def wrapped(width: int, at_spaces: bool) -> Callable[[str], str]:
    def pieces(line: str) -> list[str]:
        if at_spaces:
            return textwrap.wrap(line, width, break_long_words=False, break_on_hyphens=False)
        return [line[at : at + width] for at in range(0, len(line), width)]

    return lambda text: "".join("\n".join(pieces(line)) + "\n" for line in text.splitlines())


def masked(address: str, number: str = "5550100123") -> Callable[[str], str]:
    return lambda text: text.replace("198.51.100.77", address).replace("5550100123", number)


def logged(logger: Callable[[str], str]) -> Form:
    return lambda call: "".join(lf(logger(message)) for message in call)


JOURNAL = "May 06 07:08:{s} edge asterisk[{pid}]: "
LOGCAT = "05-06 07:08:{s}.250 {pid:5} {pid:5} I Linphone: "
SIPP = "2026-05-06\t07:08:10.250000\t1778051290.250000: Aborting call: while expecting '180' (index 2), received '{}'.\n"

# Every byte of each message can be had back from these.
LOSSLESS: dict[str, Form] = {
    "journal": stamped(JOURNAL, asterisk, drops_empty_lines=True),
    "journal, ISO": stamped("2026-05-06T09:08:{s}.25+0200 edge pbx[{pid}]: ", str, drops_empty_lines=True),
    "logcat": stamped(LOGCAT, linphone),
    "logcat, brief": stamped("D/PJSIP   ({pid:5}): ", pjsip),
    "rsyslog": stamped("May  6 07:08:{s} edge asterisk[{pid}]: ", lambda m: m.replace("\r\n\r\n", "\n#015\n")),
    "android studio": logged(lambda m: "2026-05-06 07:08:10.250 7-7 SIP app I  " + linphone(m).replace("\n", "\n" + " " * 40, m.count("\n") - 1 - m.endswith("\r\n\r\n") + 1)),
    "compose": stamped("pbx-1  | ", asterisk),
    "kubernetes": stamped("2026-05-06T07:08:{s}.250000000Z stdout F ", asterisk),
    "words before the start line": stamped(JOURNAL, lambda m: "got this: " + m),
    "docker": records(docker, asterisk),
    "docker, terminal": records(docker, lambda m: lf(pjsip(m)).replace("\n", "\r\n")),
    "journal, JSON": records(journal_json, asterisk),
    "audiocodes": audiocodes,
    "wireshark": wireshark,
    "python": lambda call: "".join(f"{message.encode()!r}\n" for message in call),
    "python, logging": lambda call: "".join(f"07:08:10,250 DEBUG sent {message.encode()!r} to peer\n" for message in call),
    "sipp": lambda call: "".join(SIPP.format(message) for message in call),
    **{f"sofia, {size}": sofia_dump(size) for size in (23, 150, 600)},
    "cisco": logged(lambda m: "*May  6 07:08:10.250: //-1/x/SIP/Msg/ccsipDisplayMsg:\nReceived:\n" + m.replace("\r\n\r\n", "\n")),
    "thread": with_line(stamped(JOURNAL, pjsip), "~media is now active", "To: ", "t=0"),
    "thread, stamped": with_line(pasted(str), "2026-05-06 07:08:10.250 [DEBUG] switch_rtp.c:41 ready", "Call-ID", "t=0"),
    "thread, console": with_line(logged(asterisk), "    -- Called PJSIP/dave", "Call-ID"),
    "other program": with_line(stamped(JOURNAL, asterisk), "May 06 07:08:10 edge cron[3]: started", "Via: ", "To: ", "t=0"),
    "no empty line": pasted(lambda m: m.replace("\n\nv=0", "\nv=0")),
    "written line ends": pasted(lambda m: m.replace("\n", "\\r\\n\n")),
    "bold start line": pasted(lambda m: "**" + m.replace("\n", "**\n", 1)),
    "bold header": pasted(lambda m: re.sub("(?m)^(Call-ID.*|Via:)", r"**\1**", m)),
    "bold throughout": pasted(lambda m: "**" + m.rstrip() + "**\n"),
    **{f"wrapped at {width}": pasted(wrapped(width, at_spaces=True)) for width in (50, 72, 78)},
    **{f"cut at {width}": pasted(wrapped(width, at_spaces=False)) for width in (48, 64, 80)},
    "wrapped and quoted": pasted(lambda m: textwrap.indent(wrapped(72, True)(m), "> ", lambda _: True)),
}
MASKS = [
    ("x.x.x.77", "555XXXXXXX"),
    ("198.51.xxx.xxx", "555***0123"),
    ("*.*.*.*", "**********"),
    ("***", "###"),
    ("<redacted>", "<number>"),
    ("[REDACTED]", "REDACTED"),
    ("<my public ip>", "[hidden]"),
    ("PUBLIC_IP", "${NUMBER}"),
    ("aaa.bbb.ccc.77", "555…"),
]
EDITED: dict[str, Form] = {
    **{f"masked with {address}": pasted(masked(address, number)) for address, number in MASKS},
    "masked journal": lambda call: masked("x.x.x.x")(LOSSLESS["journal"](call)),
    "masked docker": lambda call: masked("<ip>")(LOSSLESS["docker"](call)),
    "masked and wrapped": pasted(lambda m: wrapped(72, True)(masked("x.x.x.77")(m))),
    **{
        f"elided with {mark}": pasted(lambda m, mark=mark: re.sub("(?m)^From.*\nTo.*", mark, m))
        for mark in ("...", "[...]", "…", "<snip>", "[2 lines omitted]")
    },
}
FORMS = LOSSLESS | EDITED
