/* `sipcheck encode`: SIP/2.0 from any input to SIP/3, and what that saves. */
#include "base/complain.h"
#include "base/view.h"
#include "command/sip3/carrier.h"
#include "command/sip3/command.h"
#include "command/sip3/sip3.h"
#include "input/capture/tls/secrets.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct connection {
    carrier *carrier;
    endpoint ends[2];
    uint64_t last_use;
} connection;

typedef struct encoding {
    command command;
    carrier_settings settings;
    connection connections[MAX_CONNECTIONS];
    sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    uint64_t uses, connection_count, carried, cancels, cancel_responses, left_out;
    uint64_t text_bytes, body_bytes;
} encoding;

enum {
    OPTION_TABLE_SIZE = WORDS_FIRST_LONG_CODE,
    OPTION_RAW,
    OPTION_INPUT,
    OPTION_KEYLOG
};

static const struct option known[] = {
    COMMAND_OPTIONS,
    {"table-size", required_argument, NULL, OPTION_TABLE_SIZE},
    {"raw", no_argument, NULL, OPTION_RAW},
    {"input", required_argument, NULL, OPTION_INPUT},
    {"keylog", required_argument, NULL, OPTION_KEYLOG},
    {0},
};

static bool take_option(command *base, int code, const char *value) {
    encoding *self = (encoding *)base;
    switch (code) {
    case OPTION_RAW:
        self->settings.is_raw = true;
        return true;
    case OPTION_KEYLOG:
        return key_file_open(&base->options.keylog, value);
    case OPTION_INPUT:
        base->input = input_kind_named(value);
        return base->input != NULL || strcmp(value, "auto") == 0 ||
               complain("--input takes one of the kinds that 'sipcheck --help' lists");
    default: {
        sipcheck_text rest = sipcheck_text_of(value);
        uint64_t size;
        if (!view_take_number(&rest, &size) || rest.size > 0 || size > MAX_TABLE_SIZE) {
            return complain("--table-size takes a number from 0 to %d", MAX_TABLE_SIZE);
        }
        self->settings.table_size = (size_t)size;
        return true;
    }
    }
}

/* One connection for two hosts, since a UDP response need not return to the port that asked. Ports
 * count only within one host. `*end` is the sender's. */
static carrier *carrier_for(encoding *self, const origin *where, bool is_request, size_t *end) {
    endpoint ends[2] = {0};
    if (!self->settings.is_raw) {
        ends[0] = where->src;
        ends[1] = where->dst;
    }
    if (memcmp(ends[0].address, ends[1].address, sizeof ends[0].address) != 0) {
        ends[0].port = ends[1].port = 0;
    }
    const int order = memcmp(&ends[0], &ends[1], sizeof ends[0]);
    *end = order != 0 ? order > 0 : !is_request;
    const endpoint key[2] = {ends[order > 0], ends[order <= 0]};

    connection *found = self->connections;
    for (connection *each = found; each < self->connections + MAX_CONNECTIONS; each++) {
        if (each->carrier != NULL && memcmp(each->ends, key, sizeof key) == 0) {
            each->last_use = ++self->uses;
            return each->carrier;
        }
        found = each->last_use < found->last_use ? each : found;
    }
    if (found->carrier != NULL) {
        carrier_close(found->carrier);
    }
    *found = (connection){carrier_open(&self->settings, (size_t)(found - self->connections)),
                          {key[0], key[1]},
                          ++self->uses};
    self->connection_count++;
    return found->carrier;
}

static bool answers_cancel(const sipcheck_message *message) {
    sipcheck_value value;
    return !message->is_request &&
           sipcheck_first_value(message, SIPCHECK_HEADER_CSEQ, &value) == SIPCHECK_OK &&
           sipcheck_method_lookup(value.cseq.method) == SIPCHECK_METHOD_CANCEL;
}

static void on_message(sink *to, const found_message *found) {
    encoding *self = (encoding *)to;
    self->command.file_messages++;
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = found->framing;
    sipcheck_message message;
    const char *fault = "its start line or framing is broken, as 'sipcheck FILE' shows";
    if (found->is_cut) {
        fault = "the input lacks its end";
    } else if (sipcheck_parse(&message, self->slots, COUNT_OF(self->slots), found->bytes.data,
                              found->bytes.size, &options) == SIPCHECK_OK) {
        if (answers_cancel(&message)) {
            self->cancel_responses++;
            return;
        }
        size_t end;
        carrier *between = carrier_for(self, &found->origin, message.is_request, &end);
        fault = carrier_send(between, end, &message);
    }
    if (fault != NULL) {
        self->left_out++;
        command_fault(&self->command, &found->origin, "is left out", fault);
        return;
    }
    const bool is_cancel = message.is_request && message.method == SIPCHECK_METHOD_CANCEL;
    self->carried++;
    self->cancels += is_cancel;
    self->text_bytes += message.text.size;
    self->body_bytes += is_cancel ? 0 : message.body.size;
}

static void put_row(FILE *out, const encoding *self, const char *name, uint64_t bytes) {
    const double saved = (double)self->text_bytes - (double)bytes;
    fprintf(out, "%-32s %12" PRIu64 " %12.0f %7.1f%% %12.1f%%\n", name, bytes, saved,
            100 * saved / (double)self->text_bytes,
            100 * saved / (double)(self->text_bytes - self->body_bytes));
}

static void put_savings(FILE *out, const encoding *self) {
    char name[64];
    snprintf(name, sizeof name, "SIP/3, dynamic table of %zu", self->settings.table_size);
    fprintf(out, "%-32s %12s %12s %8s %13s\n", "", "bytes", "saved", "of all", "of headers");
    fprintf(out, "%-32s %12" PRIu64 "\n", "SIP/2.0", self->text_bytes);
    put_row(out, self, "SIP/3, no dynamic table", self->settings.plain_bytes);
    put_row(out, self, name, self->settings.table_bytes);
    fprintf(out, "messages: %" PRIu64 ", connections: %" PRIu64 ", left out: %" PRIu64 "\n",
            self->carried, self->connection_count, self->left_out);
    if (self->cancels + self->cancel_responses > 0) {
        fprintf(out,
                "CANCELs as frames: %" PRIu64 "; their responses, which SIP/3 has not: %" PRIu64
                "\n",
                self->cancels, self->cancel_responses);
    }
}

static int encode(encoding *self, int argc, char **argv) {
    command *base = &self->command;
    if (!command_start(base, argc, argv)) {
        return (int)base->status;
    }
    if (base->out != NULL && isatty(fileno(base->out))) {
        complain("SIP/3 is binary, and is not written to a terminal");
        return EXIT_TROUBLE;
    }
    self->settings.out = base->out;
    const bool is_recorded = base->out != NULL && !self->settings.is_raw;
    if (is_recorded) {
        recording_begin(base->out);
    }
    command_run(base);
    for (size_t i = 0; i < MAX_CONNECTIONS && self->connections[i].carrier != NULL; i++) {
        carrier_close(self->connections[i].carrier);
    }
    if (is_recorded) {
        recording_write(base->out, (record){.type = RECORD_END});
    }
    if (self->carried > 0) {
        put_savings(base->out == stdout ? stderr : stdout, self);
    }
    return command_finish(base);
}

int encode_main(int argc, char **argv) {
    encoding *self = allocate(1, sizeof *self);
    self->command = (command){
        .sink.on_message = on_message,
        .usage = ENCODE_USAGE,
        .help =
            "Converts the SIP/2.0 in captures, logs and raw files to SIP/3, and prints the bytes\n"
            "saved with and without the dynamic table.\n\n"
            "  -o, --output FILE    write a recording, for 'sipcheck decode' and 'sipcheck FILE'\n"
            "  --raw                write one request, or its responses, as a bare stream\n"
            "  --table-size BYTES   the dynamic table of each direction; default 4096\n"
            "  --input, --keylog    as when checking\n",
        .take_option = take_option,
        .known = known,
    };
    self->settings.table_size = SIPCHECK_SIP3_DEFAULT_MAX_TABLE_CAPACITY;
    self->settings.max_size = SIPCHECK_DEFAULT_MAX_SIZE;
    const int status = encode(self, argc, argv);
    key_file_close(self->command.options.keylog);
    free(self);
    return status;
}
