# The examples, and the tests and benchmark of streams, edits and keys.

PACKAGES_test += sip-tester libsofia-sip-ua-dev
PACKAGES_interop-proxy += python3 sip-tester
PACKAGES_interop-builders += python3 sip-tester baresip-core kamailio
PACKAGES_soak += python3
PACKAGES_interop += $(PACKAGES_interop-proxy) $(PACKAGES_interop-builders)

EXAMPLES := $(addprefix $(BUILD)/examples/,parse_and_print proxy registrar sbc)

$(BUILD)/examples/parse_and_print: $(call objects,examples/parse_and_print.c)
$(BUILD)/examples/sbc: $(call objects,examples/sbc.c)
$(BUILD)/examples/proxy: $(call objects,$(wildcard examples/proxy/*.c examples/net/*.c))
$(BUILD)/examples/registrar: $(call objects,$(wildcard examples/registrar/*.c examples/net/*.c))
$(BUILD)/examples/registrar: private LDLIBS += -lcrypto
$(EXAMPLES): $(LIBRARY)
	$(link)

all: $(EXAMPLES)

$(BUILD)/obj/tests/proxy/sofia_main.o: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)
$(BUILD)/obj/lint/tests/proxy/%: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)
# The whole archive, to show that none of its names clashes with Sofia-SIP's.
$(BUILD)/tests/proxy/sofia: $(call objects,tests/proxy/sofia_main.c) $(LIBRARY)
	$(call say,LD)$(LINK) $< -Wl,--whole-archive $(LIBRARY) -Wl,--no-whole-archive -lsofia-sip-ua -o $@

test-programs: $(BUILD)/tests/proxy/sofia

$(BUILD)/tests/proxy/test_edit_properties: private LDLIBS += -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
$(BUILD)/tests/proxy/test_soundness: $(FUZZ_SUPPORT) $(CLI_ARCHIVE)
$(BUILD)/tests/digest/%: private LDLIBS += -lcrypto
$(BUILD)/bench/compare/edit: private LDLIBS += -lsofia-sip-ua -losipparser2

# ThreadSanitizer goes with no other sanitizer, so it has a build of the library to itself.
$(BUILD)/tests/proxy/threads: $(call objects,tests/proxy/threads_main.c) $(LIBRARY)
	$(call link,-pthread)

.PHONY: thread-test-program
thread-test-program:
	+@$(SUBMAKE) $(BUILD)/tsan/tests/proxy/threads BUILD=$(BUILD)/tsan CFLAGS='-O0 -g1' VARIANT_FLAGS=-fsanitize=thread

test: $(if $(call selected,tests/proxy/test_threads.py),thread-test-program)

AGENTS := $(addprefix $(BUILD)/tests/interop/proxy/,calls soak)
$(AGENTS): $(BUILD)/%: $(BUILD)/obj/%_main.o $(call objects,tests/interop/proxy/agent.c) $(LIBRARY)
	$(call link,-lcrypto)

.PHONY: interop interop-proxy interop-builders soak
interop: interop-proxy interop-builders
interop-proxy: $(EXAMPLES)
	@$(python) tests/interop/proxy/calls.py

interop-builders: $(EXAMPLES) $(AGENTS)
	@$(python) tests/interop/proxy/builders.py

SOAK_CALLS ?= 1000000
SOAK_SECONDS ?= 900
soak: $(EXAMPLES) $(AGENTS)
	@$(python) tests/interop/proxy/soak.py --calls $(SOAK_CALLS) --seconds $(SOAK_SECONDS)
