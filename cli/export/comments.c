#include "export/comments.h"

#include "base/view.h"

#include <sipcheck/body.h>
#include <sipcheck/passport.h>

#include <stdio.h>
#include <stdlib.h>

typedef struct worded {
    remark remark;
    sipcheck_text text, fix;
} worded;

static sipcheck_text words_of(const char *sentence) {
    return view_first(view_of(sentence != NULL ? sentence : ""), MAX_COMMENT_WORDS);
}

void remarks_add(byte_string *list, const sipcheck_finding *finding, bool is_of_traffic,
                 bool has_words) {
    const sipcheck_text text = words_of(has_words ? finding->text : NULL);
    const sipcheck_text fix = words_of(has_words ? finding->fix : NULL);
    const remark added = {finding->rule, finding->reference,  finding->offset,
                          is_of_traffic, (uint16_t)text.size, (uint16_t)fix.size};
    bytes_add(list, (sipcheck_text){(const char *)&added, sizeof added});
    bytes_add(list, text);
    bytes_add(list, fix);
}

static worded take_remark(sipcheck_text *list) {
    worded taken;
    memcpy(&taken.remark, list->data, sizeof taken.remark);
    taken.text = view_first(view_from(*list, sizeof taken.remark), taken.remark.text_size);
    taken.fix =
        view_first(view_from(*list, sizeof taken.remark + taken.text.size), taken.remark.fix_size);
    *list = view_from(*list, sizeof taken.remark + taken.text.size + taken.fix.size);
    return taken;
}

typedef struct rechecked {
    byte_string remarks;
    size_t count;
} rechecked;

static void keep_finding(void *context, const sipcheck_finding *finding) {
    rechecked *found = context;
    if (found->count++ < 2 * (size_t)MAX_COMMENTS) {
        remarks_add(&found->remarks, finding, false, true);
    }
}

/* Each of `others` is used once, since two headers may be missing at one place. */
static void borrow_words(worded *wordless, byte_string *others) {
    for (sipcheck_text rest = bytes_view(others); rest.size > 0;) {
        char *place = others->data + (others->size - rest.size);
        worded other = take_remark(&rest);
        if (other.remark.offset == wordless->remark.offset &&
            other.remark.rule == wordless->remark.rule) {
            wordless->text = other.text;
            wordless->fix = other.fix;
            other.remark.rule = NULL;
            memcpy(place, &other.remark, sizeof other.remark);
            return;
        }
    }
}

static void add_between(byte_string *comment, const char *before, sipcheck_text text,
                        const char *after) {
    if (text.size > 0) {
        bytes_add_string(comment, before);
        const size_t start = comment->size;
        bytes_add(comment, text);
        /* A comment is UTF-8, and is shown on terminals. */
        for (size_t i = start; i < comment->size; i++) {
            if (comment->data[i] < ' ' || comment->data[i] > '~') {
                comment->data[i] = '?';
            }
        }
        bytes_add_string(comment, after);
    }
}

static void add_comment(byte_string *comments, const worded *said) {
    const sipcheck_rule *rule = said->remark.rule;
    bytes_add_string(comments, sipcheck_severity_name(rule->severity));
    bytes_add_string(comments,
                     said->remark.is_of_traffic ? " in the traffic near this message" : "");
    if (said->text.size > 0) {
        add_between(comments, ": ", said->text, "");
    } else {
        add_between(comments,
                    rule->severity == SIPCHECK_SEVERITY_NOTE ? ": " : ": this rule is broken: ",
                    words_of(rule->summary), "");
    }
    add_between(comments, " [", view_of(rule->name), "]");
    add_between(comments, "; ", said->fix, "");
    add_between(comments, " (", words_of(said->remark.reference), ")");
    bytes_add(comments, (sipcheck_text){"", 1});
}

void comments_write(byte_string *comments, sipcheck_text remarks,
                    const sipcheck_message *redacted) {
    rechecked found = {0};
    if (redacted != NULL && remarks.size > 0) {
        sipcheck_validate(redacted, keep_finding, &found);
        sipcheck_passport_check(redacted, keep_finding, &found);
        sipcheck_body_check(redacted, keep_finding, &found);
    }
    size_t count = 0;
    while (remarks.size > 0) {
        worded said = take_remark(&remarks);
        if (++count <= MAX_COMMENTS) {
            borrow_words(&said, &found.remarks);
            add_comment(comments, &said);
        }
    }
    if (count > MAX_COMMENTS) {
        char line[64];
        const int size = snprintf(line, sizeof line, "and %zu more findings", count - MAX_COMMENTS);
        bytes_add(comments, (sipcheck_text){line, (size_t)size + 1});
    }
    free(found.remarks.data);
}
