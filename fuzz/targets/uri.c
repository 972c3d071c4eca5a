/* Input: two URIs, a line each. */
#include "fuzz/oracles/kernels.h"
#include "fuzz/oracles/message.h"
#include "fuzz/target.h"

static void observe(record *to, const void *context) {
    const sipcheck_text *text = context;
    sipcheck_uri uri;
    const sipcheck_result result = sipcheck_uri_parse(*text, &uri);
    record_number(to, "the result", result);
    observe_uri(to, &uri, *text);
    REQUIRE(uri.text.size == (result == SIPCHECK_OK ? text->size : 0), "half a URI was read");
}

static void check_unescaping(sipcheck_text text, bool must_succeed) {
    char *out = exact_copy(text);
    size_t size = 0;
    const sipcheck_result result = sipcheck_unescape(text, out, text.size, &size);
    REQUIRE(result == SIPCHECK_OK || (result == SIPCHECK_MALFORMED && !must_succeed),
            "unescaping gives %s", sipcheck_result_name(result));
    size_t needed = 0;
    REQUIRE(result != SIPCHECK_OK || size == 0 ||
                (sipcheck_unescape(text, out + text.size - (size - 1), size - 1, &needed) ==
                     SIPCHECK_NO_SPACE &&
                 needed == size),
            "unescaping into too little room does not tell the size");
    free(out);
}

static bool check_uri(sipcheck_text text, sipcheck_uri *uri) {
    require_kernels_agree(observe, &text);
    check_unescaping(text, false);
    if (sipcheck_uri_parse(text, uri) != SIPCHECK_OK) {
        return false;
    }
    check_unescaping(uri->user, !uri->is_deviant);
    REQUIRE(sipcheck_uri_equal(uri, uri) || uri->is_deviant, "a URI does not equal itself");
    sipcheck_param param;
    if (sipcheck_uri_find_param(uri, "transport", &param)) {
        REQUIRE(lies_in(param.name, uri->params), "a parameter lies outside the parameters");
    }
    return true;
}

void fuzz_target(sipcheck_text input) {
    const sipcheck_text first = view_take_until(&input, '\n');
    char *copy = exact_copy(first);
    sipcheck_uri a;
    sipcheck_uri b;
    const bool has_first = check_uri((sipcheck_text){copy, first.size}, &a);
    if (check_uri(input, &b) && has_first) {
        REQUIRE(sipcheck_uri_equal(&a, &b) == sipcheck_uri_equal(&b, &a),
                "equality depends on the order");
    }
    free(copy);
}
