/* The Relay User Equipment profile, RFC 9248. Part of libsipcheck-json. docs/rue.md lists the
 * rules.
 *
 * The checks call `handler`, which may be NULL, for each finding, and return the number of errors.
 */
#ifndef SIPCHECK_RUE_H
#define SIPCHECK_RUE_H

#include <sipcheck/json.h>

SIPCHECK_BEGIN_DECLS

/* The JSON documents of section 9.3. */
typedef enum sipcheck_rue_document {
    SIPCHECK_RUE_DOCUMENT_PROVIDER_LIST = 0,
    SIPCHECK_RUE_DOCUMENT_VERSIONS = 1,
    SIPCHECK_RUE_DOCUMENT_PROVIDER_CONFIG = 2,
    SIPCHECK_RUE_DOCUMENT_CONFIG = 3
} sipcheck_rue_document;

/* Offsets count from the start of `json`. An unknown `kind` counts as one error. */
SIPCHECK_API size_t sipcheck_rue_check_document(sipcheck_rue_document kind, sipcheck_text json,
                                                sipcheck_finding_handler handler, void *context);

/* Checks messages in the order in which they were sent. In about 512 KiB it remembers who has
 * registered and who was refused with 439; when that fills, older facts give way. */
typedef struct sipcheck_rue sipcheck_rue;

/* `config` is a RueConfig to hold the messages to, or absent.
 *
 * Returns SIPCHECK_OK; or, with `*rue` NULL, SIPCHECK_NO_MEMORY, or SIPCHECK_MALFORMED if `config`
 * lacks a string for phone-number or provider-domain, as sipcheck_rue_check_document explains. */
SIPCHECK_API sipcheck_result sipcheck_rue_new(sipcheck_rue **rue, sipcheck_text config);

/* Forgets the messages so far, but not the configuration. */
SIPCHECK_API void sipcheck_rue_reset(sipcheck_rue *rue);

/* `rue` may be NULL. */
SIPCHECK_API void sipcheck_rue_free(sipcheck_rue *rue);

typedef enum sipcheck_rue_side {
    SIPCHECK_RUE_SIDE_UNKNOWN = 0, /* To be told from this message and the earlier ones. */
    SIPCHECK_RUE_SIDE_DEVICE = 1,
    SIPCHECK_RUE_SIDE_PROVIDER = 2
} sipcheck_rue_side;

/* What is known of how a message travelled. Start from SIPCHECK_RUE_HOP_INIT. */
typedef struct sipcheck_rue_hop {
    size_t struct_size;
    /* Any bytes that tell one endpoint from another, such as address and port; or absent. */
    sipcheck_text source, destination;
    sipcheck_rue_side sender;
    bool is_cleartext;    /* It was seen outside TLS. */
    bool is_body_altered; /* By a log or a capture, so that it is not judged. */
} sipcheck_rue_hop;

#define SIPCHECK_RUE_HOP_INIT                                                                      \
    { sizeof(sipcheck_rue_hop), {NULL, 0}, {NULL, 0}, SIPCHECK_RUE_SIDE_UNKNOWN, false, false }

/* Checks what the profile adds to sipcheck_validate and sipcheck_body_check. `hop` may be NULL, and
 * is ignored if its `struct_size` is 0. A message whose head is cut short is passed over, and so is
 * a body whose end is in doubt. */
SIPCHECK_API size_t sipcheck_rue_check(sipcheck_rue *rue, const sipcheck_message *message,
                                       const sipcheck_rue_hop *hop,
                                       sipcheck_finding_handler handler, void *context);

SIPCHECK_END_DECLS
#endif
