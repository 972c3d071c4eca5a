/* A parsed message with a list of edits beside it, for the tests of edits and keys. */
#ifndef TESTS_PROXY_EDITING_H
#define TESTS_PROXY_EDITING_H

#include "support/support.h"

#include <sipcheck/edit.h>

#define TEXT(string) ((sipcheck_text){"" string, sizeof(string) - 1})
#define ABSENT ((sipcheck_text){NULL, 0})
#define assert_ok(call) assert_int_equal((call), SIPCHECK_OK)

typedef struct editing {
    sipcheck_message message;
    sipcheck_slot slots[64];
    sipcheck_edits edits;
    char room[8192];
    char written[16384];
} editing;

/* `text` may be broken, and must outlive `work`. Returns the list. */
sipcheck_edits *start_editing(editing *work, const char *text);

/* The edited message, in `work->written`. Both writers must give the same. */
const char *written(editing *work);

/* Value `number`, from 0, of header `id`. */
sipcheck_value nth_value(const editing *work, sipcheck_header_id id, size_t number);

#endif
