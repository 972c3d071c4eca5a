#include "fuzz/oracles/lexers.h"

#include "base/ascii.h"
#include "fuzz/oracles/kernels.h"
#include "fuzz/oracles/message.h"
#include "kernel/kernel.h"
#include "lex/read.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Low, so that short inputs reach it. */
    MAX_NESTING = 4
};

/* Repeated parameters are left out, as the interpreter does not know `unique`. An empty element of
 * a list is read by the library, but is not in the grammar. */
static verdict worst_in(const lex_trace *trace, verdict worst) {
    for (size_t i = 0; i < trace->deviation_count; i++) {
        const bool is_error = trace->deviations[i].site->rule->severity == SIPCHECK_SEVERITY_ERROR;
        const verdict mark = is_error ? VERDICT_DEVIANT : VERDICT_TOLERATED;
        worst = mark > worst ? mark : worst;
    }
    return trace->empty_element != NULL ? VERDICT_INVALID : worst;
}

static verdict lex_header(sipcheck_header_id id, sipcheck_text text) {
    value_place at = {bytes_of(text.data), bytes_of(text_end(text)), id};
    verdict worst = VERDICT_VALID;
    if (text.size == 0 && sipcheck_headers[id].may_be_empty) {
        return worst;
    }
    do {
        lex_trace trace;
        trace_init(&trace, MAX_NESTING);
        sipcheck_value value;
        const sipcheck_result result = sipcheck_read_value_carefully(&at, &value, &trace);
        worst = result == SIPCHECK_OK ? worst_in(&trace, worst) : VERDICT_INVALID;
    } while (at.p < at.end);
    return worst;
}

typedef struct entry_text {
    sipcheck_entry entry;
    sipcheck_text text, buffer;
} entry_text;

static verdict lex_entry(const entry_text *asked, entry_output output) {
    lex_trace trace;
    trace_init(&trace, MAX_NESTING);
    return sipcheck_read_entry_carefully(asked->entry, asked->text, output, &trace)
               ? worst_in(&trace, VERDICT_VALID)
               : VERDICT_INVALID;
}

typedef struct captures {
    sipcheck_uri uri;
    entry_parts parts;
    sipcheck_sdp_line sdp;
} captures;

static entry_output cleared(captures *found) {
    memset(found, 0, sizeof *found);
    found->parts.sdp = &found->sdp;
    return (entry_output){&found->uri, &found->parts};
}

/* Word by word, since which member of a union is set is what the lexers may differ in. */
static void observe_words(record *to, const void *words, size_t size, sipcheck_text text) {
    for (size_t at = 0; at + sizeof(uintptr_t) <= size; at += sizeof(uintptr_t)) {
        uintptr_t word = 0;
        memcpy(&word, (const char *)words + at, sizeof word);
        const uintptr_t offset = word - (uintptr_t)text.data;
        record_number(to, "a capture", offset <= text.size ? ~offset : word);
    }
}

static void observe_entry(record *to, const void *context) {
    const entry_text *asked = context;
    captures found;
    const entry_output output = cleared(&found);
    verdict result = VERDICT_VALID;
    if (!kernel_in_use()->read->entry(asked->entry, asked->text,
                                      bytes_of(asked->buffer.data) + asked->buffer.size, output)) {
        result = lex_entry(asked, cleared(&found));
    }
    record_number(to, "the verdict", result);
    if (result != VERDICT_INVALID) {
        observe_uri(to, &found.uri, asked->text);
        observe_words(to, &found.parts.place, sizeof found.parts - offsetof(entry_parts, place),
                      asked->text);
        observe_words(to, &found.sdp, sizeof found.sdp, asked->text);
    }
}

/* Vectors are used in a long buffer only, on a line that ends well before the buffer does, so what
 * follows the text varies. It is made of bytes that a lexer would take if it ran on. */
static void check_fast_lexers(const start_rule *from, sipcheck_text text) {
    static const char filler[] =
        "0123456789012345678901234567890123456789012345678901234567890123456789";
    uint64_t random = hash_of(text);
    const size_t room = random_below(&random, random_one_in(&random, 2) ? 12 : sizeof filler);
    byte_string padded = {0};
    bytes_add_string(&padded,
                     "OPTIONS sip:long-enough-for-the-vector-kernels@example.com SIP/2.0\r\n");
    if (from->header != 0) {
        bytes_add_string(&padded, from->name);
        bytes_add_string(&padded, ": ");
        bytes_add(&padded, text);
        bytes_add_string(&padded, "\r\n\r\n");
        bytes_add(&padded, (sipcheck_text){filler, room});
        check_message(bytes_view(&padded), NULL, 4);
    } else {
        const size_t offset = padded.size;
        bytes_add(&padded, text);
        bytes_add_string(&padded, random_one_in(&random, 4) ? "" : "\r\n");
        bytes_add(&padded, (sipcheck_text){filler, room});
        char *copy = exact_copy(bytes_view(&padded));
        require_kernels_agree(observe_entry, &(entry_text){(sipcheck_entry)from->entry,
                                                           {copy + offset, text.size},
                                                           {copy, padded.size}});
        free(copy);
    }
    free(padded.data);
}

/* In a head these entries have lexers of their own. */
static void check_start_line(const start_rule *from, sipcheck_text text) {
    const bool is_uri = from->entry == SIPCHECK_ENTRY_ADDR_SPEC;
    if (from->header != 0 || (!is_uri && from->entry != SIPCHECK_ENTRY_REQUEST_LINE &&
                              from->entry != SIPCHECK_ENTRY_STATUS_LINE)) {
        return;
    }
    byte_string message = {0};
    bytes_add_string(&message, is_uri ? "OPTIONS " : "");
    bytes_add(&message, text);
    bytes_add_string(&message, is_uri ? " SIP/2.0" : "");
    bytes_add_string(
        &message, "\r\nX-Filler: this makes the message long enough for the vector index\r\n\r\n");
    check_message(bytes_view(&message), NULL, 4);
    free(message.data);
}

verdict check_lexers(const start_rule *from, sipcheck_text text) {
    /* As the index does. */
    text = from->header != 0 ? text_trim(text) : text;
    char *copy = exact_copy(text);
    const entry_text alone = {(sipcheck_entry)from->entry, {copy, text.size}, {0}};
    captures found = {0};
    const verdict lexed = from->header != 0
                              ? lex_header((sipcheck_header_id)from->header, alone.text)
                              : lex_entry(&alone, cleared(&found));
    free(copy);
    const verdict interpreted = is_thorough ? interpret(&from->body, text, MAX_NESTING) : lexed;
    /* The deviant forms overlap, and a lexer that commits to one may miss another. That costs a
     * reading, but the text is an error either way. */
    const bool missed_deviation = interpreted == VERDICT_DEVIANT && lexed == VERDICT_INVALID;
    REQUIRE(lexed == interpreted || missed_deviation,
            "this %s is %s by the grammar, but %s to the careful lexers", from->name,
            verdict_name(interpreted), verdict_name(lexed));
    check_fast_lexers(from, text);
    check_start_line(from, text);
    return interpreted;
}
