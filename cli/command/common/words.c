#include "command/common/words.h"

#include "base/complain.h"

#include <string.h>

static void complain_of_option(int code, const char *word, const struct option *known) {
    while (known->name != NULL && known->val != optopt) {
        known++;
    }
    if (known->name != NULL) {
        complain("--%s %s", known->name, code == ':' ? "needs a value" : "takes no value");
    } else {
        complain("unknown option '%s'; --help lists the options",
                 optopt != 0 ? (char[]){'-', (char)optopt, '\0'} : word);
    }
}

int words_next_option(int argc, char **argv, const char *letters, const struct option *known) {
    int index = -1;
    const int code = getopt_long(argc, argv, letters, known, &index);
    if (code == '?' || code == ':') {
        complain_of_option(code, argv[optind - 1], known);
        return WORDS_WRONG;
    }
    if (index < 0) {
        return code;
    }
    const char *word = argv[optarg == argv[optind - 1] ? optind - 2 : optind - 1];
    const size_t size = strcspn(word, "=");
    if (size != strlen("--") + strlen(known[index].name)) {
        complain("unknown option '%.*s'; did you mean --%s?", (int)size, word, known[index].name);
        return WORDS_WRONG;
    }
    return code;
}
