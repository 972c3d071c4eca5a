/* `sipcheck encode` and `sipcheck decode`. */
#ifndef CLI_COMMAND_SIP3_SIP3_H
#define CLI_COMMAND_SIP3_SIP3_H

#define ENCODE_USAGE "[--table-size BYTES | --raw] [--input KIND] [--keylog FILE] [-o FILE] FILE..."
#define DECODE_USAGE "[-o FILE] FILE..."

int encode_main(int argc, char **argv);
int decode_main(int argc, char **argv);

#endif
