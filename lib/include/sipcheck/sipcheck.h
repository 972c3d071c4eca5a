/* The three depths of libsipcheck: index, fields and validation. Streams, edits, keys, bodies and
 * the transports have headers of their own beside this one. */
#ifndef SIPCHECK_SIPCHECK_H
#define SIPCHECK_SIPCHECK_H

#include <sipcheck/fields.h>
#include <sipcheck/message.h>
#include <sipcheck/uri.h>
#include <sipcheck/validate.h>

#endif
