#include "proxy/editing.h"

#include <string.h>

sipcheck_edits *start_editing(editing *work, const char *text) {
    (void)sipcheck_parse(&work->message, work->slots, COUNT_OF(work->slots), text, strlen(text),
                         NULL);
    sipcheck_edit_init(&work->edits, &work->message, work->room, sizeof work->room);
    return &work->edits;
}

const char *written(editing *work) {
    size_t size;
    assert_ok(sipcheck_edit_write(&work->edits, work->written, sizeof work->written - 1, &size));
    work->written[size] = '\0';

    struct iovec pieces[256];
    size_t count;
    size_t offset = 0;
    assert_ok(sipcheck_edit_write_iovec(&work->edits, pieces, COUNT_OF(pieces), &count));
    for (size_t i = 0; i < count; i++) {
        assert_in_range(pieces[i].iov_len, 1, size - offset);
        assert_memory_equal(pieces[i].iov_base, work->written + offset, pieces[i].iov_len);
        offset += pieces[i].iov_len;
    }
    assert_int_equal(offset, size);
    return work->written;
}

sipcheck_value nth_value(const editing *work, sipcheck_header_id id, size_t number) {
    sipcheck_cursor cursor = sipcheck_values(&work->message, id);
    sipcheck_value value;
    for (size_t i = 0; i <= number; i++) {
        assert_ok(sipcheck_next_value(&cursor, &value));
    }
    return value;
}
