#include "report/html/ladder.h"

#include "base/view.h"
#include "report/common/wording.h"
#include "source/origin_text.h"

#include <sipcheck/fields.h>

#include <inttypes.h>
#include <stdlib.h>

#define MAX_LANES 8

typedef struct ladder {
    pen pen;
    short_string lanes[MAX_LANES];
    size_t lane_count;
    sipcheck_text caller_tag;
    /* The message being drawn. */
    subject about;
    byte_string masked;
    sipcheck_message message;
    sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
} ladder;

typedef struct arrow {
    size_t from, to;
} arrow;

static void take_up(ladder *drawing, const kept_message *kept) {
    sipcheck_parse(&drawing->message, drawing->slots, COUNT_OF(drawing->slots),
                   kept->found.bytes.data, kept->found.bytes.size, NULL);
    drawing->about = (subject){.file = kept->file,
                               .origin = &kept->found.origin,
                               .number = kept->number,
                               .found = &kept->found,
                               .message = &drawing->message,
                               .shows_secrets = drawing->about.shows_secrets,
                               .masked = &drawing->masked};
}

static size_t lane_of(ladder *drawing, const endpoint *point, const char *otherwise) {
    short_string name = endpoint_text(point);
    if (name.text[0] == '\0') {
        snprintf(name.text, sizeof name.text, "%s", otherwise);
    }
    for (size_t i = 0; i < drawing->lane_count; i++) {
        if (strcmp(drawing->lanes[i].text, name.text) == 0) {
            return i;
        }
    }
    if (drawing->lane_count == MAX_LANES) {
        return MAX_LANES - 1;
    }
    drawing->lanes[drawing->lane_count] =
        drawing->lane_count == MAX_LANES - 1 ? (short_string){"others"} : name;
    return drawing->lane_count++;
}

/* With no addresses to go by, the From tag tells which side began the transaction. */
static bool is_from_caller(ladder *drawing) {
    sipcheck_value from;
    bool caller_asked = true;
    if (sipcheck_first_value(&drawing->message, SIPCHECK_HEADER_FROM, &from) == SIPCHECK_OK) {
        if (drawing->caller_tag.data == NULL) {
            drawing->caller_tag = from.address.tag;
        }
        caller_asked = sipcheck_text_equal(drawing->caller_tag, from.address.tag);
    }
    return caller_asked == (drawing->message.is_request || drawing->message.status == 0);
}

static arrow place_arrow(ladder *drawing) {
    const origin *where = drawing->about.origin;
    const char *sender_name = "this host";
    const char *receiver_name = "this host";
    if (where->src.ip_version == 0 && where->dst.ip_version == 0) {
        const bool is_outward = is_from_caller(drawing);
        sender_name = is_outward ? "caller" : "callee";
        receiver_name = is_outward ? "callee" : "caller";
    }
    const size_t from = lane_of(drawing, &where->src, sender_name);
    return (arrow){from, lane_of(drawing, &where->dst, receiver_name)};
}

/* Returns the name of the gravest severity among the marks that cover `offset`, or NULL. A mark of
 * something missing covers one byte. */
static const char *severity_at(const marking *faults, size_t offset) {
    const sipcheck_rule *gravest = NULL;
    for (size_t i = 0; faults != NULL && i < faults->count; i++) {
        const mark *one = &faults->marks[i];
        const bool covers = offset == SIZE_MAX || offset - one->offset < larger(one->size, 1);
        if (covers && (gravest == NULL || one->rule->severity > gravest->severity)) {
            gravest = one->rule;
        }
    }
    return gravest != NULL ? sipcheck_severity_name(gravest->severity) : NULL;
}

static void put_marked(FILE *out, sipcheck_text text, const char *severity) {
    if (severity != NULL) {
        fprintf(out, "<mark class=\"%s\">", severity);
    }
    put_text(out, text, ESCAPE_MARKUP);
    fputs(severity != NULL ? "</mark>" : "", out);
}

static void put_marked_line(FILE *out, sipcheck_text bytes, size_t begin, size_t end,
                            const marking *faults) {
    for (size_t at = begin; at < end;) {
        const char *severity = severity_at(faults, at);
        size_t next = at + 1;
        while (next < end &&
               (severity_at(faults, next) == severity || character_start(bytes, next) != next)) {
            next++;
        }
        put_marked(out, view_from(view_first(bytes, next), at), severity);
        at = next;
    }
    for (size_t i = 0; faults != NULL && i < faults->count; i++) {
        /* A fault at the line's end has no byte to colour. */
        if (faults->marks[i].offset == end ||
            (faults->marks[i].offset == end + 1 && view_starts_with(view_from(bytes, end), "\r"))) {
            put_marked(out, sipcheck_text_of(" "),
                       sipcheck_severity_name(faults->marks[i].rule->severity));
            break;
        }
    }
    fputc('\n', out);
}

static void put_message(ladder *drawing, const kept_message *kept) {
    FILE *out = drawing->pen.out;
    const marking *faults = kept->faults;
    fputs("<div class=\"opened\"><p>", out);
    put_place(&drawing->pen, &drawing->about, 0);
    fprintf(out, " %s</p>", time_text(&kept->found.origin).text);
    if (faults != NULL) {
        fwrite(faults->markup, 1, faults->markup_size, out);
        if (faults->left_out > 0) {
            fputs("<p class=\"omitted\">Left out: ", out);
            put_count(out, faults->left_out, "more finding");
            fputs(".</p>", out);
        }
    }
    fputs("<pre class=\"message\">\n", out);
    const sipcheck_text bytes = subject_bytes(&drawing->about);
    for (sipcheck_text rest = bytes; rest.size > 0;) {
        const size_t begin = bytes.size - rest.size;
        const sipcheck_text line = view_take_until(&rest, '\n');
        put_marked_line(out, bytes, begin, begin + line.size - view_ends_with(line, "\r"), faults);
    }
    fputs("</pre>", out);
    if (bytes.size < kept->full_size) {
        fprintf(out, "<p class=\"omitted\">Left out: the last %zu bytes.</p>",
                kept->full_size - bytes.size);
    }
    fputs("</div>", out);
}

static void put_clock(FILE *out, const origin *first, const kept_message *kept) {
    const origin *where = &kept->found.origin;
    if (first->seconds != 0 && where->seconds != 0) {
        fprintf(out, "%+.3f s",
                (double)where->seconds - (double)first->seconds +
                    ((double)where->nanoseconds - (double)first->nanoseconds) / 1e9);
    } else {
        fprintf(out, "#%" PRIu64, kept->number);
    }
}

static void put_arrow(ladder *drawing, const call *shown, size_t index, arrow line) {
    FILE *out = drawing->pen.out;
    const kept_message *kept = shown->messages[index];
    const char *severity = severity_at(kept->faults, SIZE_MAX);
    take_up(drawing, kept);
    fprintf(out, "<details class=\"%s\"><summary class=\"row\"><span class=\"clock\">",
            severity != NULL ? severity : "clean");
    put_clock(out, &shown->messages[0]->found.origin, kept);
    const size_t left = smaller(line.from, line.to);
    const size_t width = larger(line.from, line.to) - left;
    fprintf(out,
            "</span><span class=\"lanes\"><span class=\"arrow %s\" style=\"--from:%zu;--span:%zu\">"
            "<span>",
            width == 0 ? "self" : (left == line.from ? "right" : "left"), left, width);
    if (severity != NULL) {
        fprintf(out, "<b>%s</b> ", severity);
    }
    put_start_line(&drawing->pen, &drawing->about);
    fputs("</span></span></span></summary>", out);
    put_message(drawing, kept);
    fputs("</details>\n", out);
}

static void put_heading(ladder *drawing, const call *shown) {
    FILE *out = drawing->pen.out;
    take_up(drawing, shown->messages[0]);
    const sipcheck_text call_id = subject_shown(&drawing->about, subject_call_id(&drawing->about));
    fprintf(out, "<section class=\"call\" style=\"--lanes:%zu\"><h3>%s", drawing->lane_count,
            call_id.size > 0 ? "Call-ID " : "A message with no Call-ID in view");
    put_text(out, call_id, ESCAPE_MARKUP);
    fputs("</h3>\n<div class=\"row\"><span class=\"clock\"></span><span class=\"hosts\">", out);
    for (size_t i = 0; i < drawing->lane_count; i++) {
        fprintf(out, "<span>%s</span>", drawing->lanes[i].text);
    }
    fputs("</span></div>\n", out);
}

void put_ladder(FILE *out, const call *shown, bool shows_secrets) {
    ladder *drawing = allocate(1, sizeof *drawing);
    drawing->pen = (pen){out, ESCAPE_MARKUP, false, false};
    drawing->about.shows_secrets = shows_secrets;
    arrow arrows[COUNT_OF(shown->messages)] = {{0}};
    for (size_t i = 0; i < shown->count; i++) {
        take_up(drawing, shown->messages[i]);
        arrows[i] = place_arrow(drawing);
    }
    put_heading(drawing, shown);
    for (size_t i = 0; i < shown->count; i++) {
        put_arrow(drawing, shown, i, arrows[i]);
    }
    if (shown->left_out > 0) {
        fputs("<p class=\"omitted\">Left out: ", out);
        put_count(out, shown->left_out, "more message");
        fputs(" of this call.</p>", out);
    }
    if (shown->may_lack_start) {
        fputs("<p class=\"omitted\">Messages that came long before the first fault may be left "
              "out; --call-id shows them.</p>",
              out);
    }
    fputs("</section>\n", out);
    free(drawing->masked.data);
    free(drawing);
}
