#ifndef BENCH_HEADER_LINES_H
#define BENCH_HEADER_LINES_H

/* A benchmark for each header of the grammar, on its first valid example in tests/headers/. */
void register_header_lines(void);

#endif
