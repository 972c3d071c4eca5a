/* Input: the course of a call and its texts, as fuzz/oracles/calls.h says. */
#include "fuzz/oracles/calls.h"
#include "fuzz/target.h"

void fuzz_target(sipcheck_text input) {
    require_sound_call(input);
}
