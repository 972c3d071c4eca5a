#include "command/sip3/link.h"

#include "base/complain.h"

#include <stdlib.h>

void link_record(const sip3_link *link, size_t end, record item) {
    const bool is_request_stream =
        (item.type == RECORD_BYTES || item.type == RECORD_LAST_BYTES) && item.number % 4 < 2;
    item.channel = link->first_channel + end;
    if (link->out != NULL && !link->is_raw) {
        recording_write(link->out, item);
    } else if (link->out != NULL && is_request_stream) {
        fwrite(item.payload.data, 1, item.payload.size, link->out);
    }
}

/* False if it had nothing to send. */
static bool flush_end(const sip3_link *link, size_t end) {
    bool has_sent = false;
    for (const sipcheck_sip3_event *event; (event = sipcheck_sip3_next_event(link->ends[end]));) {
        if (event->type == SIPCHECK_SIP3_EVENT_WRITE) {
            const sipcheck_text bytes = event->bytes;
            /* A reader has no use for acknowledgments: it does not see what they are for. */
            const bool is_feedback = event->stream_id / 4 == 2 && event->stream_id % 4 >= 2;
            if (!is_feedback) {
                link_record(link, end,
                            (record){event->is_end ? RECORD_LAST_BYTES : RECORD_BYTES, 0,
                                     event->stream_id, bytes});
            }
            *link->bytes += bytes.size;
            sipcheck_sip3_receive(link->ends[1 - end], event->stream_id, bytes.data, bytes.size,
                                  event->is_end);
            has_sent = true;
        } else if (event->type == SIPCHECK_SIP3_EVENT_STREAM_ERROR ||
                   event->type == SIPCHECK_SIP3_EVENT_CONNECTION_ERROR) {
            complain("what was encoded cannot be decoded: %s",
                     sipcheck_sip3_cause(link->ends[end])->text);
            exit(EXIT_TROUBLE);
        }
    }
    return has_sent;
}

void link_flush(const sip3_link *link) {
    for (bool has_sent = true; has_sent;) {
        has_sent = flush_end(link, 0);
        has_sent |= flush_end(link, 1);
    }
}

void link_open(sip3_link *link, size_t table_size, size_t max_size) {
    sipcheck_sip3_options options = SIPCHECK_SIP3_OPTIONS_INIT;
    options.max_table_capacity = table_size;
    options.max_section_size = max_size;
    options.max_size = 2 * max_size; /* Long names and a reason phrase make a message grow. */
    options.is_detached = true;
    for (size_t end = 0; end < 2; end++) {
        options.is_server = end == 1;
        sipcheck_sip3_new(&link->ends[end], &options);
        allocated(link->ends[end]);
        link_record(link, end, (record){.type = RECORD_OPEN, .number = table_size});
    }
    link_flush(link);
}

void link_close(sip3_link *link) {
    for (size_t end = 0; end < 2; end++) {
        link_record(link, end, (record){.type = RECORD_CLOSE});
        sipcheck_sip3_free(link->ends[end]);
    }
}
