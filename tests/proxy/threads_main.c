/* Built with ThreadSanitizer. Threads make their first calls into the library at once, then fork
 * one shared message. With an argument they also share a list of edits, which is a race. */
#include <sipcheck/edit.h>
#include <sipcheck/key.h>
#include <sipcheck/stream.h>
#include <sipcheck/validate.h>

#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum {
    THREADS = 4,
    ROUNDS = 200
};

static const char request[] = "INVITE sip:bob@example.com SIP/2.0\r\n"
                              "Via: SIP/2.0/TCP pc.example.com;rport;branch=z9hG4bK1\r\n"
                              "Max-Forwards: 70\r\nRoute: <sip:proxy.example.com;lr>\r\n"
                              "From: <sip:alice@example.com>;tag=1\r\nTo: <sip:bob@example.com>\r\n"
                              "Call-ID: 1\r\nCSeq: 1 INVITE\r\nContact: <sip:pc.example.com>\r\n"
                              "Date: soon\r\nContent-Length: 0\r\n\r\n";

typedef struct worker {
    pthread_t thread;
    sipcheck_message message;
    sipcheck_slot slots[16];
    sipcheck_edits edits;
    char room[1024], output[1024];
    size_t findings, failures;
} worker;

static worker workers[THREADS];
static pthread_barrier_t together;
static bool is_racing;

static void count_finding(void *context, const sipcheck_finding *finding) {
    ((worker *)context)->findings += finding->header == SIPCHECK_HEADER_DATE;
}

static bool forward(worker *self, const sipcheck_message *message) {
    const sipcheck_header_set needed = sipcheck_role_headers(SIPCHECK_ROLE_PROXY);
    char branch[SIPCHECK_BRANCH_SIZE];
    uint64_t key;
    size_t size;
    sipcheck_edit_init(&self->edits, message, self->room, sizeof self->room);
    return sipcheck_validate(message, count_finding, self) == 1 &&
           sipcheck_admit(message, &needed, NULL, NULL) == 0 &&
           sipcheck_key(message, SIPCHECK_KEY_BRANCH, 1, &key) == SIPCHECK_OK &&
           sipcheck_edit_set_received(&self->edits, sipcheck_text_of("::1"), 9) == SIPCHECK_OK &&
           sipcheck_edit_pop_route(&self->edits) == SIPCHECK_OK &&
           sipcheck_edit_push_via(&self->edits, sipcheck_text_of("SIP/2.0/UDP p"),
                                  sipcheck_key_as_branch(key, branch)) == SIPCHECK_OK &&
           sipcheck_edit_write(&self->edits, self->output, sizeof self->output, &size) ==
               SIPCHECK_OK;
}

static void *work(void *context) {
    static sipcheck_edits shared_edits;
    worker *const self = context;
    sipcheck_stream stream;
    sipcheck_stream_frame frame;
    pthread_barrier_wait(&together);
    self->failures += sipcheck_stream_init(&stream, NULL) != SIPCHECK_OK ||
                      sipcheck_stream_next(&stream, &self->message, self->slots, 16, request,
                                           sizeof request - 1, &frame) != SIPCHECK_OK;
    pthread_barrier_wait(&together);
    for (int round = 0; round < ROUNDS; round++) {
        self->failures += !forward(self, &workers[0].message);
        if (is_racing) {
            sipcheck_edit_init(&shared_edits, &self->message, self->room, sizeof self->room);
        }
    }
    return NULL;
}

int main(int argc, char **argv) {
    (void)argv;
    is_racing = argc > 1;
    pthread_barrier_init(&together, NULL, THREADS);
    for (worker *each = workers; each < workers + THREADS; each++) {
        if (pthread_create(&each->thread, NULL, work, each) != 0) {
            return 2;
        }
    }
    int agreeing = 0;
    for (worker *each = workers; each < workers + THREADS; each++) {
        pthread_join(each->thread, NULL);
        agreeing += each->failures == 0 && each->findings == ROUNDS &&
                    strcmp(each->output, workers[0].output) == 0;
    }
    printf("%d threads agree\n", agreeing);
    return agreeing == THREADS ? 0 : 1;
}
