/* Input: a message and its edits, as fuzz/oracles/edits.h says. */
#include "fuzz/oracles/edits.h"
#include "fuzz/target.h"

void fuzz_target(sipcheck_text input) {
    require_sound_edits(input, (size_t[EDIT_KINDS]){0});
}
