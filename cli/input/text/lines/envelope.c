#include "input/text/lines/envelope.h"

#include "input/text/lines/clock.h"
#include "input/text/lines/line.h"
#include "source/origin_text.h"

#define MAX_LINE_SIZE 400
#define MIN_LINE_SIZE (sizeof "tag: rcv" - 1)
/* TCP cuts nothing shorter (RFC 9293 section 3.7.1). */
#define LEAST_SEGMENT_SIZE 536

typedef enum role {
    ROLE_OPENS,
    ROLE_OPENS_PACKET,
    ROLE_OPENS_READ,   /* The size is that of one read from the socket. */
    ROLE_OPENS_RECORD, /* Of syslog, which has no room for a long message. */
    ROLE_OPENS_DISSECTION,
    ROLE_ADDS /* To the lines above it. */
} role;

/* A pattern may start anywhere in the line unless it begins with '^'. '*' passes over the text up
 * to the next literal. %n is the size, %t the transport, %l its letter, %s and %d are the
 * endpoints, %p and %q their ports, %c is a date and time that may be missing, and %e seconds since
 * 1970. %U and %T take nothing, and mean UDP and TCP. */
static const struct form {
    const char *pattern;
    role role;
} forms[] = {
    /* Asterisk: the pjsip logger, then chan_sip. */
    {"<--- Received SIP *(%n bytes) from %t:%s", ROLE_OPENS},
    {"<--- Transmitting SIP *(%n bytes) to %t:%d", ROLE_OPENS},
    {"<--- SIP read from %t:%s", ROLE_OPENS},
    {"ransmitting *) to %d", ROLE_OPENS},
    /* FreeSWITCH, and anything else on Sofia-SIP. */
    {"recv %n bytes from %t/%s", ROLE_OPENS_READ},
    {"send %n bytes to %t/%d", ROLE_OPENS},
    {"sent %n bytes to %t/%d", ROLE_OPENS},
    /* Linphone's belle-sip */
    {"message sent to [%t://%d *[%n] bytes", ROLE_OPENS},
    {"received [%n] new bytes from [%t://%s", ROLE_OPENS_READ},
    /* AudioCodes */
    {"Incoming SIP Message from %s *) %t", ROLE_OPENS_RECORD},
    {"Outgoing SIP Message to %d *) %t", ROLE_OPENS_RECORD},
    {"Incoming SIP Message from %s", ROLE_OPENS_RECORD},
    {"Outgoing SIP Message to %d", ROLE_OPENS_RECORD},
    /* Wireshark's packet details */
    {"^Frame * bytes on wire", ROLE_OPENS_DISSECTION},
    {"^Epoch *Time: %e", ROLE_ADDS},
    {"^Internet Protocol*Src: %s *Dst: %d", ROLE_ADDS},
    {"^User Datagram Protocol, %USrc Port: %p*Dst Port: %q", ROLE_ADDS},
    {"^Transmission Control Protocol, %TSrc Port: %p*Dst Port: %q", ROLE_ADDS},
    /* PJSIP */
    {"RX %n bytes * from %t %s", ROLE_OPENS},
    {"TX %n bytes * to %t %d", ROLE_OPENS},
    /* Kamailio's sipdump */
    {"^tag: rcv", ROLE_OPENS},
    {"^tag: snd", ROLE_OPENS},
    {"^time: %e", ROLE_ADDS},
    {"^proto: %t", ROLE_ADDS},
    {"^srcip: %s", ROLE_ADDS},
    {"^srcport: %p", ROLE_ADDS},
    {"^dstip: %d", ROLE_ADDS},
    {"^dstport: %q", ROLE_ADDS},
    /* baresip, ngrep, sngrep, tcpdump */
    {"^%t %s -> %d", ROLE_OPENS},
    {"^%l %c%s -> %d", ROLE_OPENS_PACKET},
    {"^%c%s -> %d", ROLE_OPENS},
    {" IP* %s > %d", ROLE_OPENS_PACKET},
    {"^%s > %d", ROLE_OPENS_PACKET},
    /* SIPp's -trace_msg */
    {"^-----* %c", ROLE_OPENS},
    {"^%t message sent (%n bytes)", ROLE_ADDS},
    {"^%t message received [%n] bytes", ROLE_ADDS},
};

static const struct {
    const char *name;
    sipcheck_framing framing;
} transports[] = {
    {"udp", SIPCHECK_FRAMING_DATAGRAM}, {"sctp", SIPCHECK_FRAMING_DATAGRAM},
    {"tcp", SIPCHECK_FRAMING_STREAM},   {"tls", SIPCHECK_FRAMING_STREAM},
    {"ws", SIPCHECK_FRAMING_WEBSOCKET}, {"wss", SIPCHECK_FRAMING_WEBSOCKET},
};

static bool take_transport(sipcheck_text *text, origin *where) {
    const sipcheck_text word = view_first(*text, view_span(*text, is_alphanumeric));
    for (size_t i = 0; i < COUNT_OF(transports); i++) {
        if (sipcheck_text_equal_nocase(word, sipcheck_text_of(transports[i].name))) {
            where->transport = transports[i].name;
            *text = view_from(*text, word.size);
            return true;
        }
    }
    return false;
}

/* U for UDP, T for TCP, I for ICMP, and ? for any other protocol, such as a tunnel's. */
static bool take_ngrep_letter(sipcheck_text *text, envelope *found) {
    if (text->size == 0 || !is_one_of(text->data[0], "UTI?")) {
        return false;
    }
    const char letter = text->data[0];
    found->origin.transport = letter == 'U' ? "udp" : (letter == 'T' ? "tcp" : NULL);
    found->is_ngrep = true;
    found->is_partial = letter != 'U';
    *text = view_from(*text, 1);
    return true;
}

static bool is_endpoint_byte(char byte) {
    return byte != ' ' && byte != '\t';
}

/* An address that was blanked out, or a host name, leaves the endpoint unknown. */
static bool take_endpoint(sipcheck_text *text, endpoint *point, bool needs_address) {
    sipcheck_text word = view_first(*text, view_span(*text, is_endpoint_byte));
    *text = view_from(*text, word.size);
    word.size -= view_ends_with(word, ":") && !view_ends_with(word, "::");
    word.size -= view_ends_with(word, ",");
    if (view_ends_with(word, "]") && !view_starts_with(word, "[")) {
        /* belle-sip puts no brackets around IPv6, so the port would pass for a part of it. */
        word.size--;
        const char *colon = memrchr(word.data, ':', word.size);
        const size_t size = colon != NULL ? (size_t)(colon - word.data) : word.size;
        sipcheck_text port = view_from(word, size + 1);
        return !endpoint_parse(view_first(word, size), point) || endpoint_take_port(&port, point);
    }
    return endpoint_parse(word, point) || (!needs_address && word.size > 0);
}

static bool take_field(sipcheck_text *text, const char *field, envelope *found) {
    origin *where = &found->origin;
    switch (field[0]) {
    case 'n':
        return view_take_number(text, &found->size);
    case 't':
        return take_transport(text, where);
    case 'l':
        return take_ngrep_letter(text, found);
    case 's':
        /* "a -> b" alone is too common to be an envelope. */
        return take_endpoint(text, &where->src,
                             field[1] != '\0' && field[2] != '*' && where->transport == NULL &&
                                 where->seconds == 0);
    case 'd':
        return take_endpoint(text, &where->dst, false);
    case 'p':
        return endpoint_take_port(text, &where->src);
    case 'q':
        return endpoint_take_port(text, &where->dst);
    case 'e':
        return clock_take_epoch(text, where);
    case 'U':
    case 'T':
        where->transport = field[0] == 'U' ? "udp" : "tcp";
        return true;
    default:
        clock_take(text, where);
        return field[1] != '\0' || where->seconds != 0;
    }
}

static bool matches(const char *pattern, sipcheck_text *text, envelope *found) {
    bool is_anchored = *pattern == '^';
    for (pattern += is_anchored; *pattern != '\0';) {
        if (*pattern == '%') {
            if (!take_field(text, pattern + 1, found)) {
                return false;
            }
            pattern += 2;
        } else if (*pattern == '*') {
            is_anchored = false;
            pattern++;
        } else if (is_anchored && (text->size == 0 || text->data[0] != *pattern)) {
            return false;
        } else {
            const sipcheck_text literal = {pattern, strcspn(pattern, "%*")};
            const sipcheck_text searched = is_anchored ? view_first(*text, literal.size) : *text;
            const size_t at = view_find_view(searched, literal);
            if (at == searched.size) {
                return false;
            }
            *text = view_from(*text, at + literal.size);
            pattern += literal.size;
            is_anchored = true;
        }
    }
    return true;
}

/* Spares most forms the copy of an envelope. */
static bool may_match(const char *pattern, sipcheck_text line, bool has_key_word) {
    if (pattern[0] == '^') {
        return pattern[1] == '%' || pattern[1] == line.data[0];
    }
    return has_key_word && view_find_view(line, (sipcheck_text){pattern, 3}) < line.size;
}

static bool read_form(sipcheck_text line, envelope *found, sipcheck_text *rest) {
    const sipcheck_text start = view_first(line, MAX_LINE_SIZE);
    /* Each form that may start anywhere has one of these. */
    const bool has_key_word = view_contains(start, "bytes") || view_contains(start, "IP") ||
                              view_contains(start, "ransmitting");
    for (size_t i = 0; start.size >= MIN_LINE_SIZE && i < COUNT_OF(forms); i++) {
        if (!may_match(forms[i].pattern, start, has_key_word)) {
            continue;
        }
        const role kind = forms[i].role;
        envelope read = kind == ROLE_ADDS ? *found : (envelope){0};
        sipcheck_text text = start;
        if (matches(forms[i].pattern, &text, &read)) {
            *found = read;
            found->is_present = true;
            found->is_packet = kind == ROLE_OPENS_PACKET;
            found->is_record = kind == ROLE_OPENS_RECORD;
            found->is_dissection |= kind == ROLE_OPENS_DISSECTION;
            found->is_partial |= found->is_packet && view_contains(text, "Flags [");
            found->is_partial |= kind == ROLE_OPENS_READ && found->size >= LEAST_SEGMENT_SIZE &&
                                 envelope_framing(found) == SIPCHECK_FRAMING_STREAM;
            *rest = view_from(line, (size_t)(text.data - line.data));
            return true;
        }
    }
    return false;
}

bool envelope_read(sipcheck_text line, envelope *found, sipcheck_text *rest) {
    line = view_from(line, indent_size(line));
    if (read_form(line, found, rest)) {
        return true;
    }
    /* A container's runtime puts its own stamp before every line. */
    return line.size > strlen("2000-01-01") && line.data[strlen("2000-01-01")] == 'T' &&
           clock_take(&line, &(origin){0}) && read_form(line, found, rest);
}

bool is_envelope(sipcheck_text line) {
    return envelope_read(line, &(envelope){0}, &(sipcheck_text){0});
}

sipcheck_framing envelope_framing(const envelope *found) {
    for (size_t i = 0; found->origin.transport != NULL && i < COUNT_OF(transports); i++) {
        if (strcmp(found->origin.transport, transports[i].name) == 0) {
            return transports[i].framing;
        }
    }
    return SIPCHECK_FRAMING_DATAGRAM;
}
