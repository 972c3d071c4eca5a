/* The memory of all flows, counted. */
#ifndef CLI_INPUT_COMMON_BUDGET_H
#define CLI_INPUT_COMMON_BUDGET_H

#include "base/common.h"

/* It must not move after budget_init. */
typedef struct budget {
    size_t used;
    size_t limit;   /* Flows are evicted, between packets, to get back under it. */
    size_t ceiling; /* Allocations fail beyond it. */
    sipcheck_allocator allocator;
} budget;

void budget_init(budget *memory, size_t limit, size_t max_message_size);

/* As malloc, calloc and free. */
void *budget_take(budget *memory, size_t size);
void *budget_take_zeroed(budget *memory, size_t size);
void budget_release(budget *memory, void *block);

/* Bytes that wait for more. All zero is an empty one, and an empty one holds no memory. */
typedef struct backlog {
    uint8_t *data;
    size_t size, capacity;
} backlog;

/* Puts what is waiting before `*data`, which then views all of it. False without memory. */
bool backlog_join(backlog *waiting, budget *memory, const uint8_t **data, size_t *size);

/* Keeps just these bytes, the end of what backlog_join gave. False, and empty, without memory. */
bool backlog_keep(backlog *waiting, budget *memory, const uint8_t *data, size_t size);

void backlog_clear(backlog *waiting, budget *memory);

#endif
