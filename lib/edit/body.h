/* What the edits inside a body share. */
#ifndef SIPCHECK_EDIT_BODY_H
#define SIPCHECK_EDIT_BODY_H

#include "edit/changes.h"

/* The innermost part, or the body itself, whose content holds `text`. Returns SIPCHECK_OK,
 * SIPCHECK_INVALID_ARGUMENT, SIPCHECK_OVER_LIMIT, or SIPCHECK_CONFLICT if the body was replaced. */
sipcheck_result sipcheck_changes_find_part(const sipcheck_edits *edits, sipcheck_text text,
                                           sipcheck_part *part);

/* As sipcheck_changes_settle, for a call that has changed `target`: on success, the Content-Length
 * of the message and of each part around the target is made right. */
sipcheck_result sipcheck_changes_settle_body(sipcheck_edits *edits, const sipcheck_edits *before,
                                             sipcheck_text target, sipcheck_result result);

#endif
