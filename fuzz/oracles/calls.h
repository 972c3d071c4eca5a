/* What must hold of a call that is made with the builders alone. */
#ifndef FUZZ_ORACLES_CALLS_H
#define FUZZ_ORACLES_CALLS_H

#include <sipcheck/base.h>

/* `input` is a byte whose bits choose the call's course, and then, each after a FIELD_SEPARATOR,
 * the caller's name and user as plain text, its host, the callee's To, a Call-ID, a Record-Route,
 * a Route, and a realm.
 *
 * The builders may refuse these, and the INVITE and its answer may be faulty by them. Otherwise
 * each later message must be valid, and the tracker must find no fault and tell the outcome.
 * Returns whether the call came that far. */
bool require_sound_call(sipcheck_text input);

#endif
