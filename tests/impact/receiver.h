/* What the programs that ask a library share. Each reads the messages in the files that it is
 * given, and writes a line for each: "NAME=VALUE", apart by tabs, as receivers.py expects. */
#ifndef TESTS_IMPACT_RECEIVER_H
#define TESTS_IMPACT_RECEIVER_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Returns whether the library takes the message, which has a NUL after it. */
typedef bool message_reader(char *message, size_t size);

static inline void tell_text(const char *name, const char *text, size_t size) {
    printf("%s=", name);
    for (size_t i = 0; i < size; i++) {
        putchar(text[i] >= ' ' && text[i] <= '~' ? text[i] : '?');
    }
    putchar('\t');
}

static inline void tell(const char *name, const char *string) {
    tell_text(name, string, string != NULL ? strlen(string) : 0);
}

static inline void tell_number(const char *name, long long number) {
    printf("%s=%lld\t", name, number);
}

static inline void tell_body(bool is_read) {
    tell("body", is_read ? "read" : "refused");
}

/* Each message gets a process, so that one on which the library crashes is merely refused. */
static inline int read_files(char **paths, message_reader *reader) {
    static char message[65536];
    for (; *paths != NULL; paths++) {
        FILE *file = fopen(*paths, "rb");
        if (file == NULL) {
            perror(*paths);
            return EXIT_FAILURE;
        }
        const size_t size = fread(message, 1, sizeof message - 1, file);
        message[size] = '\0';
        fclose(file);
        const pid_t child = fork();
        if (child == 0) {
            tell_number("taken", reader(message, size));
            fflush(stdout);
            _exit(0);
        }
        int status = 0;
        if (child < 0 || waitpid(child, &status, 0) != child) {
            perror("fork");
            return EXIT_FAILURE;
        }
        puts(status == 0 ? "" : "\tcrashed=1");
        fflush(stdout);
    }
    return EXIT_SUCCESS;
}

#endif
