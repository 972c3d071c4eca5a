/* Carries the SIP/2.0 messages of two parties over one SIP/3 connection, as a gateway would. It
 * does so twice, with and without the dynamic table. */
#ifndef CLI_COMMAND_SIP3_CARRIER_H
#define CLI_COMMAND_SIP3_CARRIER_H

#include "command/sip3/link.h"

typedef struct carrier_settings {
    size_t table_size, max_size;
    FILE *out; /* May be NULL. */
    bool is_raw;
    uint64_t plain_bytes, table_bytes; /* What all carriers have sent. */
} carrier_settings;

typedef struct carrier carrier;

/* `number` is below MAX_CONNECTIONS. `settings` must outlive the carrier. */
carrier *carrier_open(carrier_settings *settings, size_t number);
void carrier_close(carrier *self);

/* Sends a message from end 0 or 1. Returns NULL, or why it cannot be sent. */
const char *carrier_send(carrier *self, size_t end, const sipcheck_message *message);

#endif
