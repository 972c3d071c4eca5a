/* Reads one message from standard input, and prints its routing fields and its faults. */
#include <sipcheck/sipcheck.h>
#include <stdio.h>

static void print_finding(void *stream, const sipcheck_finding *finding) {
    fprintf(stream, "byte %zu: %s [%s]\n", finding->offset, finding->text, finding->rule->name);
}

int main(void) {
    static char data[65536];
    const size_t size = fread(data, 1, sizeof data, stdin);
    sipcheck_message message;
    sipcheck_slot slots[128];
    sipcheck_value value;

    if (sipcheck_parse(&message, slots, 128, data, size, NULL) == SIPCHECK_OK) {
        printf("%zu headers, %zu bytes of body\n", message.header_count, message.body.size);
    }
    if (sipcheck_first_value(&message, SIPCHECK_HEADER_FROM, &value) == SIPCHECK_OK) {
        printf("from %.*s\n", SIPCHECK_PRINTF_ARGS(value.address.uri.text));
    }
    sipcheck_cursor vias = sipcheck_values(&message, SIPCHECK_HEADER_VIA);
    while (sipcheck_next_value(&vias, &value) == SIPCHECK_OK) {
        printf("via %.*s, branch %.*s\n", SIPCHECK_PRINTF_ARGS(value.via.host),
               SIPCHECK_PRINTF_ARGS(value.via.branch));
    }
    return sipcheck_validate(&message, print_finding, stdout) == 0 ? 0 : 1;
}
