/* Lists of fields for the QPACK tests and benchmarks. On a fault, these end the program. */
#ifndef TESTS_QPACK_LISTS_H
#define TESTS_QPACK_LISTS_H

#include <sipcheck/qpack.h>

typedef struct field_list {
    sipcheck_qpack_field *fields; /* With their bytes, in one block. */
    size_t count;
    void *foreign; /* The same in another codec's form, made when that first needs it. */
} field_list;

/* Start from zero. */
typedef struct field_lists {
    field_list *lists;
    size_t count;
} field_lists;

/* Ends the program with `what` unless the condition holds. */
#define require(condition, what) ((condition) ? (void)0 : give_up(what))
_Noreturn void give_up(const char *what);

/* Bytes that grow. Start from zero, and free `data`. */
typedef struct byte_queue {
    char *data;
    size_t size, capacity;
} byte_queue;

void queue_add(byte_queue *queue, sipcheck_text bytes);

/* Adds a copy. */
void lists_add(field_lists *lists, const sipcheck_qpack_field *fields, size_t count);
/* Adds the fields that the SIP/3 layer makes of a SIP/2.0 message. */
void lists_add_message(field_lists *lists, sipcheck_text text);
/* A .qif file: "name TAB value" lines, and an empty line after each list. */
field_lists lists_read_qif(const char *path);
void lists_free(field_lists *lists);

#endif
