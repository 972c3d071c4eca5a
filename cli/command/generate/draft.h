/* A message being put together line by line, and what sipcheck finds in it. */
#ifndef CLI_COMMAND_GENERATE_DRAFT_H
#define CLI_COMMAND_GENERATE_DRAFT_H

#include "grammar/sentence.h"

#include <sipcheck/validate.h>

enum {
    MAX_LINES = 48
};

typedef struct draft_line {
    sipcheck_header_id header; /* SIPCHECK_HEADER_OTHER for a line of the body. */
    stretch text;              /* In the pool, without its line end. */
} draft_line;

/* It may be copied, to try a change: its pool only grows. Content-Length is added when it is
 * written. */
typedef struct draft {
    byte_string *pool;
    stretch start_line;
    draft_line lines[MAX_LINES];
    size_t count;
} draft;

/* What has been added to the pool since its size was `begin`. */
static inline stretch draft_since(const draft *message, size_t begin) {
    return (stretch){begin, message->pool->size};
}

static inline sipcheck_text draft_text(const draft *message, stretch text) {
    return (sipcheck_text){bytes_view(message->pool).data + text.begin, text.end - text.begin};
}

PRINTF_LIKE(2) stretch draft_format(const draft *message, const char *format, ...);

/* The index of the first line of that header, or `count`. */
size_t draft_find(const draft *message, sipcheck_header_id id);
/* Does nothing to a draft that is full. */
void draft_insert(draft *message, size_t index, draft_line line);
void draft_remove(draft *message, size_t index);
void draft_write(const draft *message, byte_string *out);

/* The errors and warnings of a message, and the first of them. */
typedef struct judgement {
    size_t count;
    const sipcheck_rule *rule;
    size_t offset;
    sipcheck_header_id header;
    bool is_missing; /* The message lacks that header. */
} judgement;

judgement judge(sipcheck_text message);

/* Whether a file that holds the message is read as just that, with nothing repaired. */
bool reads_back(sipcheck_text message);

#endif
