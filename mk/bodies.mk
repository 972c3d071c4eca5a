# The tests and the benchmark of bodies and profiles.

PACKAGES_test += libsofia-sip-ua-dev openssl secsipidx
BODY_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/bodies/test_*.c))
$(BODY_TESTS): $(JSON_LIBRARY)
$(BODY_TESTS): private LDLIBS += -ljansson

# SDP against Sofia-SIP's reader.
SDP_COMPARER := $(BUILD)/tests/bodies/sofia
$(BUILD)/obj/tests/bodies/sofia_main.o $(BUILD)/obj/lint/tests/bodies/sofia_main.ok: \
    private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)
$(SDP_COMPARER): $(call objects,tests/bodies/sofia_main.c) $(CLI_PARTS)
	$(call link,$(CLI_LDLIBS) -lsofia-sip-ua)
test-programs: $(if $(call selected,tests/bodies/test_sofia.py),$(SDP_COMPARER))

$(BUILD)/bench/compare/bodies: $(JSON_LIBRARY)
$(BUILD)/bench/compare/bodies: private LDLIBS += -ljansson -lsofia-sip-ua
