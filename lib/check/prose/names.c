/* The names of parameters: repeats that the lexers cannot see, escapes, and a tel URI's order. */
#include "base/take.h"
#include "check/prose/prose.h"
#include "lex/params.h"

/* RFC 3261 section 19.1.4: an escape equals its character. */
static char take_folded(sipcheck_text text, size_t *at) {
    const int escaped = text_escape_at(text, *at);
    const char byte = (char)(escaped < 0 ? text.data[*at] : escaped);
    *at += escaped < 0 ? 1 : 3;
    return ascii_lower(byte);
}

int sipcheck_compare_names(sipcheck_text a, sipcheck_text b) {
    size_t in_a = 0;
    size_t in_b = 0;
    while (in_a < a.size && in_b < b.size) {
        const int difference = (uint8_t)take_folded(a, &in_a) - (uint8_t)take_folded(b, &in_b);
        if (difference != 0) {
            return difference;
        }
    }
    return (in_a < a.size) - (in_b < b.size);
}

/* FNV-1a. */
static uint32_t hash_folded(sipcheck_text text) {
    uint32_t hash = 2166136261U;
    for (size_t at = 0; at < text.size;) {
        hash = (hash ^ (uint8_t)take_folded(text, &at)) * 16777619U;
    }
    return hash;
}

bool sipcheck_key_repeats(check *c, key_set *set, sipcheck_text key, const placed_value *placed,
                          sipcheck_text at) {
    if (set->count > MAX_KEYS) {
        return false;
    }
    const uint32_t hash = hash_folded(key);
    for (size_t i = 0; i < set->count; i++) {
        if (set->hashes[i] == hash && sipcheck_compare_names(set->keys[i], key) == 0) {
            return true;
        }
    }
    if (set->count < MAX_KEYS) {
        set->hashes[set->count] = hash;
        set->keys[set->count] = key;
    } else {
        const sipcheck_draft draft =
            draft_at_value(placed, &sipcheck_message_rules[RULE_TOO_MANY_NAMES], at);
        sipcheck_report(&c->reporter, &draft,
                        "there are more than %u different names, so the rest may hide a repeat",
                        (unsigned)MAX_KEYS);
    }
    set->count++;
    return false;
}

/* Those that reading the value has not found: past its limit, or in another spelling. */
NOINLINE static void check_repeats(check *c, const placed_value *placed, sipcheck_text params,
                                   param_reader *next, rule_id rule) {
    const param_repeat found = sipcheck_find_repeat(params, next);
    /* In a header's own parameter, '%' is a character like any other. */
    if (found.name.data != NULL || (found.is_sure_none && rule == RULE_PARAM_REPEATED)) {
        return;
    }
    key_set seen;
    seen.count = 0;
    sipcheck_param param;
    while (next(&params, &param)) {
        if (sipcheck_key_repeats(c, &seen, param.name, placed, param.name)) {
            sipcheck_draft draft =
                draft_at_value(placed, &sipcheck_message_rules[rule], param.name);
            draft.fix = "send it once";
            sipcheck_report(&c->reporter, &draft, "the parameter '%.*s' is repeated",
                            SIPCHECK_PRINTF_ARGS(param.name));
            return;
        }
    }
}

/* The lexers took it for an unknown parameter, so they are asked again with its name spelt out. */
static void check_escaped_name(check *c, const placed_value *placed, sipcheck_param param) {
    char text[128] = "sip:a;";
    size_t size = strlen(text);
    const size_t value_size =
        (size_t)(text_end(param.value.data ? param.value : param.name) - text_end(param.name));
    if (size + param.name.size + value_size > sizeof text) {
        return;
    }
    for (size_t at = 0; at < param.name.size; size++) {
        text[size] = take_folded(param.name, &at);
        if ((text[size] < 'a' || text[size] > 'z') && text[size] != '-') {
            return;
        }
    }
    const sipcheck_text name = text_between(text + strlen("sip:a;"), text + size);
    memcpy(text + size, text_end(param.name), value_size);
    sipcheck_uri plain;
    if (sipcheck_uri_parse((sipcheck_text){text, size + value_size}, &plain) != SIPCHECK_OK) {
        const sipcheck_draft draft =
            draft_at_value(placed, sipcheck_sites[SITE_URI_PARAMETER].rule, param.name);
        sipcheck_report(&c->reporter, &draft, "'%.*s' spells %.*s, which cannot have this value",
                        SIPCHECK_PRINTF_ARGS(param.name), SIPCHECK_PRINTF_ARGS(name));
    }
}

static int tel_rank(sipcheck_text name) {
    if (is_word(name, LITERAL("isub")) || is_word(name, LITERAL("ext"))) {
        return 0;
    }
    return is_word(name, LITERAL("phone-context")) ? 1 : 2;
}

/* RFC 3966 section 3. RFC 4694 section 4 puts a context straight after its rn or cic, as the
 * alphabet does. */
static void check_tel_order(check *c, const placed_value *placed, sipcheck_text params) {
    sipcheck_param param;
    for (sipcheck_text last = {0}; sipcheck_uri_next_param(&params, &param); last = param.name) {
        const int rank = tel_rank(param.name);
        if (last.data != NULL &&
            (rank < tel_rank(last) ||
             (rank == 2 && tel_rank(last) == 2 && sipcheck_compare_names(param.name, last) < 0))) {
            sipcheck_draft draft =
                draft_at_value(placed, &sipcheck_message_rules[RULE_TEL_PARAM_ORDER], param.name);
            draft.fix = "write isub or ext, then phone-context, then the rest by the alphabet";
            sipcheck_report(&c->reporter, &draft, "in a tel URI, %.*s comes before %.*s",
                            SIPCHECK_PRINTF_ARGS(param.name), SIPCHECK_PRINTF_ARGS(last));
            return;
        }
    }
}

void sipcheck_check_names(check *c, const placed_value *placed) {
    const sipcheck_value *value = &placed->value;
    if (value->params.size > 2 * (size_t)SIPCHECK_MAX_COMPARED_PARAMS) {
        check_repeats(c, placed, value->params, sipcheck_next_param, RULE_PARAM_REPEATED);
    }
    if (value->view != SIPCHECK_VIEW_ADDRESS || value->address.uri.params.size == 0) {
        return;
    }
    sipcheck_text params = value->address.uri.params;
    check_repeats(c, placed, params, sipcheck_uri_next_param, RULE_URI_PARAM_REPEATED);
    if (value->address.uri.scheme == SIPCHECK_SCHEME_TEL) {
        check_tel_order(c, placed, params);
        return;
    }
    for (sipcheck_param param; sipcheck_uri_next_param(&params, &param);) {
        if (memchr(param.name.data, '%', param.name.size) != NULL) {
            check_escaped_name(c, placed, param);
        }
    }
}
