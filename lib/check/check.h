/* One run of validation, and its stages. */
#ifndef SIPCHECK_CHECK_CHECK_H
#define SIPCHECK_CHECK_CHECK_H

#include "base/hints.h"
#include "check/rules.h"
#include "index/index.h"

#include <string.h>

typedef struct check {
    sipcheck_reporter reporter;
    const sipcheck_message *message;
    const sipcheck_header_set *wanted; /* NULL for all. */
    size_t readable_errors;            /* The errors that sipcheck_admit lets pass. */
    bool has_other_version;
    bool has_contact_star;
    sipcheck_method cseq_method;
    uint8_t compared_uris; /* Of digests, with the Request-URI. */
    bool has_doubts;
    bool has_long_params; /* Some value may have more than the lexers compare. */
    /* The headers with a line that screening did not pass, and SIPCHECK_HEADER_OTHER for the start
     * line. Set only with `has_doubts`. */
    sipcheck_header_set doubted;
    kept_values kept;
    /* The first lines of one value that took the careful lexers, so that they need not run again.
     */
    size_t slow_line_count;
    sipcheck_value slow_lines[4];
} check;

static inline void doubt_header(check *c, sipcheck_header_id id) {
    if (!c->has_doubts) {
        c->doubted = (sipcheck_header_set){0};
    }
    c->has_doubts = true;
    sipcheck_header_set_add(&c->doubted, id);
}

static inline sipcheck_text end_of_headers(const sipcheck_message *message) {
    return (sipcheck_text){message->internal.input + message->internal.headers_end, 0};
}

static inline bool is_wanted(const check *c, sipcheck_header_id id) {
    return c->wanted == NULL || sipcheck_header_set_has(c->wanted, id);
}

/* Whether the size limit has cut the last line, which then cannot be judged. */
static inline bool is_head_oversized(const sipcheck_message *message) {
    return message->fault == SIPCHECK_FAULT_TOO_LARGE && message->body.data == NULL;
}

static inline bool has_kept(const check *c, kept_value which) {
    return LIKELY((c->kept.present >> which & 1) != 0);
}

/* RFC 3261 section 8.1.1.7. */
enum {
    MAGIC_COOKIE_SIZE = 7
};
static inline bool has_magic_cookie(const sipcheck_via *via) {
    return via->branch.size >= MAGIC_COOKIE_SIZE &&
           memcmp(via->branch.data, "z9hG4bK", MAGIC_COOKIE_SIZE) == 0;
}

/* A finding about the first line of header `id`, or with SIPCHECK_HEADER_OTHER about none. */
sipcheck_draft sipcheck_draft_in(const check *c, rule_id rule, sipcheck_header_id id,
                                 sipcheck_text at);
/* One that points at the end of the headers. */
sipcheck_draft sipcheck_draft_missing(const check *c, rule_id rule, sipcheck_header_id id);

void sipcheck_check_framing(check *c);
void sipcheck_check_start_line(check *c);
void sipcheck_check_lines(check *c);
/* Returns whether the scheme is Digest. */
bool sipcheck_check_digest(check *c, const sipcheck_value *value, size_t index);
void sipcheck_check_values(check *c);
void sipcheck_check_presence(check *c);
/* In prose/. sipcheck_admit must not come to these. */
void sipcheck_check_prose(check *c);
void sipcheck_check_digest_prose(check *c, const sipcheck_value *value, size_t index,
                                 bool is_answer);

/* For each header, a bit for each method in whose request it is out of place, and IN_RESPONSE.
 * HAS_MORE_RULES marks those that screening is never enough for. */
enum {
    IN_RESPONSE = 15,
    HAS_MORE_RULES = 1 << 16
};
extern const uint32_t sipcheck_placement[SIPCHECK_HEADER_ID_COUNT];
void sipcheck_report_out_of_place(check *c, size_t index);

#endif
