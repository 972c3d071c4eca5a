#include "harness.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void join(char path[PATH_MAX], const char *directory, const char *name) {
    if (snprintf(path, PATH_MAX, "%s%s%s", directory, name ? "/" : "", name ? name : "") >=
        PATH_MAX) {
        bench_fail("%s: the path is too long", directory);
    }
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

/* False for a folder and the like. */
static bool regular_file_size(const char *path, size_t *size) {
    struct stat status;
    if (stat(path, &status) != 0) {
        bench_fail("%s: %s", path, strerror(errno));
    }
    *size = (size_t)status.st_size;
    return S_ISREG(status.st_mode);
}

static void append_file(workload *load, size_t *capacity, const char *path, size_t size) {
    if (load->storage_size + size >= *capacity) {
        *capacity = 2 * (load->storage_size + size) + 1;
        char *grown = realloc(load->storage, *capacity);
        if (!grown) {
            bench_fail("out of memory");
        }
        load->storage = grown;
    }
    FILE *file = fopen(path, "rb");
    if (!file || fread(load->storage + load->storage_size, 1, size, file) != size) {
        bench_fail("%s: %s", path, file ? "cannot be read whole" : strerror(errno));
    }
    fclose(file);
    load->storage_size += size;
    const size_t path_size = strlen(path) + 1;
    load->names[load->count] = memcpy(bench_allocate(path_size, 1), path, path_size);
    load->messages[load->count++].size = size;
}

workload workload_load(const char *directory, const char *name) {
    char folder[PATH_MAX];
    join(folder, directory, name);
    struct dirent **entries;
    const int entry_count = scandir(folder, &entries, is_visible, alphasort);
    if (entry_count < 0) {
        bench_fail("%s: %s", folder, strerror(errno));
    }

    workload load = {.messages = bench_allocate((size_t)entry_count, sizeof *load.messages),
                     .names = bench_allocate((size_t)entry_count, sizeof *load.names)};
    size_t capacity = 0;
    for (int i = 0; i < entry_count; i++) {
        char path[PATH_MAX];
        size_t size;
        join(path, folder, entries[i]->d_name);
        if (regular_file_size(path, &size)) {
            append_file(&load, &capacity, path, size);
        } else {
            fprintf(stderr, "bench: %s is not a file, and is left out\n", path);
        }
        free(entries[i]);
    }
    free(entries);
    if (load.count == 0) {
        bench_fail("%s holds no messages: a workload is a folder with one message a file", folder);
    }

    /* Only now has the storage stopped moving. */
    const char *next = load.storage;
    for (size_t i = 0; i < load.count; i++) {
        load.messages[i].data = next;
        next += load.messages[i].size;
    }
    return load;
}

void workload_leave_out(workload *load, const bool *is_left_out) {
    size_t kept = 0;
    for (size_t i = 0; i < load->count; i++) {
        if (is_left_out[i]) {
            free(load->names[i]);
        } else {
            load->names[kept] = load->names[i];
            load->messages[kept++] = load->messages[i];
        }
    }
    load->count = kept;
}

void workload_free(workload *load) {
    for (size_t i = 0; i < load->count; i++) {
        free(load->names[i]);
    }
    free(load->names);
    free(load->messages);
    free(load->storage);
    *load = (workload){0};
}
