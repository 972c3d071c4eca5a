/* Builds frames without the library's writer, and puts what the reader makes of them into words. */
#ifndef TESTS_WEBSOCKET_FRAMES_H
#define TESTS_WEBSOCKET_FRAMES_H

#include "support/support.h"

#include <sipcheck/websocket.h>

#define BYTES(string)                                                                              \
    { "" string, sizeof(string) - 1 }

/* Start from zero, and free `data`. It is kept NUL-terminated. */
typedef struct byte_list {
    char *data;
    size_t size;
} byte_list;

void list_add(byte_list *list, const void *data, size_t size);
__attribute__((format(printf, 2, 3))) void list_print(byte_list *list, const char *format, ...);

/* `mask` may be NULL. `length_bytes` is 2 or 8 to force that form of the length, or else 0. */
void add_frame(byte_list *stream, unsigned first_byte, sipcheck_text payload, const uint8_t *mask,
               size_t length_bytes);

/* Adds "text(Hello) ", "close(1000 bye) " and the like. */
void describe_event(byte_list *words, const sipcheck_websocket_event *event);

/* Reads `stream` in pieces of `step` bytes, each in a block of its own, and describes each event. A
 * final fault is "fail(1002 websocket-mask)", and input that stops short is "unfinished(so far)".
 */
byte_list describe_stream(sipcheck_text stream, size_t step,
                          const sipcheck_websocket_options *options);

#endif
