/* Messages wait in a temporary file: a finding may come long after its message, and stand-ins can
 * be drawn only when all originals are known. */
#include "export/export.h"

#include "base/temporary.h"
#include "base/view.h"
#include "export/comments.h"
#include "export/filler.h"
#include "export/redact/message.h"
#include "export/wire.h"

#include <errno.h>
#include <stdlib.h>

/* Which message is meant. */
typedef struct position {
    uint64_t input, number;
} position;

/* In the temporary file, the message's bytes and its remarks follow. */
typedef struct record {
    position position;
    carriage carriage;
    sipcheck_framing framing;
    size_t size, remarks_size;
} record;

/* A finding that did not come with its message. It goes on the first one at or after `position`. */
typedef struct loose_remark {
    position position;
    size_t begin, end; /* In `loose_remarks`. */
} loose_remark;

typedef struct exporter {
    FILE *out, *waiting;
    int error;
    bool redacts;
    stand_ins book;
    uint64_t count;
    position latest;
    byte_string message, remarks;
    byte_string loose, loose_remarks; /* The first is an array of loose_remark. */
    sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
} exporter;

static void *start(const report_options *options) {
    exporter *self = allocate(1, sizeof *self);
    self->out = options->out;
    self->waiting = temporary_open();
    self->error = self->waiting == NULL ? errno : 0;
    return self;
}

static void *start_redacted(const report_options *options) {
    exporter *self = start(options);
    self->redacts = true;
    return self;
}

static void on_finding(void *state, subject *about, const sipcheck_finding *finding,
                       const rule_count *rule) {
    (void)rule;
    exporter *self = state;
    /* No sentence about the original gets into a redacted file. */
    const bool has_words = !self->redacts;
    if (about->message != NULL) {
        remarks_add(&self->remarks, finding, false, has_words);
    } else if (about->found == NULL) {
        const uint64_t next = about->input == self->latest.input ? self->latest.number + 1 : 1;
        loose_remark added = {{about->input, about->number != 0 ? about->number : next},
                              .begin = self->loose_remarks.size};
        remarks_add(&self->loose_remarks, finding, about->number == 0, has_words);
        added.end = self->loose_remarks.size;
        bytes_add(&self->loose, (sipcheck_text){(const char *)&added, sizeof added});
    }
}

static carriage carriage_of(const found_message *found, const sipcheck_message *message) {
    const char *transport = found->origin.transport;
    const bool has_length =
        sipcheck_header_find(message, SIPCHECK_HEADER_CONTENT_LENGTH, 0) < message->header_count;
    const bool frames_itself = has_length && !found->is_cut &&
                               message->fault == SIPCHECK_FAULT_NONE &&
                               message->consumed == found->bytes.size;
    /* Other reliable transports keep the borders of messages, and TCP will do where none are
     * needed. But on the ports of plain WebSocket, Wireshark would take it for HTTP. */
    const bool suits_tcp =
        transport != NULL && strcmp(transport, "udp") != 0 && strcmp(transport, "ws") != 0;
    return (carriage){.origin = found->origin,
                      .is_stream =
                          found->framing == SIPCHECK_FRAMING_STREAM || (suits_tcp && frames_itself),
                      .frames_itself = frames_itself,
                      .missing = found->is_cut};
}

static void redact(exporter *self, origin *where) {
    replace_endpoint(&self->book, &where->src);
    replace_endpoint(&self->book, &where->dst);
    if (self->message.size > 0) {
        redact_message(&self->book, (span){self->message.data, self->message.size});
    }
}

static void put_waiting(exporter *self, sipcheck_text bytes) {
    if (self->error == 0 && fwrite(bytes.data, 1, bytes.size, self->waiting) != bytes.size) {
        self->error = errno;
    }
}

static void on_message_end(void *state, subject *about) {
    exporter *self = state;
    const found_message *found = about->found;
    self->latest = (position){about->input, about->number};
    fill_secrets(found->bytes, subject_bytes(about).data, &self->message);
    record kept = {self->latest, carriage_of(found, about->message), found->framing,
                   self->message.size, self->remarks.size};
    put_waiting(self, (sipcheck_text){(const char *)&kept, sizeof kept});
    put_waiting(self, bytes_view(&self->message));
    put_waiting(self, bytes_view(&self->remarks));
    self->remarks.size = 0;
    self->count++;
    if (self->redacts) {
        redact(self, &kept.carriage.origin);
    }
}

static int compare_positions(position a, position b) {
    if (a.input != b.input) {
        return a.input < b.input ? -1 : 1;
    }
    return (a.number > b.number) - (a.number < b.number);
}

static int compare_loose(const void *left, const void *right) {
    const loose_remark *a = left;
    const loose_remark *b = right;
    const int order = compare_positions(a->position, b->position);
    return order != 0 ? order : (a->begin > b->begin) - (a->begin < b->begin);
}

static bool take_waiting(exporter *self, byte_string *into, size_t size) {
    char block[BUFSIZ];
    for (into->size = 0; into->size < size;) {
        const size_t got = fread(block, 1, smaller(sizeof block, size - into->size), self->waiting);
        if (got == 0) {
            return false;
        }
        bytes_add(into, (sipcheck_text){block, got});
    }
    return true;
}

static void send_message(exporter *self, wire *to, record *kept) {
    sipcheck_message redacted;
    if (self->redacts) {
        sipcheck_options options = SIPCHECK_OPTIONS_INIT;
        options.framing = kept->framing;
        redact(self, &kept->carriage.origin);
        sipcheck_parse(&redacted, self->slots, COUNT_OF(self->slots), self->message.data,
                       self->message.size, &options);
    }
    byte_string comments = {0};
    comments_write(&comments, bytes_view(&self->remarks), self->redacts ? &redacted : NULL);
    wire_send(to, &kept->carriage, bytes_view(&self->message), bytes_view(&comments));
    free(comments.data);
}

static void write_file(exporter *self) {
    loose_remark *loose = (void *)self->loose.data;
    const size_t loose_count = self->loose.size / sizeof *loose;
    if (loose_count > 0) {
        qsort(loose, loose_count, sizeof *loose, compare_loose);
    }
    self->book.is_replacing = true;
    wire *to = wire_open(self->out);
    size_t next = 0;
    for (uint64_t left = self->count; left > 0 && !ferror(self->out); left--) {
        record kept;
        if (fread(&kept, sizeof kept, 1, self->waiting) != 1 ||
            !take_waiting(self, &self->message, kept.size) ||
            !take_waiting(self, &self->remarks, kept.remarks_size)) {
            self->error = EIO;
            break;
        }
        for (; next < loose_count &&
               (left == 1 || compare_positions(loose[next].position, kept.position) <= 0);
             next++) {
            bytes_add(&self->remarks, (sipcheck_text){self->loose_remarks.data + loose[next].begin,
                                                      loose[next].end - loose[next].begin});
        }
        send_message(self, to, &kept);
    }
    wire_close(to);
}

static bool finish(void *state, const tally *counts, exit_status status) {
    (void)counts, (void)status;
    exporter *self = state;
    if (self->error == 0 && fseek(self->waiting, 0, SEEK_SET) != 0) {
        self->error = errno;
    }
    if (self->error == 0 && self->count > 0) {
        write_file(self);
    }
    const int error = self->error != 0 ? self->error : errno;
    const bool is_whole = self->error == 0;
    if (self->waiting != NULL) {
        fclose(self->waiting);
    }
    stand_ins_free(&self->book);
    free(self->message.data);
    free(self->remarks.data);
    free(self->loose.data);
    free(self->loose_remarks.data);
    free(self);
    errno = error;
    return is_whole;
}

const report_format export_format = {.name = "pcapng",
                                     .start = start,
                                     .finding = on_finding,
                                     .message_end = on_message_end,
                                     .finish = finish};

const report_format redacted_export_format = {.name = "pcapng",
                                              .start = start_redacted,
                                              .finding = on_finding,
                                              .message_end = on_message_end,
                                              .finish = finish};
