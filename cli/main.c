#include "base/complain.h"
#include "command/command_line.h"
#include "command/subcommands.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static int dispatch(int argc, char **argv) {
    for (const subcommand *command = subcommands; argc > 1 && command->name != NULL; command++) {
        if (strcmp(argv[1], command->name) == 0) {
            return command->run(argc - 1, argv + 1);
        }
    }
    settings asked;
    const exit_status status = options_parse(argc, argv, &asked) ? asked.act(&asked) : EXIT_TROUBLE;
    options_free(&asked);
    return (int)status;
}

/* A file must not be opened in the place of a closed standard stream. What stands in is open the
 * wrong way round, so that its use fails as before. */
static void hold_standard_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0) {
            (void)open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
        }
    }
}

int main(int argc, char **argv) {
    hold_standard_streams();
    /* A closed pipe or a size limit then fails the write, and ends in a documented status. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    const int status = dispatch(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout)) {
        return status;
    }
    /* A reader such as `head` has what it wanted, and needs no message. */
    if (errno != EPIPE) {
        complain("cannot write the report: %s", strerror(errno));
    }
    return EXIT_TROUBLE;
}
