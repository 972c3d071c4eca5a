/* Input: "Name: value", where the name may also be an entry's, such as Request-Line. */
#include "fuzz/oracles/lexers.h"
#include "fuzz/target.h"

enum {
    /* The interpreter's time can grow with the square of the size. */
    MAX_SIZE = 1024
};

void fuzz_target(sipcheck_text input) {
    const start_rule *from = abnf_find(view_take_until(&input, ':'));
    if (from != NULL) {
        check_lexers(from, take_bytes(&input, MAX_SIZE));
    }
}
