#include "rules/explain_text.h"

#include "base/view.h"
#include "rules/explanation.h"

enum {
    WIDTH = 96
};

/* Text that wraps between words, indented by two. */
typedef struct paragraph {
    FILE *out;
    size_t column;
} paragraph;

static void put_word(paragraph *self, sipcheck_text word, const char *suffix) {
    if (self->column > 0 && self->column + word.size >= WIDTH) {
        fputc('\n', self->out);
        self->column = 0;
    }
    const char *before = self->column == 0 ? "  " : " ";
    fprintf(self->out, "%s%.*s%s", before, (int)word.size, word.data, suffix);
    self->column += strlen(before) + word.size + strlen(suffix);
}

static void put_words(paragraph *self, const char *text, const char *suffix) {
    for (sipcheck_text rest = view_of(text); rest.size > 0;) {
        const sipcheck_text word = view_take_until(&rest, ' ');
        put_word(self, word, rest.size == 0 ? suffix : "");
    }
}

static void put_paragraph(FILE *out, const char *label, const char *text, const char *suffix) {
    if (text != NULL) {
        paragraph self = {out, 0};
        put_words(&self, label, "");
        put_words(&self, text, suffix);
        fputc('\n', out);
    }
}

static void put_block(FILE *out, const char *label, const char *text) {
    for (sipcheck_text rest = view_of(text != NULL ? text : ""); rest.size > 0; label = "") {
        const sipcheck_text line = view_take_until(&rest, '\n');
        fprintf(out, "  %-*s%.*s\n", line.size > 0 ? 9 : 0, label, (int)line.size, line.data);
    }
}

static void put_impact(FILE *out, const rule_case *self, bool has_others) {
    paragraph line = {out, 0};
    put_words(&line, "Impact:", "");
    put_words(&line, impact_name(self->impact), self->headers == NULL && !has_others ? "." : "");
    if (self->headers != NULL) {
        put_words(&line, "in", "");
        for (sipcheck_text rest = view_of(self->headers); rest.size > 0;) {
            const sipcheck_text name = view_take_until(&rest, ' ');
            const bool is_other = sipcheck_text_equal_nocase(name, view_of("other"));
            put_word(&line, is_other ? view_of("the start line") : name, rest.size > 0 ? "," : ".");
        }
    } else if (has_others) {
        put_words(&line, "in any header that is not named below", ".");
    }
    put_words(&line, self->why != NULL ? self->why : "", "");
    fputc('\n', out);
}

static void put_case(FILE *out, const rule_case *self, bool has_others) {
    fputc('\n', out);
    put_impact(out, self, has_others);
    put_block(out, "Wrong:", self->wrong);
    put_block(out, "Right:", self->right);
    put_paragraph(out, "Refused by", self->evidence.refusing, ".");
    put_paragraph(out, "A routing field is misread by", self->evidence.misreading, ".");
    put_paragraph(out, "The header is discarded by", self->evidence.discarding, ".");
    put_paragraph(out, "Parsed without complaint by", self->evidence.accepting, ".");
    if (self->tried_header == NULL) {
        fputs("  No receiver was asked, so this impact is a judgement alone.\n", out);
    }
}

void write_explanation(FILE *out, const sipcheck_rule *rule) {
    fprintf(out, "%s (%s)\n", rule->name, sipcheck_severity_name(rule->severity));
    put_paragraph(out, "", rule->summary, "");
    if (rule->reference != NULL && rule->reference[0] != '\0') {
        fprintf(out, "  See %s.\n", rule->reference);
    }
    const rule_explanation explanation = explanation_of(rule);
    bool was_tried = false;
    for (size_t i = 0; i < explanation.case_count; i++) {
        put_case(out, &explanation.cases[i], explanation.case_count > 1);
        was_tried |= explanation.cases[i].tried_header != NULL;
    }
    if (explanation.case_count > 0 && explanation.cases->grammar != NULL) {
        fputc('\n', out);
        put_block(out, "ABNF:", explanation.cases->grammar);
    }
    if (was_tried) {
        fputc('\n', out);
        put_paragraph(out, "Versions:", receiver_versions, ".");
    }
}
