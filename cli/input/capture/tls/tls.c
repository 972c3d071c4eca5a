#include "input/capture/tls/tls.h"

#include "input/capture/stream/channel.h"
#include "input/capture/tls/session.h"

#include <openssl/evp.h>
#include <stdlib.h>

#define SECRETS_TLS_KEY_LOG 0x544c534b
/* A side is given up after so many records in a row that no key decrypts. */
#define MAX_FAILURES 32

typedef struct direction {
    record_reader records;
    unsigned failures; /* Since the last record that was decrypted. */
    bool has_gap;      /* The inner channel has not been told yet. */
    bool is_over;
} direction;

typedef struct connection {
    consumer_context *context;
    channel *outer;
    channel *inner; /* Opened with the first plaintext. */
    tls_session session;
    direction directions[2];
    bool is_counted[TLS_SKIP_COUNT];
} connection;

/* In a record of any version, whose length it fits. */
static bool is_client_hello(const uint8_t *data, size_t size) {
    return size >= RECORD_HEADER_SIZE + HANDSHAKE_HEADER_SIZE && data[0] == RECORD_HANDSHAKE &&
           big32(data + RECORD_HEADER_SIZE) + HANDSHAKE_HEADER_SIZE ==
               ((uint32_t)HANDSHAKE_CLIENT_HELLO << 24 | big16(data + 3));
}

static probe_result tls_probe(const uint8_t *data, size_t size) {
    if (!record_may_start(data, size)) {
        return is_client_hello(data, size) ? PROBE_YES : PROBE_NO;
    }
    return size < RECORD_HEADER_SIZE ? PROBE_MAYBE : PROBE_YES;
}

static void *tls_open(consumer_context *context, channel *from) {
    connection *self =
        context->allocator->reallocate(context->allocator->context, NULL, sizeof *self);
    if (self != NULL) {
        *self = (connection){
            .context = context,
            .outer = from,
            .session = {.shared = context->shared, .memory = &channel_decoder(from)->memory}};
    }
    return self;
}

static void count(connection *self, tls_skip reason) {
    if (!self->is_counted[reason]) {
        self->is_counted[reason] = true;
        sink_skip(self->context->sink, &tls_skips[reason], 1);
    }
}

static void end_direction(connection *self, stream_side side, close_cause cause) {
    direction *way = &self->directions[side];
    if (way->is_over) {
        return;
    }
    way->is_over = true;
    if (way->failures > 0) {
        count(self, session_obstacle(&self->session, side));
    }
    const bool is_whole = way->failures == 0 && !way->has_gap && way->records.header_size == 0;
    if (self->inner != NULL) {
        channel_close(self->inner, side, is_whole ? cause : CLOSE_CUT);
    }
}

static void note_damage(connection *self, stream_side side, const char *what) {
    if (session_is_open(&self->session, side) && !self->directions[side].has_gap) {
        const origin where = channel_origin(self->outer, side);
        sink_report(self->context->sink, &where, &tls_rule_list[TLS_RULE_RECORD], "%s", what);
        self->directions[side].has_gap = true;
    }
}

static void pass_on(connection *self, stream_side side, const tls_record *record) {
    if (self->inner == NULL) {
        self->inner = channel_open_inner(self->outer, "tls");
    }
    if (self->inner == NULL) {
        count(self, TLS_DAMAGED);
        return;
    }
    if (self->directions[side].has_gap) {
        self->directions[side].has_gap = false;
        channel_gap(self->inner, side, 0);
    }
    channel_data(self->inner, side, record->body, record->size);
}

static void read_record(connection *self, stream_side side, tls_record *record) {
    static const uint8_t close_notify = 0;
    direction *way = &self->directions[side];
    uint8_t plain[RECORD_MAX_SIZE];
    if (!session_read(&self->session, side, record, plain)) {
        channel_miss(self->outer);
        note_damage(self, side, "a TLS record does not decrypt, though those before it did");
        if (++way->failures == MAX_FAILURES) {
            end_direction(self, side, CLOSE_CUT);
        }
        return;
    }
    if (record->body == plain) {
        if (way->failures > 0 && self->session.sides[side].label == SECRET_CLIENT_HANDSHAKE) {
            count(self, TLS_NO_KEY); /* Only early data comes before that key. */
        }
        if (self->session.sides[side].key.has_skipped) {
            note_damage(self, side, "a TLS record before this one does not decrypt");
        }
        way->failures = 0;
    }
    if (record->type == RECORD_DATA && record->size > 0) {
        pass_on(self, side, record);
    } else if (record->type == RECORD_ALERT && record->size == 2 &&
               record->body[1] == close_notify) {
        end_direction(self, side, CLOSE_FINISHED);
    }
}

static void tls_gap(void *state, stream_side side, uint64_t size) {
    connection *self = state;
    record_restart(&self->directions[side].records, self->context->allocator);
    session_gap(&self->session, side, size);
    self->directions[side].has_gap = true;
}

static void tls_data(void *state, stream_side side, const uint8_t *data, size_t size) {
    connection *self = state;
    direction *way = &self->directions[side];
    if (way->is_over && way->failures > 0) {
        channel_miss(self->outer);
    }
    while (!way->is_over) {
        tls_record record;
        const record_status status =
            record_next(&way->records, self->context->allocator, &data, &size, &record);
        if (status == RECORD_NEED_MORE) {
            return;
        }
        if (status == RECORD_FOUND) {
            read_record(self, side, &record);
        } else {
            channel_miss(self->outer);
            note_damage(self, side, "what follows a TLS record is not another one");
            session_gap(&self->session, side, 0);
        }
    }
    record_restart(&way->records, self->context->allocator);
}

static void tls_close(void *state, stream_side side, close_cause cause) {
    end_direction(state, side, cause);
}

static void tls_release(void *state) {
    connection *self = state;
    const sipcheck_allocator *allocator = self->context->allocator;
    /* Too little came to try a key on, but the connection is still one that was not read. */
    if (session_has_unknown_version(&self->session)) {
        count(self, TLS_VERSION);
    } else if (!self->session.has_client_hello) {
        count(self, TLS_NO_HANDSHAKE);
    }
    session_close(&self->session);
    channel_free(self->inner);
    record_restart(&self->directions[SIDE_A].records, allocator);
    record_restart(&self->directions[SIDE_B].records, allocator);
    allocator->release(allocator->context, self);
}

static void tls_start(consumer_context *context) {
    tls_shared *shared = allocate(1, sizeof *shared);
    context->shared = shared;
    shared->engine = EVP_CIPHER_CTX_new();
    secrets_open(&shared->secrets, context->options->keylog, context->sink);
}

static void tls_add_secrets(consumer_context *context, uint32_t type, const uint8_t *data,
                            size_t size) {
    if (type == SECRETS_TLS_KEY_LOG) {
        secrets_add(&((tls_shared *)context->shared)->secrets, data, size, context->sink);
    }
}

static void tls_finish(consumer_context *context) {
    tls_shared *shared = context->shared;
    secrets_close(&shared->secrets);
    EVP_CIPHER_CTX_free(shared->engine);
    free(shared);
}

const consumer_kind tls_consumer = {
    .probe = tls_probe,
    .open = tls_open,
    .data = tls_data,
    .gap = tls_gap,
    .close = tls_close,
    .release = tls_release,
    .start = tls_start,
    .finish = tls_finish,
    .secrets = tls_add_secrets,
};
