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

static bool same_uri_header(sipcheck_param a, sipcheck_param b) {
    return same_text(a.value, b.value, ANY_CASE);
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

bool sipcheck_uri_equal(const sipcheck_uri *a, const sipcheck_uri *b) {
    static const list_rules sip_params = {sipcheck_uri_next_param, same_sip_param,
                                          sip_param_is_optional};
    static const list_rules tel_params = {sipcheck_uri_next_param, same_tel_param, NULL};
    static const list_rules headers = {sipcheck_uri_next_header, same_uri_header, NULL};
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
               same_list(a->headers, b->headers, &headers);
    case SIPCHECK_SCHEME_TEL:
        return same_text(a->user, b->user, PHONE_DIGITS) &&
               same_list(a->params, b->params, &tel_params);
    default:
        return sipcheck_text_equal_nocase(a->text, b->text) &&
               sipcheck_text_equal(a->opaque, b->opaque);
    }
}
