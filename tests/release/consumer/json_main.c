/* A user of libsipcheck-json: checks the RIPP trunk URI and the RueConfig that it is given. */
#include <sipcheck/ripp.h>
#include <sipcheck/rue.h>
#include <stdio.h>

static void print_rule(void *stream, const sipcheck_finding *finding) {
    fprintf(stream, "%s\n", finding->rule->name);
}

int main(int argc, char **argv) {
    if (argc != 3) {
        return 2;
    }
    const size_t errors =
        sipcheck_ripp_check_trunk_uri(sipcheck_text_of(argv[1]), print_rule, stdout) +
        sipcheck_rue_check_document(SIPCHECK_RUE_DOCUMENT_CONFIG, sipcheck_text_of(argv[2]),
                                    print_rule, stdout);
    return errors == 0 ? 0 : 1;
}
