#include "report/html/ladder.h"

#include "base/view.h"
#include "report/common/wording.h"
#include "report/html/lanes.h"
#include "report/html/marked_message.h"
#include "source/origin_text.h"

#include <sipcheck/fields.h>

#include <inttypes.h>
#include <stdlib.h>

#define MAX_ARROWS (MAX_CLEAN_ARROWS + MAX_FAULTY_ARROWS)
#define MAX_ARROW_MARKS (2 * MAX_MARKS)
#define MAX_BEGUN_FAULTS 256
#define LABEL_SIZE 200
#define LISTED_COPIES 12

typedef struct arrow {
    size_t from, to;
    size_t first; /* The message that it is folded into, or its own index. */
    size_t times;
} arrow;

typedef struct ladder {
    pen pen;
    const call *shown;
    lane_set lanes;
    arrow arrows[MAX_ARROWS];
    sipcheck_text caller_tag;
    uint64_t begun[MAX_BEGUN_FAULTS]; /* The faults that have marked an arrow. */
    size_t begun_count;
    /* The message being drawn. */
    subject about;
    byte_string masked;
    sipcheck_message message;
    sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    const mark *marks[MAX_ARROW_MARKS];
    size_t mark_count;
    uint64_t marks_left_out;
} ladder;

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

static bool is_same_again(const kept_message *a, const kept_message *b) {
    return a->full_size == b->full_size && sipcheck_text_equal(a->found.bytes, b->found.bytes);
}

static void place_arrow(ladder *drawing, size_t index) {
    kept_message *const *messages = drawing->shown->messages;
    const origin *where = &messages[index]->found.origin;
    const char *sender_name = "this host";
    const char *receiver_name = "this host";
    if (where->src.ip_version == 0 && where->dst.ip_version == 0) {
        take_up(drawing, messages[index]);
        const bool is_outward = is_from_caller(drawing);
        sender_name = is_outward ? "caller" : "callee";
        receiver_name = is_outward ? "callee" : "caller";
    }
    arrow *line = &drawing->arrows[index];
    line->from = lane_of(&drawing->lanes, &where->src, sender_name);
    line->to = lane_of(&drawing->lanes, &where->dst, receiver_name);
    for (line->first = 0; line->first < index; line->first++) {
        const arrow *earlier = &drawing->arrows[line->first];
        if (earlier->from == line->from && earlier->to == line->to &&
            is_same_again(messages[line->first], messages[index])) {
            break;
        }
    }
    drawing->arrows[line->first].times++;
}

/* The message's own marks, and what is new on those that are folded into it. */
static void gather_marks(ladder *drawing, size_t index) {
    drawing->mark_count = 0;
    drawing->marks_left_out = drawing->shown->messages[index]->faults.left_out;
    for (size_t i = index; i < drawing->shown->count; i++) {
        const mark *one = drawing->shown->messages[i]->faults.first;
        for (; drawing->arrows[i].first == index && one != NULL; one = one->next) {
            if (i != index && !one->is_between_messages) {
                continue;
            }
            if (drawing->mark_count < MAX_ARROW_MARKS) {
                drawing->marks[drawing->mark_count++] = one;
            } else {
                drawing->marks_left_out++;
            }
        }
    }
}

static bool begins_fault(ladder *drawing, const mark *one) {
    if (one->is_copy || one->is_between_messages) {
        return one->is_between_messages;
    }
    for (size_t i = 0; i < drawing->begun_count; i++) {
        if (drawing->begun[i] == one->fault_key) {
            return false;
        }
    }
    if (drawing->begun_count < MAX_BEGUN_FAULTS) {
        drawing->begun[drawing->begun_count++] = one->fault_key;
    }
    return true;
}

/* The worst of the faults that begin at this arrow, or NULL. */
static const mark *worst_new_mark(ladder *drawing) {
    const mark *worst = NULL;
    for (size_t i = 0; i < drawing->mark_count; i++) {
        const mark *one = drawing->marks[i];
        if (begins_fault(drawing, one) && (worst == NULL || one->impact > worst->impact)) {
            worst = one;
        }
    }
    return worst;
}

static double seconds_between(const origin *first, const origin *later) {
    return (double)later->seconds - (double)first->seconds +
           ((double)later->nanoseconds - (double)first->nanoseconds) / 1e9;
}

static void put_clock(FILE *out, const call *shown, const kept_message *kept) {
    const origin *first = &shown->messages[0]->found.origin;
    const origin *where = &kept->found.origin;
    const double seconds = seconds_between(first, where);
    /* Over a day, the input's clock has jumped. */
    if (first->seconds != 0 && where->seconds != 0 && seconds > -86400 && seconds < 86400) {
        fprintf(out, "%+.*f s", seconds < 100 ? 3 : 1, seconds);
    } else {
        fprintf(out, "#%" PRIu64, kept->number);
    }
}

static void put_copies(const ladder *drawing, size_t index) {
    FILE *out = drawing->pen.out;
    size_t listed = 0;
    for (size_t i = index + 1; i < drawing->shown->count; i++) {
        if (drawing->arrows[i].first == index && listed++ < LISTED_COPIES) {
            fputs(listed == 1 ? ". Seen again at " : ", ", out);
            put_clock(out, drawing->shown, drawing->shown->messages[i]);
        }
    }
    fputs(listed > LISTED_COPIES ? " and later" : "", out);
}

static void put_message(ladder *drawing, size_t index) {
    FILE *out = drawing->pen.out;
    const kept_message *kept = drawing->shown->messages[index];
    const origin *where = &kept->found.origin;
    fputs("<div class=\"opened\"><p>", out);
    put_place(&drawing->pen, &drawing->about, 0);
    fprintf(out, ", message %" PRIu64 " %s", kept->number, time_text(where).text);
    if (where->src.ip_version != 0 && where->dst.ip_version != 0) {
        fprintf(out, " from %s to %s", endpoint_text(&where->src).text,
                endpoint_text(&where->dst).text);
    }
    put_copies(drawing, index);
    fputs("</p>", out);
    for (size_t i = 0; i < drawing->mark_count; i++) {
        fwrite(drawing->marks[i]->markup, 1, drawing->marks[i]->markup_size, out);
    }
    if (drawing->marks_left_out > 0) {
        fputs("<p class=\"omitted\">Left out: ", out);
        put_count(out, drawing->marks_left_out, "more finding");
        fputs(".</p>", out);
    }
    put_marked_message(out, &drawing->about, drawing->marks, drawing->mark_count);
    if (kept->found.bytes.size < kept->full_size) {
        fprintf(out, "<p class=\"omitted\">Left out: the last %zu bytes.</p>",
                kept->full_size - kept->found.bytes.size);
    }
    fputs("</div>", out);
}

/* The method, or the status and the method that it answers. The label wraps, and is never cut. */
static void put_label(ladder *drawing) {
    const pen *with = &drawing->pen;
    const sipcheck_message *message = &drawing->message;
    subject *about = &drawing->about;
    const sipcheck_text method = subject_shown(about, subject_method(about));
    if (message->is_request && method.size > 0) {
        put_clipped(with, method, LABEL_SIZE);
    } else if (message->status != 0) {
        fprintf(with->out, "%u ", message->status);
        put_clipped(with, subject_shown(about, message->reason), LABEL_SIZE);
        if (method.size > 0) {
            fputs(" <small>", with->out);
            put_clipped(with, method, LABEL_SIZE);
            fputs("</small>", with->out);
        }
    } else {
        put_start_line(with, about);
    }
    if (message->body.size > 0 && view_starts_with(message->body, "v=0")) {
        fputs(" <small>SDP</small>", with->out);
    }
}

static void put_arrow(ladder *drawing, size_t index) {
    FILE *out = drawing->pen.out;
    const arrow line = drawing->arrows[index];
    take_up(drawing, drawing->shown->messages[index]);
    gather_marks(drawing, index);
    const mark *worst = worst_new_mark(drawing);
    fprintf(out, "<details class=\"%s\"><summary class=\"row\"><span class=\"clock\">",
            worst != NULL ? tone_of(worst->impact) : "clean");
    put_clock(out, drawing->shown, drawing->shown->messages[index]);
    const size_t left = smaller(line.from, line.to);
    const size_t width = larger(line.from, line.to) - left;
    fprintf(out,
            "</span><span class=\"lanes\" style=\"--from:%zu;--span:%zu\"><span class=\"label\">",
            left, width);
    if (worst != NULL) {
        fprintf(out, "<b>%s</b> ", worst->is_other_end ? "compare" : tone_of(worst->impact));
    }
    put_label(drawing);
    if (line.times > 1) {
        fprintf(out, " <i>&times;%zu</i>", line.times);
    }
    fprintf(out, "</span><span class=\"arrow %s\"></span></span></summary>",
            width == 0 ? "self" : (left == line.from ? "right" : "left"));
    put_message(drawing, index);
    fputs("</details>\n", out);
}

static void put_heading(ladder *drawing, size_t number) {
    FILE *out = drawing->pen.out;
    take_up(drawing, drawing->shown->messages[0]);
    const sipcheck_text call_id = subject_shown_call_id(&drawing->about);
    fprintf(out, "<section class=\"call\" id=\"call-%zu\" style=\"--lanes:%zu\"><h3>%s", number,
            drawing->lanes.count,
            call_id.size > 0 ? "Call-ID " : "A message with no Call-ID in view");
    put_text(out, call_id, ESCAPE_MARKUP);
    fputs("</h3>\n", out);
    if (drawing->shown->summary != NULL) {
        fprintf(out, "<p>%s</p>\n", drawing->shown->summary);
    }
}

void put_ladder(FILE *out, const call *shown, size_t number, bool shows_secrets) {
    ladder *drawing = allocate(1, sizeof *drawing);
    drawing->pen = (pen){out, ESCAPE_MARKUP, false, true};
    drawing->shown = shown;
    drawing->about.shows_secrets = shows_secrets;
    lanes_start(&drawing->lanes, shown);
    for (size_t i = 0; i < shown->count; i++) {
        place_arrow(drawing, i);
    }
    put_heading(drawing, number);
    fputs("<div class=\"ladder\">\n", out);
    put_lane_headings(out, &drawing->lanes);
    for (size_t i = 0; i < shown->count; i++) {
        if (drawing->arrows[i].first == i) {
            put_arrow(drawing, i);
        }
    }
    fputs("</div>\n", out);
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
