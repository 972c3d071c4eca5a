# Each file in mk/ holds one area's rules, and names the Debian packages that its goals need.
# All output goes to $(BUILD).

BUILD ?= build
JOBS ?= $(shell nproc)
CFLAGS ?= -O2 -g
SIPCHECK_TESTDATA ?= ../shared/testdata

WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Wformat=2 -Wundef -Wvla \
            -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings
INCLUDES = -Ilib/include -I$(BUILD)/include
# EXTRA_CPPFLAGS is set per target; VARIANT_FLAGS by a sub-make for sanitizers or -Werror.
PROJECT_CPPFLAGS = -std=c11 -D_DEFAULT_SOURCE $(INCLUDES) $(EXTRA_CPPFLAGS) $(ISA_FLAGS) $(CPPFLAGS)
COMPILE = $(CC) $(PROJECT_CPPFLAGS) $(WARNINGS) $(CFLAGS) $(EXTRA_CFLAGS) $(VARIANT_FLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(VARIANT_FLAGS) $(LDFLAGS)
SUBMAKE = $(MAKE) --no-print-directory $(if $(findstring jobserver,$(MAKEFLAGS)),,-j$(JOBS))

# $(call find,FOLDERS,PATTERN) and $(call objects,SOURCES)
find = $(sort $(if $(wildcard $1),$(shell find $(wildcard $1) -name node_modules -prune -o -name '$2' -print)))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$1)
# $(call say,VERB) starts a recipe: one short line for the target, or with V=1 the whole command.
say = @mkdir -p $(@D)$(newline)$(if $(V),,@echo '  $1 $@'; )
# $(call link,LIBRARIES) is the recipe of a program, from the objects and archives that it depends on.
link = $(call say,LD)$(LINK) $(filter %.o,$^) -Wl,--start-group $(filter %.a,$^) -Wl,--end-group $1 $(LDLIBS) -o $@
define newline


endef

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all clean
all:

# The other areas build on the variables of these.
FIRST := mk/deps.mk mk/generate.mk mk/lib.mk $(wildcard mk/cli.mk) mk/test.mk mk/lint.mk
include $(FIRST) $(filter-out $(FIRST),$(sort $(wildcard mk/*.mk)))

$(BUILD)/obj/%.o: %.c | $(GENERATED_HEADERS)
	$(call say,CC)$(COMPILE) -c $< -o $@

clean:
	rm -rf $(BUILD)

-include $(call find,$(BUILD)/obj,*.d)
