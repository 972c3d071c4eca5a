/* The torture messages of RFC 4475 and RFC 5118, and the lines from the field: each gets its
 * verdict, and gets it for the right reason. */
#include "lib/messages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* All findings of the files that have an error. */
static const char *const reasons[][2] = {
    {"badinv01.dat", "via-syntax contact-syntax"},
    {"clerr.dat", "content-length-body"},
    {"ncl.dat", "content-length-syntax"},
    {"scalar02.dat", "cseq-range max-forwards-range expires-range contact-expires"},
    {"scalarlg.dat", "cseq-range retry-after-range warning-syntax ~to-tag-missing"},
    {"quotbal.dat", "display-name"},
    {"ltgtruri.dat", "uri ~via-branch-missing"},
    {"lwsruri.dat", "uri-param"},
    {"lwsstart.dat", "start-line-space"},
    {"trws.dat", "start-line-space"},
    {"escruri.dat", "request-uri-headers"},
    {"baddate.dat", "date-zone"},
    {"regbadct.dat", "uri-needs-brackets"},
    {"badaspec.dat", "uri"},
    {"baddn.dat", "display-name-unquoted display-name-unquoted empty-line-missing"},
    {"badvers.dat", "version via-protocol"},
    {"mismatch01.dat", "cseq-method"},
    {"mismatch02.dat", "cseq-method"},
    {"bigcode.dat", "status-code"},
    {"insuf.dat", "from-missing to-missing call-id-missing ~max-forwards-missing contact-missing"},
    {"multi01.dat", "header-repeated header-repeated header-repeated header-repeated "
                    "header-repeated contact-count"},
    {"mcl01.dat", "content-length-conflict"},
    {"test.dat", "request-line uri-scheme-missing uri-scheme-missing header-name via-missing "
                 "cseq-missing contact-missing"},
    {"ipv6-bad", "host-ipv6-brackets"},
};

/* Of the faulty lines, in their order: the rule, and the text that it points at. */
static const char *const line_reasons[][2] = {
    {"uri-user", "#"},
    {"host-last-label", "0123"},
    {"host-underscore", "_"},
    {"uri-param", "\""},
    {"reason-phrase", "["},
    {"list-empty-element", ","},
    {"alert-info-syntax", "Auto"},
    {"product", "/libc"},
    {"cseq-range", "4294967296"},
    {"display-name-unquoted", "\xC3"},
    {"uri-needs-brackets", "sip:b"},
    {"qvalue", "7"},
    {"contact-expires", "soon"},
    {"via-ttl", "999"},
    {"port", "70000"},
    {"tag", "\r\n"},
    {"tel-phone-context", "555"},
    {"date-range", "25"},
    {"max-forwards-range", "300"},
};

static char *read_shared(const char *folder, const char *name, size_t *size) {
    char relative[256];
    char path[1024];
    snprintf(relative, sizeof relative, "%s/%s", folder, name);
    testdata_path(relative, path, sizeof path);
    return read_whole_file(path, size);
}

/* Cuts off the first two columns of the next row. */
static bool next_row(char **rest, char *columns[2]) {
    char *row = strsep(rest, "\n");
    columns[0] = strsep(&row, "\t");
    columns[1] = strsep(&row, "\t");
    return columns[1] != NULL;
}

static const char *reason_for(const char *file) {
    for (size_t i = 0; i < COUNT_OF(reasons); i++) {
        if (strcmp(reasons[i][0], file) == 0) {
            return reasons[i][1];
        }
    }
    return "a reason in the table";
}

static void check_folder(const char *folder, size_t expected_files) {
    size_t size = 0;
    char *table = read_shared(folder, "expected.tsv", &size);
    char *rest = table;
    char *row[2];
    size_t files = 0;
    for (next_row(&rest, row); next_row(&rest, row); files++) {
        char *text = read_shared(folder, row[0], &size);
        const findings found = validate(&parse_bytes(text, size, NULL)->message);
        if (strcmp(row[1], "ok") == 0 ? found.errors > 0
                                      : strcmp(found.rules, reason_for(row[0])) != 0) {
            fail_msg("%s should be %s, and has '%s'", row[0], row[1], found.rules);
        }
        free(text);
    }
    assert_int_equal(files, expected_files);
    free(table);
}

static void rfc4475(void **state) {
    (void)state;
    check_folder("rfc4475", 50);
}

static void rfc5118(void **state) {
    (void)state;
    check_folder("rfc5118", 12);
}

static void unescape(char *text) {
    char *out = text;
    for (const char *in = text; *in != '\0'; in++) {
        if (*in != '\\') {
            *out++ = *in;
        } else if (*++in == 'x') {
            *out++ = (char)strtol((char[]){in[1], in[2], '\0'}, NULL, 16);
            in += 2;
        } else {
            *out++ = (char)(*in == 'r' ? '\r' : *in == 'n' ? '\n' : *in == 't' ? '\t' : *in);
        }
    }
    *out = '\0';
}

/* An OPTIONS request in which `line` replaces the start line or the header of its name. */
static void build_around(const char *line, char *text, size_t capacity) {
    static const char *const lines[] = {"OPTIONS sip:b@example.com SIP/2.0\r\n",
                                        VIA,
                                        FROM,
                                        TO,
                                        CALL_ID,
                                        HOPS,
                                        "CSeq: 1 OPTIONS\r\n"};
    const size_t name_size = strcspn(line, ": ") + 1;
    const bool is_start_line = line[name_size - 1] == ' ';
    bool is_placed = false;
    text[0] = '\0';
    for (size_t i = 0; i <= COUNT_OF(lines); i++) {
        const bool is_last = i == COUNT_OF(lines);
        const bool takes =
            !is_placed && (is_start_line || is_last || strncmp(lines[i], line, name_size) == 0);
        snprintf(text + strlen(text), capacity - strlen(text), "%s%s%s",
                 takes     ? line
                 : is_last ? ""
                           : lines[i],
                 takes ? "\r\n" : "", is_last ? NO_BODY : "");
        is_placed |= takes;
    }
}

static void collect_error(void *context, const sipcheck_finding *finding) {
    if (finding->rule->severity == SIPCHECK_SEVERITY_ERROR) {
        collect_finding(context, finding);
    }
}

static void lines_from_the_field(void **state) {
    (void)state;
    size_t size = 0;
    char *table = read_shared(".", "lines.tsv", &size);
    char *rest = table;
    char *row[2];
    size_t faulty = 0;
    for (next_row(&rest, row); next_row(&rest, row);) {
        char text[1024];
        unescape(row[1]);
        build_around(row[1], text, sizeof text);
        findings found = {0};
        sipcheck_validate(parse_text(text), collect_error, &found);
        const bool is_ok = strcmp(row[0], "ok") == 0;
        assert_true(is_ok || faulty < COUNT_OF(line_reasons));
        const char *const *reason = is_ok ? (const char *const[]){"", ""} : line_reasons[faulty++];
        if (strcmp(found.rules, reason[0]) != 0 ||
            strncmp(text + found.offset, reason[1], strlen(reason[1])) != 0) {
            fail_msg("%s: got '%s' at '%.9s': %s", row[1], found.rules, text + found.offset,
                     found.text);
        }
    }
    assert_int_equal(faulty, COUNT_OF(line_reasons));
    free(table);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rfc4475), cmocka_unit_test(rfc5118),
                                       cmocka_unit_test(lines_from_the_field)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
