/* Usage: sentences dictionary
 *        sentences messages|lines|RULE COUNT SEED
 * Prints the grammar's strings in the engines' format, or sentences and near misses, one a line,
 * with percent escapes. `lines` gives COUNT for each header and entry. */
#include "grammar/sentence.h"

#include <stdlib.h>
#include <string.h>

static void print_strings(const element *e) {
    if (e->kind == ELEMENT_STRING && strlen(e->text) > 1 && strchr(e->text, '\\') == NULL) {
        printf("\"%s\"\n", e->text);
    }
    for (size_t i = 0; i < e->children.count; i++) {
        print_strings(child_at(e, i));
    }
}

static void print_and_empty(byte_string *text) {
    for (size_t i = 0; i < text->size; i++) {
        const unsigned char byte = (unsigned char)text->data[i];
        printf(byte >= ' ' && byte <= '~' && byte != '%' ? "%c" : "%%%02X", byte);
    }
    putchar('\n');
    text->size = 0;
}

static void print_lines(byte_string *text, uint64_t *random) {
    size_t count = 0;
    const start_rule *starts = abnf_starts(&count);
    for (const start_rule *from = starts; from < starts + count; from++) {
        if (from->header == 0) {
            bytes_add(text, (sipcheck_text){from->name, strlen(from->name)});
            bytes_add(text, (sipcheck_text){":", 1});
        }
        add_line(text, from, random);
        print_and_empty(text);
    }
}

int main(int argc, char **argv) {
    const list *rules = &abnf_grammar()->rules;
    if (argc == 2 && strcmp(argv[1], "dictionary") == 0) {
        for (size_t i = 0; i < rules->count; i++) {
            print_strings(((const rule *)rules->items[i])->body);
        }
        return EXIT_SUCCESS;
    }
    const char *kind = argc == 4 ? argv[1] : "";
    const start_rule *named = abnf_find((sipcheck_text){kind, strlen(kind)});
    if (named == NULL && strcmp(kind, "lines") != 0 && strcmp(kind, "messages") != 0) {
        fputs("usage: sentences dictionary, or sentences messages|lines|RULE COUNT SEED\n", stderr);
        return EXIT_TROUBLE;
    }
    uint64_t random = strtoull(argv[3], NULL, 10);
    byte_string text = {0};
    for (size_t left = strtoul(argv[2], NULL, 10); left > 0; left--) {
        if (strcmp(kind, "lines") == 0) {
            print_lines(&text, &random);
            continue;
        }
        if (named != NULL) {
            add_line(&text, named, &random);
        } else {
            add_message(&text, &random);
        }
        print_and_empty(&text);
    }
    free(text.data);
    return EXIT_SUCCESS;
}
