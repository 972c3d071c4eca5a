/* A bounded string of printable ASCII. Any other byte is written as \xNN, so captured text cannot
 * carry a terminal escape or a line end into a finding. */
#ifndef SIPCHECK_CHECK_SENTENCE_H
#define SIPCHECK_CHECK_SENTENCE_H

#include <sipcheck/base.h>
#include <string.h>

/* Start from zero. What does not fit is dropped. */
typedef struct sipcheck_sentence {
    size_t size;
    char bytes[400];
} sipcheck_sentence;

void sipcheck_sentence_add_byte(sipcheck_sentence *sentence, char byte);
void sipcheck_sentence_add(sipcheck_sentence *sentence, const char *string);
void sipcheck_sentence_add_number(sipcheck_sentence *sentence, uint64_t number);
/* The first 48 bytes, then "...". */
void sipcheck_sentence_add_captured(sipcheck_sentence *sentence, sipcheck_text text);
/* Two upper-case hex digits. */
void sipcheck_sentence_add_hex(sipcheck_sentence *sentence, char byte);

/* Adds what stands before the next `mark`, and returns where it stops. */
const char *sipcheck_sentence_add_until(sipcheck_sentence *sentence, const char *string, char mark);

/* Steps over `placeholder` if that is next. */
static inline bool take_string(const char **text, const char *placeholder) {
    const bool found = strncmp(*text, placeholder, strlen(placeholder)) == 0;
    *text += found ? strlen(placeholder) : 0;
    return found;
}

#endif
