#include "websocket/rules.h"

#define ERROR SIPCHECK_SEVERITY_ERROR
#define WARNING SIPCHECK_SEVERITY_WARNING

const sipcheck_rule sipcheck_websocket_rule_list[WS_RULE_COUNT] = {
    [WS_RULE_HANDSHAKE] =
        {"websocket-handshake", ERROR, "RFC 6455 section 4.1",
         "The handshake is a valid HTTP/1.1 GET request with one Host, and a valid response."},
    [WS_RULE_UPGRADE] =
        {"websocket-upgrade", ERROR, "RFC 6455 section 4.1",
         "Both handshakes have \"Upgrade: websocket\" and \"Connection: Upgrade\"."},
    [WS_RULE_KEY] = {"websocket-key", ERROR, "RFC 6455 section 4.1",
                     "The request has one Sec-WebSocket-Key, which is 16 bytes in base64."},
    [WS_RULE_VERSION] = {"websocket-version", ERROR, "RFC 6455 section 4.1",
                         "The request has one Sec-WebSocket-Version, which is 13."},
    [WS_RULE_ACCEPT] =
        {"websocket-accept", ERROR, "RFC 6455 section 4.2.2",
         "The 101 response has one Sec-WebSocket-Accept, which is derived from the request's key."},
    [WS_RULE_SUBPROTOCOL] =
        {"websocket-subprotocol", ERROR, "RFC 7118 section 4.1",
         "The client offers \"sip\" in Sec-WebSocket-Protocol, and the 101 response names it."},
    [WS_RULE_EXTENSION] = {"websocket-extension", ERROR, "RFC 6455 section 9.1",
                           "Sec-WebSocket-Extensions is well formed, and the server accepts only "
                           "what was offered, with legal parameters."},
    [WS_RULE_RESERVED_BIT] =
        {"websocket-reserved-bit", ERROR, "RFC 6455 section 5.2",
         "A frame's reserved bits are 0, unless an agreed extension gives them a meaning."},
    [WS_RULE_OPCODE] = {"websocket-opcode", ERROR, "RFC 6455 section 5.2",
                        "A frame is a continuation, text, binary, close, ping or pong."},
    [WS_RULE_MASK] = {"websocket-mask", ERROR, "RFC 6455 section 5.1",
                      "A client masks all of its frames, and a server none."},
    [WS_RULE_LENGTH] =
        {"websocket-length", ERROR, "RFC 6455 section 5.2",
         "A frame's length has at most 63 bits, and is written in the fewest bytes."},
    [WS_RULE_FRAGMENT] =
        {"websocket-fragment", ERROR, "RFC 6455 section 5.4",
         "Only continuation and control frames follow a fragment, until its message ends."},
    [WS_RULE_CONTROL_FRAME] = {"websocket-control-frame", ERROR, "RFC 6455 section 5.5",
                               "A close, ping or pong is one frame of at most 125 bytes."},
    [WS_RULE_CLOSE] = {"websocket-close-code", ERROR, "RFC 6455 section 7.4",
                       "A Close frame is empty, or starts with a status code that may be sent."},
    [WS_RULE_AFTER_CLOSE] = {"websocket-after-close", ERROR, "RFC 6455 section 5.5.1",
                             "An endpoint sends no message after its Close frame."},
    [WS_RULE_UTF8] =
        {"websocket-utf8", ERROR, "RFC 6455 section 8.1",
         "Text messages and close reasons are UTF-8. Any other SIP message is sent as binary."},
    [WS_RULE_DEFLATE] = {"websocket-deflate", ERROR, "RFC 7692 section 7.2.1",
                         "A compressed message holds valid DEFLATE data."},
    [WS_RULE_LIMIT] =
        {"websocket-limit", SIPCHECK_SEVERITY_NOTE, "RFC 6455 section 10.4",
         "A handshake or message was not read, because it passes the receiver's limits."},
    [WS_RULE_SECOND_MESSAGE] = {"websocket-second-message", ERROR, "RFC 7118 section 5",
                                "A WebSocket message holds no more than one SIP message."},
    [WS_RULE_TRAILING_BYTES] = {"websocket-trailing-bytes", WARNING, "RFC 7118 section 5",
                                "Content-Length may be left out. If it is there, it covers the "
                                "rest of the WebSocket message."},
    [WS_RULE_VIA_TRANSPORT] =
        {"websocket-via-transport", ERROR, "RFC 7118 section 5.1",
         "The top Via of a request over WebSocket has the transport WS or WSS."},
    [WS_RULE_URI_WSS] =
        {"websocket-uri-wss", WARNING, "RFC 7118 section 5.2",
         "A URI asks for WebSocket with \"transport=ws\", also over TLS. \"wss\" is not defined."},
    [WS_RULE_CONTACT_TRANSPORT] =
        {"websocket-contact-transport", WARNING, "RFC 7118 section 5.2",
         "A Contact that can only be reached over its WebSocket connection has \"transport=ws\"."},
};

const sipcheck_rule_table sipcheck_websocket_rules = {sipcheck_websocket_rule_list, WS_RULE_COUNT};
