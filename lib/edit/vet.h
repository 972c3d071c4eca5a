/* Checks of what the caller hands to an edit. */
#ifndef SIPCHECK_EDIT_VET_H
#define SIPCHECK_EDIT_VET_H

#include "fields/encode.h"
#include "fields/lone.h"

#include <sipcheck/edit.h>

/* A deviant URI passes: a proxy must be able to forward to the Contact that it was given. */
bool sipcheck_vet_uri(sipcheck_text text, sipcheck_uri *uri);

/* A line of the message other than Content-Length, and a value on such a line. */
bool sipcheck_vet_line(const sipcheck_message *message, size_t index);
bool sipcheck_vet_place(const sipcheck_message *message, const sipcheck_value *value);

/* Whether all of `text` is one value of header `id`, with no deviation. */
bool sipcheck_vet_value(sipcheck_header_id id, sipcheck_text text, sipcheck_value *value);

/* As sipcheck_changes_settle, for a call that has changed a value, or with NULL the Request-URI.
 * With all its changes so far, that must read no worse than it did. */
sipcheck_result sipcheck_vet_and_settle(sipcheck_edits *edits, const sipcheck_edits *before,
                                        const sipcheck_value *value, sipcheck_result result);

#endif
