/* `sipcheck generate`: writes messages from the grammar, for testing other SIP stacks. */
#ifndef CLI_COMMAND_GENERATE_GENERATE_H
#define CLI_COMMAND_GENERATE_GENERATE_H

#define GENERATE_USAGE "[options] -o DIR"

int generate_main(int argc, char **argv);

#endif
