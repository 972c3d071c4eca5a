#include "input/text/text.h"

#include "input/start/start_line.h"
#include "input/text/deliver.h"
#include "input/text/encoding.h"
#include "input/text/lines/clock.h"
#include "input/text/unwrap/dissection.h"
#include "input/text/unwrap/frames.h"
#include "input/text/unwrap/one_line.h"
#include "input/text/unwrap/records.h"
#include "source/origin_text.h"

#include <stdlib.h>

/* An envelope belongs to a message that starts within this many lines. */
#define ENVELOPE_REACH 4
/* And a time stamp, if it is within so many lines and bytes. */
#define STAMP_LINES 2
#define STAMP_REACH 160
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

/* The start of the last line that had a time and belonged to no message. */
typedef struct stamped_line {
    char text[STAMP_REACH];
    size_t size;
    uint64_t line;
} stamped_line;

typedef struct text_reader {
    courier courier;
    envelope envelope;
    uint64_t envelope_line;
    stamped_line stamp;
    bool is_first, follows_header, is_lf_text;
    bool is_past_limit; /* In the head of a message that is too long for the window. */
    bool has_records;
    uint64_t other_lines;
    uint64_t searched, search_allowance;
    byte_string message, anchors, scratch;
    transcript unfolded;
    frame_joiner frames;
} text_reader;

static setting setting_of(const text_reader *reader) {
    static const envelope none = {0};
    const bool is_near = reader->courier.line - reader->envelope_line <= ENVELOPE_REACH ||
                         reader->envelope.is_dissection || reader->courier.transcript != NULL;
    return (setting){is_near ? &reader->envelope : &none, reader->is_first, reader->follows_header,
                     reader->is_lf_text};
}

/* Few lines stand above a message, so the time is read only when one does. */
static void note_stamp(text_reader *reader, sipcheck_text text) {
    text = view_first(text, STAMP_REACH);
    if (clock_offset(text) < text.size) {
        memcpy(reader->stamp.text, text.data, text.size);
        reader->stamp.size = text.size;
        reader->stamp.line = reader->courier.line;
    }
}

/* The envelope's time is the surest, then the start line's, then that of a line just above. */
static origin origin_of(const text_reader *reader, const restoration *work) {
    const stamped_line *above = &reader->stamp;
    origin where = work->before.envelope->origin;
    if (where.seconds == 0 && !clock_find(work->opening->prefix, &where) &&
        reader->courier.line - above->line <= STAMP_LINES) {
        clock_find((sipcheck_text){above->text, above->size}, &where);
    }
    return where;
}

/* This and read_item return the offset after what they took. They take nothing if the window
 * wants more. */
static size_t read_message(text_reader *reader, text_window *window, const opening *found) {
    restoration work = {window,
                        found,
                        setting_of(reader),
                        &reader->message,
                        &reader->anchors,
                        &reader->scratch,
                        .may_search = reader->searched <= reader->search_allowance};
    work.before.is_first &= found->dress.is_raw || indent_size(found->prefix) == found->prefix.size;
    restore_message(&work);
    if (window->wants_more) {
        return 0;
    }
    reader->searched += work.searched;
    reader->search_allowance += SEARCH_FACTOR * (uint64_t)(work.next - found->start_line.begin);
    reader->is_past_limit = !work.has_empty_line && work.next == window->bytes.size &&
                            reader->courier.transcript == NULL;
    if (reader->has_records && indent_size(found->dress.margin) < found->dress.margin.size) {
        deliver_unwrapped(&reader->courier, "JSON records");
    }
    if (found->kind == OPENING_MESSAGE) {
        deliver_message(&reader->courier, &work, origin_of(reader, &work));
    } else {
        deliver_headless(&reader->courier);
        reader->other_lines += view_count(bytes_view(work.bytes), '\n') - work.has_empty_line;
    }
    /* One packet may hold several messages, but its size is then that of none. */
    reader->envelope.size = 0;
    if (reader->courier.transcript == NULL) {
        reader->envelope = (envelope){0};
        reader->stamp.size = 0;
    }
    return work.next;
}

/* If `text` is a line of an envelope, `rest` is what follows on it. */
static bool take_envelope(text_reader *reader, sipcheck_text text, sipcheck_text *rest) {
    envelope wrapper = *setting_of(reader).envelope;
    if (start_line_find(text) == 0 || !envelope_read(text, &wrapper, rest)) {
        return false;
    }
    if (wrapper.origin.seconds == 0 && !wrapper.is_dissection) {
        clock_find(view_first(text, STAMP_REACH), &wrapper.origin);
    }
    note_stamp(reader, text);
    reader->envelope = wrapper;
    reader->envelope_line = reader->courier.line;
    return true;
}

static size_t read_transcribed_item(text_reader *reader, text_window *window, bool *has_message) {
    const text_line line = line_at(window, 0);
    const opening found = opening_at(window, 0, setting_of(reader));
    if (found.kind == OPENING_MESSAGE &&
        (found.has_headers || reader->courier.transcript->lines.size > 0)) {
        *has_message = true;
        return read_message(reader, window, &found);
    }
    if (!take_envelope(reader, line.text, &(sipcheck_text){0})) {
        note_stamp(reader, line.text);
    }
    return line.next;
}

/* False if it holds no message. */
static bool take_transcript(text_reader *reader, const transcript *text) {
    courier *messenger = &reader->courier;
    const uint64_t line = messenger->line;
    const setting before = setting_of(reader);
    const envelope outer = reader->envelope;
    reader->envelope = *before.envelope;
    reader->is_first = false;
    /* No editor has touched the line ends that were escaped. */
    reader->is_lf_text = text->lines.size == 0;
    messenger->transcript = text;
    messenger->transcript_index = 0;
    bool has_message = false;
    for (sipcheck_text rest = bytes_view(&text->text); rest.size > 0;) {
        text_window window = {rest, '\n', .is_final = true};
        if (text->lines.size > 0) {
            messenger->line = transcript_line(text, messenger->transcript_index);
        }
        const size_t size = read_transcribed_item(reader, &window, &has_message);
        messenger->transcript_index += view_count(view_first(rest, size), '\n');
        rest = view_from(rest, size);
    }
    messenger->transcript = NULL;
    messenger->line = line;
    reader->is_first = before.is_first;
    reader->is_lf_text = before.is_lf_text;
    reader->envelope = has_message ? (envelope){0} : outer;
    return has_message;
}

static void take_frames(void *context, const frame_flow *flow) {
    text_reader *reader = context;
    reader->envelope = flow->envelope;
    reader->envelope_line = reader->courier.line;
    if (flow->frames > 1) {
        deliver_unwrapped(&reader->courier, "the frames of a dump file");
    }
    const sipcheck_text text = bytes_view(&flow->gathered.text);
    if (!take_transcript(reader, &flow->gathered) && view_span(text, is_space) < text.size) {
        reader->other_lines += view_count(text, '\n') + !view_ends_with(text, "\n");
        sink_gap(reader->courier.to);
    }
}

static bool take_packet(text_reader *reader) {
    one_line_undot(&reader->unfolded.text);
    reader->unfolded.lines.size = 0;
    return take_transcript(reader, &reader->unfolded);
}

/* Of a line that holds a message, whose own values are no stamps. AudioCodes puts the time last. */
static void note_own_stamp(text_reader *reader, sipcheck_text line) {
    origin when = {0};
    note_stamp(reader, view_from(line, view_find(line, "[Time:") + strlen("[Time:")));
    note_stamp(reader, view_first(line, view_find(line, "SIP/2.0")));
    if (record_time(line, &when)) {
        const short_string time = time_text(&when);
        note_stamp(reader, view_of(time.text));
    }
}

/* A line of JSON may hold many strings, each a message. */
static bool take_escaped(text_reader *reader, sipcheck_text line) {
    bool has_message = false;
    const bool has_trailer = view_ends_with(line, "]");
    sipcheck_text text = view_first(line, has_trailer ? view_find(line, " [Time:") : line.size);
    reader->unfolded.lines.size = 0;
    for (bool is_first = true; one_line_unescape(&text, &reader->unfolded.text); is_first = false) {
        if (is_first) {
            note_own_stamp(reader, line);
        }
        has_message |= take_transcript(reader, &reader->unfolded);
        reader->stamp.size = has_message ? 0 : reader->stamp.size;
    }
    return has_message;
}

/* Takes what belongs to the envelope on `line` and is not read line by line. */
static size_t take_enveloped(text_reader *reader, text_window *window, const text_line *line,
                             sipcheck_text rest) {
    const envelope wrapper = reader->envelope;
    /* With `-W single`, the packet follows on the envelope's line. */
    if (wrapper.is_ngrep && view_contains(rest, "SIP/")) {
        transcript_clear(&reader->unfolded);
        bytes_add(&reader->unfolded.text, view_trim(rest));
        reader->other_lines += !take_packet(reader);
    } else if (view_starts_with(line->text, "recv ") || view_starts_with(line->text, "sent ")) {
        const size_t next =
            frames_take(&reader->frames, window, line->next, reader->courier.line + 1, &wrapper);
        if (next != 0) {
            reader->envelope = (envelope){0};
            return next;
        }
    }
    return line->next;
}

/* The rest of a head that was too long has been reported with it. */
static size_t pass_headers(text_reader *reader, text_window *window) {
    sipcheck_text rest = window->bytes;
    size_t size = 0;
    for (;; size = window->bytes.size - rest.size, reader->other_lines++) {
        const sipcheck_text line = view_take_until(&rest, window->line_end);
        if (rest.size == 0 || header_name_size(line) == 0 || is_digit(line.data[0]) ||
            (line.size > strlen("SIP/2.0") && view_contains(line, "SIP/2.0 "))) {
            reader->is_past_limit = rest.size == 0 || !reader->follows_header;
            return size;
        }
    }
}

/* As `ngrep -W byline` prints it. */
static bool is_by_line(sipcheck_text text) {
    return view_ends_with(text, ".") && !view_contains(text, "..");
}

static size_t read_other_line(text_reader *reader, text_window *window, const text_line *line,
                              sipcheck_text text) {
    if (window->wants_more) {
        return 0;
    }
    reader->other_lines++;
    note_stamp(reader, text);
    /* A log's margin may stand before the mark. */
    if (is_elision(text) || view_ends_with(text, ": ...") || view_ends_with(text, "] ...")) {
        sink_gap(reader->courier.to);
    }
    return line->next;
}

/* After another header it opens nothing. It is too short for an envelope or a start line. */
static bool is_lone_header(sipcheck_text text) {
    return text.size < strlen("tag: rcv") && header_name_size(text) > 0;
}

static size_t read_item(text_reader *reader, text_window *window) {
    const size_t passed = reader->is_past_limit ? pass_headers(reader, window) : 0;
    if (passed > 0) {
        return passed;
    }
    const text_line line = line_at(window, 0);
    const sipcheck_text text = strip_controls(line.text);
    sipcheck_text rest = {0};
    if (window->wants_more || indent_size(text) == text.size) {
        reader->is_past_limit &= window->wants_more;
        return line.next;
    }
    if (reader->follows_header && is_lone_header(text)) {
        reader->other_lines++;
        return line.next;
    }
    if (!reader->has_records && is_record(text)) {
        reader->has_records = true;
        return 0;
    }
    const setting before = setting_of(reader);
    if (before.envelope->is_ngrep && reader->courier.line == reader->envelope_line + 1 &&
        !(is_by_line(text) &&
          (is_by_line(line_at(window, line.next).text) || indent_size(text) == 0))) {
        const size_t next = one_line_join(window, 0, &reader->unfolded.text);
        if (window->wants_more || take_packet(reader)) {
            return next;
        }
    }
    const size_t after_tree = dissection_read(window, reader->courier.line, &reader->unfolded);
    if (after_tree != 0 && !window->wants_more) {
        deliver_unwrapped(&reader->courier, "Wireshark's packet details");
        const envelope frame = reader->envelope;
        take_transcript(reader, &reader->unfolded);
        reader->envelope = frame;
        return after_tree;
    }
    if (window->wants_more || take_escaped(reader, text) || is_separator(text)) {
        return line.next;
    }
    if (take_envelope(reader, text, &rest)) {
        return take_enveloped(reader, window, &line, rest);
    }
    const opening found = opening_at(window, 0, before);
    return found.kind != OPENING_NONE ? read_message(reader, window, &found)
                                      : read_other_line(reader, window, &line, text);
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

static void pass_over(text_reader *reader, sipcheck_text taken, char line_end) {
    const size_t lines = view_count(taken, line_end);
    reader->follows_header = (lines == 1 || reader->is_past_limit) &&
                             header_name_size(view_from(taken, indent_size(taken))) > 0;
    if (lines == 1 && taken.size > 2 && line_end == '\n') {
        reader->is_lf_text = !view_ends_with(taken, "\r\n");
    }
    reader->is_first = reader->is_first && view_span(taken, is_space) == taken.size;
    reader->courier.line += lines;
}

/* Reads to the end, or to the first JSON record unless `source` has those unwrapped. */
static void read_items(text_reader *reader, byte_source *source, char line_end) {
    /* Room for the longest message and its margins. */
    const size_t most = 2 * reader->frames.max_size + SAMPLE_SIZE;
    const bool had_records = reader->has_records;
    for (size_t wanted = 1; reader->has_records == had_records && sink_tick(reader->courier.to);) {
        const sipcheck_text bytes = source_peek(source, wanted);
        text_window window = {bytes, line_end,
                              .is_final = bytes.size < wanted || bytes.size >= most};
        if (bytes.size == 0) {
            break;
        }
        const sipcheck_text taken = view_first(bytes, read_item(reader, &window));
        if (window.wants_more) {
            wanted = bytes.size < SMALL_WINDOW ? bytes.size + 1 : smaller(2 * bytes.size, most);
            continue;
        }
        pass_over(reader, taken, line_end);
        source_consume(source, taken.size);
        wanted = 1;
    }
}

static void read_lines(text_reader *reader, byte_source *source) {
    const sipcheck_text sample = sample_of(source);
    const bool has_only_cr = !view_contains(sample, "\n") && view_contains(sample, "\r");
    record_filter filter = {.line_end = has_only_cr ? '\r' : '\n'};
    read_items(reader, source, filter.line_end);
    if (reader->has_records) {
        byte_source *unwrapped = records_unwrap(source, &filter);
        read_items(reader, unwrapped, '\n');
        source_close(unwrapped);
        free(filter.line.data);
    }
    frames_finish(&reader->frames);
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
                          .search_allowance = FIRST_SEARCH_ALLOWANCE,
                          .frames = {.on_text = take_frames,
                                     .context = &reader,
                                     .max_size = input_max_size(options)}};
    if (may_be_binary && is_binary(sample_of(decoded))) {
        sink_skip(to, &binary_file, 1);
    } else {
        read_lines(&reader, decoded);
        sink_skip(to, &other_text, reader.other_lines);
        sink_skip(to, &blank_file, reader.is_first);
    }
    free(reader.message.data);
    free(reader.anchors.data);
    free(reader.scratch.data);
    transcript_free(&reader.unfolded);
    courier_free(&reader.courier);
    encoding_close(decoded, source);
}

void text_read(byte_source *source, const input_options *options, sink *to) {
    read_text(source, options, to, false);
}

void text_read_unless_binary(byte_source *source, const input_options *options, sink *to) {
    read_text(source, options, to, true);
}
