/* Usage: generate BUILD FILE.abnf... [--private FILE.abnf...]
 * Writes the re2c sources and tables under BUILD, or nothing if the grammar has an error. */
#include "gen/emit/emit.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_FILE_SIZE = 1024 * 1024
};

typedef struct output {
    const char *path;
    buffer text;
} output;

static void complain(grammar *g, const char *path, const char *problem) {
    fprintf(g->errors, "%s: error: %s\n", path, problem);
    g->error_count++;
}

static void read_file(grammar *g, const char *path) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        complain(g, path, strerror(errno));
        return;
    }
    static char text[MAX_FILE_SIZE + 1];
    const size_t size = fread(text, 1, sizeof text, file);
    if (ferror(file) || size > MAX_FILE_SIZE) {
        complain(g, path, ferror(file) ? strerror(errno) : "the file is larger than 1 MiB");
    } else {
        grammar_read(g, path, text, size);
    }
    fclose(file);
}

static bool file_holds(grammar *g, const char *path, const char *text) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return false;
    }
    const size_t size = strlen(text);
    char *old = arena_alloc(&g->memory, size + 1);
    const bool same = fread(old, 1, size + 1, file) == size && memcmp(old, text, size) == 0;
    fclose(file);
    return same;
}

static void write_file(grammar *g, const char *folder, const output *generated) {
    const char *path = arena_format(&g->memory, "%s/%s", folder, generated->path);
    const char *text = arena_format(&g->memory, "/* Generated from abnf/. Do not edit. */\n%s",
                                    buffer_text(&generated->text));
    if (file_holds(g, path, text)) {
        return;
    }
    FILE *file = fopen(path, "wb");
    const bool written = file != NULL && fputs(text, file) >= 0;
    if (file == NULL || fclose(file) != 0 || !written) {
        complain(g, path, strerror(errno));
    }
}

static void generate(grammar *g, const char *folder) {
    lowering *careful = lowering_new(g, NULL);
    for (size_t i = 0; i < g->rules.count; i++) {
        if (!has_note(g->rules.items[i], NOTE_HEADER)) {
            lower_rule(careful, g->rules.items[i]);
        }
    }
    if (g->error_count > 0) {
        return;
    }
    const buffer empty = {.memory = &g->memory};
    output outputs[] = {
        {"include/sipcheck/header_id.h", empty}, {"generated/grammar_ids.h", empty},
        {"generated/tables.inc", empty},         {"generated/names.inc", empty},
        {"generated/careful.re", empty},         {"generated/fast.re", empty},
        {"generated/grammar_classes.h", empty},
    };
    emit_header_ids(g, &outputs[0].text);
    emit_grammar_ids(careful, &outputs[1].text);
    emit_tables(careful, &outputs[2].text);
    emit_requirements(g, &outputs[1].text, &outputs[2].text);
    emit_name_table(g, &outputs[1].text, &outputs[3].text);
    emit_lexers(careful, &outputs[4].text);
    emit_lexers(lowering_new(g, careful), &outputs[5].text);
    emit_grammar_classes(careful, &outputs[6].text);
    for (size_t i = 0; i < COUNT_OF(outputs) && g->error_count == 0; i++) {
        write_file(g, folder, &outputs[i]);
    }
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fprintf(stderr, "usage: %s BUILD FILE.abnf... [--private FILE.abnf...]\n", argv[0]);
        return 2;
    }
    grammar g = {.errors = stderr};
    bool is_private = false;
    for (int i = 2; i < argc; i++) {
        if (strcmp(argv[i], "--private") == 0) {
            is_private = true;
            continue;
        }
        if (is_private) {
            list_add(&g.memory, &g.private_files, argv[i]);
        }
        read_file(&g, argv[i]);
    }
    grammar_check(&g);
    if (g.error_count == 0) {
        generate(&g, argv[1]);
    }
    arena_free(&g.memory);
    return g.error_count == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
