#include "check/results/copies.h"

#include "base/view.h"

#include <sipcheck/fields.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define SET_COUNT 16384
#define SET_SIZE 4
/* How far from a fault its surroundings are read, so that a line of many faults stays linear. */
#define REACH 256
/* A longer quotation in a sentence is a value, and a shorter one the character at fault. */
#define MAX_QUOTED_CHARACTER 4

static uint64_t mix(uint64_t hash, sipcheck_text text) {
    return XXH3_64bits_withSeed(text.data, text.size, hash);
}

static uint64_t mix_number(uint64_t hash, uint64_t number) {
    return XXH3_64bits_withSeed(&number, sizeof number, hash);
}

static uint64_t mix_sender(uint64_t hash, const subject *about) {
    return XXH3_64bits_withSeed(about->origin->src.address, sizeof about->origin->src.address,
                                hash);
}

static bool is_in_line(char byte) {
    return !is_line_end(byte);
}

static bool is_in_element(char byte) {
    return is_in_line(byte) && byte != ',';
}

static bool is_in_piece(char byte) {
    return is_in_element(byte) && byte != ';' && byte != '<' && byte != '>' && !is_blank(byte);
}

static bool is_before_parameters(char byte) {
    return is_in_element(byte) && byte != ';' && byte != '>';
}

/* The run of such bytes around the finding, which starts no earlier than `floor`. */
static sipcheck_text run_around(sipcheck_text bytes, size_t floor, const sipcheck_finding *finding,
                                bool (*is_part)(char)) {
    const size_t offset = smaller(finding->offset, bytes.size);
    size_t begin = offset;
    while (begin > floor && offset - begin < REACH && is_part(bytes.data[begin - 1])) {
        begin--;
    }
    const size_t end = offset + view_span(view_first(view_from(bytes, offset), REACH), is_part);
    return view_from(view_first(bytes, end), begin);
}

/* The last URI that starts in the first `size` bytes of `element`, less its parameters. */
static sipcheck_text uri_before(sipcheck_text element, size_t size) {
    for (size_t at = smaller(size + 1, element.size); at-- > 0;) {
        const sipcheck_text rest = view_from(element, at);
        if ((at == 0 || rest.data[-1] == '<' || rest.data[-1] == ' ') &&
            (view_starts_with(rest, "sip:") || view_starts_with(rest, "sips:") ||
             view_starts_with(rest, "tel:"))) {
            return view_first(rest, view_span(rest, is_in_piece));
        }
    }
    return (sipcheck_text){0};
}

/* The headers that all messages of a call hand on. Some change their name on the way back (RFC 3261
 * section 12.2.1.1). SIPCHECK_HEADER_OTHER for the rest. */
static sipcheck_header_id echo_of(sipcheck_header_id header) {
    switch (header) {
    case SIPCHECK_HEADER_TO:
        return SIPCHECK_HEADER_FROM;
    case SIPCHECK_HEADER_ROUTE:
        return SIPCHECK_HEADER_RECORD_ROUTE;
    case SIPCHECK_HEADER_FROM:
    case SIPCHECK_HEADER_RECORD_ROUTE:
    case SIPCHECK_HEADER_VIA:
    case SIPCHECK_HEADER_CALL_ID:
    case SIPCHECK_HEADER_CSEQ:
    case SIPCHECK_HEADER_TIMESTAMP:
    case SIPCHECK_HEADER_PATH:
        return header;
    default:
        return SIPCHECK_HEADER_OTHER;
    }
}

/* The same for one message at each hop, and for its retransmissions. */
static uint64_t key_of_message(const subject *about) {
    const sipcheck_message *message = about->message;
    sipcheck_value party;
    uint64_t hash = mix(message->status, subject_header(about, SIPCHECK_HEADER_CSEQ));
    hash = mix(hash, message->method_name);
    if (sipcheck_first_value(message,
                             message->is_request ? SIPCHECK_HEADER_FROM : SIPCHECK_HEADER_TO,
                             &party) == SIPCHECK_OK) {
        hash = mix(hash, party.address.tag);
    }
    /* These are never forwarded: each hop makes its own. */
    const bool is_hop_by_hop = message->status == 100 || message->method == SIPCHECK_METHOD_CANCEL;
    return is_hop_by_hop ? mix_sender(hash, about) : hash;
}

/* Proxies add parameters and join lines, so only the piece at fault counts, and the start of the
 * value that it is in, which tells one party's from another's. */
static uint64_t key_of_bytes(const subject *about, const sipcheck_finding *finding,
                             uint64_t message_key) {
    const sipcheck_text bytes = about->found->bytes;
    const sipcheck_message *message = about->message;
    uint64_t hash = mix_number(subject_call_key(about), (uintptr_t)finding->rule);
    sipcheck_header header;
    const bool is_in_header =
        sipcheck_header_at(message, finding->header_index, &header) == SIPCHECK_OK;
    const sipcheck_text value = is_in_header ? header.value : message->request_uri;
    const size_t floor = value.data != NULL ? (size_t)(value.data - bytes.data) : SIZE_MAX;
    if (finding->offset < floor || finding->offset > floor + value.size) {
        /* Of a line in the body, all counts; of a header's name or of the start line, one word. */
        const bool is_in_body =
            message->body.data != NULL && bytes.data + finding->offset >= message->body.data;
        hash = mix(hash, run_around(bytes, 0, finding, is_in_body ? is_in_line : is_in_piece));
        return mix_number(mix_number(hash, finding->header), message_key);
    }
    const sipcheck_text element = run_around(bytes, floor, finding, is_in_element);
    const sipcheck_text uri =
        uri_before(element, (size_t)(bytes.data + finding->offset - element.data));
    hash = mix(hash, run_around(bytes, floor, finding, is_in_piece));
    /* A URI moves between headers: from Contact to the Request-URI, say. */
    if (uri.data != NULL) {
        return mix(hash, uri);
    }
    hash = mix(hash, view_trim(view_first(element, view_span(element, is_before_parameters))));
    return echo_of(finding->header) != SIPCHECK_HEADER_OTHER
               ? mix_number(hash, echo_of(finding->header))
               : mix_number(mix_number(hash, finding->header), message_key);
}

original *copies_find(copy_table *table, const subject *about, const sipcheck_finding *finding) {
    /* A note on no header is about how the message was read. */
    if (about->message == NULL || subject_call_id(about).size == 0 ||
        (finding->rule->severity == SIPCHECK_SEVERITY_NOTE && finding->header_index == SIZE_MAX)) {
        return NULL;
    }
    if (table->slots == NULL) {
        table->slots = allocate((size_t)SET_COUNT * SET_SIZE, sizeof *table->slots);
    }
    if (table->input != about->input || table->number != about->number) {
        *table = (copy_table){table->slots, about->input, about->number, key_of_message(about)};
    }
    const uint64_t key = key_of_bytes(about, finding, table->message_key);
    original *set = &table->slots[key % SET_COUNT * SET_SIZE];
    for (size_t i = 0; i < SET_SIZE; i++) {
        if (set[i].key == key) {
            return &set[i];
        }
    }
    memmove(set + 1, set, (SET_SIZE - 1) * sizeof *set);
    *set = (original){.key = key};
    return set;
}

/* Without its numbers and quoted values, which differ from call to call. */
static uint64_t mix_wording(uint64_t hash, const char *sentence) {
    char shape[REACH];
    size_t size = 0;
    for (const char *at = sentence; *at != '\0' && size < sizeof shape; at++) {
        const bool opens_quote = *at == '\'' && (at == sentence || at[-1] == ' ');
        const char *closing = opens_quote ? strchr(at + 1, '\'') : NULL;
        if (closing != NULL && closing - at > MAX_QUOTED_CHARACTER + 1) {
            at = closing;
        } else if (!is_digit(*at)) {
            shape[size++] = *at;
        }
    }
    return mix(hash, (sipcheck_text){shape, size});
}

uint64_t fault_key_of(const subject *about, const sipcheck_finding *finding) {
    uint64_t hash = mix(mix_sender((uintptr_t)finding->rule, about), subject_agent(about));
    /* What is shown as it comes cannot list the other headers that the fault turns up in. */
    if (about->is_live) {
        hash = mix_number(hash, finding->header);
    }
    if (about->origin->src.ip_version != 0) {
        return mix_wording(hash, finding->text);
    }
    /* With no sender to go by, only the same line in the same input is the same fault. */
    hash = mix(mix_number(hash, about->input), view_of(finding->text));
    return about->found != NULL ? mix(hash, run_around(about->found->bytes, 0, finding, is_in_line))
                                : hash;
}
