/* Reads and checks the ";@" annotations. */
#include "gen/read/grammar.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Arguments: 'n' a number, 'w' a word, 'q' a quoted phrase. */
static const struct {
    const char *keyword, *arguments, *usage;
} forms[NOTE_COUNT] = {
    [NOTE_HEADER] = {"header", "n", " N"},
    [NOTE_SINGLE] = {"single", "", ""},
    [NOTE_REPEATABLE] = {"repeatable", "", ""},
    [NOTE_LIST] = {"list", "", ""},
    [NOTE_ENTRY] = {"entry", "", ""},
    [NOTE_REF] = {"ref", "q", " \"TEXT\""},
    [NOTE_DISPATCH] = {"dispatch", "w", " KEY"},
    [NOTE_RANGE] = {"range", "nn", " MIN MAX"},
    [NOTE_WITHIN] = {"within", "w", " RULE"},
    [NOTE_UNIQUE] = {"unique", "", ""},
    [NOTE_DEVIANT] = {"deviant", "w", " NAME"},
    [NOTE_TOLERATED] = {"tolerated", "w", " NAME"},
    [NOTE_REFUSED] = {"refused", "w", " NAME"},
    [NOTE_RARE] = {"rare", "", ""},
    [NOTE_USUAL] = {"usual", "", ""},
    [NOTE_CAPTURE] = {"capture", "w", " FIELD"},
    [NOTE_CHECKED] = {"checked", "", ""},
    [NOTE_SET] = {"set", "ww", " FIELD VALUE"},
    [NOTE_PARAMS] = {"params", "", ""},
    [NOTE_PART] = {"part", "wq", " NAME \"PHRASE\""},
    [NOTE_WARNING] = {"warning", "", ""},
    [NOTE_WHEN] = {"when", "w", " RULE"},
    [NOTE_CALLED] = {"called", "q", " \"PHRASE\""},
    [NOTE_SAY] = {"say", "q", " \"SENTENCE\""},
    [NOTE_FIX] = {"fix", "q", " \"SENTENCE\""},
    [NOTE_ASKS] = {"asks", "q", " \"SENTENCE\""},
    [NOTE_MUST] = {"must", "w", " NAME"},
    [NOTE_SHOULD] = {"should", "w", " NAME"},
    [NOTE_IN] = {"in", "q", " \"PLACES\""},
    [NOTE_EACH] = {"each", "q", " \"SUBJECTS\""},
    [NOTE_NEVER] = {"never", "q", " \"SUBJECTS\""},
    [NOTE_NEEDS] = {"needs", "q", " \"SUBJECTS\""},
    [NOTE_ONCE] = {"once", "q", " \"SUBJECT\""},
    [NOTE_ALONE] = {"alone", "q", " \"SUBJECT\""},
    [NOTE_LAST] = {"last", "q", " \"SUBJECT\""},
    [NOTE_GIVEN] = {"given", "q", " \"CONDITIONS\""},
    [NOTE_HINT] = {"hint", "q", " \"MARKS\""},
    [NOTE_MARK] = {"mark", "q", " \"MARKS\""},
    [NOTE_SLIP] = {"slip", "q", " \"START\""},
};

/* The first annotation makes no sense without the second. */
static const annotation_kind needs[][2] = {
    {NOTE_HEADER, NOTE_REF},    {NOTE_PART, NOTE_REF},          {NOTE_DEVIANT, NOTE_REF},
    {NOTE_DEVIANT, NOTE_SAY},   {NOTE_TOLERATED, NOTE_REF},     {NOTE_TOLERATED, NOTE_SAY},
    {NOTE_SINGLE, NOTE_HEADER}, {NOTE_REPEATABLE, NOTE_HEADER}, {NOTE_LIST, NOTE_HEADER},
    {NOTE_ENTRY, NOTE_PART},    {NOTE_UNIQUE, NOTE_DISPATCH},   {NOTE_WARNING, NOTE_PART},
    {NOTE_REFUSED, NOTE_REF},   {NOTE_REFUSED, NOTE_SAY},       {NOTE_CHECKED, NOTE_CAPTURE},
    {NOTE_MUST, NOTE_REF},      {NOTE_MUST, NOTE_SAY},          {NOTE_SHOULD, NOTE_REF},
    {NOTE_SHOULD, NOTE_SAY},    {NOTE_SLIP, NOTE_FIX},          {NOTE_ASKS, NOTE_REF},
};

static const annotation_kind excludes[][2] = {
    {NOTE_DEVIANT, NOTE_TOLERATED}, {NOTE_DEVIANT, NOTE_PART},     {NOTE_TOLERATED, NOTE_PART},
    {NOTE_SINGLE, NOTE_REPEATABLE}, {NOTE_LIST, NOTE_REPEATABLE},  {NOTE_HEADER, NOTE_CAPTURE},
    {NOTE_HEADER, NOTE_PART},       {NOTE_HEADER, NOTE_DISPATCH},  {NOTE_HEADER, NOTE_RANGE},
    {NOTE_HEADER, NOTE_WITHIN},     {NOTE_HEADER, NOTE_SET},       {NOTE_HEADER, NOTE_PARAMS},
    {NOTE_HEADER, NOTE_DEVIANT},    {NOTE_HEADER, NOTE_TOLERATED}, {NOTE_HEADER, NOTE_RARE},
    {NOTE_HEADER, NOTE_REFUSED},    {NOTE_REFUSED, NOTE_PART},     {NOTE_REFUSED, NOTE_DEVIANT},
    {NOTE_REFUSED, NOTE_TOLERATED}, {NOTE_USUAL, NOTE_RARE},       {NOTE_MUST, NOTE_SHOULD},
    {NOTE_SLIP, NOTE_SHOULD},       {NOTE_HEADER, NOTE_MARK},      {NOTE_HEADER, NOTE_MUST},
    {NOTE_HEADER, NOTE_SHOULD},     {NOTE_HEADER, NOTE_SLIP},
};

typedef struct scanner {
    arena *memory;
    const char *at, *end;
} scanner;

static bool at_end(scanner *in) {
    while (in->at < in->end && isspace((unsigned char)*in->at)) {
        in->at++;
    }
    return in->at == in->end;
}

static const char *read_word(scanner *in) {
    const char *start = at_end(in) ? in->end : in->at;
    while (in->at < in->end && (isalnum((unsigned char)*in->at) || *in->at == '-' ||
                                *in->at == '_' || *in->at == '.')) {
        in->at++;
    }
    return in->at > start ? arena_copy(in->memory, start, (size_t)(in->at - start)) : NULL;
}

static const char *read_phrase(scanner *in) {
    if (at_end(in) || *in->at != '"') {
        return NULL;
    }
    buffer phrase = {.memory = in->memory};
    for (in->at++; in->at < in->end && *in->at != '"'; in->at++) {
        in->at += *in->at == '\\' && in->at + 1 < in->end && in->at[1] == '"';
        put(&phrase, "%c", *in->at);
    }
    if (in->at == in->end) {
        return NULL;
    }
    in->at++;
    return buffer_text(&phrase);
}

static bool read_arguments(scanner *in, const char *arguments, annotation *note) {
    for (size_t i = 0; arguments[i] != '\0'; i++) {
        note->words[i] = arguments[i] == 'q' ? read_phrase(in) : read_word(in);
        if (note->words[i] == NULL) {
            return false;
        }
        if (arguments[i] == 'n') {
            char *rest = NULL;
            const unsigned long long number = strtoull(note->words[i], &rest, 10);
            if (*rest != '\0' || number > UINT32_MAX) {
                return false;
            }
            note->numbers[i] = (uint32_t)number;
        }
    }
    return at_end(in) || (in->end - in->at >= 2 && memcmp(in->at, ";@", 2) == 0);
}

void annotations_read(grammar *g, rule *r, place where, const char *text, const char *end) {
    if (r == NULL) {
        grammar_error(g, where, "the annotation has no rule; indent it under one");
        return;
    }
    for (scanner in = {&g->memory, text, end};; in.at += 2) {
        const char *keyword = read_word(&in);
        size_t kind = 0;
        while (kind < NOTE_COUNT && (!keyword || strcmp(keyword, forms[kind].keyword) != 0)) {
            kind++;
        }
        if (kind == NOTE_COUNT) {
            grammar_error(g, where, "unknown annotation '%s'", keyword ? keyword : "");
            return;
        }
        annotation note = {.present = true};
        if (!read_arguments(&in, forms[kind].arguments, &note)) {
            grammar_error(g, where, "expected ';@ %s%s'", keyword, forms[kind].usage);
            return;
        }
        if (r->notes[kind].present && kind == NOTE_IN) {
            note.words[0] = arena_format(&g->memory, "%s %s", note_word(r, NOTE_IN), note.words[0]);
        } else if (r->notes[kind].present) {
            grammar_error(g, where, "rule '%s' has '%s' twice", r->name, keyword);
        }
        r->notes[kind] = note;
        if (at_end(&in)) {
            return;
        }
    }
}

void annotations_check(grammar *g, const rule *r) {
    for (size_t i = 0; i < COUNT_OF(needs); i++) {
        if (has_note(r, needs[i][0]) && !has_note(r, needs[i][1])) {
            grammar_error(g, r->where, "rule '%s' has '%s', which needs ';@ %s%s'", r->name,
                          forms[needs[i][0]].keyword, forms[needs[i][1]].keyword,
                          forms[needs[i][1]].usage);
        }
    }
    for (size_t i = 0; i < COUNT_OF(excludes); i++) {
        if (has_note(r, excludes[i][0]) && has_note(r, excludes[i][1])) {
            grammar_error(g, r->where, "rule '%s' cannot have both '%s' and '%s'", r->name,
                          forms[excludes[i][0]].keyword, forms[excludes[i][1]].keyword);
        }
    }
    if (r->notes[NOTE_RANGE].numbers[0] > r->notes[NOTE_RANGE].numbers[1]) {
        grammar_error(g, r->where, "the range of rule '%s' is empty", r->name);
    }
}
