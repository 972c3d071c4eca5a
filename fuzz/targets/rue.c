/* Input: a JSON document, which is also the configuration if it will do as one, and messages. */
#include "fuzz/target.h"
#include "fuzz/targets/watcher.h"

#include <sipcheck/rue.h>

static size_t require_count(const watcher *w, size_t returned) {
    REQUIRE(returned == w->errors, "%zu errors are counted, but %zu reported", returned, w->errors);
    return returned;
}

void fuzz_target(sipcheck_text input) {
    const sipcheck_text json = view_take_until(&input, FIELD_SEPARATOR);
    size_t errors = 0;
    for (unsigned kind = 0; kind <= SIPCHECK_RUE_DOCUMENT_CONFIG; kind++) {
        watcher w = {.size = json.size};
        errors = require_count(
            &w, sipcheck_rue_check_document((sipcheck_rue_document)kind, json, on_finding, &w));
    }
    sipcheck_rue *rue = NULL;
    if (sipcheck_rue_new(&rue, json) != SIPCHECK_OK) {
        REQUIRE(errors > 0, "a configuration with no error is refused");
        sipcheck_rue_new(&rue, (sipcheck_text){0});
    }
    while (input.size > 0) {
        const sipcheck_text text = view_take_until(&input, FIELD_SEPARATOR);
        char *copy = exact_copy(text);
        sipcheck_message message;
        sipcheck_slot slots[64];
        sipcheck_parse(&message, slots, COUNT_OF(slots), copy, text.size, NULL);
        watcher w = {.size = text.size};
        require_count(&w, sipcheck_rue_check(rue, &message, NULL, on_finding, &w));
        free(copy);
    }
    sipcheck_rue_free(rue);
}
