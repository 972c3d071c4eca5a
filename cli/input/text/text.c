#include "input/text/text.h"

#include "input/start/start_line.h"
#include "input/text/deliver.h"
#include "input/text/encoding.h"
#include "input/text/restore/one_line.h"

#include <stdlib.h>

/* An envelope belongs to a message that starts within this many lines. */
#define ENVELOPE_REACH 4
#define SAMPLE_SIZE 4096
#define SIP_REACH 512
/* Up to here the window grows by what a pipe has ready, and then by doubling. */
#define SMALL_WINDOW ((size_t)16 * 1024)
/* A wrong Content-Length leads through text that the next message's may lead through again. To keep
 * time linear, all such searches together get this much text, and so many times the messages'. */
#define FIRST_SEARCH_ALLOWANCE ((uint64_t)1 << 20)
#define SEARCH_FACTOR 2

static const skip_reason other_text = {"text-line", "these lines belong to no SIP message"};
static const skip_reason blank_file = {"blank-file", "the input has only blank lines"};
static const skip_reason binary_file = {
    "binary-file", "this is neither text nor a known capture format; --input names the kind"};

typedef struct text_reader {
    courier courier;
    envelope envelope;
    uint64_t envelope_line;
    bool is_first, follows_header;
    uint64_t other_lines;
    uint64_t searched, search_allowance;
    byte_string message, unfolded;
} text_reader;

static setting setting_of(const text_reader *reader) {
    static const envelope none = {0};
    const bool is_near = reader->courier.line - reader->envelope_line <= ENVELOPE_REACH;
    return (setting){is_near ? &reader->envelope : &none, reader->is_first, reader->follows_header};
}

/* This and read_item return the offset after what they took. They take nothing if the window
 * wants more. */
static size_t read_message(text_reader *reader, text_window *window, const opening *found) {
    restoration work = {window, found, setting_of(reader), .bytes = &reader->message,
                        .may_search = reader->searched <= reader->search_allowance};
    restore_head(&work);
    if (work.has_empty_line && found->kind == OPENING_MESSAGE) {
        restore_body(&work);
    }
    if (window->wants_more) {
        return 0;
    }
    reader->searched += work.searched;
    reader->search_allowance += SEARCH_FACTOR * (uint64_t)(work.next - found->start_line.begin);
    if (found->kind == OPENING_MESSAGE) {
        deliver_message(&reader->courier, &work);
    } else {
        deliver_headless(&reader->courier);
        reader->other_lines += view_count(bytes_view(work.bytes), '\n') - work.has_empty_line;
    }
    if (!reader->courier.is_one_line) {
        reader->envelope = (envelope){0};
    }
    return work.next;
}

/* False if `reader->unfolded` does not start with a message. */
static bool take_unfolded(text_reader *reader) {
    text_window window = {bytes_view(&reader->unfolded), '\n', .is_final = true};
    const bool was_first = reader->is_first;
    reader->is_first = false;
    reader->courier.is_one_line = true;
    size_t offset = 0;
    for (;;) {
        const opening found = opening_at(&window, offset, setting_of(reader));
        if (found.kind != OPENING_MESSAGE || !found.has_headers) {
            break;
        }
        offset = read_message(reader, &window, &found);
    }
    reader->courier.is_one_line = false;
    reader->is_first = was_first;
    if (offset > 0) {
        reader->envelope = (envelope){0};
    }
    return offset > 0;
}

static bool take_packet(text_reader *reader) {
    one_line_undot(&reader->unfolded);
    return take_unfolded(reader);
}

/* A line of JSON may hold many strings, each a message. */
static bool take_escaped(text_reader *reader, sipcheck_text text) {
    bool has_message = false;
    while (one_line_unescape(&text, &reader->unfolded)) {
        has_message |= take_unfolded(reader);
    }
    return has_message;
}

/* With `-W single`, the packet follows on the envelope's line. */
static void take_envelope(text_reader *reader, sipcheck_text rest) {
    reader->envelope_line = reader->courier.line;
    if (reader->envelope.is_ngrep && view_contains(rest, "SIP/")) {
        reader->unfolded.size = 0;
        bytes_add(&reader->unfolded, view_trim(rest));
        reader->other_lines += !take_packet(reader);
    }
}

/* As `ngrep -W byline` prints it. */
static bool is_by_line(sipcheck_text text) {
    return view_ends_with(text, ".") && !view_contains(text, "..");
}

static size_t read_item(text_reader *reader, text_window *window) {
    const text_line line = line_at(window, 0);
    const sipcheck_text text = strip_controls(line.text);
    sipcheck_text rest = {0};
    if (window->wants_more || indent_size(text) == text.size) {
        return line.next;
    }
    const setting before = setting_of(reader);
    envelope wrapper = *before.envelope;
    if (before.envelope->is_ngrep && reader->courier.line == reader->envelope_line + 1 &&
        !(is_by_line(text) && is_by_line(line_at(window, line.next).text))) {
        const size_t next = one_line_join(window, 0, &reader->unfolded);
        if (window->wants_more || take_packet(reader)) {
            return next;
        }
    }
    if (take_escaped(reader, text)) {
        return line.next;
    }
    if (is_separator(text)) {
        return line.next;
    }
    if (start_line_find(text) != 0 && envelope_read(text, &wrapper, &rest)) {
        reader->envelope = wrapper;
        take_envelope(reader, rest);
        return line.next;
    }
    const opening found = opening_at(window, 0, before);
    if (found.kind != OPENING_NONE) {
        return read_message(reader, window, &found);
    }
    reader->other_lines += !window->wants_more;
    return line.next;
}

/* Peeks at the first line, or as much of it as tells what kind of file this is. */
static sipcheck_text sample_of(byte_source *source) {
    sipcheck_text sample = source_peek(source, 1);
    for (size_t wanted = 1;
         sample.size >= wanted && sample.size < SAMPLE_SIZE && !view_contains(sample, "\n");) {
        wanted = sample.size + 1;
        sample = source_peek(source, wanted);
    }
    return view_first(sample, SAMPLE_SIZE);
}

static void read_lines(text_reader *reader, byte_source *source, size_t max_size) {
    /* Room for the longest message and its margins. */
    const size_t most = 2 * max_size + SAMPLE_SIZE;
    const sipcheck_text sample = sample_of(source);
    const bool has_only_cr = !view_contains(sample, "\n") && view_count(sample, '\r') > 2;
    for (size_t wanted = 1; sink_tick(reader->courier.to);) {
        const sipcheck_text bytes = source_peek(source, wanted);
        text_window window = {bytes, has_only_cr ? '\r' : '\n',
                              .is_final = bytes.size < wanted || bytes.size >= most};
        if (bytes.size == 0) {
            break;
        }
        const sipcheck_text taken = view_first(bytes, read_item(reader, &window));
        if (window.wants_more) {
            wanted = bytes.size < SMALL_WINDOW ? bytes.size + 1 : smaller(2 * bytes.size, most);
            continue;
        }
        reader->follows_header = view_count(taken, window.line_end) == 1 &&
                                 header_name_size(view_from(taken, indent_size(taken))) > 0;
        reader->is_first &= view_span(taken, is_space) == taken.size;
        reader->courier.line += view_count(taken, window.line_end);
        source_consume(source, taken.size);
        wanted = 1;
    }
}

static bool is_binary(sipcheck_text sample) {
    size_t controls = 0;
    for (size_t i = 0; i < sample.size; i++) {
        controls += (uint8_t)sample.data[i] < ' ' && !is_one_of(sample.data[i], "\t\r\n\f\b\033");
    }
    /* A message or a log may have a binary body, but it has a line of SIP before that. */
    return controls * 32 > sample.size && !view_contains(view_first(sample, SIP_REACH), "SIP/");
}

static void read_text(byte_source *source, const input_options *options, sink *to,
                      bool may_be_binary) {
    byte_source *decoded = encoding_undo(source);
    text_reader reader = {.courier = {to, source, .line = 1},
                          .is_first = true,
                          .search_allowance = FIRST_SEARCH_ALLOWANCE};
    if (may_be_binary && is_binary(sample_of(decoded))) {
        sink_skip(to, &binary_file, 1);
    } else {
        read_lines(&reader, decoded, input_max_size(options));
        sink_skip(to, &other_text, reader.other_lines);
        sink_skip(to, &blank_file, reader.is_first);
    }
    free(reader.message.data);
    free(reader.unfolded.data);
    encoding_close(decoded, source);
}

void text_read(byte_source *source, const input_options *options, sink *to) {
    read_text(source, options, to, false);
}

void text_read_unless_binary(byte_source *source, const input_options *options, sink *to) {
    read_text(source, options, to, true);
}
