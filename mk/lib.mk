# libsipcheck.

PACKAGES_lib += libxxhash-dev

LIBRARY := $(BUILD)/libsipcheck.a
# lib/json is the companion library, which alone may use Jansson.
LIB_SOURCES := $(filter-out lib/json/%,$(call find,lib,*.c))
LIB_OBJECTS := $(call objects,$(LIB_SOURCES))
LIB_CPPFLAGS = -Ilib -I$(BUILD)/generated

$(LIB_OBJECTS): private EXTRA_CPPFLAGS += $(LIB_CPPFLAGS)
$(LIB_OBJECTS): private EXTRA_CFLAGS += -fPIC -fvisibility=hidden

# Asked when a recipe runs, since `deps` may have only just installed the compiler.
on_x86_64 = $(if $(findstring x86_64,$(shell $(CC) -dumpmachine)),$1)
AVX2_FLAGS := -mavx2 -mbmi -mbmi2 -mpopcnt
$(BUILD)/obj/lib/kernel/avx2.% $(BUILD)/obj/lint/lib/kernel/avx2.%: private ISA_FLAGS = $(call on_x86_64,$(AVX2_FLAGS))
$(BUILD)/obj/lib/kernel/avx512.% $(BUILD)/obj/lint/lib/kernel/avx512.%: private ISA_FLAGS = $(call on_x86_64,$(AVX2_FLAGS) -mavx512bw -mavx512vbmi -mavx512vbmi2)
# gcc packs neighbouring stores into a vector, which here takes more instructions than it saves.
$(call objects,$(wildcard lib/kernel/*.c)): private EXTRA_CFLAGS += -fno-tree-slp-vectorize

CAREFUL_LEXERS := $(call objects,lib/lex/careful.c)
FAST_LEXERS := $(call objects,$(patsubst %,lib/kernel/%.c,portable avx2 neon))
$(CAREFUL_LEXERS): $(BUILD)/generated/careful.inc
$(FAST_LEXERS): $(BUILD)/generated/fast.inc
# Line tables only: tracking variables through the generated lexers takes most of their build time.
$(CAREFUL_LEXERS) $(FAST_LEXERS): private EXTRA_CFLAGS += $(if $(filter -g,$(CFLAGS)),-g1)

RULE_TABLES := grammar $(patsubst lib/%/rules.c,%,$(filter lib/%/rules.c,$(LIB_SOURCES)))
GENERATED_HEADERS += $(BUILD)/generated/rule_tables.inc
$(BUILD)/generated/rule_tables.inc: $(filter %/rules.c,$(LIB_SOURCES))
	$(call say,GEN)printf 'RULE_TABLE(%s)\n' $(RULE_TABLES) >$@

$(LIBRARY): $(LIB_OBJECTS)
	$(archive)

all: $(LIBRARY)
