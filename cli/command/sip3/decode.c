/* `sipcheck decode`: SIP/3 to a stream of SIP/2.0 messages. */
#include "base/escape.h"
#include "base/view.h"
#include "check/results/secrets.h"
#include "command/sip3/command.h"
#include "command/sip3/sip3.h"
#include "input/sip3/recording.h"

#include <stdlib.h>
#include <unistd.h>

/* A channel's latest requests, for the CANCEL frames that may follow. */
typedef struct memory {
    sipcheck_sip3_gateway *gateway;
    uint64_t streams[MAX_OPEN_STREAMS];
    size_t count;
} memory;

typedef struct decoding {
    command command;
    sip3_visitor visitor;
    memory *memories[MAX_CHANNELS];
    bool is_terminal;
} decoding;

static decoding *decoding_of(const sip3_visitor *visitor) {
    return (decoding *)visitor->to;
}

static void put_message(const decoding *self, sipcheck_text text) {
    FILE *out = self->command.out;
    if (!self->is_terminal) {
        fwrite(text.data, 1, text.size, out);
        return;
    }
    /* A file or a pipe gets a conversion, which must be exact. A terminal is read by people. */
    char *masked = view_copy(text);
    secrets_mask(text, masked);
    text.data = masked;
    while (text.size > 0) {
        const sipcheck_text line = view_take_until(&text, '\n');
        put_text(out, view_first(line, line.size - view_ends_with(line, "\r")), ESCAPE_TERMINAL);
        fputc('\n', out);
    }
    free(masked);
}

static memory *memory_of(decoding *self, size_t channel) {
    if (self->memories[channel] == NULL) {
        memory *made = self->memories[channel] = allocate(1, sizeof(memory));
        sipcheck_sip3_gateway_options options = SIPCHECK_SIP3_GATEWAY_OPTIONS_INIT;
        options.seed = channel;
        sipcheck_sip3_gateway_new(&made->gateway, &options);
        allocated(made->gateway);
    }
    return self->memories[channel];
}

static void make_room(memory *known, uint64_t stream_id) {
    uint64_t *slot = &known->streams[known->count % MAX_OPEN_STREAMS];
    if (known->count++ >= MAX_OPEN_STREAMS) {
        sipcheck_sip3_gateway_forget(known->gateway, *slot);
    }
    *slot = stream_id;
}

static void remember(memory *known, uint64_t stream_id, sipcheck_text invite, size_t lines) {
    sipcheck_slot *slots = allocate(lines, sizeof *slots);
    sipcheck_message message;
    sipcheck_parse(&message, slots, lines, invite.data, invite.size, NULL);
    /* If it cannot be remembered, that is told when a CANCEL frame asks for it. */
    sipcheck_sip3_gateway_remember(known->gateway, stream_id, &message);
    free(slots);
}

static void convert(decoding *self, memory *known, const sipcheck_sip3_event *event,
                    sipcheck_text cseq) {
    const sipcheck_message *message = event->message;
    const size_t room_size = message->text.size + cseq.size + 1024;
    char *room = allocate(2, room_size);
    sipcheck_edits edits;
    sipcheck_edit_init(&edits, message, room, room_size);
    if (message->is_request) {
        make_room(known, event->stream_id);
    }
    const size_t place = sipcheck_header_find(message, SIPCHECK_HEADER_CALL_ID, 0) + 1;
    const sipcheck_result result =
        cseq.data != NULL ? sipcheck_edit_insert_header(
                                &edits, smaller(place, message->header_count), "CSeq", cseq)
                          : sipcheck_sip3_gateway_restore(known->gateway, event->stream_id, &edits);
    if (result != SIPCHECK_OK) {
        command_fault(&self->command, NULL, "is written without a CSeq",
                      result == SIPCHECK_END ? "the request that it belongs to is not in the input"
                                             : "the headers that it depends on cannot be read");
        sipcheck_edit_init(&edits, message, room, room_size);
    }
    sipcheck_text text = {room + room_size, 0};
    if (sipcheck_edit_ensure_length(&edits) != SIPCHECK_OK ||
        sipcheck_edit_write(&edits, room + room_size, room_size, &text.size) != SIPCHECK_OK) {
        text = message->text;
    }
    put_message(self, text);
    if (cseq.data != NULL && message->is_request && message->method == SIPCHECK_METHOD_INVITE) {
        remember(known, event->stream_id, text, message->header_count + 2);
    }
    free(room);
}

static void on_event(sip3_visitor *visitor, size_t channel, const sipcheck_sip3_event *event,
                     sipcheck_text cseq) {
    decoding *self = decoding_of(visitor);
    memory *known = memory_of(self, channel);
    self->command.file_messages++;
    if (event->message != NULL) {
        convert(self, known, event, cseq);
        return;
    }
    const sipcheck_text cancel = sipcheck_sip3_gateway_cancel(known->gateway, event->stream_id);
    if (cancel.data != NULL) {
        put_message(self, cancel);
    } else {
        command_fault(&self->command, NULL, "is left out", "it cancels no INVITE that is known");
    }
}

static void on_close(sip3_visitor *visitor, size_t channel) {
    memory **known = &decoding_of(visitor)->memories[channel];
    if (*known != NULL) {
        sipcheck_sip3_gateway_free((*known)->gateway);
        free(*known);
        *known = NULL;
    }
}

static void walk(byte_source *source, const input_options *options, sink *to) {
    sip3_walk(source, options, &((decoding *)to)->visitor);
}

int decode_main(int argc, char **argv) {
    static const struct option known[] = {COMMAND_OPTIONS, {0}};
    static const input_kind input = {"sip3", NULL, walk};
    decoding self = {
        .command = {.usage = DECODE_USAGE,
                    .help = "Converts a recording that 'sipcheck encode' made, or one direction of "
                            "one SIP/3\nrequest stream, to SIP/2.0 as it is sent over TCP.\n\n"
                            "  -o, --output FILE   in place of standard output\n",
                    .known = known,
                    .input = &input,
                    .output_path = "-"},
        .visitor = {on_event, on_close, &self.command.sink},
    };
    if (!command_start(&self.command, argc, argv)) {
        return (int)self.command.status;
    }
    self.is_terminal = isatty(fileno(self.command.out));
    command_run(&self.command);
    return command_finish(&self.command);
}
