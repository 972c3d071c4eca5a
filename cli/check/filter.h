/* Chooses the messages to check. Start from zero, which lets all pass. */
#ifndef CLI_CHECK_FILTER_H
#define CLI_CHECK_FILTER_H

#include "check/results/subject.h"

typedef enum filter_kind {
    FILTER_CALL_ID,
    FILTER_METHOD,
    FILTER_ADDRESS
} filter_kind;

typedef struct filter_term {
    filter_kind kind;
    sipcheck_text text;
    endpoint network;
    unsigned prefix_bits;
} filter_term;

typedef struct message_filter {
    filter_term *terms; /* To be freed. */
    size_t count;
} message_filter;

/* `text` must outlive the filter. False if it is no term of that kind. */
bool filter_add(message_filter *filter, filter_kind kind, sipcheck_text text);

/* A message passes if, of each kind that has terms, it matches one. */
bool filter_passes(const message_filter *filter, const subject *about);

#endif
