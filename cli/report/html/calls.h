/* Gathers the messages of faulty calls for the HTML report, in bounded memory.
 *
 * A call proves faulty after some of its messages have gone by, so the latest messages of all calls
 * are kept for a while. */
#ifndef CLI_REPORT_HTML_CALLS_H
#define CLI_REPORT_HTML_CALLS_H

#include "check/results/tally.h"

#define MAX_CALLS 100
#define CALLS_PER_RULE 10
#define MAX_CLEAN_ARROWS 200
#define MAX_FAULTY_ARROWS 200
#define MAX_MARKS 16

typedef struct mark {
    size_t offset, size;
    const sipcheck_rule *rule;
} mark;

/* The first findings of one message. */
typedef struct marking {
    mark marks[MAX_MARKS];
    size_t count;
    uint64_t left_out;
    char *markup; /* Their wording. */
    size_t markup_size;
} marking;

typedef struct kept_message {
    found_message found; /* Its bytes follow this struct, unmasked, and maybe not all of them. */
    size_t full_size;
    uint64_t number;
    const char *file;
    sipcheck_text call_id;
    uint64_t call_hash;
    marking *faults; /* NULL if it is clean. */
    size_t memory;
} kept_message;

typedef struct call {
    kept_message *messages[MAX_CLEAN_ARROWS + MAX_FAULTY_ARROWS];
    size_t count;
    struct {
        size_t count, size;
    } spent[2]; /* On clean and on faulty messages. */
    uint64_t left_out;
    bool may_lack_start;
} call;

typedef struct call_book {
    call calls[MAX_CALLS];
    size_t count;
    uint64_t faulty_messages, faulty_messages_shown;
    kept_message **recent; /* A ring, oldest first. A message that went to a call leaves NULL. */
    size_t oldest, recent_count, recent_memory;
    size_t spare_room_spent;
    bool has_forgotten;
} call_book;

/* Takes over `faults`, which may be NULL. If `opens_call`, and there is room, the message's call
 * is added to the book. Returns whether it was. */
bool calls_add(call_book *book, const subject *about, marking *faults, bool opens_call);
void calls_free(call_book *book);

#endif
