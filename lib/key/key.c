/* Each field is hashed with the hash so far as its seed, so no two fields can run together. */
#include "base/ascii.h"
#include "fields/ipv6.h"

#include <sipcheck/fields.h>
#include <sipcheck/key.h>

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define MAGIC_COOKIE LITERAL("z9hG4bK")

/* What two spellings of a field may differ in. */
enum {
    ANY_CASE = 1,
    ANY_ESCAPES = 2,
    ANY_VISUAL_SEPARATORS = 4 /* RFC 3966 section 5.1.1 */
};

static uint64_t add_bytes(uint64_t hash, const void *data, size_t size) {
    return XXH3_64bits_withSeed(size > 0 ? data : "", size, hash);
}

/* Little-endian, so that a key is the same on every machine. */
static uint64_t add_number(uint64_t hash, uint64_t number) {
    uint8_t bytes[sizeof number];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)(number >> (8 * i));
    }
    return add_bytes(hash, bytes, sizeof bytes);
}

static inline uint64_t add_text(uint64_t hash, sipcheck_text text, unsigned freedoms) {
    char plain[128];
    size_t size = 0;
    for (size_t i = 0; i < text.size; i++) {
        const int escaped = (freedoms & ANY_ESCAPES) ? text_escape_at(text, i) : -1;
        const char byte = (char)(escaped >= 0 ? escaped : text.data[i]);
        i += escaped >= 0 ? 2 : 0;
        if ((freedoms & ANY_VISUAL_SEPARATORS) && byte != '\0' && strchr("-.()", byte) != NULL) {
            continue;
        }
        if (size == sizeof plain) {
            hash = add_bytes(hash, plain, size);
            size = 0;
        }
        plain[size++] = (char)((freedoms & ANY_CASE) ? ascii_lower(byte) : byte);
    }
    return add_bytes(hash, plain, size);
}

/* No port is not port 5060 (RFC 3261 section 19.1.4). */
static uint64_t add_host_port(uint64_t hash, sipcheck_text host, sipcheck_number port) {
    uint8_t address[IPV6_SIZE];
    hash = sipcheck_read_ipv6_reference(host, address) ? add_bytes(hash, address, sizeof address)
                                                       : add_text(hash, host, ANY_CASE);
    return add_number(hash, port.text.data != NULL ? port.value : UINT64_MAX);
}

/* Parameters are left out: URIs can be equal though one has a parameter that the other lacks. */
static uint64_t add_uri(uint64_t hash, const sipcheck_uri *uri) {
    hash = add_number(hash, uri->scheme);
    if (uri->scheme == SIPCHECK_SCHEME_TEL) {
        return add_text(hash, uri->user, ANY_CASE | ANY_ESCAPES | ANY_VISUAL_SEPARATORS);
    }
    hash = add_text(add_text(hash, uri->opaque, 0), uri->user, ANY_ESCAPES);
    return add_host_port(hash, uri->host, uri->port);
}

/* A sum, which no order changes. The receiver writes `received` and `rport`, so they stay out. */
static uint64_t add_via_params(uint64_t hash, sipcheck_text params) {
    uint64_t sum = 0;
    sipcheck_param param;
    while (sipcheck_next_param(&params, &param)) {
        if (!sipcheck_text_equal_nocase(param.name, LITERAL("received")) &&
            !sipcheck_text_equal_nocase(param.name, LITERAL("rport"))) {
            sum += add_text(add_text(hash, param.name, ANY_CASE), param.value, ANY_CASE);
        }
    }
    return add_number(hash, sum);
}

static bool read_first(const sipcheck_message *message, sipcheck_header_id id,
                       sipcheck_value *value) {
    return sipcheck_first_value(message, id, value) == SIPCHECK_OK;
}

static bool add_call_id(const sipcheck_message *message, uint64_t *hash) {
    sipcheck_value value;
    if (!read_first(message, SIPCHECK_HEADER_CALL_ID, &value)) {
        return false;
    }
    *hash = add_bytes(*hash, value.call_id.text.data, value.call_id.text.size);
    return true;
}

static bool add_tag(const sipcheck_message *message, sipcheck_header_id id, uint64_t *hash) {
    sipcheck_value value;
    if (!read_first(message, id, &value)) {
        return false;
    }
    *hash = add_text(*hash, value.address.tag, ANY_CASE);
    return true;
}

static bool add_dialog(const sipcheck_message *message, uint64_t *hash) {
    uint64_t from = *hash;
    uint64_t to = *hash;
    if (!add_tag(message, SIPCHECK_HEADER_FROM, &from) ||
        !add_tag(message, SIPCHECK_HEADER_TO, &to)) {
        return false;
    }
    *hash = add_number(*hash, from + to);
    return add_call_id(message, hash);
}

static bool add_rfc2543_fields(const sipcheck_message *message, const sipcheck_value *top,
                               uint64_t *hash) {
    sipcheck_uri uri;
    sipcheck_value cseq;
    if (sipcheck_request_uri(message, &uri) != SIPCHECK_OK ||
        !read_first(message, SIPCHECK_HEADER_CSEQ, &cseq)) {
        return false;
    }
    *hash = add_via_params(add_text(*hash, top->via.transport, ANY_CASE), top->params);
    *hash = add_number(add_uri(*hash, &uri), cseq.cseq.number.value);
    const bool is_of_invite = message->method == SIPCHECK_METHOD_INVITE ||
                              message->method == SIPCHECK_METHOD_ACK ||
                              message->method == SIPCHECK_METHOD_CANCEL;
    return add_call_id(message, hash) && add_tag(message, SIPCHECK_HEADER_FROM, hash) &&
           (is_of_invite || add_tag(message, SIPCHECK_HEADER_TO, hash));
}

/* The cookie alone identifies nothing (RFC 4475 section 3.2.1). */
static bool is_unique(sipcheck_text branch) {
    return branch.size > MAGIC_COOKIE.size &&
           sipcheck_text_equal_nocase((sipcheck_text){branch.data, MAGIC_COOKIE.size},
                                      MAGIC_COOKIE);
}

static bool add_method(const sipcheck_message *message, uint64_t *hash) {
    sipcheck_text method =
        message->method == SIPCHECK_METHOD_ACK ? LITERAL("INVITE") : message->method_name;
    if (!message->is_request) {
        sipcheck_value cseq;
        if (!read_first(message, SIPCHECK_HEADER_CSEQ, &cseq)) {
            return false;
        }
        method = cseq.cseq.method;
    }
    *hash = add_bytes(*hash, method.data, method.size);
    return true;
}

static bool add_transaction(const sipcheck_message *message, bool with_method, uint64_t *hash) {
    sipcheck_value top;
    if (!read_first(message, SIPCHECK_HEADER_VIA, &top)) {
        return false;
    }
    *hash = add_host_port(*hash, top.via.host, top.via.port);
    if (is_unique(top.via.branch)) {
        *hash = add_text(*hash, top.via.branch, ANY_CASE);
    } else if (!add_rfc2543_fields(message, &top, hash)) {
        return false;
    }
    return !with_method || add_method(message, hash);
}

/* With its parameters, in any order: any of them may steer a request. */
static uint64_t add_whole_uri(uint64_t hash, const sipcheck_uri *uri) {
    uint64_t sum = 0;
    sipcheck_param param;
    for (sipcheck_text rest = uri->params; sipcheck_uri_next_param(&rest, &param);) {
        sum += add_text(add_text(hash, param.name, ANY_CASE | ANY_ESCAPES), param.value,
                        ANY_CASE | ANY_ESCAPES);
    }
    return add_number(add_uri(hash, uri), sum);
}

static bool add_routing_fields(const sipcheck_message *message, uint64_t *hash) {
    sipcheck_uri uri;
    sipcheck_value value;
    if (sipcheck_request_uri(message, &uri) != SIPCHECK_OK ||
        !read_first(message, SIPCHECK_HEADER_CSEQ, &value)) {
        return false;
    }
    *hash = add_number(add_whole_uri(*hash, &uri), value.cseq.number.value);
    sipcheck_cursor routes = sipcheck_values(message, SIPCHECK_HEADER_ROUTE);
    sipcheck_result result;
    while ((result = sipcheck_next_value(&routes, &value)) == SIPCHECK_OK) {
        *hash = add_whole_uri(*hash, &value.address.uri);
    }
    return result == SIPCHECK_END && add_call_id(message, hash) &&
           add_tag(message, SIPCHECK_HEADER_FROM, hash);
}

sipcheck_result sipcheck_key(const sipcheck_message *message, sipcheck_key_kind kind, uint64_t seed,
                             uint64_t *key) {
    /* Mixed first, so that seeds and kinds that are close give unrelated keys. */
    uint64_t hash = add_number(kind, seed);
    bool is_complete = false;
    *key = 0;
    switch (kind) {
    case SIPCHECK_KEY_CALL:
        is_complete = add_call_id(message, &hash);
        break;
    case SIPCHECK_KEY_DIALOG:
        is_complete = add_dialog(message, &hash);
        break;
    case SIPCHECK_KEY_TRANSACTION:
    case SIPCHECK_KEY_BRANCH:
        is_complete = add_transaction(message, kind == SIPCHECK_KEY_TRANSACTION, &hash);
        break;
    case SIPCHECK_KEY_LOOP:
        is_complete = add_routing_fields(message, &hash);
        break;
    default:
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (!is_complete) {
        return SIPCHECK_MALFORMED;
    }
    *key = hash;
    return SIPCHECK_OK;
}

uint64_t sipcheck_key_of_aor(const sipcheck_uri *uri, uint64_t seed) {
    const uint64_t no_kind = UINT64_MAX;
    uint64_t hash = add_number(no_kind, seed);
    if (uri->scheme == SIPCHECK_SCHEME_OTHER && uri->text.size > uri->opaque.size) {
        hash = add_text(hash, (sipcheck_text){uri->text.data, uri->text.size - uri->opaque.size},
                        ANY_CASE);
    }
    sipcheck_uri plain = *uri;
    plain.scheme = uri->scheme == SIPCHECK_SCHEME_SIPS ? SIPCHECK_SCHEME_SIP : uri->scheme;
    return add_uri(hash, &plain);
}

bool sipcheck_key_has_looped(const sipcheck_message *message, uint64_t loop_key) {
    char digits[SIPCHECK_TAG_SIZE];
    const sipcheck_text mark = sipcheck_key_as_tag(loop_key, digits);
    sipcheck_cursor vias = sipcheck_values(message, SIPCHECK_HEADER_VIA);
    sipcheck_value value;
    /* A faulty Via that another hop has added must not hide ours. */
    while (sipcheck_next_value_resuming(&vias, &value) != SIPCHECK_END) {
        const sipcheck_text branch = value.via.branch;
        if (branch.size >= mark.size &&
            sipcheck_text_equal_nocase(text_between(text_end(branch) - mark.size, text_end(branch)),
                                       mark)) {
            return true;
        }
    }
    return false;
}

sipcheck_text sipcheck_key_as_tag(uint64_t key, char out[SIPCHECK_TAG_SIZE]) {
    for (size_t i = SIPCHECK_TAG_SIZE; i-- > 0; key >>= 4) {
        out[i] = "0123456789abcdef"[key & 0xF];
    }
    return (sipcheck_text){out, SIPCHECK_TAG_SIZE};
}

sipcheck_text sipcheck_key_as_branch(uint64_t key, char out[SIPCHECK_BRANCH_SIZE]) {
    memcpy(out, MAGIC_COOKIE.data, MAGIC_COOKIE.size);
    (void)sipcheck_key_as_tag(key, out + MAGIC_COOKIE.size);
    return (sipcheck_text){out, SIPCHECK_BRANCH_SIZE};
}
