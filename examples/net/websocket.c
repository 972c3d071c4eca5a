#include "websocket.h"

static unsigned choose_status(connection *from, const char *origin) {
    const sipcheck_websocket_handshake *request = &from->handshake;
    if (request->fault != NULL) {
        return request->fault->code;
    }
    /* This is also the place to look at the path, a cookie or Authorization. */
    if (origin != NULL && !sipcheck_text_equal_nocase(request->origin, sipcheck_text_of(origin))) {
        return 403;
    }
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.max_size = MAX_MESSAGE_SIZE;
    return sipcheck_websocket_new(&from->websocket, &options) == SIPCHECK_OK ? 101 : 503;
}

static void read_frames(connection *from, size_t done, message_handler handler, void *context) {
    static sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = SIPCHECK_FRAMING_WEBSOCKET;
    while (!from->is_broken) {
        sipcheck_websocket_event event;
        size_t size;
        const sipcheck_result result = sipcheck_websocket_read(
            from->websocket, from->input + done, from->received - done, &size, &event);
        if (result == SIPCHECK_NEED_MORE) {
            break;
        }
        done += size;
        if (event.type == SIPCHECK_WEBSOCKET_EVENT_MESSAGE) {
            sipcheck_message message;
            sipcheck_parse(&message, slots, SIPCHECK_DEFAULT_MAX_HEADERS, event.payload.data,
                           event.payload.size, &options);
            handler(context, &message, &from->remote);
        }
        if (sipcheck_websocket_write_answer(
                from->websocket, &event, NULL, from->output + from->queued,
                sizeof from->output - from->queued, &size) == SIPCHECK_OK) {
            from->queued += size;
        }
        from->is_broken = result != SIPCHECK_OK || event.type == SIPCHECK_WEBSOCKET_EVENT_CLOSE;
        from->last_frame = time(NULL);
    }
}

void websocket_read(connection *from, const char *origin, message_handler handler, void *context) {
    size_t done = 0;
    if (from->websocket == NULL && !from->is_broken) {
        if (sipcheck_websocket_read_request(&from->handshake, from->input, from->received) ==
            SIPCHECK_NEED_MORE) {
            return;
        }
        const unsigned status = choose_status(from, origin);
        sipcheck_websocket_write_response(&from->handshake, status, NULL, 0, from->output,
                                          sizeof from->output, &from->queued);
        from->is_broken = status != 101;
        done = from->handshake.text.size;
    }
    read_frames(from, done, handler, context);
    from->received = 0; /* The library keeps what there is of an unfinished message. */
}

/* The message is written to the queue, and then framed where it lies. */
bool websocket_queue(connection *to, const sipcheck_edits *edits) {
    char *const out = to->output + to->queued;
    const size_t room = sizeof to->output - to->queued;
    size_t size;
    if (to->websocket == NULL || sipcheck_edit_write(edits, out, room, &size) != SIPCHECK_OK ||
        sipcheck_websocket_write_message(to->websocket, (sipcheck_text){out, size}, NULL, out, room,
                                         &size) != SIPCHECK_OK) {
        return false;
    }
    to->queued += size;
    return true;
}
