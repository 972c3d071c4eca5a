/* From a path on the command line to the files that it stands for. */
#ifndef CLI_SOURCE_WALK_H
#define CLI_SOURCE_WALK_H

#include "source/sink.h"

#include <sys/stat.h>

typedef struct file_visitor {
    /* `is_named` tells a file on the command line from one found in a directory. */
    void (*read)(sink *to, const char *path, bool is_named);
    void (*fail)(sink *to, const char *path, int error);
    bool (*goes_on)(sink *to);
} file_visitor;

/* Visits `path`, or if it is a directory each regular file under it, in name order. The file
 * `output` is left out, since it would grow as it is read. True for a directory. */
bool walk_path(char *path, const struct stat *output, const file_visitor *visitor, sink *to);

static inline bool is_same_file(const struct stat *a, const struct stat *b) {
    return S_ISREG(a->st_mode) && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

#endif
