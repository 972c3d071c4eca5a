/* picohttpparser's split into names and values: not a SIP parser, but a floor to compare with.
 * Debian has it only inside libh2o, with no header, so it is looked up at run time. */
#include "parsers.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#include <sipcheck/message.h>

static const char LIBRARY[] = "libh2o-evloop.so.0.13";

/* The layout of struct phr_header. */
typedef struct pico_header {
    sipcheck_text name, value;
} pico_header;

static int (*split_headers)(const char *data, size_t size, pico_header *headers, size_t *count,
                            size_t size_seen_before);

static bool start(void) {
    void *library = dlopen(LIBRARY, RTLD_NOW);
    void *symbol = library ? dlsym(library, "phr_parse_headers") : NULL;
    if (!symbol) {
        printf("picohttpparser is left out: %s is not installed\n", LIBRARY);
        return false;
    }
    memcpy(&split_headers, &symbol, sizeof symbol);
    return true;
}

/* The start line is stepped over, as it is not HTTP's. */
static bool parse(sipcheck_text text, facts *found) {
    (void)found;
    const char *line_end = memchr(text.data, '\n', text.size);
    if (!line_end) {
        return false;
    }
    const size_t skipped = (size_t)(line_end + 1 - text.data);
    pico_header headers[SIPCHECK_DEFAULT_MAX_HEADERS];
    size_t count = COUNT_OF(headers);
    return split_headers(text.data + skipped, text.size - skipped, headers, &count, 0) > 0;
}

const parser pico_parser = {"picohttpparser", start, parse, false};
