#include "base/temporary.h"

#include "base/common.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

/* tmpfile pays no heed to TMPDIR. */
FILE *temporary_open(void) {
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/sipcheck-XXXXXX",
             folder != NULL && folder[0] != '\0' ? folder : P_tmpdir);
    const int descriptor = mkstemp(path);
    if (descriptor < 0) {
        return NULL;
    }
    unlink(path);
    return allocated(fdopen(descriptor, "w+"));
}
