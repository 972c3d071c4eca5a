# The sipcheck program, its demo, and the pages that are written from it.

PACKAGES_all += libpcap-dev libssl-dev libzstd-dev zlib1g-dev

PROGRAM := $(BUILD)/sipcheck
# All of cli/ but main.c goes into an archive, which test drivers and fuzzers link too.
CLI_ARCHIVE := $(BUILD)/libcli.a
CLI_PARTS := $(CLI_ARCHIVE) $(JSON_LIBRARY) $(LIBRARY)
CLI_LDLIBS := -lcrypto -ljansson -lpcap -lz -lzstd -pthread

$(BUILD)/obj/cli/%.o: private EXTRA_CPPFLAGS += -Icli -I$(BUILD)/generated -D_GNU_SOURCE
# gcc would load neighbouring members as one vector, which must wait for the stores that set them.
$(BUILD)/obj/cli/input/capture/%.o $(BUILD)/obj/cli/input/common/%.o: private EXTRA_CFLAGS += -fno-tree-slp-vectorize
$(BUILD)/obj/lint/cli/%: private EXTRA_CPPFLAGS += -D_GNU_SOURCE

# `sipcheck generate` derives sentences from the text of abnf/, which the generator's reader reads.
ABNF_READER := $(wildcard gen/base/*.c gen/read/*.c)
GRAMMAR_SOURCES := $(wildcard cli/grammar/*.c) $(ABNF_READER)
$(BUILD)/obj/gen/%.o: private EXTRA_CPPFLAGS += -I. -Ilib
$(BUILD)/obj/cli/grammar/%.o $(BUILD)/obj/cli/command/generate/%.o: private EXTRA_CPPFLAGS += -I.
$(BUILD)/obj/cli/grammar/abnf.o $(BUILD)/obj/lint/cli/grammar/abnf.ok: $(BUILD)/generated/abnf_text.inc
$(BUILD)/generated/abnf_text.inc: $(ABNF_FILES) abnf
	$(call say,GEN)cat $(ABNF_FILES) | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g' >$@

$(CLI_ARCHIVE): $(call objects,$(filter-out cli/main.c,$(call find,cli,*.c)) $(ABNF_READER))
	$(archive)

$(PROGRAM): $(call objects,cli/main.c) $(CLI_PARTS)
	$(call link,$(CLI_LDLIBS))

all: $(PROGRAM)

# For its tests, and for the commands of its manual.
PACKAGES_test += jq parallel wireshark-common zstd

DEMO_FILES := corpus/demo/calls.pcap corpus/demo/faults.txt corpus/demo/failed-calls.txt

# The demo's messages have faults, so it succeeds when sipcheck says so.
.PHONY: demo
demo:
	+@$(SUBMAKE) $(PROGRAM)
	@echo; echo '$$ $(PROGRAM) $(DEMO_FILES)'
	@$(PROGRAM) $(DEMO_FILES); status=$$?; echo "(exit status $$status)"; test $$status = 1

# Both pages are committed: one is read on the web, and a cross build cannot run the program for the other.
PACKAGES_docs += python3
.PHONY: docs
docs: $(PROGRAM)
	mk/rules-page $(PROGRAM) >$(BUILD)/rules.md && mv $(BUILD)/rules.md docs/rules.md
	mk/man-page $(PROGRAM) >$(BUILD)/sipcheck.1.in && mv $(BUILD)/sipcheck.1.in packaging

PACKAGES_interop-reports += chromium jq parallel python3
PACKAGES_interop += $(PACKAGES_interop-reports)

.PHONY: interop interop-reports
interop: interop-reports
interop-reports: $(PROGRAM)
	@$(call python,tests/interop/reports) -m unittest browser recipe
