#include "report/html/calls.h"

#include "base/view.h"

#include <stdlib.h>

#define MAX_RECENT 32768
#define MAX_RECENT_MEMORY ((size_t)24 << 20)
/* In bytes of the page: for one message, and for one call's clean or faulty messages. */
#define MESSAGE_ROOM ((size_t)24 << 10)
#define CALL_ROOM ((size_t)40 << 10)
/* What long calls may take beyond that, all together. */
#define SPARE_ROOM ((size_t)6 << 20)
/* Each goes through all recent messages, and one that finds nothing fills no place. */
#define MAX_SEARCHES (8 * MAX_CALLS)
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

void marking_add(marking *faults, mark *added, size_t limit) {
    if (faults->count >= limit) {
        faults->left_out++;
        marking_free(&(marking){.first = added});
        return;
    }
    mark **end = &faults->first;
    while (*end != NULL) {
        end = &(*end)->next;
    }
    *end = added;
    faults->count++;
    faults->markup_size += added->markup_size;
}

void marking_free(marking *faults) {
    while (faults->first != NULL) {
        mark *first = faults->first;
        faults->first = first->next;
        free(first->markup);
        free(first);
    }
}

static kept_message *keep(const subject *about, marking faults) {
    sipcheck_text bytes = about->found->bytes;
    if (bytes.size > MESSAGE_ROOM / LONGEST_ESCAPE) {
        bytes.size = fit(bytes, &(size_t){MESSAGE_ROOM});
    }
    const sipcheck_text file = {about->file, strlen(about->file) + 1};
    const size_t size = sizeof(kept_message) + bytes.size + file.size;
    kept_message *kept = reallocate(NULL, size);
    char *cursor = (char *)(kept + 1);
    *kept = (kept_message){
        .found = {.origin = *about->origin, .layout = about->found->layout},
        .full_size = about->found->bytes.size,
        .number = about->number,
        .call_key = subject_call_id(about).size > 0 ? subject_call_key(about) : 0,
        .faults = faults,
        .memory = size + faults.count * sizeof(mark) + faults.markup_size,
    };
    kept->found.bytes = append(&cursor, bytes);
    kept->file = append(&cursor, file).data;
    return kept;
}

static void release(kept_message *kept) {
    if (kept != NULL) {
        marking_free(&kept->faults);
    }
    free(kept);
}

/* One place is held for the message that opens the call, which `is_needed`. */
static void add_to_call(call_book *book, call *to, kept_message *kept, bool is_needed) {
    const bool is_faulty = kept->faults.count > 0;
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
    const size_t size = ARROW_SIZE + MESSAGE_ROOM - room + kept->faults.markup_size;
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

size_t calls_find(const call_book *book, uint64_t key) {
    size_t index = key != 0 ? 0 : book->count;
    while (index < book->count && book->keys[index] != key) {
        index++;
    }
    return index;
}

static bool has_room(const call_book *book, call_interest interest) {
    if (interest == INTEREST_NONE || book->searches == MAX_SEARCHES) {
        return false;
    }
    return (interest == INTEREST_MINOR ? book->minor_count : book->count - book->minor_count) <
           MAX_CALLS;
}

/* `latest` may be NULL. */
static call *open_call(call_book *book, uint64_t key, kept_message *latest,
                       call_interest interest) {
    call *opened = allocate(1, sizeof *opened);
    opened->key = key;
    opened->may_lack_start = book->has_forgotten;
    book->searches++;
    for (size_t i = 0; key != 0 && i < book->recent_count; i++) {
        kept_message **earlier = &book->recent[(book->oldest + i) % MAX_RECENT];
        if (*earlier != NULL && (*earlier)->call_key == key) {
            book->recent_memory -= (*earlier)->memory;
            add_to_call(book, opened, *earlier, false);
            *earlier = NULL;
        }
    }
    if (latest != NULL) {
        add_to_call(book, opened, latest, true);
    }
    if (opened->count == 0) {
        free(opened);
        return NULL;
    }
    book->minor_count += interest == INTEREST_MINOR;
    book->keys[book->count] = key;
    book->calls[book->count++] = opened;
    return opened;
}

call *calls_add(call_book *book, const subject *about, marking faults, call_interest interest) {
    kept_message *kept = keep(about, faults);
    const size_t index = calls_find(book, kept->call_key);
    book->faulty_messages += faults.count > 0;
    if (index < book->count) {
        add_to_call(book, book->calls[index], kept, false);
        return book->calls[index];
    }
    if (has_room(book, interest)) {
        return open_call(book, kept->call_key, kept, interest);
    }
    if (has_room(book, INTEREST_MINOR) || has_room(book, INTEREST_MAJOR)) {
        remember(book, kept);
    } else {
        release(kept);
    }
    return NULL;
}

call *calls_open(call_book *book, uint64_t key, call_interest interest) {
    const size_t index = calls_find(book, key);
    if (index < book->count) {
        return book->calls[index];
    }
    return has_room(book, interest) ? open_call(book, key, NULL, interest) : NULL;
}

kept_message *call_message(const call *of, uint64_t number) {
    for (size_t i = 0; i < of->count; i++) {
        if (of->messages[i]->number == number) {
            return of->messages[i];
        }
    }
    return NULL;
}

void calls_free(call_book *book) {
    while (book->recent_count > 0) {
        forget_oldest(book);
    }
    free((void *)book->recent);
    for (size_t i = 0; i < book->count; i++) {
        for (size_t j = 0; j < book->calls[i]->count; j++) {
            release(book->calls[i]->messages[j]);
        }
        free(book->calls[i]->summary);
        free(book->calls[i]);
    }
}
