#include "input/capture/tls/protocol/keylog.h"

#include <openssl/crypto.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

typedef struct keylog_entry {
    uint8_t client_random[TLS_RANDOM_SIZE];
    secret_label label;
    tls_secret secret;
    struct keylog_entry *older;
} keylog_entry;

static const char *const label_names[] = {
    [SECRET_CLIENT_EARLY] = "CLIENT_EARLY_TRAFFIC_SECRET",
    [SECRET_CLIENT_HANDSHAKE] = "CLIENT_HANDSHAKE_TRAFFIC_SECRET",
    [SECRET_CLIENT_APPLICATION] = "CLIENT_TRAFFIC_SECRET_0",
    [SECRET_SERVER_HANDSHAKE] = "SERVER_HANDSHAKE_TRAFFIC_SECRET",
    [SECRET_SERVER_APPLICATION] = "SERVER_TRAFFIC_SECRET_0",
    [SECRET_MASTER] = "CLIENT_RANDOM",
};

static int compare(const void *left, const void *right) {
    const keylog_entry *a = left;
    const keylog_entry *b = right;
    const int order = memcmp(a->client_random, b->client_random, TLS_RANDOM_SIZE);
    return order != 0 ? order : (int)a->label - (int)b->label;
}

static void add(keylog *log, const keylog_entry *entry) {
    keylog_entry *copy = allocate(1, sizeof *copy);
    *copy = *entry;
    keylog_entry *const *found = tsearch(copy, &log->tree, compare);
    if (found == NULL || *found != copy) {
        free(copy);
        return;
    }
    copy->older = log->newest;
    log->newest = copy;
    log->count++;
}

/* 0 unless `hex` is at most `capacity` whole bytes. */
static size_t decode_hex(const char *hex, uint8_t *out, size_t capacity) {
    size_t size = 0;
    return OPENSSL_hexstr2buf_ex(out, capacity, &size, hex, '\0') == 1 ? size : 0;
}

/* False if it is no line of a key log. One with a label that we have no use for is passed over. */
static bool read_line(keylog *log, keylog_reader *reader, char *line) {
    static const char blanks[] = " \t";
    char *rest = NULL;
    const char *label = strtok_r(line, blanks, &rest);
    if (label == NULL || label[0] == '#') {
        return true;
    }
    const char *random = strtok_r(NULL, blanks, &rest);
    const char *secret = strtok_r(NULL, blanks, &rest);
    if (secret == NULL || label[strspn(label, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")] != '\0') {
        return false;
    }
    keylog_entry entry = {0};
    while (strcmp(label, label_names[entry.label]) != 0) {
        if (entry.label++ == SECRET_MASTER) {
            return true;
        }
    }
    entry.secret.size = decode_hex(secret, entry.secret.bytes, TLS_MAX_SECRET_SIZE);
    if (decode_hex(random, entry.client_random, TLS_RANDOM_SIZE) != TLS_RANDOM_SIZE ||
        (entry.secret.size != 32 && entry.secret.size != 48)) {
        return false;
    }
    if (log->count < KEYLOG_MAX_SECRETS) {
        add(log, &entry);
    } else {
        reader->secrets_over_limit++;
    }
    return true;
}

static void end_line(keylog *log, keylog_reader *reader) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    const size_t size = reader->line_size;
    reader->line_size = 0;
    reader->line_count++;
    if (size < KEYLOG_MAX_LINE) {
        reader->line[size] = '\0';
        const size_t start = strncmp(reader->line, byte_order_mark, 3) == 0 ? 3 : 0;
        if (read_line(log, reader, reader->line + start)) {
            return;
        }
    }
    if (reader->bad_lines++ == 0) {
        reader->first_bad_line = reader->line_count;
    }
}

void keylog_read(keylog *log, keylog_reader *reader, const void *data, size_t size) {
    for (const char *byte = data; size > 0; byte++, size--) {
        /* Without its zero bytes and its mark, the UTF-16 that PowerShell writes is ASCII. */
        const bool is_utf16 = *byte == '\0' || (uint8_t)*byte >= 0xFE;
        if (is_utf16) {
            continue;
        }
        if (*byte == '\r' || (*byte == '\n' && !reader->follows_return)) {
            end_line(log, reader);
        } else if (*byte != '\n' && reader->line_size < KEYLOG_MAX_LINE) {
            reader->line[reader->line_size++] = *byte;
        }
        reader->follows_return = *byte == '\r';
    }
}

const tls_secret *keylog_find(const keylog *log, const uint8_t client_random[TLS_RANDOM_SIZE],
                              secret_label label) {
    keylog_entry wanted = {.label = label};
    memcpy(wanted.client_random, client_random, TLS_RANDOM_SIZE);
    const keylog_entry *const *found = tfind(&wanted, &log->tree, compare);
    return found != NULL ? &(*found)->secret : NULL;
}

void keylog_add_master(keylog *log, const uint8_t name[TLS_RANDOM_SIZE], const tls_secret *master) {
    keylog_entry entry = {.label = SECRET_MASTER, .secret = *master};
    memcpy(entry.client_random, name, TLS_RANDOM_SIZE);
    add(log, &entry);
}

size_t keylog_latest_masters(const keylog *log, const tls_secret **masters, size_t capacity) {
    size_t patience = 16 * capacity; /* The log may be long, and all of TLS 1.3. */
    size_t count = 0;
    for (const keylog_entry *each = log->newest; each != NULL && count < capacity && patience-- > 0;
         each = each->older) {
        if (each->label == SECRET_MASTER) {
            masters[count++] = &each->secret;
        }
    }
    return count;
}

void keylog_free(keylog *log) {
    while (log->newest != NULL) {
        keylog_entry *entry = log->newest;
        log->newest = entry->older;
        tdelete(entry, &log->tree, compare);
        free(entry);
    }
    *log = (keylog){0};
}
