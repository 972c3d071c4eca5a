#include "report/common/spool.h"

#include "base/common.h"
#include "base/temporary.h"

#include <errno.h>
#include <stdlib.h>

#define MAX_IN_MEMORY (256L * 1024)

struct spool {
    FILE *memory, *file;
    char *data;
    size_t size;
    int error;
};

spool *spool_open(void) {
    spool *held = allocate(1, sizeof *held);
    held->memory = allocated(open_memstream(&held->data, &held->size));
    return held;
}

FILE *spool_stream(spool *held) {
    if (held->file == NULL && ftell(held->memory) > MAX_IN_MEMORY) {
        /* With no temporary folder, memory has to do. */
        held->file = temporary_open();
    }
    if (held->file != NULL && held->error == 0 && ferror(held->file)) {
        held->error = errno;
    }
    return held->file != NULL ? held->file : held->memory;
}

static int copy_file(FILE *file, FILE *out) {
    if (fflush(file) != 0 || ferror(file) || fseek(file, 0, SEEK_SET) != 0) {
        return errno;
    }
    char block[BUFSIZ];
    size_t size = 0;
    while ((size = fread(block, 1, sizeof block, file)) > 0) {
        fwrite(block, 1, size, out);
    }
    return ferror(file) ? errno : 0;
}

bool spool_drain(spool *held, FILE *out) {
    int error = fclose(held->memory) != 0 ? ENOMEM : held->error;
    fwrite(held->data, 1, held->size, out);
    if (held->file != NULL) {
        error = error != 0 ? error : copy_file(held->file, out);
        fclose(held->file);
    }
    free(held->data);
    free(held);
    if (error != 0) {
        errno = error;
    }
    return error == 0;
}
