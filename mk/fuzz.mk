# Fuzzing. docs/fuzzing.md has the commands, and says what each target asserts.

# The oracles and the mutator, which targets and tests share.

FUZZ_SUPPORT := $(BUILD)/fuzz/libsupport.a
FUZZ_SUPPORT_SOURCES := $(wildcard fuzz/oracles/*.c) fuzz/engines/mutate.c $(GRAMMAR_SOURCES) tests/support/meter.c

$(BUILD)/obj/fuzz/%.o: private EXTRA_CPPFLAGS += $(TEST_CPPFLAGS)

$(FUZZ_SUPPORT): $(call objects,$(FUZZ_SUPPORT_SOURCES))
	$(archive)

$(BUILD)/tests/fuzz/test_grammar: $(FUZZ_SUPPORT) $(CLI_ARCHIVE)

# The targets, built with whatever CC, CFLAGS and LIB_FUZZING_ENGINE say. ONLY=WORD picks some.

LIB_FUZZING_ENGINE ?= -fsanitize=fuzzer
FUZZ_TARGETS := $(basename $(notdir $(call selected,$(wildcard fuzz/targets/*.c))))
FUZZ_PROGRAMS := $(addprefix $(BUILD)/targets/,$(FUZZ_TARGETS))
FUZZ_HEADER_PACKAGES := libexpat1-dev
PACKAGES_lint += $(FUZZ_HEADER_PACKAGES)

# An engine is C++, so a service that names its own C++ compiler links with that.
ifneq ($(origin CXX),default)
$(FUZZ_PROGRAMS): private LINK = $(CXX) $(CXXFLAGS) $(LDFLAGS)
endif

$(BUILD)/targets/report: private LDLIBS += -lexpat
$(BUILD)/targets/abnf: $(call objects,$(filter-out gen/main.c $(ABNF_READER),$(GENERATOR_SOURCES)))

$(FUZZ_PROGRAMS): $(BUILD)/targets/%: $(call objects,fuzz/targets/%.c fuzz/engines/libfuzzer.c) $(FUZZ_SUPPORT) $(CLI_PARTS)
	$(call link,$(LIB_FUZZING_ENGINE) $(CLI_LDLIBS))

.PHONY: fuzz-targets
fuzz-targets: $(FUZZ_PROGRAMS)

# The same once for each engine, once for coverage and once to choose the corpus, in builds of their own.

FUZZ := $(BUILD)/fuzz
FUZZ_CFLAGS := -O1 -gline-tables-only $(SANITIZERS)
# With a table of its edges, libFuzzer walks through all of them for each input that it keeps.
FUZZ_BUILD_libfuzzer := CC=clang CFLAGS='$(FUZZ_CFLAGS) -fsanitize=fuzzer-no-link -fno-sanitize-coverage=pc-table' FUZZ_TUNED=yes
FUZZ_BUILD_afl := CC=afl-clang-fast CFLAGS='$(FUZZ_CFLAGS)' FUZZ_TUNED=yes AFL_QUIET=1 \
                  AFL_LLVM_DENYLIST=$(CURDIR)/fuzz/engines/afl-unguided.txt
FUZZ_BUILD_pack := CC=clang CFLAGS='-O0 -fsanitize=fuzzer-no-link' FUZZ_TUNED=yes \
                   FUZZ_LEXER_FLAGS=-fno-sanitize=fuzzer-no-link
FUZZ_BUILD_coverage := CC=clang CFLAGS='-O0 -fprofile-instr-generate -fcoverage-mapping'

# Only the product guides an engine. Where it reads text, tracing each comparison would tell the
# engine nothing that the branches and the dictionary do not, at several times the cost.
ifdef FUZZ_TUNED
$(BUILD)/obj/cli/grammar/%.o $(BUILD)/obj/fuzz/engines/mutate.o: private EXTRA_CFLAGS += -O2 -fno-sanitize=all -fno-sanitize=fuzzer-no-link
$(BUILD)/obj/fuzz/oracles/%.o: private EXTRA_CFLAGS += -O2 -fno-sanitize=undefined,fuzzer-no-link
$(foreach folder,base check fields finding index kernel lex,$(BUILD)/obj/lib/$(folder)/%.o): private EXTRA_CFLAGS += -fno-sanitize-coverage=trace-cmp,indirect-calls
$(CAREFUL_LEXERS) $(FAST_LEXERS): private EXTRA_CFLAGS += $(FUZZ_LEXER_FLAGS)
endif

FUZZ_BUILDS := $(addprefix fuzz-build-,libfuzzer afl pack coverage)
.PHONY: $(FUZZ_BUILDS)
$(FUZZ_BUILDS): fuzz-build-%:
	+@$(SUBMAKE) -s fuzz-targets BUILD=$(FUZZ)/$* CC_FOR_BUILD=cc $(FUZZ_BUILD_$*)

# The grammar's seeds and dictionary, and its mutator for AFL++, with no instrumentation.

FUZZ_TOOLS := $(FUZZ)/sentences $(FUZZ)/afl-mutator.so
FUZZ_TOOL_SOURCES := $(GRAMMAR_SOURCES) fuzz/engines/mutate.c cli/base/bytes.c cli/base/common.c
FUZZ_TOOL_INPUTS := $(FUZZ_TOOL_SOURCES) $(wildcard cli/grammar/*.h gen/*/*.h) $(BUILD)/generated/abnf_text.inc
build_fuzz_tool = $(call say,CC)cc $(PROJECT_CPPFLAGS) $(TEST_CPPFLAGS) $(WARNINGS) -O2 $1 $(filter %.c,$^) -o $@

$(FUZZ)/sentences: fuzz/engines/sentences.c $(FUZZ_TOOL_INPUTS)
	$(call build_fuzz_tool)

$(FUZZ)/afl-mutator.so: fuzz/engines/afl_mutator.c $(FUZZ_TOOL_INPUTS)
	$(call build_fuzz_tool,-shared -fPIC)

$(FUZZ)/sip.dict: $(FUZZ)/sentences
	$(call say,GEN)$< dictionary | LC_ALL=C sort -u >$@

.PHONY: install-fuzz
install-fuzz: $(FUZZ)/afl-mutator.so $(FUZZ)/sip.dict
	$(check_folders)
	$(call put,755,$(FUZZ)/afl-mutator.so,$(LIBDIR)/sipcheck)
	$(call put,644,$(FUZZ)/sip.dict,$(DATADIR)/sipcheck)

# The goals.

FUZZ_SECONDS ?= 600
FUZZ_WORK ?= $(FUZZ)/work
FUZZ_PIPELINE = $(call python,tests/track) fuzz/pipeline/main.py --build $(FUZZ) --jobs $(JOBS) \
                --only '$(ONLY)' --work $(FUZZ_WORK)
FUZZ_PACKAGES := python3 clang libclang-rt-dev llvm $(FUZZ_HEADER_PACKAGES)
$(foreach goal,fuzz-targets fuzz-smoke fuzz fuzz-corpus fuzz-coverage fuzz-planted fuzz-export,\
    $(eval PACKAGES_$(goal) += $(FUZZ_PACKAGES)))
PACKAGES_fuzz += afl++

.PHONY: fuzz-smoke fuzz fuzz-corpus fuzz-coverage fuzz-planted fuzz-export
fuzz-smoke: fuzz-build-libfuzzer $(FUZZ)/sentences
	@$(FUZZ_PIPELINE) smoke

fuzz: fuzz-build-libfuzzer fuzz-build-afl $(FUZZ_TOOLS)
	@$(FUZZ_PIPELINE) run --seconds $(FUZZ_SECONDS)

fuzz-corpus: fuzz-build-libfuzzer fuzz-build-pack $(FUZZ)/sentences
	@$(FUZZ_PIPELINE) pack $(ADD)

fuzz-coverage: fuzz-build-coverage
	@$(FUZZ_PIPELINE) coverage

fuzz-planted: fuzz-build-libfuzzer $(FUZZ)/sentences
	@$(FUZZ_PIPELINE) planted

fuzz-export: fuzz-targets $(FUZZ)/sentences
	@$(FUZZ_PIPELINE) export $(BUILD)/targets $(or $(OUT),$(FUZZ)/export)

# The worst inputs, at two sizes, on the plain build.

PACKAGES_fuzz-scaling += python3 valgrind

$(FUZZ)/scaling: $(call objects,$(wildcard fuzz/scaling/*.c)) $(FUZZ_SUPPORT) $(CLI_PARTS)
	$(call link,-ljansson)

.PHONY: fuzz-scaling
fuzz-scaling:
	+@$(SUBMAKE) $(FUZZ)/scaling $(PROGRAM)
	@$(FUZZ)/scaling; library=$$?; $(python) fuzz/scaling/program.py $(PROGRAM) && exit $$library

# The parser that docs/generate.md tries the generated messages on.

VERDICTS := $(BUILD)/tests/interop/generate/verdicts

$(BUILD)/obj/tests/interop/generate/% $(BUILD)/obj/lint/tests/interop/generate/%: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)

$(VERDICTS): $(call objects,tests/interop/generate/verdicts_main.c)
	$(call link,-lsofia-sip-ua -losipparser2)

test-programs: $(VERDICTS)
