#include "websocket/connection.h"

#include "base/memory.h"
#include "base/options.h"

sipcheck_result sipcheck_websocket_new(sipcheck_websocket **websocket,
                                       const sipcheck_websocket_options *options) {
    *websocket = NULL;
    sipcheck_websocket_options resolved = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    if (!copy_options(&resolved, sizeof resolved, options) || resolved.max_size > INT32_MAX) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_allocator memory = sipcheck_allocator_or_default(resolved.allocator);
    sipcheck_websocket *made = memory.reallocate(memory.context, NULL, sizeof *made);
    if (made == NULL) {
        return SIPCHECK_NO_MEMORY;
    }
    *made = (sipcheck_websocket){
        .options = resolved, .allocator = memory, .mask = sipcheck_websocket_masker()};
    if (made->options.max_size == 0) {
        made->options.max_size = (size_t)SIPCHECK_DEFAULT_MAX_SIZE;
    }
    *websocket = made;
    return SIPCHECK_OK;
}

void sipcheck_websocket_drop_message(sipcheck_websocket *websocket) {
    if (websocket->message != NULL) {
        websocket->allocator.release(websocket->allocator.context, websocket->message);
    }
    websocket->message = NULL;
    websocket->message_size = websocket->message_capacity = websocket->utf8_size = 0;
}

void sipcheck_websocket_free(sipcheck_websocket *websocket) {
    if (websocket != NULL) {
        sipcheck_websocket_drop_message(websocket);
        websocket->allocator.release(websocket->allocator.context, websocket);
    }
}

bool sipcheck_websocket_unfinished(const sipcheck_websocket *websocket, sipcheck_text *so_far) {
    const uint8_t first = websocket->message_first_byte;
    *so_far = (sipcheck_text){0};
    if (first != 0 && !(first & BIT_COMPRESSED) && websocket->message_size > 0) {
        *so_far = (sipcheck_text){(const char *)websocket->message, websocket->message_size};
    }
    return first != 0 || websocket->in_payload || websocket->header_size > 0;
}
