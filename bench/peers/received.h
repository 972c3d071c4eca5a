/* Times each parser on a message that has just come from a socket, as a proxy meets it. */
#ifndef BENCH_PEERS_RECEIVED_H
#define BENCH_PEERS_RECEIVED_H

#include "parsers/parsers.h"

/* Sends each message to a loopback socket, receives it, and times the parser alone. Stores each
 * parser's median time for a message, in nanoseconds, less that of reading the clock. */
void race_after_recv(const workload *load, const parser *const *parsers, size_t count,
                     double *times);

#endif
