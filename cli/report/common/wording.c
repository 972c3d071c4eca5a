#include "report/common/wording.h"

#include "base/view.h"
#include "source/origin_text.h"

#include <inttypes.h>

/* How many bytes of a long line are shown before the caret, and in all. */
#define EXCERPT_LEAD 72
#define EXCERPT_SIZE 112
#define START_LINE_SIZE 72
#define CALL_ID_SIZE 96
#define INDENT "  "
#define ELLIPSIS "..."

void put_colour(const pen *with, const char *colour) {
    if (with->is_coloured) {
        fprintf(with->out, "\033[%sm", colour != NULL ? colour : "0");
    }
}

const char *severity_colour(sipcheck_severity severity) {
    static const char *const colours[SEVERITY_COUNT] = {[SIPCHECK_SEVERITY_NOTE] = "1;36",
                                                        [SIPCHECK_SEVERITY_WARNING] = "1;35",
                                                        [SIPCHECK_SEVERITY_ERROR] = "1;31"};
    return colours[severity];
}

void put_impact(const pen *with, rule_impact level, int width) {
    static const char *const colours[IMPACT_LEVELS] = {[IMPACT_NONE] = COLOUR_DIM,
                                                       [IMPACT_COSMETIC] = COLOUR_DIM,
                                                       [IMPACT_RISKY] = "1;33",
                                                       [IMPACT_BREAKS] = "1;31"};
    put_colour(with, colours[level]);
    fprintf(with->out, "%-*s", width, level != IMPACT_NONE ? impact_name(level) : "note");
    put_colour(with, NULL);
}

void open_prose(const pen *with) {
    fputs(with->is_html ? "<span>" : "", with->out);
}

void close_prose(const pen *with) {
    fputs(with->is_html ? "</span>\n" : "\n", with->out);
}

void put_rule_name(const pen *with, const sipcheck_rule *rule) {
    if (with->is_html) {
        fprintf(with->out, "[<a href=\"#rule-%s\">%s</a>]", rule->name, rule->name);
    } else {
        fprintf(with->out, "[%s]", rule->name);
    }
}

void put_clipped(const pen *with, sipcheck_text text, size_t limit) {
    if (text.size <= limit) {
        put_text(with->out, text, with->style);
        return;
    }
    put_text(with->out, view_first(text, character_start(text, limit)), with->style);
    fputs(ELLIPSIS, with->out);
}

void put_message_place(const pen *with, const message_place *place) {
    put_string(with->out, place->file, with->style);
    if (place->frame != 0) {
        fprintf(with->out, ":frame %" PRIu64, place->frame);
    } else if (place->line != 0) {
        fprintf(with->out, ":%" PRIu64, place->line);
    } else if (place->number != 0) {
        fprintf(with->out, ":message %" PRIu64, place->number);
    }
}

void put_place(const pen *with, subject *about, size_t offset) {
    const bool is_message = about->message != NULL || about->call != NULL;
    put_message_place(with, &(message_place){about->file, is_message ? about->number : 0,
                                             about->origin->frame, subject_line(about, offset)});
}

void put_other_place(const pen *with, const message_place *place, const char *file) {
    if (strcmp(place->file, file) != 0) {
        put_message_place(with, place);
    } else if (place->frame != 0) {
        fprintf(with->out, "frame %" PRIu64, place->frame);
    } else if (place->line != 0) {
        fprintf(with->out, "line %" PRIu64, place->line);
    } else {
        fprintf(with->out, "message %" PRIu64, place->number);
    }
}

void put_start_line(const pen *with, subject *about) {
    const sipcheck_message *message = about->message;
    sipcheck_text line = subject_shown(about, message->start_line);
    if (line.size == 0) {
        fputs("(no start line)", with->out);
        return;
    }
    if (view_starts_with(line, "SIP/2.0 ")) {
        line = view_from(line, strlen("SIP/2.0 "));
    } else if (view_ends_with(line, " SIP/2.0")) {
        line.size -= strlen(" SIP/2.0");
    }
    put_clipped(with, line, START_LINE_SIZE);
    const sipcheck_text answered = subject_method(about);
    if (message->status != 0 && answered.size > 0) {
        fputs(" (", with->out);
        put_clipped(with, subject_shown(about, answered), START_LINE_SIZE);
        fputc(')', with->out);
    }
}

/* Shows the line that holds `offset`, and returns the caret's column. */
static size_t put_excerpt(const pen *with, sipcheck_text bytes, size_t offset) {
    size_t begin = offset;
    while (begin > 0 && offset - begin < EXCERPT_LEAD && bytes.data[begin - 1] != '\n') {
        begin--;
    }
    const bool is_clipped = begin > 0 && bytes.data[begin - 1] != '\n';
    begin = character_start(bytes, begin);
    sipcheck_text rest = view_first(view_from(bytes, begin), 2 * EXCERPT_SIZE);
    sipcheck_text line = view_take_until(&rest, '\n');
    if (view_ends_with(line, "\r") && begin + line.size < bytes.size) {
        line.size--;
    }
    if (line.size == 0) {
        return SIZE_MAX;
    }
    fputs(is_clipped ? INDENT ELLIPSIS : INDENT, with->out);
    put_clipped(with, line, EXCERPT_SIZE);
    fputc('\n', with->out);
    return (is_clipped ? strlen(ELLIPSIS) : 0) +
           text_width(view_first(line, character_start(line, offset - begin)));
}

static void put_advice(const pen *with, const sipcheck_finding *finding, size_t column) {
    const bool has_reference = finding->reference != NULL && finding->reference[0] != '\0';
    if (column == SIZE_MAX && finding->fix == NULL && !has_reference) {
        return;
    }
    const char *gap = "";
    const bool has_caret = column != SIZE_MAX;
    if (!has_caret) {
        open_prose(with);
    }
    fputs(INDENT, with->out);
    put_colour(with, COLOUR_GREEN);
    if (has_caret) {
        fprintf(with->out, "%*s^", (int)column, "");
        gap = " ";
    }
    if (finding->fix != NULL) {
        fputs(gap, with->out);
        put_string(with->out, finding->fix, with->style);
        gap = " ";
    }
    put_colour(with, NULL);
    if (has_reference) {
        const bool is_alone = gap[0] == '\0';
        fputs(is_alone ? "see " : " (", with->out);
        put_string(with->out, finding->reference, with->style);
        fputs(is_alone ? "" : ")", with->out);
    }
    if (has_caret) {
        fputc('\n', with->out);
    } else {
        close_prose(with);
    }
}

static void put_particulars(const pen *with, subject *about) {
    const origin *where = about->origin;
    const sipcheck_text call_id = subject_shown_call_id(about);
    open_prose(with);
    fputs(INDENT, with->out);
    put_colour(with, COLOUR_DIM);
    fputs("in ", with->out);
    if (about->message != NULL) {
        put_start_line(with, about);
    } else if (about->call != NULL) {
        const char *late = where->src.ip_version != 0 ? "the message" : "the call";
        fputs(about->number != 0 ? late : "an ICMP error about a packet", with->out);
    } else {
        fputs(where->transport != NULL ? where->transport : "traffic", with->out);
    }
    if (where->src.ip_version != 0) {
        fputs(" from ", with->out);
        fputs(endpoint_text(&where->src).text, with->out);
    }
    if (where->dst.ip_version != 0) {
        fputs(" to ", with->out);
        fputs(endpoint_text(&where->dst).text, with->out);
    }
    if (call_id.size > 0) {
        fputs(", Call-ID ", with->out);
        put_clipped(with, call_id, CALL_ID_SIZE);
    }
    if (about->standing->copied_from != 0) {
        fprintf(with->out, "; copied from message %" PRIu64, about->standing->copied_from);
    }
    put_colour(with, NULL);
    close_prose(with);
}

/* The first line has been opened. */
static void put_rest_of_fault(const pen *with, subject *about, const sipcheck_finding *finding) {
    const sipcheck_rule *rule = finding->rule;
    put_colour(with, severity_colour(rule->severity));
    fprintf(with->out, "%s: ", sipcheck_severity_name(rule->severity));
    put_colour(with, NULL);
    put_string(with->out, finding->text, with->style);
    if (about->standing->related != NULL) {
        fputs(" (see ", with->out);
        put_other_place(with, about->standing->related, about->file);
        fputc(')', with->out);
    }
    fputc(' ', with->out);
    put_rule_name(with, rule);
    close_prose(with);

    size_t column = SIZE_MAX;
    if (about->found != NULL) {
        const sipcheck_text bytes = subject_bytes(about);
        column = put_excerpt(with, bytes, smaller(finding->offset, bytes.size));
    }
    put_advice(with, finding, column);
}

void put_fault(const pen *with, subject *about, const sipcheck_finding *finding) {
    open_prose(with);
    put_rest_of_fault(with, about, finding);
}

void put_finding(const pen *with, subject *about, const sipcheck_finding *finding) {
    open_prose(with);
    put_colour(with, COLOUR_BOLD);
    put_place(with, about, finding->offset);
    fputs(": ", with->out);
    put_rest_of_fault(with, about, finding);
    if (about->message != NULL || about->call != NULL || about->origin->src.ip_version != 0) {
        put_particulars(with, about);
    }
}

void put_count(FILE *out, uint64_t count, const char *noun) {
    fprintf(out, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

void put_totals(FILE *out, const tally *counts) {
    const bool has_messages = counts->messages > 0 || counts->documents == 0;
    if (has_messages) {
        put_count(out, counts->messages, "message");
    }
    if (counts->documents > 0) {
        fputs(has_messages ? " and " : "", out);
        put_count(out, counts->documents, "document");
    }
    if (counts->files > 1) {
        fprintf(out, " in %" PRIu64 " files", counts->files);
    }
    if (has_messages) {
        fprintf(out, ", %" PRIu64 " invalid", counts->invalid);
    }
    fputs(": ", out);
    for (size_t severity = SEVERITY_COUNT; severity-- > 0;) {
        put_count(out, counts->findings[severity],
                  sipcheck_severity_name((sipcheck_severity)severity));
        fputs(severity > 0 ? ", " : "", out);
    }
    if (counts->ignored > 0) {
        fprintf(out, ", %" PRIu64 " ignored", counts->ignored);
    }
    if (counts->unreadable > 0) {
        fputs("; ", out);
        put_count(out, counts->unreadable, "input");
        fputs(" could not be read", out);
    }
}

void put_skips(FILE *out, const tally *counts) {
    for (size_t i = 0; i < counts->skip_count; i++) {
        fprintf(out, "%s%" PRIu64 " %s", i > 0 ? ", " : "", counts->skips[i].count,
                counts->skips[i].reason->name);
    }
}
