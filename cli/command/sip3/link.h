/* Both ends of a SIP/3 connection in memory, with what passes between them counted and recorded. */
#ifndef CLI_COMMAND_SIP3_LINK_H
#define CLI_COMMAND_SIP3_LINK_H

#include "input/sip3/recording.h"

typedef struct sip3_link {
    sipcheck_sip3 *ends[2]; /* The client, then the server. */
    uint64_t *bytes;        /* Counts all streams, both ways. */
    FILE *out;              /* May be NULL. */
    size_t first_channel;
    bool is_raw; /* `out` gets the bytes of request streams alone, with no records. */
} sip3_link;

/* Set all but `ends` first. */
void link_open(sip3_link *link, size_t table_size, size_t max_size);
void link_close(sip3_link *link);

/* Passes on all that either end has to send. */
void link_flush(const sip3_link *link);
/* Writes a record for what `end` sends. */
void link_record(const sip3_link *link, size_t end, record item);

#endif
