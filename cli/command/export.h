#ifndef CLI_COMMAND_EXPORT_H
#define CLI_COMMAND_EXPORT_H

#define EXPORT_USAGE "-o FILE [--redact] [options] FILE..."

int export_main(int argc, char **argv);

#endif
