/* QPACK against nghttp3. Both get the same lists, HTTP/3's static table, which is the only one that
 * nghttp3 has, and each section's acknowledgment before the next. Both decode nghttp3's bytes. */
#include "harness/harness.h"
#include "qpack/exchange.h"

#include <sipcheck/key.h>

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    TABLE_CAPACITY = 4096,
    BLOCKED_STREAMS = 100
};

/* What one section puts on each stream. */
typedef struct step {
    byte_queue section, instructions, feedback;
} step;

typedef struct job {
    const codec *runner;
    const sipcheck_qpack_options *options;
    const field_lists *lists;
    const step *steps;
} job;

static sipcheck_text text_of(const byte_queue *queue) {
    return (sipcheck_text){queue->data, queue->size};
}

static void add_sizes(void *sum, uint64_t stream_id, const sipcheck_qpack_field *field) {
    (void)stream_id;
    *(uint64_t *)sum += field != NULL ? field->name.size + field->value.size : 1;
}

static step *record(const job *task) {
    step *steps = bench_allocate(task->lists->count, sizeof *steps);
    uint64_t sum = 0;
    const codec *runner = task->runner;
    void *encoder = runner->encoder_new(task->options);
    void *decoder = runner->decoder_new(task->options, (field_sink){add_sizes, &sum});
    for (size_t i = 0; i < task->lists->count; i++) {
        const encoded_section encoded = runner->encode(encoder, 4 * i, &task->lists->lists[i]);
        queue_add(&steps[i].section, encoded.prefix);
        queue_add(&steps[i].section, encoded.fields);
        queue_add(&steps[i].instructions, encoded.instructions);
        runner->decoder_receive(decoder, text_of(&steps[i].instructions));
        runner->decode(decoder, 4 * i, text_of(&steps[i].section));
        queue_add(&steps[i].feedback, runner->decoder_output(decoder));
        runner->encoder_receive(encoder, text_of(&steps[i].feedback));
    }
    runner->encoder_free(encoder);
    runner->decoder_free(decoder);
    return steps;
}

static uint64_t encode_all(void *context) {
    const job *task = context;
    void *encoder = task->runner->encoder_new(task->options);
    uint64_t size = 0;
    for (size_t i = 0; i < task->lists->count; i++) {
        const encoded_section encoded =
            task->runner->encode(encoder, 4 * i, &task->lists->lists[i]);
        size += encoded.prefix.size + encoded.fields.size + encoded.instructions.size;
        task->runner->encoder_receive(encoder, text_of(&task->steps[i].feedback));
    }
    task->runner->encoder_free(encoder);
    return size;
}

static uint64_t decode_all(void *context) {
    const job *task = context;
    uint64_t sum = 0;
    void *decoder = task->runner->decoder_new(task->options, (field_sink){add_sizes, &sum});
    for (size_t i = 0; i < task->lists->count; i++) {
        task->runner->decoder_receive(decoder, text_of(&task->steps[i].instructions));
        task->runner->decode(decoder, 4 * i, text_of(&task->steps[i].section));
        sum += task->runner->decoder_output(decoder).size;
    }
    task->runner->decoder_free(decoder);
    return sum;
}

static sipcheck_qpack_options options_for(sipcheck_qpack_static_table table, size_t capacity) {
    sipcheck_qpack_options options = SIPCHECK_QPACK_OPTIONS_INIT;
    options.static_table = table;
    options.max_table_capacity = capacity;
    options.max_blocked_streams = BLOCKED_STREAMS;
    return options;
}

/* The other codec checks every field. */
static void put_size(const char *name, const char *contender_name, const codec *sender,
                     sipcheck_qpack_options options, const field_lists *lists) {
    const bool is_foreign = options.static_table == SIPCHECK_QPACK_STATIC_HTTP3;
    const codec *receiver = sender == &own_codec && is_foreign ? &nghttp3_codec : &own_codec;
    const size_t bytes = exchange(sender, receiver, &options, &networks[0], lists).bytes;
    printf("result\tQPACK output, %s\t%s\t%.1f\tbytes/section\n", name, contender_name,
           (double)bytes / (double)lists->count);
}

static void race(const char *what, const char *name, uint64_t (*pass)(void *), job *jobs) {
    char task[128];
    snprintf(task, sizeof task, "QPACK %s, %s", what, name);
    const contender contenders[] = {{jobs[0].runner->name, pass, &jobs[0]},
                                    {jobs[1].runner->name, pass, &jobs[1]}};
    bench_compare(task, contenders, 2, jobs->lists->count, "section");
}

static void compare(const char *name, const field_lists *lists, bool is_timed) {
    const sipcheck_qpack_options options = options_for(SIPCHECK_QPACK_STATIC_HTTP3, TABLE_CAPACITY);
    job jobs[] = {{&own_codec, &options, lists, NULL}, {&nghttp3_codec, &options, lists, NULL}};
    step *steps[] = {record(&jobs[0]), record(&jobs[1])};
    if (is_timed) {
        jobs[0].steps = steps[0];
        jobs[1].steps = steps[1];
        race("encoding", name, encode_all, jobs);
        jobs[0].steps = steps[1];
        race("decoding", name, decode_all, jobs);
    }
    for (size_t side = 0; side < 2; side++) {
        put_size(name, jobs[side].runner->name, jobs[side].runner, options, lists);
        for (step *each = steps[side]; each < steps[side] + lists->count; each++) {
            free(each->section.data);
            free(each->instructions.data);
            free(each->feedback.data);
        }
        free(steps[side]);
    }
}

typedef struct placed_message {
    uint64_t call;
    sipcheck_text text;
} placed_message;

static int by_call(const void *first, const void *second) {
    const placed_message *a = first;
    const placed_message *b = second;
    if (a->call != b->call) {
        return a->call < b->call ? -1 : 1;
    }
    return (a->text.data > b->text.data) - (a->text.data < b->text.data);
}

static void compare_messages(const char *name, const placed_message *messages, size_t count,
                             size_t text_size, bool is_timed) {
    field_lists lists = {0};
    for (size_t i = 0; i < count; i++) {
        lists_add_message(&lists, messages[i].text);
    }
    compare(name, &lists, is_timed);
    char task[96];
    snprintf(task, sizeof task, "%s, SIP/3's static table", name);
    const sipcheck_qpack_static_table sip3 = SIPCHECK_QPACK_STATIC_SIP3;
    put_size(task, "sipcheck", &own_codec, options_for(sip3, TABLE_CAPACITY), &lists);
    put_size(task, "sipcheck, no dynamic table", &own_codec, options_for(sip3, 0), &lists);
    printf("result\tQPACK output, %s\tSIP/2.0 text\t%.1f\tbytes/section\n", task,
           (double)text_size / (double)count);
    lists_free(&lists);
}

/* A workload is shuffled, which is the worst for a dynamic table. One call at a time is the best.
 */
static void compare_workload(const char *directory, const char *name) {
    static sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    workload load = workload_load(directory, name);
    placed_message *messages = bench_allocate(load.count, sizeof *messages);
    size_t text_size = 0;
    for (size_t i = 0; i < load.count; i++) {
        const sipcheck_text text = messages[i].text = load.messages[i];
        sipcheck_message message;
        sipcheck_parse(&message, slots, COUNT_OF(slots), text.data, text.size, NULL);
        sipcheck_key(&message, SIPCHECK_KEY_CALL, 0, &messages[i].call);
        text_size += message.text.size - message.body.size;
    }
    compare_messages(name, messages, load.count, text_size, true);
    char grouped[64];
    snprintf(grouped, sizeof grouped, "%s call by call", name);
    qsort(messages, load.count, sizeof *messages, by_call);
    compare_messages(grouped, messages, load.count, text_size, false);
    free(messages);
    workload_free(&load);
}

/* HTTP is what nghttp3 is made for, so the public lists of real traffic are run too. */
static void compare_public_list(const char *name, bool is_timed) {
    const char *testdata = getenv("SIPCHECK_TESTDATA");
    char path[1024];
    snprintf(path, sizeof path, "%s/qpack/qifs/%s.qif",
             testdata != NULL ? testdata : "../shared/testdata", name);
    if (access(path, R_OK) != 0) {
        fprintf(stderr, "bench: skipped %s, which is absent\n", path);
        return;
    }
    field_lists lists = lists_read_qif(path);
    compare(name, &lists, is_timed);
    lists_free(&lists);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        bench_fail("usage: qpack WORKLOADS");
    }
    compare_workload(argv[1], "trunk");
    compare_workload(argv[1], "ims");
    compare_workload(argv[1], "webrtc");
    compare_public_list("fb-req", true);
    compare_public_list("fb-resp", false);
    return 0;
}
