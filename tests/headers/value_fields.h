/* A value as a list of named texts, to compare with an example's. */
#ifndef TESTS_HEADERS_VALUE_FIELDS_H
#define TESTS_HEADERS_VALUE_FIELDS_H

#include <sipcheck/fields.h>

#include "examples.h"

typedef struct value_fields {
    example_field items[EXAMPLE_MAX_FIELDS];
    size_t count;
    /* A member that contradicts the rest, such as a number that is not its text's. Or NULL. */
    const char *inconsistent;
} value_fields;

/* The members that are present, under the names that the examples use. */
value_fields fields_of_value(const sipcheck_value *value);
value_fields fields_of_start_line(const sipcheck_message *message);

#endif
