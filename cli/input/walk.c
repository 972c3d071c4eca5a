#include "input/walk.h"

#include <errno.h>
#include <fts.h>
#include <string.h>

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
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISDIR(status.st_mode)) {
        visitor->read(to, path, true);
        return false;
    }
    FTS *walk = allocated(fts_open((char *const[]){path, NULL},
                                   FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, compare_entries));
    for (const FTSENT *entry = NULL; visitor->goes_on(to) && (entry = fts_read(walk)) != NULL;) {
        visit(entry, output, visitor, to);
    }
    fts_close(walk);
    return true;
}
