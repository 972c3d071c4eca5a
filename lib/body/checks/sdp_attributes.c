/* The attributes that have no view: where each may stand, and what its value must be. */
#include "body/checks/description.h"
#include "body/entry.h"

typedef enum usage_level {
    ANY_LEVEL,
    SESSION_LEVEL,
    MEDIA_LEVEL
} usage_level;

typedef struct attribute {
    sipcheck_text name;
    usage_level level;
    uint32_t mark;
    bool is_flag;
    bool has_entry;
    sipcheck_entry entry; /* The grammar of its value, if the line's own grammar lacks that. */
    void (*check)(description *d, const sipcheck_sdp_line *line);
} attribute;

enum {
    END_TO_END = 1 << 0,
    LOCAL = 1 << 1,
    REMOTE = 1 << 2
};

/* The status type of a line for qos, or 0. It is the last word but one. */
static uint8_t status_type(const sipcheck_sdp_line *line, bool has_strength) {
    sipcheck_text rest = line->value;
    sipcheck_text word;
    if (!take_prefix(&rest, LITERAL("qos ")) || (has_strength && !take_word(&rest, &word))) {
        return 0;
    }
    const char first = (char)ascii_lower(skip_space(rest).data[0]);
    return first == 'e' ? END_TO_END : first == 'l' ? LOCAL : REMOTE;
}

static void check_current_status(description *d, const sipcheck_sdp_line *line) {
    const uint8_t type = status_type(line, false);
    if ((d->section.current_statuses & type) != 0) {
        REPORT_BODY(d->reporter, BODY_SDP_PRECONDITIONS, line->value,
                    "send one, with sendrecv if both directions are ready",
                    "this status type has a second a=curr");
    }
    d->section.current_statuses |= type;
}

static void keep_desired_status(description *d, const sipcheck_sdp_line *line) {
    d->section.desired_statuses |= status_type(line, true);
}

void sipcheck_sdp_end_preconditions(description *d) {
    static const char *const names[] = {"e2e", "local", "remote"};
    const section *in = &d->section;
    unsigned needed = in->current_statuses | in->desired_statuses;
    needed |= (needed & (LOCAL | REMOTE)) != 0 ? LOCAL | REMOTE : 0;
    const unsigned lacking = needed & ~(unsigned)(in->current_statuses & in->desired_statuses);
    if (lacking != 0) {
        const int first = __builtin_ctz(lacking);
        REPORT_BODY(d->reporter, BODY_SDP_PRECONDITIONS, in->own.line,
                    "send a=curr and a=des for e2e, or for both local and remote",
                    "the medium's qos precondition has no a=%s for %s",
                    (in->current_statuses >> first & 1) == 0 ? "curr" : "des", names[first]);
    }
}

static void check_frame_rate(description *d, const sipcheck_sdp_line *line) {
    const sipcheck_text rate = text_trim(line->value);
    for (size_t i = 0; i < rate.size; i++) {
        if (rate.data[i] != '0' && rate.data[i] != '.') {
            return;
        }
    }
    REPORT_BODY(d->reporter, BODY_SDP_ZERO, rate, "leave the line out", "a=framerate is 0");
}

#define NAME(literal) .name = {literal, sizeof(literal) - 1}
#define VALUE(rule) .has_entry = true, .entry = SIPCHECK_ENTRY_SDP_##rule
#define FLAG(bit) .is_flag = true, .mark = (bit)
#define ROWS(...) ((const attribute[]){__VA_ARGS__, {.name = {NULL, 0}}})

/* By first letter, the commonest first. RFC 8866 section 6, and RFC 3312, 3890, 4145, 5576, 5761,
 * 5888, 8839 and 9143. */
static const attribute *const attributes['z' - 'a' + 1] = {
    ['b' - 'a'] = ROWS({NAME("bundle-only"), MEDIA_LEVEL, FLAG(0)}),
    ['c' - 'a'] = ROWS({NAME("curr"), MEDIA_LEVEL, .check = check_current_status},
                       {NAME("conf"), MEDIA_LEVEL}, {NAME("connection"), VALUE(REUSE)},
                       {NAME("charset"), SESSION_LEVEL, HAS_CHARSET}, {NAME("cat"), SESSION_LEVEL}),
    ['d' - 'a'] = ROWS({NAME("des"), MEDIA_LEVEL, .check = keep_desired_status}),
    ['f' - 'a'] = ROWS({NAME("framerate"), MEDIA_LEVEL, VALUE(RATE), .check = check_frame_rate}),
    ['i' - 'a'] = ROWS({NAME("ice-ufrag"), .check = sipcheck_sdp_check_ufrag},
                       {NAME("ice-pwd"), .check = sipcheck_sdp_check_password},
                       {NAME("ice-options"), VALUE(ICE_OPTIONS)},
                       {NAME("ice-lite"), SESSION_LEVEL, FLAG(HAS_ICE_LITE)},
                       {NAME("ice-pacing"), SESSION_LEVEL, HAS_ICE_PACING, VALUE(INTEGER)},
                       {NAME("ice-mismatch"), MEDIA_LEVEL, FLAG(HAS_ICE_MISMATCH)}),
    ['k' - 'a'] = ROWS({NAME("keywds"), SESSION_LEVEL}),
    ['l' - 'a'] = ROWS({NAME("lang"), VALUE(LANGUAGE)}),
    ['m' - 'a'] = ROWS({NAME("mid"), MEDIA_LEVEL, .check = sipcheck_sdp_check_mid},
                       {NAME("maxprate"), VALUE(RATE)}),
    ['o' - 'a'] = ROWS({NAME("orient"), MEDIA_LEVEL, VALUE(ORIENTATION)}),
    ['q' - 'a'] = ROWS({NAME("quality"), MEDIA_LEVEL, VALUE(INTEGER)}),
    ['r' - 'a'] = ROWS({NAME("rtcp-mux"), MEDIA_LEVEL, FLAG(HAS_RTCP_MUX)},
                       {NAME("remote-candidates"), MEDIA_LEVEL, VALUE(REMOTES)}),
    ['s' - 'a'] = ROWS({NAME("ssrc"), MEDIA_LEVEL, .check = sipcheck_sdp_check_source},
                       {NAME("ssrc-group"), MEDIA_LEVEL, .check = sipcheck_sdp_keep_source_group},
                       {NAME("sdplang"), VALUE(LANGUAGE)}),
    ['t' - 'a'] = ROWS({NAME("tool"), SESSION_LEVEL}, {NAME("tcap"), .mark = HAS_OTHER_PROTOCOLS},
                       {NAME("type"), SESSION_LEVEL, VALUE(CONFERENCE)}),
};

static const attribute *find_attribute(sipcheck_text name) {
    const unsigned letter = (unsigned)((name.data[0] | 0x20) - 'a');
    const attribute *row = letter < COUNT_OF(attributes) ? attributes[letter] : NULL;
    for (; row != NULL && row->name.data != NULL; row++) {
        if (is_word(name, row->name)) {
            return row;
        }
    }
    return NULL;
}

void sipcheck_sdp_check_attribute(description *d, const sipcheck_sdp_line *line) {
    const attribute *known = find_attribute(line->name);
    if (known == NULL) {
        return;
    }
    const bool in_session = is_in_session(d);
    if (UNLIKELY(known->level == (in_session ? MEDIA_LEVEL : SESSION_LEVEL))) {
        REPORT_BODY(d->reporter, BODY_SDP_ATTRIBUTE_LEVEL, line->name,
                    in_session ? "move it below the m= line that it describes"
                               : "move it above the first m= line",
                    "a=%.*s stands %s", SIPCHECK_PRINTF_ARGS(line->name),
                    in_session ? "at the session level" : "in a media description");
        d->section.own.marks |= HAS_UNREAD_LINE;
        return;
    }
    d->section.own.marks |= known->mark;
    if (UNLIKELY(known->is_flag != (line->value.data == NULL))) {
        REPORT_BODY(d->reporter, BODY_SDP_ATTRIBUTE_VALUE, line->name,
                    known->is_flag ? "remove the ':' and what follows" : "add ':' and the value",
                    known->is_flag ? "a=%.*s takes no value" : "a=%.*s has no value",
                    SIPCHECK_PRINTF_ARGS(line->name));
        return;
    }
    if (known->has_entry &&
        !sipcheck_entry_read(known->entry, text_trim(line->value), NULL, d->reporter)) {
        return;
    }
    if (known->check != NULL) {
        known->check(d, line);
    }
}
