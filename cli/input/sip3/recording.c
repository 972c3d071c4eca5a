#include "input/sip3/recording.h"

#include "base/bytes.h"
#include "base/view.h"
#include "input/common/budget.h"
#include "input/sip3/sip3.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    /* Enough for all the channels, tables and open streams that `encode` can write. */
    DEFAULT_MAX_MEMORY = 256 * 1024 * 1024,
    MAX_NUMBER_SIZE = 9,
    MAGIC_SIZE = sizeof RECORDING_MAGIC - 1,
    /* A request stream is read in pieces of this size, so that its messages need not pile up. */
    RAW_PIECE = 16 * 1024
};

static const origin somewhere = {.transport = "sip3"};
static const skip_reason unknown_record = {"sip3-unknown-record", "a later sipcheck wrote them"};
static const skip_reason after_error = {"sip3-record-after-error", NULL};

static void write_number(FILE *out, uint64_t number) {
    for (; number >= 0x80; number >>= 7) {
        fputc((int)(number & 0x7F) | 0x80, out);
    }
    fputc((int)number, out);
}

static bool take_number(sipcheck_text *text, uint64_t *number) {
    *number = 0;
    for (size_t i = 0; i < text->size && i < MAX_NUMBER_SIZE; i++) {
        *number |= (uint64_t)(text->data[i] & 0x7F) << 7 * i;
        if ((text->data[i] & 0x80) == 0) {
            *text = view_from(*text, i + 1);
            return true;
        }
    }
    return false;
}

void recording_begin(FILE *out) {
    fputs(RECORDING_MAGIC, out);
    fputc(RECORDING_VERSION, out);
}

void recording_write(FILE *out, record item) {
    sipcheck_text rest = item.payload.data != NULL ? item.payload : sipcheck_text_of("");
    do {
        const sipcheck_text piece = view_first(rest, MAX_RECORD_SIZE);
        rest = view_from(rest, piece.size);
        write_number(out, rest.size > 0 ? RECORD_BYTES : item.type);
        write_number(out, item.channel);
        write_number(out, item.number);
        write_number(out, piece.size);
        fwrite(piece.data, 1, piece.size, out);
    } while (rest.size > 0);
}

bool sip3_detect(byte_source *source) {
    return view_starts_with(source_peek(source, MAGIC_SIZE), RECORDING_MAGIC);
}

typedef struct walk {
    sip3_visitor *visitor;
    const input_options *options;
    budget memory;
    bool is_raw;
    sipcheck_sip3 *receivers[MAX_CHANNELS];
    byte_string cseq;
    size_t cseq_channel;
} walk;

static void report(const walk *self, const sipcheck_sip3 *receiver,
                   const sipcheck_sip3_event *event) {
    sipcheck_finding finding = *sipcheck_sip3_cause(receiver);
    if (event->code == SIPCHECK_SIP3_INTERNAL_ERROR) {
        sink_fail(self->visitor->to, "the open streams need more than the limit on memory");
        return;
    }
    char stream[40] = "";
    if (!self->is_raw) {
        snprintf(stream, sizeof stream, " of stream %" PRIu64, event->stream_id);
    }
    char text[600];
    snprintf(text, sizeof text, "%s (%s error %s, at byte %zu%s)", finding.text,
             event->type == SIPCHECK_SIP3_EVENT_STREAM_ERROR ? "stream" : "connection",
             sipcheck_sip3_code_name(event->code), finding.offset, stream);
    finding.text = text;
    if (self->is_raw && event->code == SIPCHECK_SIP3_HEADER_COMPRESSION_FAILED) {
        finding.fix = "a stream can be read alone only if it makes no use of the dynamic table";
    }
    sink_finding(self->visitor->to, &somewhere, &finding);
}

static void take_events(walk *self, size_t channel) {
    sipcheck_sip3 *receiver = self->receivers[channel];
    for (const sipcheck_sip3_event *event; (event = sipcheck_sip3_next_event(receiver)) != NULL;) {
        if (event->type == SIPCHECK_SIP3_EVENT_STREAM_ERROR ||
            event->type == SIPCHECK_SIP3_EVENT_CONNECTION_ERROR) {
            report(self, receiver, event);
        } else if (event->message != NULL || event->type == SIPCHECK_SIP3_EVENT_CANCEL) {
            const bool has_cseq = self->cseq.size > 0 && self->cseq_channel == channel;
            self->visitor->on_event(self->visitor, channel, event,
                                    has_cseq ? bytes_view(&self->cseq) : (sipcheck_text){0});
            self->cseq.size = 0;
        }
        if (event->type == SIPCHECK_SIP3_EVENT_REFUSED) {
            sink_finding(self->visitor->to, &somewhere, sipcheck_sip3_cause(receiver));
        }
    }
}

static void close_channel(walk *self, size_t channel) {
    if (self->receivers[channel] != NULL && self->visitor->on_close != NULL) {
        self->visitor->on_close(self->visitor, channel);
    }
    sipcheck_sip3_free(self->receivers[channel]);
    self->receivers[channel] = NULL;
}

static bool open_channel(walk *self, size_t channel, size_t table_capacity) {
    sipcheck_sip3_options options = SIPCHECK_SIP3_OPTIONS_INIT;
    options.allocator = &self->memory.allocator;
    options.max_table_capacity = table_capacity;
    options.max_blocked_streams = 0;
    options.max_size = options.max_section_size = input_max_size(self->options);
    options.is_server = channel % 2 == 0;
    options.is_detached = true;
    close_channel(self, channel);
    return sipcheck_sip3_new(&self->receivers[channel], &options) == SIPCHECK_OK;
}

static void walk_stream(walk *self, byte_source *source) {
    /* Letters make frames of unknown types, which would be passed over to the end. */
    const sipcheck_text start = view_first(source_peek(source, RAW_PIECE), RAW_PIECE);
    if (start.size > 0 && is_alphanumeric(start.data[0]) && view_contains(start, "SIP/2.0") &&
        !view_contains(view_first(start, view_find(start, "SIP/2.0")), "\x01")) {
        sink_fail(self->visitor->to, "this is SIP/2.0, not SIP/3: 'sipcheck encode' converts it");
        return;
    }
    if (!open_channel(self, 0, 0)) {
        sink_fail(self->visitor->to, "out of memory");
        return;
    }
    for (bool is_end = false; !is_end && sink_tick(self->visitor->to);) {
        const sipcheck_text piece = view_first(source_peek(source, 1), RAW_PIECE);
        is_end = piece.size == 0;
        /* What damaged compression lost is not the sender's fault. */
        const bool is_fin = is_end && source_is_sound(source);
        is_end |= sipcheck_sip3_receive(self->receivers[0], 0, piece.data, piece.size, is_fin) !=
                  SIPCHECK_OK;
        source_consume(source, piece.size);
        take_events(self, 0);
    }
}

/* Returns what is wrong with the record, or NULL. */
static const char *play(walk *self, const record *item) {
    if (item->type > RECORD_CSEQ) {
        sink_skip(self->visitor->to, &unknown_record, 1);
        return NULL;
    }
    if (item->channel >= MAX_CHANNELS ||
        (item->type != RECORD_OPEN && self->receivers[item->channel] == NULL)) {
        return "a record names a channel that is not open";
    }
    const size_t channel = (size_t)item->channel;
    sipcheck_sip3 *receiver = self->receivers[channel];
    sipcheck_result result;
    switch (item->type) {
    case RECORD_OPEN:
        if (item->number > MAX_TABLE_SIZE) {
            return "a table is over 64 KiB";
        }
        return open_channel(self, channel, (size_t)item->number) ? NULL : "out of memory";
    case RECORD_CLOSE:
        close_channel(self, channel);
        return NULL;
    case RECORD_CSEQ:
        self->cseq.size = 0;
        self->cseq_channel = channel;
        bytes_add(&self->cseq, item->payload);
        return NULL;
    case RECORD_RESET:
        result = sipcheck_sip3_reset(receiver, item->number);
        break;
    default:
        result = sipcheck_sip3_receive(receiver, item->number, item->payload.data,
                                       item->payload.size, item->type == RECORD_LAST_BYTES);
    }
    if (result == SIPCHECK_END) {
        sink_skip(self->visitor->to, &after_error, 1);
    }
    take_events(self, channel);
    return result == SIPCHECK_INVALID_ARGUMENT ? "a record names an impossible stream" : NULL;
}

static const char *read_record(byte_source *source, record *item) {
    const sipcheck_text start = source_peek(source, 4 * MAX_NUMBER_SIZE);
    sipcheck_text rest = start;
    uint64_t size;
    if (!take_number(&rest, &item->type) || !take_number(&rest, &item->channel) ||
        !take_number(&rest, &item->number) || !take_number(&rest, &size)) {
        return start.size < 4 * MAX_NUMBER_SIZE ? "it is cut short" : "a number is too long";
    }
    if (size > MAX_RECORD_SIZE) {
        return "a record is over 64 KiB";
    }
    source_consume(source, start.size - rest.size);
    item->payload = view_first(source_peek(source, (size_t)size), (size_t)size);
    source_consume(source, item->payload.size);
    return item->payload.size < size ? "it is cut short" : NULL;
}

/* False if it could not be read to its end. */
static bool walk_recording(walk *self, byte_source *source) {
    sink *to = self->visitor->to;
    const sipcheck_text head = source_peek(source, MAGIC_SIZE + 1);
    if (head.size > MAGIC_SIZE && head.data[MAGIC_SIZE] != RECORDING_VERSION) {
        sink_fail(to, "this SIP/3 recording has version %u, which needs a later sipcheck",
                  (uint8_t)head.data[MAGIC_SIZE]);
        return false;
    }
    source_consume(source, smaller(head.size, MAGIC_SIZE + 1));
    while (sink_tick(to)) {
        const uint64_t position = source_position(source);
        record item;
        const char *fault = read_record(source, &item);
        if (fault == NULL && item.type == RECORD_END) {
            return true;
        }
        if (fault != NULL || (fault = play(self, &item)) != NULL) {
            sink_fail(to, "the SIP/3 recording cannot be read past byte %" PRIu64 ": %s", position,
                      fault);
            break;
        }
    }
    return false;
}

void sip3_walk(byte_source *source, const input_options *options, sip3_visitor *visitor) {
    walk *self = allocate(1, sizeof *self);
    self->visitor = visitor;
    self->options = options;
    self->is_raw = !sip3_detect(source);
    budget_init(&self->memory, options->max_memory != 0 ? options->max_memory : DEFAULT_MAX_MEMORY,
                input_max_size(options));
    if (self->is_raw) {
        walk_stream(self, source);
    }
    /* Recordings may be joined end to end. */
    while (!self->is_raw && walk_recording(self, source) && source_peek(source, 1).size > 0) {
        if (!sip3_detect(source)) {
            sink_fail(visitor->to, "other bytes follow the end of the SIP/3 recording");
            break;
        }
    }
    for (size_t channel = 0; channel < MAX_CHANNELS; channel++) {
        close_channel(self, channel);
    }
    free(self->cseq.data);
    free(self);
}

static void check_event(sip3_visitor *self, size_t channel, const sipcheck_sip3_event *event,
                        sipcheck_text cseq) {
    static const skip_reason cancel_frame = {"sip3-cancel-frame", NULL};
    (void)channel;
    (void)cseq;
    if (event->message == NULL) {
        sink_skip(self->to, &cancel_frame, 1);
        return;
    }
    sink_message(self->to, &(found_message){.origin = somewhere,
                                            .bytes = event->message->text,
                                            .framing = SIPCHECK_FRAMING_SIP3});
}

void sip3_read(byte_source *source, const input_options *options, sink *to) {
    sip3_walk(source, options, &(sip3_visitor){check_event, NULL, to});
}
