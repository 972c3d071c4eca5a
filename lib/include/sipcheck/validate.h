/* Depth 3, validation: every header against its own rule, then the message as a whole. */
#ifndef SIPCHECK_VALIDATE_H
#define SIPCHECK_VALIDATE_H

#include <sipcheck/message.h>

SIPCHECK_BEGIN_DECLS

typedef enum sipcheck_severity {
    SIPCHECK_SEVERITY_NOTE = 0,    /* About the input, not the sender. */
    SIPCHECK_SEVERITY_WARNING = 1, /* A SHOULD is broken, or receivers must tolerate the form. */
    SIPCHECK_SEVERITY_ERROR = 2    /* The grammar or a MUST is broken. */
} sipcheck_severity;

/* Static data. Tell rules apart by name, which is stable: an address or a place in the list is not.
 */
typedef struct sipcheck_rule {
    const char *name;
    sipcheck_severity severity;
    const char *reference; /* "RFC 3261 section 25.1" */
    const char *summary;   /* What the rule asks for, in a sentence or two. */
} sipcheck_rule;

/* Valid during the call of the handler only, except for `rule` and `reference`. */
typedef struct sipcheck_finding {
    const sipcheck_rule *rule;
    const char *text;      /* What was found and expected. Printable ASCII only. */
    const char *fix;       /* How to mend it, or NULL. Printable ASCII only. */
    const char *reference; /* The rule's, or a nearer one. */
    size_t offset;         /* Of the offending byte, from the start of the parsed input. */
    size_t size;           /* 0 where something is missing. */
    size_t header_index;   /* The line at fault, or SIZE_MAX. */
    /* The header at fault or missing. SIPCHECK_HEADER_OTHER if there is none, or it is unknown. */
    sipcheck_header_id header;
} sipcheck_finding;

typedef void (*sipcheck_finding_handler)(void *context, const sipcheck_finding *finding);

/* Checks the framing, the start line, every header and the rules of the message as a whole, and
 * carries on after a fault. Bodies are not looked into. Calls `handler`, which may be NULL, for
 * each finding. Returns the number of findings of severity error. Allocates nothing. */
SIPCHECK_API size_t sipcheck_validate(const sipcheck_message *message,
                                      sipcheck_finding_handler handler, void *context);

/* The headers that matter to a caller. Start from zero or from a role. */
typedef struct sipcheck_header_set {
    struct {
        uint64_t bits[4];
    } internal;
} sipcheck_header_set;

typedef enum sipcheck_role {
    SIPCHECK_ROLE_PROXY = 0, /* RFC 3261 section 16.3 */
    SIPCHECK_ROLE_REGISTRAR = 1,
    SIPCHECK_ROLE_USER_AGENT = 2
} sipcheck_role;

/* An unknown role has no headers, and an identifier past SIPCHECK_HEADER_ID_MAX is in no set. */
SIPCHECK_API sipcheck_header_set sipcheck_role_headers(sipcheck_role role);
SIPCHECK_API void sipcheck_header_set_add(sipcheck_header_set *set, sipcheck_header_id id);
SIPCHECK_API void sipcheck_header_set_remove(sipcheck_header_set *set, sipcheck_header_id id);
SIPCHECK_API bool sipcheck_header_set_has(const sipcheck_header_set *set, sipcheck_header_id id);

/* As sipcheck_validate, but of the headers it looks only at those in `headers`, and it lets pass
 * the deviations that field access still reads; `handler` hears of those all the same.
 *
 * Returns 0 if the message can be acted on, or else the status code to answer a request with:
 * 400, 505 for another version, 513 over a limit. A response or an ACK is dropped instead. */
SIPCHECK_API unsigned sipcheck_admit(const sipcheck_message *message,
                                     const sipcheck_header_set *headers,
                                     sipcheck_finding_handler handler, void *context);

/* libsipcheck's rules, by index from 0 or by name: static data, or NULL if there is none. Those of
 * the companion library are listed by sipcheck_json_rule_at. */
SIPCHECK_API const sipcheck_rule *sipcheck_rule_at(size_t index);
SIPCHECK_API const sipcheck_rule *sipcheck_rule_lookup(const char *name);

/* "note", "warning" or "error". Static. */
SIPCHECK_API const char *sipcheck_severity_name(sipcheck_severity severity);

SIPCHECK_END_DECLS
#endif
