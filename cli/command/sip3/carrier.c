#include "command/sip3/carrier.h"

#include "base/bytes.h"

#include <stdlib.h>

enum {
    LINKS = 2
};

typedef struct transaction {
    uint64_t stream_id;
    uint16_t status; /* Of its latest response, or 0. */
    bool is_request_sent;
} transaction;

struct carrier {
    sip3_link links[LINKS];
    sipcheck_sip3_gateway *gateway;
    uint64_t opened[2];
    /* The latest of each end. They stay open, since any may get another final response. */
    transaction transactions[2][MAX_OPEN_STREAMS];
    bool is_raw;
};

carrier *carrier_open(carrier_settings *settings, size_t number) {
    carrier *self = allocate(1, sizeof *self);
    self->is_raw = settings->is_raw;
    self->links[0] = (sip3_link){.bytes = &settings->plain_bytes};
    self->links[1] = (sip3_link){.bytes = &settings->table_bytes};
    sip3_link *recorded = &self->links[settings->is_raw ? 0 : 1];
    recorded->out = settings->out;
    recorded->is_raw = settings->is_raw;
    recorded->first_channel = 2 * number;
    link_open(&self->links[0], 0, settings->max_size);
    link_open(&self->links[1], settings->table_size, settings->max_size);
    sipcheck_sip3_gateway_new(&self->gateway, NULL);
    allocated(self->gateway);
    return self;
}

static transaction *transaction_on(carrier *self, uint64_t stream_id) {
    return &self->transactions[stream_id % 2][stream_id / 4 % MAX_OPEN_STREAMS];
}

static void retire(carrier *self, transaction *old) {
    const size_t responder = 1 - old->stream_id % 2;
    for (sip3_link *link = self->links; link < self->links + LINKS && old->status != 0; link++) {
        if (old->status >= 200) {
            sipcheck_sip3_finish(link->ends[responder], old->stream_id);
        } else {
            sipcheck_sip3_reset(link->ends[0], old->stream_id);
            sipcheck_sip3_reset(link->ends[1], old->stream_id);
            link_record(link, responder, (record){.type = RECORD_RESET, .number = old->stream_id});
        }
        link_flush(link);
    }
    if (old->is_request_sent) {
        sipcheck_sip3_gateway_forget(self->gateway, old->stream_id);
    }
    *old = (transaction){0};
}

void carrier_close(carrier *self) {
    for (size_t i = 0; i < 2 * (size_t)MAX_OPEN_STREAMS; i++) {
        retire(self, &self->transactions[i % 2][i / 2]);
    }
    link_close(&self->links[0]);
    link_close(&self->links[1]);
    sipcheck_sip3_gateway_free(self->gateway);
    free(self);
}

static transaction *open_stream(carrier *self, size_t requester) {
    const uint64_t stream_id = 4 * self->opened[requester]++ + requester;
    transaction *fresh = transaction_on(self, stream_id);
    retire(self, fresh);
    fresh->stream_id = stream_id;
    return fresh;
}

/* The transaction that `requester` began and the message belongs to, or NULL. */
static transaction *find(carrier *self, size_t requester, const sipcheck_message *message) {
    uint64_t stream_id;
    return sipcheck_sip3_gateway_find(self->gateway, message, &stream_id) == SIPCHECK_OK &&
                   stream_id % 2 == requester
               ? transaction_on(self, stream_id)
               : NULL;
}

static const char *cancel(carrier *self, size_t end, const sipcheck_message *message) {
    if (self->is_raw) {
        return "a CANCEL becomes a frame on the control stream, which --raw does not write";
    }
    const transaction *invite = find(self, end, message);
    if (invite == NULL) {
        return "a CANCEL becomes a frame that names its INVITE, which is not in the input";
    }
    for (sip3_link *link = self->links; link < self->links + LINKS; link++) {
        sipcheck_sip3_cancel(link->ends[end], invite->stream_id);
        link_flush(link);
    }
    return NULL;
}

static void record_cseq(const sip3_link *link, size_t end, const sipcheck_message *message) {
    sipcheck_value value;
    if (link->out == NULL ||
        sipcheck_first_value(message, SIPCHECK_HEADER_CSEQ, &value) != SIPCHECK_OK ||
        value.text.size > MAX_RECORD_SIZE) {
        return;
    }
    byte_string text = {0};
    bytes_add(&text, value.cseq.number.text);
    bytes_add_string(&text, " ");
    bytes_add(&text, value.cseq.method);
    link_record(link, end, (record){.type = RECORD_CSEQ, .payload = bytes_view(&text)});
    free(text.data);
}

/* A response whose request is not in the input, or that is out of turn, gets a stream to itself. */
static transaction *stream_for(carrier *self, size_t end, const sipcheck_message *message) {
    if (self->is_raw) {
        return transaction_on(self, 0);
    }
    transaction *known = message->is_request ? NULL : find(self, 1 - end, message);
    return known != NULL && (known->status < 200 || message->status >= 200)
               ? known
               : open_stream(self, message->is_request ? end : 1 - end);
}

const char *carrier_send(carrier *self, size_t end, const sipcheck_message *message) {
    if (message->is_request && message->method == SIPCHECK_METHOD_CANCEL) {
        return cancel(self, end, message);
    }
    transaction *on = stream_for(self, end, message);
    if (on->is_request_sent ? self->is_raw : on->status != 0 && message->is_request) {
        return "--raw writes one direction of one stream: one request, or its responses";
    }
    for (sip3_link *link = self->links; link < self->links + LINKS; link++) {
        const sipcheck_result result =
            sipcheck_sip3_send(link->ends[end], on->stream_id, message, NULL);
        if (result == SIPCHECK_INVALID_ARGUMENT) {
            return "a provisional response cannot follow a final one on its stream";
        }
        if (result != SIPCHECK_OK) {
            return sipcheck_sip3_cause(link->ends[end])->text;
        }
        record_cseq(link, end, message);
        link_flush(link);
    }
    if (message->is_request) {
        /* If it cannot be remembered, its responses go on streams of their own. */
        sipcheck_sip3_gateway_remember(self->gateway, on->stream_id, message);
        on->is_request_sent = true;
    }
    on->status = message->status;
    return NULL;
}
