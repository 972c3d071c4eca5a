/* Reads the example files that tests/headers/README.md describes. Needs libc only. */
#ifndef TESTS_HEADERS_EXAMPLES_H
#define TESTS_HEADERS_EXAMPLES_H

#include <stdbool.h>
#include <stddef.h>

#include <sipcheck/base.h>

enum {
    EXAMPLE_MAX_FINDINGS = 4,
    EXAMPLE_MAX_FIELDS = 64
};

typedef struct example_finding {
    const char *rule;
    size_t offset; /* In the example's line. */
    bool is_warning;
} example_finding;

typedef struct example_field {
    const char *name;
    sipcheck_text text;
} example_field;

/* An example is valid if it has no findings. */
typedef struct example {
    const char *file;
    unsigned line_number;
    sipcheck_text line; /* With its escapes decoded, and no line end. */
    sipcheck_text name; /* Of the header, as written. Absent for a start line. */
    example_finding findings[EXAMPLE_MAX_FINDINGS];
    size_t finding_count;
    example_field fields[EXAMPLE_MAX_FIELDS]; /* Of all values, in the order written. */
    size_t field_count;
} example;

/* `found` and all that it points to are valid during the call only. */
typedef void (*example_visitor)(void *context, const example *found);

/* Visits each example in SIPCHECK_EXAMPLES, or else in tests/headers, in the order of the files'
 * names. Returns false, with the cause on standard error, if there is no file, or one cannot be
 * read or is not in the format. */
bool examples_visit(example_visitor visit, void *context);

#endif
