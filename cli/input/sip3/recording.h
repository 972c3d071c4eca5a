/* A recording: the streams of some SIP/3 connections in one file. docs/sip3.md gives the format. */
#ifndef CLI_INPUT_SIP3_RECORDING_H
#define CLI_INPUT_SIP3_RECORDING_H

#include "input/common/reader.h"

#include <sipcheck/sip3.h>

#include <stdio.h>

#define RECORDING_MAGIC "\x89SIP3\r\n\x1A"

enum {
    RECORDING_VERSION = 1,
    MAX_CONNECTIONS = 256,
    /* A channel is one direction of a connection: even from its client, odd from its server. */
    MAX_CHANNELS = 2 * MAX_CONNECTIONS,
    MAX_OPEN_STREAMS = 512, /* That one end of a connection has opened. */
    MAX_TABLE_SIZE = 64 * 1024,
    MAX_RECORD_SIZE = 64 * 1024
};

typedef enum record_type {
    RECORD_END = 0,
    RECORD_OPEN = 1, /* `number` is the table capacity that the receiver advertised. */
    RECORD_CLOSE = 2,
    RECORD_BYTES = 3, /* `number` is the stream ID, here and below. */
    RECORD_LAST_BYTES = 4,
    RECORD_RESET = 5,
    RECORD_CSEQ = 6 /* What the channel's next message had in SIP/2.0. */
} record_type;

typedef struct record {
    uint64_t type, channel, number;
    sipcheck_text payload;
} record;

void recording_begin(FILE *out);
/* A long payload becomes several records. */
void recording_write(FILE *out, record item);

/* What a walk finds. Faults go to the sink, as findings or as its failure. */
typedef struct sip3_visitor sip3_visitor;
struct sip3_visitor {
    /* A message, a refusal or a CANCEL frame. `cseq` may be absent. */
    void (*on_event)(sip3_visitor *self, size_t channel, const sipcheck_sip3_event *event,
                     sipcheck_text cseq);
    void (*on_close)(sip3_visitor *self, size_t channel); /* May be NULL. */
    sink *to;
};

/* Reads a recording, or else one direction of one request stream, as channel 0. */
void sip3_walk(byte_source *source, const input_options *options, sip3_visitor *visitor);

#endif
