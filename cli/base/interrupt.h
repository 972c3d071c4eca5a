/* Ctrl-C and SIGTERM, which end the reading but not the report. */
#ifndef CLI_BASE_INTERRUPT_H
#define CLI_BASE_INTERRUPT_H

#include <signal.h>

extern volatile sig_atomic_t is_interrupted;

/* From now on the first signal only sets the flag. The same one again ends the program. */
void catch_interrupts(void);

#endif
