# libsipcheck.

PACKAGES_all += libxxhash-dev

LIBRARY := $(BUILD)/libsipcheck.a
# lib/json is the companion library, which alone may use Jansson.
LIB_SOURCES := $(filter-out lib/json/%,$(call find,lib,*.c))
LIB_OBJECTS := $(call objects,$(LIB_SOURCES))
LIB_CPPFLAGS = -Ilib -I$(BUILD)/generated

$(LIB_OBJECTS): private EXTRA_CPPFLAGS += $(LIB_CPPFLAGS)
$(LIB_OBJECTS): private EXTRA_CFLAGS += -fPIC -fvisibility=hidden

ifneq ($(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),)
$(BUILD)/obj/lib/simd/avx2.o: private EXTRA_CFLAGS += -mavx2 -mbmi -mbmi2 -mpopcnt
$(BUILD)/obj/lint/lib/simd/avx2.ok: private EXTRA_CPPFLAGS += -mavx2 -mbmi -mbmi2 -mpopcnt
endif
# Line tables only: tracking variables through the generated lexers takes most of their build time.
$(call objects,lib/lex/careful.c $(wildcard lib/simd/*.c)): private EXTRA_CFLAGS += $(if $(filter -g,$(CFLAGS)),-g1)
$(call objects,lib/lex/careful.c): $(BUILD)/generated/careful.inc
$(call objects,$(filter-out %/kernel.c,$(wildcard lib/simd/*.c))): $(BUILD)/generated/fast.inc

RULE_TABLES := grammar $(patsubst lib/%/rules.c,%,$(filter lib/%/rules.c,$(LIB_SOURCES)))
GENERATED_HEADERS += $(BUILD)/generated/rule_tables.inc
$(BUILD)/generated/rule_tables.inc: $(filter %/rules.c,$(LIB_SOURCES))
	$(call say,GEN)printf 'RULE_TABLE(%s)\n' $(RULE_TABLES) >$@

$(LIBRARY): $(LIB_OBJECTS)
	$(call say,AR)rm -f $@ && $(AR) rcs $@ $^

all: $(LIBRARY)
