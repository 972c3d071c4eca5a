#include "header_lines.h"

#include "harness/harness.h"
#include "headers/examples.h"
#include "shim.h"

#include <stdio.h>
#include <string.h>

#include <sipcheck/fields.h>

/* As in a real message, more follows the line: the last bytes of an input are read differently. */
#define MESSAGE_FORMAT                                                                             \
    "OPTIONS sip:example.com SIP/2.0\r\n%.*s\r\n"                                                  \
    "X-Filler: this line keeps the one above it well away from the end of the input\r\n\r\n"

typedef struct sample {
    char text[4096];
    sipcheck_message message;
    sipcheck_slot slots[2];
    size_t line_size; /* With its line end; 0 until an example is found. */
} sample;

static sample samples[SIPCHECK_HEADER_ID_COUNT];

/* Returns the number of values, or -1 if one is malformed. */
static int64_t count_values(const sample *input) {
    sipcheck_cursor cursor = sipcheck_line_values(&input->message, 0);
    sipcheck_value value;
    sipcheck_result result;
    int64_t count = 0;
    while ((result = sipcheck_next_value(&cursor, &value)) == SIPCHECK_OK) {
        count++;
    }
    return result == SIPCHECK_END ? count : -1;
}

static uint64_t pass(void *context) {
    return (uint64_t)count_values(context);
}

static void keep_first_valid(void *context, const example *found) {
    (void)context;
    if (!found->name.data || found->finding_count > 0) {
        return;
    }
    sample *kept = &samples[sipcheck_header_lookup(found->name)];
    if (kept->line_size > 0) {
        return;
    }
    const int size =
        snprintf(kept->text, sizeof kept->text, MESSAGE_FORMAT, SIPCHECK_PRINTF_ARGS(found->line));
    /* The result does not matter: a Content-Length example has no body to match. */
    sipcheck_parse(&kept->message, kept->slots, COUNT_OF(kept->slots), kept->text,
                   strlen(kept->text), NULL);
    if ((size_t)size >= sizeof kept->text || count_values(kept) < 1) {
        bench_fail("%s:%u: the example is too long, or has no readable value", found->file,
                   found->line_number);
    }
    kept->line_size = found->line.size + 2;
}

void register_header_lines(void) {
    if (!examples_visit(keep_first_valid, NULL)) {
        bench_fail("the headers' examples cannot be read");
    }
    for (size_t id = 0; id < COUNT_OF(samples); id++) {
        const sipcheck_header_info *info = sipcheck_header_describe((sipcheck_header_id)id);
        if (!info) {
            continue;
        }
        if (samples[id].line_size == 0) {
            bench_fail("%s has no valid example", info->name);
        }
        char name[128];
        snprintf(name, sizeof name, "header/%s", info->name);
        shim_register(name, pass, &samples[id], 1, samples[id].line_size);
    }
}
