#include "examples.h"

#include <ctype.h>
#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_LINE = 2048,
    MAX_EXAMPLE = 8192
};

static const char FIELD_SEPARATOR[] = " | ";
static const char WARNING[] = "warning ";

typedef struct reader {
    example current;
    const char *written; /* The example's line with its escapes, which carets count columns in. */
    char store[MAX_EXAMPLE];
    size_t stored;
} reader;

/* Decodes one byte at `*at`, and steps over it. */
static char take_byte(const char **at) {
    static const char letters[] = "rnt\\";
    static const char bytes[] = "\r\n\t\\";
    const char *start = (*at)++;
    if (start[0] != '\\' || start[1] == '\0') {
        return start[0];
    }
    const char *letter = strchr(letters, start[1]);
    if (letter) {
        *at = start + 2;
        return bytes[letter - letters];
    }
    if (start[1] == 'x' && isxdigit((unsigned char)start[2]) && isxdigit((unsigned char)start[3])) {
        const char digits[] = {start[2], start[3], '\0'};
        *at = start + 4;
        return (char)strtol(digits, NULL, 16);
    }
    return start[0];
}

static sipcheck_text decode_in_place(char *text) {
    size_t size = 0;
    for (const char *at = text; *at != '\0';) {
        text[size++] = take_byte(&at);
    }
    return (sipcheck_text){text, size};
}

/* A copy that lasts as long as the current example, or NULL if there is no room. */
static char *keep(reader *in, const char *text) {
    const size_t size = strlen(text) + 1;
    if (size > sizeof in->store - in->stored) {
        return NULL;
    }
    char *copy = memcpy(in->store + in->stored, text, size);
    in->stored += size;
    return copy;
}

static void start_example(reader *in, const char *line, const char *file, unsigned line_number) {
    _Static_assert(2 * MAX_LINE <= MAX_EXAMPLE, "both copies of the line must fit");
    in->stored = 0;
    in->written = keep(in, line);
    in->current = (example){.file = file, .line_number = line_number};
    in->current.line = decode_in_place(keep(in, line));
    const size_t name_size = strcspn(line, " :");
    if (line[name_size + strspn(line + name_size, " ")] == ':') {
        in->current.name = (sipcheck_text){in->current.line.data, name_size};
    }
}

/* These return NULL, or what is wrong with the line. */
static const char *add_finding(reader *in, const char *caret, size_t column) {
    if (in->current.finding_count == EXAMPLE_MAX_FINDINGS) {
        return "too many carets";
    }
    if (caret[1] != ' ' || column > strlen(in->written)) {
        return "a caret stands under its example, with a space and a rule after it";
    }
    example_finding finding = {.rule = caret + 2};
    finding.is_warning = strncmp(finding.rule, WARNING, strlen(WARNING)) == 0;
    finding.rule += finding.is_warning ? strlen(WARNING) : 0;
    for (const char *at = in->written; at < in->written + column; take_byte(&at)) {
        finding.offset++;
    }
    in->current.findings[in->current.finding_count++] = finding;
    return NULL;
}

static const char *add_fields(example *current, char *field) {
    while (field) {
        char *next = strstr(field, FIELD_SEPARATOR);
        if (next) {
            *next = '\0';
            next += strlen(FIELD_SEPARATOR);
        }
        if (current->field_count == EXAMPLE_MAX_FIELDS) {
            return "too many fields";
        }
        char *text = field + strcspn(field, " ");
        if (*text == ' ') {
            *text++ = '\0';
        }
        current->fields[current->field_count++] = (example_field){field, decode_in_place(text)};
        field = next;
    }
    return NULL;
}

static const char *add_expectation(reader *in, const char *line) {
    if (!in->written) {
        return "an expectation stands before the first example";
    }
    const size_t column = strspn(line, " ");
    char *text = keep(in, line + column);
    if (!text) {
        return "the example is too long";
    }
    return *text == '^' ? add_finding(in, text, column) : add_fields(&in->current, text);
}

static bool visit_file(const char *path, example_visitor visit, void *context) {
    FILE *file = fopen(path, "r");
    if (!file) {
        fprintf(stderr, "%s: %s\n", path, strerror(errno));
        return false;
    }
    reader in = {0};
    const char *fault = NULL;
    unsigned line_number = 0;
    char line[MAX_LINE];
    while (!fault && fgets(line, sizeof line, file)) {
        line_number++;
        char *end = strchr(line, '\n');
        if (!end) {
            fault = "the line is too long, or has no line end";
            break;
        }
        *end = '\0';
        if (line[0] == ' ' || line[0] == '^') {
            fault = add_expectation(&in, line);
        } else if (line[0] != '#' && line[0] != '\0') {
            if (in.written) {
                visit(context, &in.current);
            }
            start_example(&in, line, path, line_number);
        }
    }
    if (!fault && ferror(file)) {
        fault = strerror(errno);
    }
    if (fault) {
        fprintf(stderr, "%s:%u: %s\n", path, line_number, fault);
    } else if (in.written) {
        visit(context, &in.current);
    }
    fclose(file);
    return !fault;
}

bool examples_visit(example_visitor visit, void *context) {
    const char *folder = getenv("SIPCHECK_EXAMPLES");
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/*.txt", folder ? folder : "tests/headers");
    glob_t files = {0};
    bool is_read = glob(pattern, 0, NULL, &files) == 0;
    if (!is_read) {
        fprintf(stderr, "%s: no such file\n", pattern);
    }
    for (size_t i = 0; is_read && i < files.gl_pathc; i++) {
        is_read = visit_file(files.gl_pathv[i], visit, context);
    }
    globfree(&files);
    return is_read;
}
