# QPACK: the Huffman tables, which are derived from the code lengths while building.

HUFFMAN_TABLES := $(BUILD)/generated/huffman_tables.h

$(BUILD)/gen/huffman-tables: gen/huffman/main.c lib/qpack/huffman_layout.h
	$(call say,CC)$(or $(HOST_CC),$(CC)) -std=c11 -Ilib $(WARNINGS) $< -o $@

$(HUFFMAN_TABLES): $(BUILD)/gen/huffman-tables
	$(call say,GEN)$< >$@

$(BUILD)/obj/lib/qpack/huffman.o $(BUILD)/obj/lint/lib/qpack/huffman.ok: $(HUFFMAN_TABLES)

# nghttp3 is the peer of the interop run and of the benchmark. Its adapter is among the tests' helpers.
PACKAGES_test += libnghttp3-dev
