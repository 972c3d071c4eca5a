#include "support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void check_text(sipcheck_text actual, const char *expected, const char *file, int line) {
    const bool same = expected == NULL ? actual.data == NULL && actual.size == 0
                                       : actual.data != NULL && actual.size == strlen(expected) &&
                                             memcmp(actual.data, expected, actual.size) == 0;
    if (!same) {
        print_error("got '%.*s'%s, expected '%s'\n", (int)actual.size,
                    actual.data ? actual.data : "", actual.data ? "" : " (absent)",
                    expected ? expected : "(absent)");
        _fail(file, line);
    }
}

guarded guarded_copy(const void *data, size_t size, guard_side side) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t room = (size + page - 1) / page * page;
    guarded copy = {.size = size, .mapping_size = room + 2 * page};
    copy.mapping = mmap(NULL, copy.mapping_size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(copy.mapping != MAP_FAILED); // NOLINT(performance-no-int-to-ptr): MAP_FAILED
    char *inside = (char *)copy.mapping + page;
    char *start = side == GUARD_BEFORE ? inside : inside + room - size;
    if (size > 0) {
        assert_int_equal(mprotect(inside, room, PROT_READ | PROT_WRITE), 0);
        memcpy(start, data, size);
        assert_int_equal(mprotect(inside, room, PROT_READ), 0);
    }
    copy.data = start;
    return copy;
}

void guarded_free(guarded *copy) {
    assert_int_equal(munmap(copy->mapping, copy->mapping_size), 0);
    *copy = (guarded){0};
}

char *read_whole_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        fail_msg("cannot open %s", path);
        abort();
    }
    assert_int_equal(fseek(file, 0, SEEK_END), 0);
    *size = (size_t)ftell(file);
    rewind(file);
    char *data = calloc(*size + 1, 1);
    assert_non_null(data);
    assert_int_equal(fread(data, 1, *size, file), *size);
    fclose(file);
    return data;
}

void testdata_path(const char *name, char *path, size_t capacity) {
    const char *folder = getenv("SIPCHECK_TESTDATA");
    snprintf(path, capacity, "%s/%s", folder ? folder : "../shared/testdata", name);
    if (access(path, R_OK) != 0) {
        skip();
    }
}
