# abnf/ -> the generator -> re2c -> the lexers that lib/ includes.

# The tarball brings re2c's output, named after the hash of its input: a changed grammar finds none.
PREBUILT := prebuilt
prebuilt_name = $(PREBUILT)/$$(sha256sum <$1 | cut -c1-32).inc
PACKAGES_lib += $(if $(wildcard $(PREBUILT)),,re2c)

ABNF_FILES ?= $(sort $(wildcard abnf/*.abnf))
# A user's own headers: docs/grammar.md.
PRIVATE_ABNF ?=
RE2C ?= re2c
CFLAGS_FOR_BUILD ?= -O1 -g

GENERATOR := $(BUILD)/generate
GENERATOR_SOURCES := $(filter-out gen/huffman/%,$(call find,gen,*.c))
GENERATED_HEADERS := $(BUILD)/include/sipcheck/header_id.h $(BUILD)/generated/grammar_ids.h \
                     $(BUILD)/generated/grammar_classes.h \
                     $(BUILD)/generated/tables.inc $(BUILD)/generated/names.inc
GENERATED_LEXERS := $(BUILD)/generated/careful.inc $(BUILD)/generated/fast.inc

$(BUILD)/obj/gen/%.host.o: gen/%.c
	$(call say,CC)$(CC_FOR_BUILD) -std=c11 -D_DEFAULT_SOURCE -I. -Ilib $(WARNINGS) $(CFLAGS_FOR_BUILD) -MMD -MP -c $< -o $@

$(GENERATOR): $(patsubst %.c,$(BUILD)/obj/%.host.o,$(GENERATOR_SOURCES))
	$(call say,LD)$(CC_FOR_BUILD) $(CFLAGS_FOR_BUILD) $^ -o $@

# Its name changes when PRIVATE_ABNF does. As all files here are secondary, only a phony one is missed.
PRIVATE_LIST := $(BUILD)/generated/private-$(firstword $(shell echo '$(PRIVATE_ABNF)' | cksum))
.PHONY: $(if $(wildcard $(PRIVATE_LIST)),,$(PRIVATE_LIST))
$(PRIVATE_LIST):
	@mkdir -p $(@D) && rm -f $(@D)/private-* && touch $@
$(BUILD)/generated/stamp: $(PRIVATE_LIST) $(PRIVATE_ABNF)

# The generator leaves an unchanged file alone, so that a change to one rule rebuilds little.
$(BUILD)/generated/stamp: $(GENERATOR) $(ABNF_FILES) abnf
	$(call say,GEN)mkdir -p $(BUILD)/include/sipcheck && $(GENERATOR) $(BUILD) $(ABNF_FILES) --private $(PRIVATE_ABNF) && touch $@

$(GENERATED_HEADERS) $(GENERATED_LEXERS:.inc=.re): $(BUILD)/generated/stamp ;

$(GENERATED_LEXERS): %.inc: %.re
	$(call say,RE2C)ready=$(call prebuilt_name,$<); if [ -f $$ready ]; then cp $$ready $@; else \
	    $(RE2C) --nested-ifs --no-debug-info --no-generation-date --no-version $< -o $@; fi
