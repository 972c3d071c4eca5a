#include "fuzz/engines/mutate.h"

#include "base/random.h"
#include "grammar/sentence.h"

#include <string.h>

enum {
    LINE_TRIES = 4
};

/* The line around a random byte, without its line end. */
static stretch some_line(sipcheck_text input, uint64_t *random) {
    const size_t at = random_below(random, input.size);
    stretch line = {at, at};
    while (line.begin > 0 && input.data[line.begin - 1] != '\n') {
        line.begin--;
    }
    while (line.end < input.size && input.data[line.end] != '\r' && input.data[line.end] != '\n') {
        line.end++;
    }
    return line;
}

static const start_rule *start_named(const char *name) {
    return abnf_find((sipcheck_text){name, strlen(name)});
}

/* A guess from the line's first bytes. Asking the interpreter would take longer than the run that
 * the mutant is for. */
static const start_rule *start_of(sipcheck_text line) {
    const char *colon = memchr(line.data, ':', line.size);
    const char *space = memchr(line.data, ' ', line.size);
    if (line.size > 1 && line.data[1] == '=') {
        return start_named("sdp-line");
    }
    if (line.size > 4 && memcmp(line.data, "SIP/", 4) == 0) {
        return start_named("Status-Line");
    }
    if (colon == NULL) {
        return NULL;
    }
    const start_rule *named = abnf_find((sipcheck_text){line.data, (size_t)(colon - line.data)});
    return named != NULL
               ? named
               : start_named(space != NULL && space < colon ? "Request-Line" : "addr-spec");
}

/* Walks down from `e` for a while. */
static const element *some_part(const element *e, uint64_t *random) {
    while (!random_one_in(random, 6) && (e->kind == ELEMENT_NAME || e->children.count > 0)) {
        e = e->kind == ELEMENT_NAME ? e->target->body
                                    : child_at(e, random_below(random, e->children.count));
    }
    return e;
}

static void change_line(byte_string *out, sipcheck_text line, const start_rule *from,
                        uint64_t *random) {
    size_t count = 0;
    const start_rule *starts = abnf_starts(&count);
    const start_rule *other = &starts[random_below(random, count)];
    const size_t at = random_below(random, line.size + 1);
    switch (random_below(random, 4)) {
    case 0:
        add_line(out, from, random);
        break;
    case 1:
        add_line(out, other, random);
        bytes_add(out, (sipcheck_text){"\r\n", 2});
        bytes_add(out, line);
        break;
    default:
        bytes_add(out, (sipcheck_text){line.data, at});
        add_text(out, some_part(&from->body, random), random);
        const size_t cut = random_one_in(random, 2) ? 0 : random_below(random, line.size - at + 1);
        bytes_add(out, (sipcheck_text){line.data + at + cut, line.size - at - cut});
    }
}

bool mutate(byte_string *out, sipcheck_text input, uint64_t seed) {
    out->size = 0;
    for (unsigned tries = 0; tries < LINE_TRIES && input.size > 0; tries++) {
        const stretch at = some_line(input, &seed);
        const sipcheck_text line = {input.data + at.begin, at.end - at.begin};
        const start_rule *from = start_of(line);
        if (from != NULL) {
            bytes_add(out, (sipcheck_text){input.data, at.begin});
            change_line(out, line, from, &seed);
            bytes_add(out, (sipcheck_text){input.data + at.end, input.size - at.end});
            return true;
        }
    }
    return false;
}
