/* Answers a request with no state (RFC 3261 section 8.2.7). */
#ifndef NET_REPLY_H
#define NET_REPLY_H

#include "peer.h"

#include <sipcheck/edit.h>

sipcheck_result reply_note_source(sipcheck_edits *edits, const peer *source);

/* Turns a fresh list into the response, whose To tag is `key`. False if the message gets none. */
bool reply_start(sipcheck_edits *edits, const peer *source, unsigned status, uint64_t key);

/* For a 420: lists the first few values of header `id` as unsupported. */
bool reply_unsupported(sipcheck_edits *edits, const sipcheck_message *request,
                       sipcheck_header_id id);

void reply_send(sipcheck_edits *edits, const sipcheck_message *request, peer source);

#endif
