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
	$(call say,LD)$(LINK) $(filter %.o,$^) -Wl,--start-group $(filter %.a,$^) -Wl,--end-group $(CLI_LDLIBS) -o $@

all: $(if $(wildcard lib/index),$(PROGRAM),$(CLI_ARCHIVE))

# A C test in these folders links the program's parts.
CLI_TEST_FOLDERS := cli capture
CLI_TESTS := $(patsubst %.c,$(BUILD)/%,$(call find,$(addprefix tests/,$(CLI_TEST_FOLDERS)),test_*.c))
$(CLI_TESTS): $(CLI_ARCHIVE)
$(CLI_TESTS): private LDLIBS += $(CLI_LDLIBS)
