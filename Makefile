# all, demo, lib     the libraries and sipcheck; a run on faulty messages; libsipcheck alone
# test, lint         ONLY=WORD picks the files with WORD in their path
# interop            runs against real peers
# impact             gives each rule's example to real receivers: rules/README.md
# install, dist      docs/install.md
# bench*, fuzz*      bench/README.md, docs/fuzzing.md
# deps GOAL...       first installs the Debian packages that those goals need
#
# Each file in mk/ holds one area's rules and packages. All output goes to $(BUILD).

BUILD ?= build
JOBS ?= $(shell nproc)
CFLAGS ?= -O2 -g
# The generators run here, even when CC compiles for another CPU.
CC_FOR_BUILD ?= $(if $(findstring $(shell uname -m),$(shell $(CC) -dumpmachine)),$(CC),cc)
# Public captures and test messages. Without them, the tests that read them are skipped.
export SIPCHECK_TESTDATA ?= ../shared/testdata

WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Wformat=2 -Wundef -Wvla \
            -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings
INCLUDES = -Ilib/include -I$(BUILD)/include
# EXTRA_CPPFLAGS is set per target; VARIANT_FLAGS by a sub-make for sanitizers or -Werror.
PROJECT_CPPFLAGS = -std=c11 -D_DEFAULT_SOURCE -D_FILE_OFFSET_BITS=64 $(INCLUDES) $(EXTRA_CPPFLAGS) $(ISA_FLAGS) $(CPPFLAGS)
COMPILE = $(CC) $(PROJECT_CPPFLAGS) $(WARNINGS) $(CFLAGS) $(EXTRA_CFLAGS) $(VARIANT_FLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(VARIANT_FLAGS) $(LDFLAGS)
SUBMAKE = $(MAKE) --no-print-directory $(if $(findstring jobserver,$(MAKEFLAGS)),,-j$(JOBS))

# $(call find,FOLDERS,PATTERN) and $(call objects,SOURCES)
find = $(sort $(if $(wildcard $1),$(shell find $(wildcard $1) -name node_modules -prune -o -name '$2' -print)))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$1)
# $(call selected,FILES) is those that ONLY picks.
selected = $(foreach file,$1,$(if $(findstring $(or $(ONLY),/),$(file)),$(file)))
# $(call python,FOLDER) runs a script that imports from tests/ and FOLDER.
python = SIPCHECK_BUILD=$(BUILD) PYTHONPATH=tests$(addprefix :,$1) python3 -B
# $(call say,VERB) starts a recipe: one short line for the target, or with V=1 the whole command.
say = @mkdir -p $(@D)$(newline)$(if $(V),,@echo '  $1 $@'; )
# $(call link,LIBRARIES) is the recipe of a program, from the objects and archives that it depends on.
link = $(call say,LD)$(LINK) $(filter %.o,$^) -Wl,--start-group $(filter %.a,$^) -Wl,--end-group $1 $(LDLIBS) -o $@
archive = $(call say,AR)rm -f $@ && $(AR) rcs $@ $^
define newline


endef

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all clean
all:

# Each builds on the variables of those before it.
include $(patsubst %,mk/%.mk,deps generate lib json cli package)
include $(patsubst %,mk/%.mk,test lint bench fuzz release)
include $(patsubst %,mk/%.mk,bodies calls capture export impact neon proxy qpack sip3 websocket)

$(BUILD)/obj/%.o: %.c | $(GENERATED_HEADERS)
	$(call say,CC)$(COMPILE) -c $< -o $@

clean:
	rm -rf $(BUILD)

-include $(call find,$(BUILD)/obj,*.d)
