# libsipcheck-json, the companion library, and the tests and benchmarks of bodies and profiles.

PACKAGES_all += libjansson-dev

JSON_LIBRARY := $(BUILD)/libsipcheck-json.a
JSON_OBJECTS := $(call objects,$(call find,lib/json,*.c))
JSON_HEADERS := $(addprefix lib/include/sipcheck/,json.h passport.h ripp.h rue.h)

$(JSON_OBJECTS): private EXTRA_CPPFLAGS += $(LIB_CPPFLAGS)
$(JSON_OBJECTS): private EXTRA_CFLAGS += -fPIC -fvisibility=hidden

$(JSON_LIBRARY): $(JSON_OBJECTS)
	$(call say,AR)rm -f $@ && $(AR) rcs $@ $^

all: $(JSON_LIBRARY)

# Whatever links the program's parts needs it.
CLI_LDLIBS += -ljansson
$(PROGRAM) $(CLI_TESTS) $(FUZZ_PROGRAMS) $(FUZZ)/scaling: $(JSON_LIBRARY)
$(FUZZ)/scaling: private LDLIBS += -ljansson

PACKAGES_test += libsofia-sip-ua-dev
BODY_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/bodies/test_*.c))
$(BODY_TESTS): $(JSON_LIBRARY)
$(BODY_TESTS): private LDLIBS += -ljansson

# SDP against Sofia-SIP's reader.
SDP_COMPARER := $(BUILD)/tests/bodies/sofia
$(BUILD)/obj/tests/bodies/sofia_main.o $(BUILD)/obj/lint/tests/bodies/sofia_main.ok: \
    private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)
$(SDP_COMPARER): $(call objects,tests/bodies/sofia_main.c) $(CLI_ARCHIVE) $(JSON_LIBRARY) $(LIBRARY)
	$(call link,$(CLI_LDLIBS) -lsofia-sip-ua)
test-programs: $(if $(call selected,tests/bodies/test_sofia.py),$(SDP_COMPARER))

$(BUILD)/bench/compare/bodies: $(JSON_LIBRARY)
$(BUILD)/bench/compare/bodies: private LDLIBS += -ljansson -lsofia-sip-ua
