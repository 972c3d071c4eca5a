#include "report/html/marked_message.h"

#include "base/escape.h"
#include "base/view.h"

#include <stdlib.h>

/* For each byte and for the end: 0 if it is not marked, or else its worst impact plus one. */
typedef struct tints {
    uint8_t *of_byte;
    sipcheck_text bytes;
} tints;

static void tint(const tints *all, size_t offset, size_t size, rule_impact impact) {
    for (size_t at = offset; at <= all->bytes.size && at - offset < size; at++) {
        all->of_byte[at] = (uint8_t)larger(all->of_byte[at], (size_t)impact + 1);
    }
}

static void tint_part(const tints *all, sipcheck_text part, rule_impact impact) {
    if (part.size > 0) {
        tint(all, (size_t)(part.data - all->bytes.data), part.size, impact);
    }
}

/* Of a body, the lines of the kind that the later message has at fault, or failing that all. */
static bool tint_body_lines(const tints *all, sipcheck_text body, const mark *one) {
    bool has_tinted = false;
    while (body.size > 0 && one->line_start[0] != '\0') {
        sipcheck_text line = view_take_until(&body, '\n');
        line.size -= view_ends_with(line, "\r");
        if (view_starts_with(line, one->line_start)) {
            tint_part(all, line, one->impact);
            has_tinted = true;
        }
    }
    return has_tinted;
}

static void tint_whole(const tints *all, const sipcheck_message *message, const mark *one) {
    if (one->header == SIPCHECK_HEADER_CONTENT_TYPE && message->body.size > 0) {
        if (!tint_body_lines(all, message->body, one)) {
            tint_part(all, message->body, one->impact);
        }
        return;
    }
    bool has_tinted = false;
    sipcheck_header header;
    for (size_t i = 0; sipcheck_header_at(message, i, &header) == SIPCHECK_OK; i++) {
        if (header.id == one->header && header.id != SIPCHECK_HEADER_OTHER) {
            tint_part(all, header.value, one->impact);
            has_tinted = true;
        }
    }
    if (!has_tinted) {
        tint_part(all, message->start_line, one->impact);
    }
}

static void put_run(FILE *out, sipcheck_text text, uint8_t shade) {
    if (shade != 0) {
        fprintf(out, "<mark class=\"%s\">", tone_of((rule_impact)(shade - 1)));
    }
    put_text(out, text, ESCAPE_MARKUP);
    fputs(shade != 0 ? "</mark>" : "", out);
}

static void put_line(FILE *out, sipcheck_text shown, const uint8_t *of_byte, size_t begin,
                     size_t end) {
    for (size_t at = begin; at < end;) {
        size_t next = at + 1;
        while (next < end &&
               (of_byte[next] == of_byte[at] || character_start(shown, next) != next)) {
            next++;
        }
        put_run(out, view_from(view_first(shown, next), at), of_byte[at]);
        at = next;
    }
    /* A fault at the line's end has no byte to colour. */
    const size_t last = end + view_starts_with(view_from(shown, end), "\r");
    const uint8_t shade = (uint8_t)larger(of_byte[end], of_byte[last]);
    if (shade != 0 && (end == begin || of_byte[end - 1] == 0)) {
        put_run(out, view_of(" "), shade);
    }
    fputc('\n', out);
}

void put_marked_message(FILE *out, subject *about, const mark *const *marks, size_t count) {
    const tints all = {allocate(about->found->bytes.size + 1, 1), about->found->bytes};
    for (size_t i = 0; i < count; i++) {
        if (marks[i]->is_whole) {
            tint_whole(&all, about->message, marks[i]);
        } else {
            tint(&all, marks[i]->offset, larger(marks[i]->size, 1), marks[i]->impact);
        }
    }
    fputs("<pre class=\"message\">\n", out);
    const sipcheck_text shown = subject_bytes(about);
    for (sipcheck_text rest = shown; rest.size > 0;) {
        const size_t begin = shown.size - rest.size;
        const sipcheck_text line = view_take_until(&rest, '\n');
        put_line(out, shown, all.of_byte, begin, begin + line.size - view_ends_with(line, "\r"));
    }
    fputs("</pre>", out);
    free(all.of_byte);
}
