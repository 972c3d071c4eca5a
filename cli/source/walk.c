#include "source/walk.h"

#include "base/complain.h"

#include <errno.h>
#include <fts.h>
#include <string.h>
#include <unistd.h>

static const skip_reason special_file = {"special-file",
                                         "in a directory, only regular files are read"};

/* A link to a file is read; one to a directory is not followed, so there can be no loop. */
static void visit(const FTSENT *entry, const struct stat *output, const file_visitor *visitor,
                  sink *to) {
    struct stat status;
    if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR) {
        visitor->fail(to, entry->fts_path, entry->fts_errno);
    } else if (entry->fts_info == FTS_D || entry->fts_info == FTS_DP) {
        return;
    } else if (stat(entry->fts_path, &status) != 0) {
        visitor->fail(to, entry->fts_path, errno);
    } else if (!S_ISREG(status.st_mode)) {
        sink_skip(to, &special_file, 1);
    } else if (!is_same_file(&status, output)) {
        visitor->read(to, entry->fts_path, false);
    }
}

static int compare_entries(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

bool walk_path(char *path, const struct stat *output, const file_visitor *visitor, sink *to) {
    struct stat status;
    const bool is_standard_input = strcmp(path, "-") == 0;
    const bool exists =
        (is_standard_input ? fstat(STDIN_FILENO, &status) : stat(path, &status)) == 0;
    if (exists && is_same_file(&status, output)) {
        complain("%s: not read, since it is also the output", path);
        return false;
    }
    if (!exists || is_standard_input || !S_ISDIR(status.st_mode)) {
        visitor->read(to, path, true);
        return false;
    }
    FTS *walk = allocated(fts_open((char *const[]){path, NULL},
                                   FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, compare_entries));
    while (visitor->goes_on(to)) {
        const FTSENT *entry = fts_read(walk);
        if (entry == NULL) {
            if (errno != 0) {
                visitor->fail(to, path, errno);
            }
            break;
        }
        visit(entry, output, visitor, to);
    }
    fts_close(walk);
    return true;
}
