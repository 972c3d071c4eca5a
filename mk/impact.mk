# The impacts and explanations of rules/, and the run that asks real receivers.

RULE_CASES := $(BUILD)/generated/rule_cases.inc
RULE_SOURCES := $(ABNF_FILES) $(sort $(wildcard tests/headers/*.txt)) $(sort $(wildcard rules/*.t*))

$(RULE_CASES): gen/rules/grammar.awk gen/rules/cases.awk $(RULE_SOURCES) rules
	$(call say,GEN)LC_ALL=C awk $(addprefix -f ,$(filter %.awk,$^)) $(RULE_SOURCES) >$@

$(BUILD)/obj/cli/rules/explanation.o $(BUILD)/obj/lint/cli/rules/explanation.ok: $(RULE_CASES)

RECEIVER_PACKAGES := libsofia-sip-ua-dev libosip2-dev libre-dev libbellesip-dev libbctoolbox-dev
PACKAGES_lint += $(RECEIVER_PACKAGES)
PACKAGES_impact += $(RECEIVER_PACKAGES) kamailio pkgconf python3 nodejs $(if $(shell command -v npm),,npm)

RECEIVERS := $(addprefix $(BUILD)/tests/impact/,sofia osip libre belle)

$(BUILD)/obj/tests/impact/%.o $(BUILD)/obj/lint/tests/impact/%: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)
$(BUILD)/tests/impact/sofia: private LDLIBS += -lsofia-sip-ua
$(BUILD)/tests/impact/osip: private LDLIBS += -losipparser2
$(BUILD)/tests/impact/libre: private LDLIBS += -lre
$(BUILD)/tests/impact/belle: private LDLIBS += -lbellesip -lbctoolbox

$(RECEIVERS): $(BUILD)/%: $(BUILD)/obj/%_main.o
	$(link)

# The program is made again, since the table is compiled into it.
.PHONY: impact
impact: $(PROGRAM) $(RECEIVERS) $(BUILD)/interop/websocket/package.json
	@$(call python,tests/interop/proxy:tests/interop/websocket) tests/impact/measure.py
	+@$(SUBMAKE) $(PROGRAM)
