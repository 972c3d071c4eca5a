# The impacts and explanations of rules/, and the run that asks real receivers.

RULE_CASES := $(BUILD)/generated/rule_cases.inc
RULE_SOURCES := $(ABNF_FILES) $(sort $(wildcard tests/headers/*.txt rules/*.tsv rules/*.txt))

$(RULE_CASES): gen/rules/grammar.awk gen/rules/cases.awk $(RULE_SOURCES) rules
	$(call say,GEN)LC_ALL=C awk $(addprefix -f ,$(filter %.awk,$^)) $(RULE_SOURCES) >$@

$(BUILD)/obj/cli/rules/explanation.o $(BUILD)/obj/lint/cli/rules/explanation.ok: $(RULE_CASES)
