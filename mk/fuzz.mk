# Fuzzing. docs/fuzzing.md has the commands, and says what each target asserts.

# The interpreter, the sentences and the oracles, which targets and tests share.

ABNF_READER := $(addprefix gen/,annotations.c arena.c check.c headers.c read.c)
FUZZ_SUPPORT := $(BUILD)/fuzz/libsupport.a
FUZZ_SUPPORT_SOURCES := $(wildcard fuzz/grammar/*.c fuzz/oracles/*.c) $(ABNF_READER) tests/support/random.c

$(BUILD)/obj/fuzz/%.o: private EXTRA_CPPFLAGS += $(TEST_CPPFLAGS)

$(BUILD)/generated/abnf_text.inc: $(ABNF_FILES) abnf
	$(call say,GEN)cat $(ABNF_FILES) | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g' >$@
$(BUILD)/obj/fuzz/grammar/abnf.o $(BUILD)/obj/lint/fuzz/grammar/abnf.ok: $(BUILD)/generated/abnf_text.inc

$(FUZZ_SUPPORT): $(call objects,$(FUZZ_SUPPORT_SOURCES))
	$(call say,AR)rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/tests/fuzz/test_grammar: $(FUZZ_SUPPORT) $(CLI_ARCHIVE)
