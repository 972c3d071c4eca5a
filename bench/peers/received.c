#include "received.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    ROUNDS = 21,
    MAX_DATAGRAM = 65507
};

/* It is connected to itself. */
static int open_loopback(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    const int own = socket(AF_INET, SOCK_DGRAM, 0);
    if (own < 0 || bind(own, (struct sockaddr *)&address, size) != 0 ||
        getsockname(own, (struct sockaddr *)&address, &size) != 0 ||
        connect(own, (struct sockaddr *)&address, size) != 0) {
        bench_fail("cannot open a loopback socket: %s", strerror(errno));
    }
    return own;
}

static bool parse_nothing(sipcheck_text text, facts *found) {
    (void)found;
    return text.size > 0;
}

static double time_pass(int own, const workload *load, bool (*parse)(sipcheck_text, facts *)) {
    static char buffer[MAX_DATAGRAM + 1];
    double total = 0;
    for (size_t i = 0; i < load->count; i++) {
        const sipcheck_text sent = load->messages[i];
        if (send(own, sent.data, sent.size, 0) < 0 ||
            recv(own, buffer, MAX_DATAGRAM, 0) != (ssize_t)sent.size) {
            bench_fail("%s does not pass as a datagram: %s", load->names[i], strerror(errno));
        }
        buffer[sent.size] = '\0';
        const double start = bench_now();
        const bool is_accepted = parse((sipcheck_text){buffer, sent.size}, NULL);
        total += bench_now() - start;
        if (!is_accepted) {
            bench_fail("%s is refused once it is received", load->names[i]);
        }
    }
    return total / (double)load->count;
}

void race_after_recv(const workload *load, const parser *const *parsers, size_t count,
                     double *times) {
    const int own = open_loopback();
    double(*samples)[ROUNDS] = bench_allocate(count + 1, sizeof *samples);
    for (size_t round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i <= count; i++) {
            samples[i][round] = time_pass(own, load, i < count ? parsers[i]->parse : parse_nothing);
        }
    }
    for (size_t i = 0; i < count; i++) {
        times[i] = bench_median(samples[i], ROUNDS) - bench_median(samples[count], ROUNDS);
    }
    free(samples);
    close(own);
}
