#ifndef BENCH_AGREEMENT_H
#define BENCH_AGREEMENT_H

#include "parsers/parsers.h"

/* Leaves out of `load`, and reports, each message that a parser refuses or that a peer reads
 * differently from libsipcheck. Ends the program if two peers differ from it and none agrees. */
void keep_agreed_messages(workload *load, const parser *const *parsers, size_t count);

#endif
