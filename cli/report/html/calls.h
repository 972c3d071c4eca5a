/* Gathers the messages of the calls that the HTML report draws, in bounded memory.
 *
 * A call proves worth drawing after some of its messages have gone by, so the latest messages of
 * all calls are kept for a while. */
#ifndef CLI_REPORT_HTML_CALLS_H
#define CLI_REPORT_HTML_CALLS_H

#include "check/results/tally.h"

/* Of the calls that failed or are at risk, and as many of the others. */
#define MAX_CALLS 100
#define CALLS_PER_RULE 10
#define MAX_CLEAN_ARROWS 200
#define MAX_FAULTY_ARROWS 200
#define MAX_MARKS 16

/* A finding on a message, or the other end of one between messages. */
typedef struct mark {
    struct mark *next;
    /* The bytes at fault. If `is_whole`, those of `header` instead, as the tracker names it. */
    size_t offset, size;
    sipcheck_header_id header;
    char line_start[12]; /* Of the lines that matter in a body, such as "a=rtpmap". */
    bool is_whole;
    bool is_copy, is_between_messages, is_other_end;
    rule_impact impact;
    uint64_t fault_key;
    char *markup; /* Its wording. */
    size_t markup_size;
} mark;

typedef struct marking {
    mark *first;
    size_t count, markup_size;
    uint64_t left_out;
} marking;

typedef struct kept_message {
    found_message found; /* Its bytes follow this struct, unmasked, and maybe not all of them. */
    size_t full_size;
    uint64_t number;
    const char *file;
    uint64_t call_key; /* 0 if it has no Call-ID. */
    marking faults;
    size_t memory;
} kept_message;

typedef struct call {
    uint64_t key;
    kept_message *messages[MAX_CLEAN_ARROWS + MAX_FAULTY_ARROWS];
    size_t count;
    struct {
        size_t count, size;
    } spent[2]; /* On clean and on faulty messages. */
    uint64_t left_out;
    char *summary; /* Markup, once the call has ended. */
    bool may_lack_start;
    bool is_drawn;
} call;

/* Why a call is to be drawn. The minor ones cannot crowd out the others. */
typedef enum call_interest {
    INTEREST_NONE,
    INTEREST_MINOR,
    INTEREST_MAJOR
} call_interest;

typedef struct call_book {
    call *calls[2 * MAX_CALLS];
    uint64_t keys[2 * MAX_CALLS]; /* Theirs, side by side for the search. */
    size_t count, minor_count;
    uint64_t faulty_messages, faulty_messages_shown;
    kept_message **recent; /* A ring, oldest first. A message that went to a call leaves NULL. */
    size_t oldest, recent_count, recent_memory;
    size_t spare_room_spent;
    size_t searches;
    bool has_forgotten;
} call_book;

/* Takes over `added`. Once there are `limit` marks, it is only counted. */
void marking_add(marking *faults, mark *added, size_t limit);
void marking_free(marking *faults);

/* Takes over `faults`. Returns the message's call if it is in the book, or there is room for it
 * and some interest in it; otherwise NULL. */
call *calls_add(call_book *book, const subject *about, marking faults, call_interest interest);

/* Adds a call by its recent messages, unless it is there. NULL without those or without room. */
call *calls_open(call_book *book, uint64_t key, call_interest interest);

/* The call's index, or `book->count`. */
size_t calls_find(const call_book *book, uint64_t key);

/* NULL if it is not kept. */
kept_message *call_message(const call *of, uint64_t number);

void calls_free(call_book *book);

#endif
