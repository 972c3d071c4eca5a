/* Reads ABNF (RFC 5234 section 4, RFC 7405). */
#include "gen/read/grammar.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

typedef struct reader {
    grammar *g;
    const char *at, *end;
    place where;
    rule *current;
    unsigned depth;
    bool failed; /* In the current rule, of which one error is enough. */
} reader;

void grammar_error(grammar *g, place where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(g->errors, "%s:%u: error: ", where.file, where.line);
    vfprintf(g->errors, format, arguments);
    fputc('\n', g->errors);
    va_end(arguments);
    g->error_count++;
}

element *element_new(grammar *g, element_kind kind, place where) {
    element *e = arena_alloc(&g->memory, sizeof *e);
    e->kind = kind;
    e->where = where;
    return e;
}

static int peek(const reader *in) {
    return in->at < in->end ? (unsigned char)*in->at : EOF;
}

static bool take(reader *in, int lower_case) {
    const bool found = peek(in) != EOF && tolower(peek(in)) == lower_case;
    in->at += found;
    return found;
}

static element *fail(reader *in, const char *problem) {
    if (!in->failed) {
        grammar_error(in->g, in->where, "%s", problem);
    }
    in->failed = true;
    return element_new(in->g, ELEMENT_SEQUENCE, in->where);
}

static const char *line_end(const reader *in) {
    const char *found = memchr(in->at, '\n', (size_t)(in->end - in->at));
    return found != NULL ? found : in->end;
}

/* Stops at the line end before a line that is not indented, as that ends the rule. */
static void skip_space(reader *in) {
    for (;;) {
        if (take(in, ' ') || take(in, '\t') || take(in, '\r')) {
            continue;
        }
        if (take(in, ';')) {
            const char *end = line_end(in);
            if (take(in, '@')) {
                annotations_read(in->g, in->current, in->where, in->at, end);
            }
            in->at = end;
        } else if (in->end - in->at > 1 && in->at[0] == '\n' && isblank((unsigned char)in->at[1])) {
            in->at++;
            in->where.line++;
        } else {
            return;
        }
    }
}

static const char *read_name(reader *in) {
    const char *start = in->at;
    while (isalnum(peek(in)) || peek(in) == '-') {
        in->at++;
    }
    return arena_copy(&in->g->memory, start, (size_t)(in->at - start));
}

static bool read_number(reader *in, uint32_t base, uint32_t max, uint32_t *number) {
    const char *start = in->at;
    uint32_t value = 0;
    while (isxdigit(peek(in))) {
        const int digit = isdigit(peek(in)) ? peek(in) - '0' : tolower(peek(in)) - 'a' + 10;
        if ((uint32_t)digit >= base) {
            break;
        }
        value = value * base + (uint32_t)digit;
        if (value > max) {
            fail(in, arena_format(&in->g->memory, "a number here is at most %u", max));
            return false;
        }
        in->at++;
    }
    if (in->at > start) {
        *number = value;
    }
    return in->at > start;
}

static element *read_string(reader *in, bool case_sensitive) {
    if (!take(in, '"')) {
        return fail(in, "expected '\"'");
    }
    const char *start = in->at;
    while (peek(in) >= ' ' && peek(in) <= '~' && peek(in) != '"') {
        in->at++;
    }
    element *string = element_new(in->g, ELEMENT_STRING, in->where);
    string->text = arena_copy(&in->g->memory, start, (size_t)(in->at - start));
    string->case_sensitive = case_sensitive;
    return take(in, '"') ? string : fail(in, "the string has no closing quote");
}

static element *only_child_or_all(element *group) {
    return group->children.count == 1 ? child_at(group, 0) : group;
}

static element *read_bytes(reader *in) {
    const uint32_t base = take(in, 'x') ? 16 : take(in, 'd') ? 10 : take(in, 'b') ? 2 : 0;
    element *sequence = element_new(in->g, ELEMENT_SEQUENCE, in->where);
    do {
        element *bytes = element_new(in->g, ELEMENT_BYTES, in->where);
        if (!read_number(in, base, 255, &bytes->min)) {
            return fail(in, "expected a byte value such as %x20");
        }
        bytes->max = bytes->min;
        if (take(in, '-') &&
            (!read_number(in, base, 255, &bytes->max) || bytes->max < bytes->min)) {
            return fail(in, "expected a rising range such as %x30-39");
        }
        list_add(&in->g->memory, &sequence->children, bytes);
    } while (take(in, '.'));
    return only_child_or_all(sequence);
}

static element *repeated(reader *in, element *child, uint32_t min, uint32_t max) {
    element *repeat = element_new(in->g, ELEMENT_REPEAT, child->where);
    repeat->min = min;
    repeat->max = max;
    list_add(&in->g->memory, &repeat->children, child);
    return repeat;
}

static element *read_choice(reader *in);

static element *read_group(reader *in, char closer) {
    if (in->depth == MAX_GROUP_DEPTH) {
        return fail(in, "groups are nested too deeply");
    }
    in->depth++;
    element *inside = read_choice(in);
    in->depth--;
    return take(in, closer) ? inside : fail(in, closer == ')' ? "expected ')'" : "expected ']'");
}

static element *read_element(reader *in) {
    if (isalpha(peek(in))) {
        element *name = element_new(in->g, ELEMENT_NAME, in->where);
        name->text = read_name(in);
        return name;
    }
    if (take(in, '(')) {
        return read_group(in, ')');
    }
    if (take(in, '[')) {
        return repeated(in, read_group(in, ']'), 0, 1);
    }
    if (peek(in) == '"') {
        return read_string(in, false);
    }
    if (take(in, '%')) {
        if (take(in, 's')) {
            return read_string(in, true);
        }
        return take(in, 'i') ? read_string(in, false) : read_bytes(in);
    }
    return fail(in, peek(in) == '<' ? "prose in <> cannot be compiled"
                                    : "expected a rule name, a string, a byte value or a group");
}

static element *read_repetition(reader *in) {
    uint32_t min = 0;
    const bool has_min = read_number(in, 10, MAX_REPEAT, &min);
    uint32_t max = min;
    if (take(in, '*')) {
        max = UNBOUNDED;
        read_number(in, 10, MAX_REPEAT, &max);
    } else if (!has_min) {
        return read_element(in);
    }
    if (max < min || max == 0) {
        return fail(in, "the repetition allows no count");
    }
    return repeated(in, read_element(in), min, max);
}

static element *read_choice(reader *in) {
    element *choice = element_new(in->g, ELEMENT_CHOICE, in->where);
    do {
        skip_space(in);
        element *sequence = element_new(in->g, ELEMENT_SEQUENCE, in->where);
        do {
            list_add(&in->g->memory, &sequence->children, read_repetition(in));
            skip_space(in);
        } while (!in->failed && peek(in) > 0 && strchr("/)]\n", peek(in)) == NULL);
        list_add(&in->g->memory, &choice->children, only_child_or_all(sequence));
    } while (!in->failed && take(in, '/'));
    return only_child_or_all(choice);
}

static void read_rule(reader *in) {
    rule *r = arena_alloc(&in->g->memory, sizeof *r);
    in->current = r;
    r->where = in->where;
    r->name = read_name(in);
    skip_space(in);
    if (!take(in, '=')) {
        fail(in, "expected '=' after the rule's name");
        return;
    }
    r->is_addition = take(in, '/');
    r->body = read_choice(in);
    list_add(&in->g->memory, &in->g->rules, r);
}

void grammar_read(grammar *g, const char *file, const char *text, size_t size) {
    reader in = {.g = g, .at = text, .end = text + size, .where = {file, 1}};
    while (in.at < in.end) {
        in.current = NULL;
        if (g->rules.count == MAX_RULES) {
            grammar_error(g, in.where, "there are more than %d rules", MAX_RULES);
            return;
        }
        if (isalpha(peek(&in))) {
            in.failed = false;
            read_rule(&in);
        } else if (!in.failed) {
            skip_space(&in);
        }
        if (peek(&in) != '\n' && peek(&in) != EOF) {
            fail(&in, "expected the end of the rule, or a rule's name in the first column");
            in.at = line_end(&in);
        }
        in.where.line += take(&in, '\n');
    }
}
