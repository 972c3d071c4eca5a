/* Usage: verdicts sofia|osip FILE...   Prints the name of each file that the parser refuses.
 * It stands for the user's own parser in docs/generate.md. */
#include <osipparser2/osip_parser.h>
#include <sofia-sip/msg.h>
#include <sofia-sip/sip_header.h>

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static bool sofia_accepts(const char *text, size_t size) {
    static const msg_mclass_t *all_headers;
    all_headers = all_headers != NULL ? all_headers : sip_extend_mclass(NULL);
    msg_t *message = msg_make(all_headers, 0, text, (ssize_t)size);
    const bool accepts =
        message != NULL && !msg_has_error(message) && sip_object(message)->sip_error == NULL;
    msg_destroy(message);
    return accepts;
}

static bool osip_accepts(const char *text, size_t size) {
    osip_message_t *message = NULL;
    const bool accepts = osip_message_init(&message) == OSIP_SUCCESS &&
                         osip_message_parse(message, text, size) == OSIP_SUCCESS;
    osip_message_free(message);
    return accepts;
}

int main(int argc, char **argv) {
    static char text[65536];
    parser_init();
    osip_trace_initialize(TRACE_LEVEL0, NULL);
    for (int i = 2; i < argc; i++) {
        FILE *file = fopen(argv[i], "rb");
        if (file == NULL) {
            perror(argv[i]);
            return 2;
        }
        const size_t size = fread(text, 1, sizeof text - 1, file);
        fclose(file);
        text[size] = '\0';
        if (!(strcmp(argv[1], "sofia") == 0 ? sofia_accepts : osip_accepts)(text, size)) {
            puts(argv[i]);
        }
    }
    return 0;
}
