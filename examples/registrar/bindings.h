/* The contacts of one address of record: RFC 3261 section 10.3, steps 6 to 8. */
#ifndef REGISTRAR_BINDINGS_H
#define REGISTRAR_BINDINGS_H

#include <sipcheck/edit.h>

#include <time.h>

enum {
    MAX_BINDINGS = 8,
    MAX_CONTACT_SIZE = 1024,
    MAX_SECONDS = 3600
};

typedef struct binding {
    time_t expiry; /* A binding that has expired is free. */
    uint64_t call;
    uint32_t cseq;
    size_t size;
    char contact[MAX_CONTACT_SIZE];
} binding;

typedef struct bindings {
    binding items[MAX_BINDINGS];
} bindings;

/* Makes all of the request's changes or none. `call` stands for its Call-ID. Returns the status. */
unsigned bindings_update(bindings *all, const sipcheck_message *request, uint64_t call, time_t now);

/* Adds a Contact for each to the response, before line `index`. */
bool bindings_list(const bindings *all, sipcheck_edits *response, size_t index, time_t now);

#endif
