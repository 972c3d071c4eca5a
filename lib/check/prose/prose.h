/* The requirements that the RFCs state in prose. Only sipcheck_validate comes here, and it reads
 * the message as any caller does, so none of them changes what is read or admitted. */
#ifndef SIPCHECK_CHECK_PROSE_PROSE_H
#define SIPCHECK_CHECK_PROSE_PROSE_H

#include "check/check.h"
#include "check/explain.h"

/* The first parameters of a list, cut apart once for all the requirements that ask. */
typedef struct param_list {
    size_t count;
    sipcheck_text rest; /* Not yet cut. */
    sipcheck_param items[8];
} param_list;

/* A value of a header, or the Request-URI as an address of SIPCHECK_HEADER_OTHER. */
typedef struct placed_value {
    sipcheck_header_id header;
    sipcheck_value value;
    param_list params, uri_params;
} placed_value;

static inline sipcheck_draft draft_at_value(const placed_value *placed, const sipcheck_rule *rule,
                                            sipcheck_text at) {
    return (sipcheck_draft){.rule = rule,
                            .at = at,
                            .header = placed->header,
                            .header_number = placed->value.header_index + 1};
}

/* A request's method, or the one that a response answers. */
static inline sipcheck_method method_meant(const check *c) {
    return c->message->is_request ? c->message->method : c->cseq_method;
}

static inline unsigned class_of(const check *c) {
    return sipcheck_status_class[c->message->status % STATUS_LIMIT];
}

/* requirements.c. `hints` picks among the header's requirements. With ALL_REQUIREMENTS, those of
 * every URI and the names of parameters are checked too. */
#define ALL_REQUIREMENTS UINT64_MAX
void sipcheck_check_requirements(check *c, sipcheck_header_id id, uint64_t hints);

/* subjects.c */
/* Absent if the value has no such part. */
sipcheck_text sipcheck_subject_text(placed_value *placed, const grammar_subject *subject);
/* Whether those of the conditions hold that speak of the message, or of a value. */
bool sipcheck_message_meets(const sipcheck_message *message, const grammar_subject *conditions);
bool sipcheck_value_meets(placed_value *placed, const grammar_subject *conditions);
/* Whether the header has none of these values, and none that cannot be read. */
bool sipcheck_lacks_value(const sipcheck_message *message, sipcheck_header_id id,
                          const char *words);
void sipcheck_name_subject(sipcheck_sentence *sentence, const grammar_subject *subject);

/* names.c */
enum {
    MAX_KEYS = 256
};
/* Start with `count` at 0. */
typedef struct key_set {
    size_t count;
    uint32_t hashes[MAX_KEYS];
    sipcheck_text keys[MAX_KEYS];
} key_set;
/* Adds a key, and returns whether it was there, in any case and with any escapes. The first that
 * does not fit is reported, at `at`, and no more are compared. */
bool sipcheck_key_repeats(check *c, key_set *set, sipcheck_text key, const placed_value *placed,
                          sipcheck_text at);
/* Orders names, in any case and with any escapes. */
int sipcheck_compare_names(sipcheck_text a, sipcheck_text b);
void sipcheck_check_names(check *c, const placed_value *placed);

/* context.c */
void sipcheck_check_secure_targets(check *c);
void sipcheck_check_registrar_uri(check *c);
void sipcheck_check_session_interval(check *c);
void sipcheck_check_agreement(check *c);
void sipcheck_check_outbound(check *c);
void sipcheck_check_weekday(check *c);
void sipcheck_check_transfer_encoding(check *c);
void sipcheck_check_own_via(check *c);
void sipcheck_report_dialog_tag(check *c);

/* digest.c */
void sipcheck_check_challenges(check *c, sipcheck_header_id id);
void sipcheck_check_authentication_info(check *c);

#endif
