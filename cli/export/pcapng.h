/* Writes a pcapng file of Ethernet frames, which libpcap cannot. It names no file, host or user. */
#ifndef CLI_EXPORT_PCAPNG_H
#define CLI_EXPORT_PCAPNG_H

#include "base/bytes.h"
#include "source/sink.h"

#include <stdio.h>

typedef struct pcapng_packet {
    const origin *when;
    sipcheck_text headers, payload;
    size_t missing;         /* Bytes that the capture lost at its end. */
    sipcheck_text comments; /* Each with a NUL after it. */
} pcapng_packet;

void pcapng_start(FILE *out);
void pcapng_write(FILE *out, const pcapng_packet *packet);

#endif
