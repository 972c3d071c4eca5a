/* URI equivalence: RFC 3261 section 19.1.4, RFC 5954 section 4.2 and RFC 3966 section 4. */
#include "base/ascii.h"
#include "fields/ipv6.h"
#include "lex/params.h"

#include <string.h>

typedef enum comparison {
    EXACT,
    ANY_CASE,
    PHONE_DIGITS /* In any case, and without visual separators. */
} comparison;

enum {
    /* An escaped reserved character equals only itself, escaped. */
    STILL_ESCAPED = 0x100,
    NO_MORE = -1
};

static int next_character(sipcheck_text text, size_t *index, comparison how) {
    while (*index < text.size) {
        const int escaped = text_escape_at(text, *index);
        const char byte = (char)(escaped < 0 ? text.data[*index] : escaped);
        *index += escaped < 0 ? 1 : 3;
        if (escaped > 0 && strchr(";/?:@&=+$,", byte) != NULL) {
            return escaped | STILL_ESCAPED;
        }
        if (how != PHONE_DIGITS || byte == '\0' || strchr("-.()", byte) == NULL) {
            return (uint8_t)(how == EXACT ? byte : ascii_lower(byte));
        }
    }
    return NO_MORE;
}

static bool same_text(sipcheck_text a, sipcheck_text b, comparison how) {
    size_t in_a = 0;
    size_t in_b = 0;
    int character = 0;
    do {
        character = next_character(a, &in_a, how);
        if (character != next_character(b, &in_b, how)) {
            return false;
        }
    } while (character != NO_MORE);
    return (a.data == NULL) == (b.data == NULL);
}

static bool is_named(sipcheck_param param, const char *name) {
    return same_text(param.name, sipcheck_text_of(name), ANY_CASE);
}

bool sipcheck_uri_find_param(const sipcheck_uri *uri, const char *name, sipcheck_param *param) {
    sipcheck_param found;
    for (sipcheck_text rest = uri->params; sipcheck_uri_next_param(&rest, &found);) {
        if (is_named(found, name)) {
            if (param != NULL) {
                *param = found;
            }
            return true;
        }
    }
    return false;
}

static bool same_host(sipcheck_text a, sipcheck_text b) {
    uint8_t address_a[IPV6_SIZE];
    uint8_t address_b[IPV6_SIZE];
    if (sipcheck_read_ipv6_reference(a, address_a) && sipcheck_read_ipv6_reference(b, address_b)) {
        return memcmp(address_a, address_b, IPV6_SIZE) == 0;
    }
    return sipcheck_text_equal_nocase(a, b);
}

/* Section 19.1.4 leaves transport out of its list of such parameters, but not out of its rule on
 * default values, nor out of its examples. */
static bool sip_param_is_optional(sipcheck_param param) {
    return !is_named(param, "user") && !is_named(param, "ttl") && !is_named(param, "method") &&
           !is_named(param, "maddr") && !is_named(param, "transport");
}

static bool same_sip_param(sipcheck_param a, sipcheck_param b) {
    if (is_named(a, "maddr")) {
        return same_host(a.value, b.value);
    }
    return same_text(a.value, b.value, is_named(a, "method") ? EXACT : ANY_CASE);
}

static bool same_tel_param(sipcheck_param a, sipcheck_param b) {
    const bool is_number = is_named(a, "ext") || (is_named(a, "phone-context") &&
                                                  a.value.size > 0 && a.value.data[0] == '+');
    return same_text(a.value, b.value, is_number ? PHONE_DIGITS : ANY_CASE);
}

typedef struct list_rules {
    param_reader *next;
    bool (*same_value)(sipcheck_param, sipcheck_param);
    bool (*is_optional)(sipcheck_param); /* NULL if every item must be in both. */
} list_rules;

static bool is_too_long(sipcheck_text list, param_reader *next) {
    sipcheck_param item;
    size_t count = 0;
    while (count <= SIPCHECK_MAX_COMPARED_PARAMS && next(&list, &item)) {
        count++;
    }
    return count > SIPCHECK_MAX_COMPARED_PARAMS;
}

static bool each_is_matched(sipcheck_text list, sipcheck_text other, const list_rules *rules) {
    sipcheck_param item;
    while (rules->next(&list, &item)) {
        bool is_present = false;
        bool is_matched = false;
        sipcheck_param candidate;
        for (sipcheck_text rest = other; !is_matched && rules->next(&rest, &candidate);) {
            if (same_text(item.name, candidate.name, ANY_CASE)) {
                is_present = true;
                is_matched = rules->same_value(item, candidate);
            }
        }
        if (!is_matched &&
            (is_present || rules->is_optional == NULL || !rules->is_optional(item))) {
            return false;
        }
    }
    return true;
}

static bool same_list(sipcheck_text a, sipcheck_text b, const list_rules *rules) {
    if (sipcheck_text_equal(a, b)) {
        return true;
    }
    return !is_too_long(a, rules->next) && !is_too_long(b, rules->next) &&
           each_is_matched(a, b, rules) && each_is_matched(b, a, rules);
}

/* With NULL for `headers`, those must be written alike. */
static bool same_uri(const sipcheck_uri *a, const sipcheck_uri *b, const list_rules *headers) {
    static const list_rules sip_params = {sipcheck_uri_next_param, same_sip_param,
                                          sip_param_is_optional};
    static const list_rules tel_params = {sipcheck_uri_next_param, same_tel_param, NULL};
    if (a->scheme != b->scheme || a->text.data == NULL || b->text.data == NULL) {
        return false;
    }
    switch (a->scheme) {
    case SIPCHECK_SCHEME_SIP:
    case SIPCHECK_SCHEME_SIPS:
        return same_text(a->user, b->user, EXACT) && same_text(a->password, b->password, EXACT) &&
               same_host(a->host, b->host) && a->port.value == b->port.value &&
               (a->port.text.data == NULL) == (b->port.text.data == NULL) &&
               same_list(a->params, b->params, &sip_params) &&
               (headers != NULL ? same_list(a->headers, b->headers, headers)
                                : sipcheck_text_equal(a->headers, b->headers));
    case SIPCHECK_SCHEME_TEL:
        return same_text(a->user, b->user, PHONE_DIGITS) &&
               same_list(a->params, b->params, &tel_params);
    default:
        return sipcheck_text_equal_nocase(a->text, b->text) &&
               sipcheck_text_equal(a->opaque, b->opaque);
    }
}

/* RFC 3261 section 7.3.1: case counts only inside quotes. */
static bool same_word(sipcheck_text a, sipcheck_text b) {
    const bool is_quoted = a.size > 0 && a.data[0] == '"';
    return is_quoted ? sipcheck_text_equal(a, b) : sipcheck_text_equal_nocase(a, b);
}

static bool same_params(sipcheck_text a, sipcheck_text b) {
    sipcheck_param in_a;
    sipcheck_param in_b;
    while (sipcheck_next_param(&a, &in_a)) {
        if (!sipcheck_next_param(&b, &in_b) || !same_word(in_a.name, in_b.name) ||
            !same_word(in_a.value, in_b.value)) {
            return false;
        }
    }
    return !sipcheck_next_param(&b, &in_b);
}

/* Methods (RFC 3261 section 7.1), event types (RFC 6665 section 8.2.1) and entity tags. */
static bool has_exact_tokens(sipcheck_header_id id) {
    return id == SIPCHECK_HEADER_ALLOW || id == SIPCHECK_HEADER_EVENT ||
           id == SIPCHECK_HEADER_ALLOW_EVENTS || id == SIPCHECK_HEADER_SIP_ETAG ||
           id == SIPCHECK_HEADER_SIP_IF_MATCH || id == SIPCHECK_HEADER_SUPPRESS_IF_MATCH;
}

static bool same_main(sipcheck_header_id id, const sipcheck_value *a, const sipcheck_value *b) {
    switch (a->view) {
    case SIPCHECK_VIEW_ADDRESS:
        return sipcheck_text_equal(a->main, b->main) ||
               (same_word(a->address.display_name, b->address.display_name) &&
                same_uri(&a->address.uri, &b->address.uri, NULL));
    case SIPCHECK_VIEW_TOKEN:
        return has_exact_tokens(id) ? sipcheck_text_equal(a->main, b->main)
                                    : same_word(a->main, b->main);
    case SIPCHECK_VIEW_VIA:
    case SIPCHECK_VIEW_MEDIA_TYPE:
        return same_word(a->main, b->main);
    default:
        return sipcheck_text_equal(a->main, b->main);
    }
}

static bool unescape(sipcheck_text *text, char *room, size_t capacity) {
    const bool fits = sipcheck_unescape(*text, room, capacity, &text->size) == SIPCHECK_OK;
    text->data = room;
    return fits;
}

/* RFC 3261 section 19.1.4 leaves it to the rules of each header. */
static bool same_uri_header(sipcheck_param a, sipcheck_param b) {
    enum {
        MAX_LEXED = 512
    };
    char name[MAX_LEXED];
    char room_a[MAX_LEXED];
    char room_b[MAX_LEXED];
    if (same_text(a.value, b.value, EXACT)) {
        return true;
    }
    if (!unescape(&a.name, name, sizeof name) || !unescape(&a.value, room_a, sizeof room_a) ||
        !unescape(&b.value, room_b, sizeof room_b)) {
        return false;
    }
    const sipcheck_header_id id = sipcheck_header_lookup(a.name);
    while (a.value.data != NULL || b.value.data != NULL) {
        sipcheck_value in_a;
        sipcheck_value in_b;
        if (sipcheck_next_value_as(&a.value, id, &in_a) != SIPCHECK_OK ||
            sipcheck_next_value_as(&b.value, id, &in_b) != SIPCHECK_OK ||
            !same_main(id, &in_a, &in_b) || !same_params(in_a.params, in_b.params)) {
            return false;
        }
    }
    return true;
}

bool sipcheck_uri_equal(const sipcheck_uri *a, const sipcheck_uri *b) {
    static const list_rules headers = {sipcheck_uri_next_header, same_uri_header, NULL};
    return same_uri(a, b, &headers);
}
