# The sipcheck program. All of cli/ but main.c goes into an archive, which tests and fuzzers link.
# Another area adds the libraries that its part of cli/ needs with `CLI_LDLIBS += ...`.

PACKAGES_all += zlib1g-dev libzstd-dev

PROGRAM := $(BUILD)/sipcheck
CLI_ARCHIVE := $(BUILD)/libcli.a
CLI_SOURCES := $(filter-out cli/main.c,$(call find,cli,*.c))
CLI_LDLIBS += -lz -lzstd

$(BUILD)/obj/cli/%.o: private EXTRA_CPPFLAGS += -Icli -D_GNU_SOURCE
$(BUILD)/obj/lint/cli/%: private EXTRA_CPPFLAGS += -D_GNU_SOURCE

$(CLI_ARCHIVE): $(call objects,$(CLI_SOURCES))
	$(call say,AR)rm -f $@ && $(AR) rcs $@ $^

$(PROGRAM): $(call objects,cli/main.c) $(CLI_ARCHIVE) $(LIBRARY)
	$(call link,$(CLI_LDLIBS))

all: $(PROGRAM)

# A C test in these folders links the program's parts.
CLI_TEST_FOLDERS := cli capture
CLI_TESTS := $(patsubst %.c,$(BUILD)/%,$(call find,$(addprefix tests/,$(CLI_TEST_FOLDERS)),test_*.c))
$(CLI_TESTS): $(CLI_ARCHIVE)
$(CLI_TESTS): private LDLIBS += $(CLI_LDLIBS)

PACKAGES_test += zstd
PACKAGES_docs += python3
PACKAGES_interop-reports += chromium jq parallel python3
PACKAGES_interop += $(PACKAGES_interop-reports)

.PHONY: demo docs interop interop-reports

DEMO_FILES := corpus/demo/calls.pcap corpus/demo/faults.txt

# The demo's messages have faults, so it succeeds when sipcheck says so.
demo:
	+@$(SUBMAKE) $(PROGRAM)
	@echo; echo '$$ $(PROGRAM) $(DEMO_FILES)'
	@$(PROGRAM) $(DEMO_FILES); status=$$?; echo "(exit status $$status)"; test $$status = 1

docs: $(PROGRAM)
	mk/rules-page $(PROGRAM) >$(BUILD)/rules.md && mv $(BUILD)/rules.md docs/rules.md

interop: interop-reports
interop-reports: $(PROGRAM)
	SIPCHECK_BUILD=$(BUILD) PYTHONPATH=tests:tests/interop/reports python3 -B -m unittest browser recipe
