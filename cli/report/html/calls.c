#include "report/html/calls.h"

#include "base/view.h"

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define MAX_RECENT 32768
#define MAX_RECENT_MEMORY ((size_t)24 << 20)
/* In bytes of the page: for one message, and for one call's clean or faulty messages. */
#define MESSAGE_ROOM ((size_t)24 << 10)
#define CALL_ROOM ((size_t)40 << 10)
/* What long calls may take beyond that, all together. */
#define SPARE_ROOM ((size_t)6 << 20)
#define ARROW_SIZE 400
#define LONGEST_ESCAPE 6

/* How much of `bytes` fits in `*room` once escaped, at worst. Takes that off `*room`. */
static size_t fit(sipcheck_text bytes, size_t *room) {
    size_t size = 0;
    for (; size < bytes.size; size++) {
        const char byte = bytes.data[size];
        const bool is_plain = byte >= ' ' && byte <= '~' && !is_one_of(byte, "&<>\"'");
        const size_t cost = is_plain ? 1 : LONGEST_ESCAPE;
        if (cost > *room) {
            break;
        }
        *room -= cost;
    }
    return size;
}

static sipcheck_text append(char **cursor, sipcheck_text text) {
    const sipcheck_text copy = {*cursor, text.size};
    if (text.size > 0) {
        *cursor = mempcpy(*cursor, text.data, text.size);
    }
    return copy;
}

static kept_message *keep(const subject *about, marking *faults) {
    sipcheck_text bytes = about->found->bytes;
    if (bytes.size > MESSAGE_ROOM / LONGEST_ESCAPE) {
        bytes.size = fit(bytes, &(size_t){MESSAGE_ROOM});
    }
    const sipcheck_text call_id = subject_call_id(about);
    const sipcheck_text file = {about->file, strlen(about->file) + 1};
    const size_t size = sizeof(kept_message) + bytes.size + call_id.size + file.size;
    kept_message *kept = reallocate(NULL, size);
    char *cursor = (char *)(kept + 1);
    *kept = (kept_message){
        .found = {.origin = *about->origin, .layout = about->found->layout},
        .full_size = about->found->bytes.size,
        .number = about->number,
        .faults = faults,
        .memory = size + (faults != NULL ? sizeof *faults + faults->markup_size : 0),
    };
    kept->found.bytes = append(&cursor, bytes);
    kept->call_id = append(&cursor, call_id);
    kept->file = append(&cursor, file).data;
    kept->call_hash = XXH3_64bits(kept->call_id.data, kept->call_id.size);
    return kept;
}

static void release(kept_message *kept) {
    if (kept != NULL && kept->faults != NULL) {
        free(kept->faults->markup);
        free(kept->faults);
    }
    free(kept);
}

static bool is_same_call(const kept_message *a, const kept_message *b) {
    return a->call_hash == b->call_hash && a->call_id.size > 0 &&
           sipcheck_text_equal(a->call_id, b->call_id);
}

/* One place is held for the message that opens the call, which `is_needed`. */
static void add_to_call(call_book *book, call *to, kept_message *kept, bool is_needed) {
    const bool is_faulty = kept->faults != NULL;
    const size_t most = is_faulty ? MAX_FAULTY_ARROWS - 1 : MAX_CLEAN_ARROWS;
    const bool needs_spare_room = to->spent[is_faulty].size >= CALL_ROOM;
    if (!is_needed && (to->spent[is_faulty].count >= most ||
                       (needs_spare_room && book->spare_room_spent >= SPARE_ROOM))) {
        to->left_out++;
        release(kept);
        return;
    }
    size_t room = MESSAGE_ROOM;
    fit(kept->found.bytes, &room);
    const size_t size =
        ARROW_SIZE + MESSAGE_ROOM - room + (is_faulty ? kept->faults->markup_size : 0);
    to->spent[is_faulty].size += size;
    book->spare_room_spent += needs_spare_room ? size : 0;
    to->spent[is_faulty].count += !is_needed;
    to->messages[to->count++] = kept;
    book->faulty_messages_shown += is_faulty;
}

static void forget_oldest(call_book *book) {
    kept_message *oldest = book->recent[book->oldest];
    book->recent_memory -= oldest != NULL ? oldest->memory : 0;
    book->has_forgotten |= oldest != NULL;
    release(oldest);
    book->oldest = (book->oldest + 1) % MAX_RECENT;
    book->recent_count--;
}

static void remember(call_book *book, kept_message *kept) {
    if (book->recent == NULL) {
        book->recent = allocate(MAX_RECENT, sizeof(kept_message *));
    }
    while (book->recent_count == MAX_RECENT || book->recent_memory > MAX_RECENT_MEMORY) {
        forget_oldest(book);
    }
    book->recent[(book->oldest + book->recent_count++) % MAX_RECENT] = kept;
    book->recent_memory += kept->memory;
}

static void open_call(call_book *book, kept_message *faulty) {
    call *opened = &book->calls[book->count++];
    opened->may_lack_start = book->has_forgotten;
    for (size_t i = 0; i < book->recent_count; i++) {
        kept_message **earlier = &book->recent[(book->oldest + i) % MAX_RECENT];
        if (*earlier != NULL && is_same_call(*earlier, faulty)) {
            book->recent_memory -= (*earlier)->memory;
            add_to_call(book, opened, *earlier, false);
            *earlier = NULL;
        }
    }
    add_to_call(book, opened, faulty, true);
}

bool calls_add(call_book *book, const subject *about, marking *faults, bool opens_call) {
    kept_message *kept = keep(about, faults);
    book->faulty_messages += faults != NULL;
    for (size_t i = 0; i < book->count; i++) {
        if (is_same_call(book->calls[i].messages[0], kept)) {
            add_to_call(book, &book->calls[i], kept, false);
            return false;
        }
    }
    if (book->count == MAX_CALLS) {
        release(kept);
        return false;
    }
    if (opens_call) {
        open_call(book, kept);
    } else {
        remember(book, kept);
    }
    return opens_call;
}

void calls_free(call_book *book) {
    while (book->recent_count > 0) {
        forget_oldest(book);
    }
    free((void *)book->recent);
    for (size_t i = 0; i < book->count; i++) {
        for (size_t j = 0; j < book->calls[i].count; j++) {
            release(book->calls[i].messages[j]);
        }
    }
}
