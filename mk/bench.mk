# The benchmarks. docs/performance.md gives the method, and bench/README.md the commands.

BENCH := $(BUILD)/bench
BENCH_PYTHON := python3 -B
BENCH_CPPFLAGS := -Ibench -isystem /usr/include/sofia-sip-1.12 -isystem /usr/include/re \
                  -DHAVE_INTTYPES_H -DHAVE_STDBOOL_H
PEER_PACKAGES := libsofia-sip-ua-dev libosip2-dev libre-dev
BENCH_HARNESS := $(call objects,$(wildcard bench/harness/*.c))
link_benchmark = $(call say,LD)$(LINK) $(filter %.o,$^) -Wl,--start-group $(filter %.a,$^) -Wl,--end-group $(LDLIBS) -o $@

PACKAGES_lint += $(PEER_PACKAGES)
$(BUILD)/obj/bench/%.o: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)
$(BUILD)/obj/lint/bench/%: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)

# Workloads: a folder each, with one message a file.

WORKLOADS := $(BENCH)/workloads
BUILT_IN_WORKLOADS := trunk ims webrtc
WORKLOAD_STAMPS := $(BUILT_IN_WORKLOADS:%=$(WORKLOADS)/%.done)

$(WORKLOAD_STAMPS): $(WORKLOADS)/%.done: $(filter-out %/captured.py,$(wildcard bench/workloads/*.py))
	$(call say,GEN)rm -rf $(@:.done=) && $(BENCH_PYTHON) bench/workloads/generate.py $* $(@:.done=) && touch $@

.PHONY: bench-workloads
bench-workloads: $(WORKLOAD_STAMPS)

# Each bench/compare/NAME.c or NAME.py is a program that takes the folder of the workloads. Its area
# adds `$(BUILD)/bench/compare/NAME: LDLIBS += ...`, prerequisites and `PACKAGES_bench-compare += ...`.

COMPARISON_SOURCES := $(call selected,$(wildcard bench/compare/*.c bench/compare/*.py))
COMPARISON_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(filter %.c,$(COMPARISON_SOURCES)))
COMPARISONS := $(COMPARISON_PROGRAMS) $(filter %.py,$(COMPARISON_SOURCES))
PACKAGES_bench-compare += python3 $(PEER_PACKAGES)

$(COMPARISON_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(BENCH_HARNESS) $(LIBRARY)
	$(link_benchmark)

.PHONY: bench-compare bench-compare-programs
bench-compare-programs: all $(COMPARISON_PROGRAMS) $(WORKLOAD_STAMPS)

bench-compare:
	+@$(SUBMAKE) bench-compare-programs
	@set -e; for program in $(COMPARISONS); do SIPCHECK_BUILD=$(BUILD) $$program $(WORKLOADS); done
