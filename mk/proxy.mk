# The examples, and the tests and benchmark of streams, edits and keys.

PACKAGES_test += sip-tester libsofia-sip-ua-dev
PACKAGES_interop-proxy += python3 sip-tester
PACKAGES_interop += $(PACKAGES_interop-proxy)

EXAMPLES := $(BUILD)/examples/parse_and_print $(BUILD)/examples/proxy

$(BUILD)/examples/parse_and_print: $(call objects,examples/parse_and_print.c)
$(BUILD)/examples/proxy: $(call objects,$(wildcard examples/proxy/*.c))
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

.PHONY: interop interop-proxy
interop: interop-proxy
interop-proxy: $(EXAMPLES)
	@$(python) tests/interop/proxy/calls.py
