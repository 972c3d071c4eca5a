#include "base/interrupt.h"

#include <stddef.h>

volatile sig_atomic_t is_interrupted;

static void interrupt(int number) {
    (void)number;
    is_interrupted = 1;
}

void catch_interrupts(void) {
    /* Without SA_RESTART, stdio would drop a write that was waiting for a slow reader. */
    const struct sigaction handling = {.sa_handler = interrupt,
                                       .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &handling, NULL);
    sigaction(SIGTERM, &handling, NULL);
}
