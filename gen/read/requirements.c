#include "gen/read/requirements.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define DOUBT "doubt"

/* In the order of sipcheck_method, whose values never change. */
static const char *const methods[] = {"",        "ACK",     "BYE",      "CANCEL",    "INFO",
                                      "INVITE",  "MESSAGE", "NOTIFY",   "OPTIONS",   "PRACK",
                                      "PUBLISH", "REFER",   "REGISTER", "SUBSCRIBE", "UPDATE"};

static const struct {
    annotation_kind note;
    const char *keyword;
} kinds[] = {{NOTE_EACH, "each"}, {NOTE_NEVER, "never"}, {NOTE_NEEDS, "needs"},
             {NOTE_ONCE, "once"}, {NOTE_ALONE, "alone"}, {NOTE_LAST, "last"}};

/* A spelling that ends in ';' or ':' is followed by a name. */
static const char *const subject_kinds[][2] = {
    {"status", "STATUS"},
    {"body", "BODY"},
    {"header", "HEADER"},
    {"end", "END"},
    {"main", "MAIN"},
    {";", "PARAM"},
    {"names", "NAMES"},
    {"uri", "URI"},
    {"uri:", "URI_AFTER"},
    {"uri.scheme", "URI_SCHEME"},
    {"uri.user", "URI_USER"},
    {"uri.password", "URI_PASSWORD"},
    {"uri.port", "URI_PORT"},
    {"uri.headers", "URI_HEADERS"},
    {"uri.opaque", "URI_OPAQUE"},
    {"uri;", "URI_PARAM"},
    {"tel;", "TEL_PARAM"},
};

list split_words(arena *memory, const char *phrase, const char *separator) {
    list words = {0};
    while (phrase != NULL && *(phrase += strspn(phrase, separator)) != '\0') {
        const size_t size = strcspn(phrase, separator);
        list_add(memory, &words, arena_copy(memory, phrase, size));
        phrase += size;
    }
    return words;
}

unsigned status_class(unsigned status) {
    /* The last two are the failures that need a header of their own, and all others. */
    static const unsigned last_of_class[] = {0, 100, 198, 199, 299};
    for (unsigned i = 0; i < COUNT_OF(last_of_class); i++) {
        if (status <= last_of_class[i]) {
            return i;
        }
    }
    return status == 424 || status == 425 ? STATUS_CLASSES - 2 : STATUS_CLASSES - 1;
}

uint32_t marks_of(grammar *g, const rule *r) {
    const list names = split_words(&g->memory, note_word(r, NOTE_MARK), " ");
    uint32_t bits = 0;
    for (size_t i = 0; i < names.count; i++) {
        if (strcmp(names.items[i], DOUBT) != 0) {
            bits |= UINT32_C(1) << list_intern(&g->memory, &g->marks, names.items[i]) % MAX_MARKS;
        }
    }
    return bits;
}

bool casts_doubt(grammar *g, const rule *r) {
    list names = split_words(&g->memory, note_word(r, NOTE_MARK), " ");
    const size_t count = names.count;
    return list_intern(&g->memory, &names, DOUBT) < count;
}

static size_t header_named(grammar *g, const rule *r, const char *name) {
    for (size_t id = 1; id < g->header_count; id++) {
        if (g->headers[id].rule != NULL && strcasecmp(g->headers[id].name, name) == 0) {
            return id;
        }
    }
    grammar_error(g, r->where, "'%s' names the unknown header '%s'", r->name, name);
    return 0;
}

static subject *read_subject(grammar *g, const rule *r, const char *word) {
    subject *s = arena_alloc(&g->memory, sizeof *s);
    s->is_negated = word[0] == '!';
    word += s->is_negated;
    const size_t size = strcspn(word, "=");
    s->words = word[size] == '=' ? word + size + 1 : NULL;
    word = arena_copy(&g->memory, word, size);
    if (isupper((unsigned char)word[0])) {
        s->kind = "OTHER_HEADER";
        s->header = header_named(g, r, word);
        return s;
    }
    for (size_t i = 0; i < COUNT_OF(subject_kinds); i++) {
        const char *spelling = subject_kinds[i][0];
        const size_t known = strlen(spelling);
        const bool takes_name = strchr(";:", spelling[known - 1]) != NULL;
        if (strncmp(word, spelling, known) == 0 && (size > known) == takes_name) {
            s->kind = subject_kinds[i][1];
            s->name = takes_name ? word + known : NULL;
            return s;
        }
    }
    grammar_error(g, r->where, "'%s' has the unknown subject '%s'", r->name, word);
    s->kind = "NONE";
    return s;
}

static unsigned read_methods(grammar *g, const rule *r, const char *words) {
    const list names = split_words(&g->memory, words, "|");
    unsigned bits = 0;
    for (size_t i = 0; i < names.count; i++) {
        size_t method = 0;
        while (method < COUNT_OF(methods) && strcmp(methods[method], names.items[i]) != 0) {
            method++;
        }
        if (method == COUNT_OF(methods)) {
            grammar_error(g, r->where, "'%s' names the unknown method '%s'", r->name,
                          (const char *)names.items[i]);
        }
        bits |= 1U << method;
    }
    return bits;
}

/* The classes in which some status meets the condition. */
static unsigned classes_for(grammar *g, const subject *condition) {
    const list patterns = split_words(&g->memory, condition->words, "|");
    unsigned bits = 0;
    for (unsigned status = 0; status < 700; status = status == 0 ? 100 : status + 1) {
        char digits[16];
        snprintf(digits, sizeof digits, "%03u", status);
        bool is_listed = false;
        for (size_t i = 0; i < patterns.count; i++) {
            is_listed |= strncmp(patterns.items[i], digits, strcspn(patterns.items[i], "x")) == 0;
        }
        bits |= (unsigned)(is_listed != condition->is_negated) << status_class(status);
    }
    return bits;
}

static void read_condition(grammar *g, requirement *to, const char *word) {
    const unsigned flip = word[0] == '!' ? ~0U : 0;
    const char *plain = word + (word[0] == '!');
    if (strcmp(plain, "request") == 0) {
        to->classes &= 1U ^ flip;
    } else if (strncmp(plain, "method=", strlen("method=")) == 0) {
        to->methods &= read_methods(g, to->rule, strchr(plain, '=') + 1) ^ flip;
    } else {
        subject *condition = read_subject(g, to->rule, word);
        to->classes &= strcmp(condition->kind, "STATUS") == 0 ? classes_for(g, condition) : ~0U;
        list_add(&g->memory, &to->conditions, condition);
    }
}

static hint_term *read_term(grammar *g, const rule *r, const char *word) {
    hint_term *term = arena_alloc(&g->memory, sizeof *term);
    term->is_twice = strncmp(word, "twice", strlen("twice")) == 0;
    const list names = split_words(&g->memory, word + (term->is_twice ? strlen("twice") : 0), ":+");
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        const size_t known = g->marks.count;
        const size_t mark = list_intern(&g->memory, &g->marks, name + (name[0] == '!'));
        if (mark == known) {
            grammar_error(g, r->where, "no rule sets the mark '%s'", name + (name[0] == '!'));
        }
        *(name[0] == '!' ? &term->absent : &term->present) |= UINT32_C(1) << mark % MAX_MARKS;
    }
    return term;
}

static size_t hint_for(grammar *g, const rule *r, size_t id) {
    const char *text = has_note(r, NOTE_HINT) ? note_word(r, NOTE_HINT) : "";
    if (id == 0 || strcmp(text, DOUBT) == 0) {
        return SIZE_MAX;
    }
    for (size_t i = 0; i < g->hints.count; i++) {
        const hint *known = g->hints.items[i];
        if (known->header == id && strcmp(known->text, text) == 0) {
            return i;
        }
    }
    hint *added = arena_alloc(&g->memory, sizeof *added);
    *added = (hint){id, text, {0}};
    const bool is_always = strcmp(text, "always") == 0;
    const bool is_standing = is_always && g->hints.count < MAX_HINTS;
    const list words = split_words(&g->memory, is_always ? "" : text, " ");
    for (size_t i = 0; (i < words.count || i == 0) && !is_standing; i++) {
        list_add(&g->memory, &added->terms, read_term(g, r, i < words.count ? words.items[i] : ""));
    }
    list_add(&g->memory, &g->hints, added);
    return g->hints.count - 1;
}

static void add_requirement(grammar *g, const rule *r) {
    requirement read = {
        .rule = r, .methods = (1U << METHOD_SLOTS) - 1, .classes = (1U << STATUS_CLASSES) - 1};
    list subjects = {0};
    size_t kind_count = 0;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (has_note(r, kinds[i].note)) {
            kind_count++;
            read.kind = kinds[i].keyword;
            subjects = split_words(&g->memory, note_word(r, kinds[i].note), " ");
        }
    }
    if (kind_count != 1 || subjects.count == 0 || !has_note(r, NOTE_IN)) {
        grammar_error(g, r->where,
                      "'%s' needs 'in', and one of each, never, needs, once, alone and last",
                      r->name);
        return;
    }
    for (size_t i = 0; i < subjects.count; i++) {
        list_add(&g->memory, &read.subjects, read_subject(g, r, subjects.items[i]));
    }
    const list conditions = split_words(&g->memory, note_word(r, NOTE_GIVEN), " ");
    for (size_t i = 0; i < conditions.count; i++) {
        read_condition(g, &read, conditions.items[i]);
    }
    const list places = split_words(&g->memory, note_word(r, NOTE_IN), " ");
    for (size_t i = 0; i < places.count; i++) {
        read.header = strcmp(places.items[i], "URI") == 0 ? 0 : header_named(g, r, places.items[i]);
        read.hint = hint_for(g, r, read.header);
        list_add(&g->memory, &g->requirements,
                 memcpy(arena_alloc(&g->memory, sizeof read), &read, sizeof read));
    }
}

void requirements_collect(grammar *g) {
    for (size_t i = 0; i < g->rules.count; i++) {
        const rule *r = g->rules.items[i];
        if (marks_of(g, r) != 0 && g->marks.count > MAX_MARKS) {
            grammar_error(g, r->where, "there are more than %d marks", MAX_MARKS);
        }
    }
    for (size_t i = 0; i < g->rules.count; i++) {
        if (is_requirement(g->rules.items[i])) {
            add_requirement(g, g->rules.items[i]);
        }
    }
}
