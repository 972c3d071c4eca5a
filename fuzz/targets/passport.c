/* Input: the JSON of a PASSporT's header and of its claims; a token as it is; and a request. */
#include "base/base64.h"
#include "fuzz/target.h"
#include "fuzz/targets/watcher.h"

#include <sipcheck/passport.h>

/* No engine guesses its way through base64. */
static void add_segment(byte_string *to, sipcheck_text json) {
    char *encoded = allocate(SIPCHECK_BASE64_SIZE(json.size) + 1, 1);
    sipcheck_base64_encode((const uint8_t *)json.data, json.size, encoded);
    for (char *at = encoded; *at != '\0'; at++) {
        *at = (char)(*at == '+' ? '-' : *at == '/' ? '_' : *at == '=' ? '\0' : *at);
    }
    bytes_add_string(to, encoded);
    bytes_add_string(to, ".");
    free(encoded);
}

static void decode(sipcheck_text token, sipcheck_text claims) {
    sipcheck_passport *passport = NULL;
    const sipcheck_result result = sipcheck_passport_new(&passport, token);
    REQUIRE((result == SIPCHECK_OK) == (passport != NULL), "the result and the passport disagree");
    REQUIRE(passport == NULL || claims.data == NULL ||
                sipcheck_text_equal(
                    sipcheck_passport_get(passport, SIPCHECK_PASSPORT_FIELD_CLAIMS, 0), claims),
            "the claims are not those that were encoded");
    sipcheck_passport_free(passport);
}

void fuzz_target(sipcheck_text input) {
    byte_string token = {0};
    add_segment(&token, view_take_until(&input, FIELD_SEPARATOR));
    const sipcheck_text claims = view_take_until(&input, FIELD_SEPARATOR);
    add_segment(&token, claims);
    bytes_add_string(&token, "c2ln");
    decode(bytes_view(&token), claims);
    decode(view_take_until(&input, FIELD_SEPARATOR), (sipcheck_text){0});

    byte_string request = {0};
    bytes_add(&request, view_take_until(&input, '\n'));
    bytes_add_string(&request, "\nIdentity: ");
    bytes_add(&request, bytes_view(&token));
    bytes_add(&request, input);
    char *copy = exact_copy(bytes_view(&request));
    sipcheck_message message;
    sipcheck_slot slots[64];
    sipcheck_parse(&message, slots, COUNT_OF(slots), copy, request.size, NULL);
    watcher w = {.size = request.size};
    const size_t count = sipcheck_passport_check(&message, on_finding, &w);
    REQUIRE(w.errors == 0 && count == w.warnings, "a PASSporT's findings are not its warnings");
    free(copy);
    free(request.data);
    free(token.data);
}
