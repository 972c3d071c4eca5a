/* `sipcheck ripp`. */
#ifndef CLI_COMMAND_RIPP_RIPP_H
#define CLI_COMMAND_RIPP_RIPP_H

#define RIPP_USAGE "request|events URI FILE"
int ripp_main(int argc, char **argv);

#endif
