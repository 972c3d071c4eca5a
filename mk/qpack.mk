# QPACK: the Huffman tables, which are derived from the code lengths while building.

HUFFMAN_TABLES := $(BUILD)/generated/huffman_tables.h

$(BUILD)/gen/huffman-tables: gen/huffman/main.c lib/qpack/huffman_layout.h
	$(call say,CC)$(CC_FOR_BUILD) -std=c11 -Ilib $(WARNINGS) $(CFLAGS_FOR_BUILD) $< -o $@

$(HUFFMAN_TABLES): $(BUILD)/gen/huffman-tables
	$(call say,GEN)$< >$@

HUFFMAN_USERS := lib/qpack/huffman tests/qpack/test_huffman
$(HUFFMAN_USERS:%=$(BUILD)/obj/%.o) $(HUFFMAN_USERS:%=$(BUILD)/obj/lint/%.ok): $(HUFFMAN_TABLES)

# nghttp3 is the peer of the interop run and of the benchmark. Its adapter is among the tests' helpers.
PACKAGES_test += libnghttp3-dev
NGHTTP3_PACKAGES := libnghttp3-dev python3
PACKAGES_bench-compare += $(NGHTTP3_PACKAGES)
PACKAGES_interop-qpack += $(NGHTTP3_PACKAGES)
PACKAGES_interop += $(NGHTTP3_PACKAGES)

QPACK_INTEROP := $(BUILD)/tests/interop/qpack/nghttp3_main
QPACK_DRIVERS := $(call objects,$(addprefix tests/qpack/,codec_nghttp3.c codec_own.c exchange.c lists.c sip_lists.c))

$(QPACK_INTEROP) $(BUILD)/bench/compare/qpack: $(QPACK_DRIVERS)
$(QPACK_INTEROP) $(BUILD)/bench/compare/qpack: private LDLIBS += -lnghttp3
$(BUILD)/obj/bench/compare/qpack.o: private EXTRA_CPPFLAGS += -Itests -Icli
$(BUILD)/obj/tests/interop/qpack/%.o: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)
$(BUILD)/obj/lint/tests/interop/qpack/%: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)

$(QPACK_INTEROP): $(BUILD)/obj/tests/interop/qpack/nghttp3_main.o $(BENCH_HARNESS) $(LIBRARY)
	$(link)

.PHONY: interop interop-qpack
interop: interop-qpack
interop-qpack: $(QPACK_INTEROP) $(WORKLOAD_STAMPS)
	@$(QPACK_INTEROP) $(WORKLOADS) $(wildcard $(SIPCHECK_TESTDATA)/qpack/qifs/*.qif)
