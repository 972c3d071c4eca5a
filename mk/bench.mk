# The benchmarks. docs/performance.md gives the method, and bench/README.md the commands.

BENCH := $(BUILD)/bench
BENCH_PYTHON := python3 -B
BENCH_CPPFLAGS := -Ibench -isystem /usr/include/sofia-sip-1.12 -isystem /usr/include/re \
                  -DHAVE_INTTYPES_H -DHAVE_STDBOOL_H
PEER_PACKAGES := libsofia-sip-ua-dev libosip2-dev libre-dev
BENCH_HARNESS := $(call objects,$(wildcard bench/harness/*.c))

$(BUILD)/obj/bench/%.o: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)
$(BUILD)/obj/lint/bench/%: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS)

# Workloads: a folder each, with one message a file.

WORKLOADS := $(BENCH)/workloads
WORKLOAD_FOLDERS := $(addprefix $(WORKLOADS)/,trunk ims webrtc)
WORKLOAD_STAMPS := $(WORKLOAD_FOLDERS:=.done)

$(WORKLOAD_STAMPS): $(WORKLOADS)/%.done: $(filter-out %/captured.py,$(wildcard bench/workloads/*.py))
	$(call say,GEN)rm -rf $(@:.done=) && $(BENCH_PYTHON) bench/workloads/generate.py $* $(@:.done=) && touch $@

CAPTURES := $(SIPCHECK_TESTDATA)/captures
CAPTURED := $(if $(wildcard $(CAPTURES)),$(WORKLOADS)/captured)
SAY_IF_NO_CAPTURES := $(if $(CAPTURED),,@echo 'bench: skipped the captured workload: there is no $(CAPTURES)')

$(WORKLOADS)/captured.done: bench/workloads/captured.py $(wildcard $(CAPTURES)/*)
	$(call say,GEN)rm -rf $(@:.done=) && $(BENCH_PYTHON) $< $(CAPTURES) $(@:.done=) && touch $@

PACKAGES_bench-workloads += python3
.PHONY: bench-workloads
bench-workloads: $(WORKLOAD_STAMPS)

# libsipcheck against the SIP parsers in Debian.

PEERS := $(BENCH)/peers
PACKAGES_bench-peers += python3 $(PEER_PACKAGES)
PACKAGES_bench-captured += $(PACKAGES_bench-peers) tshark

$(PEERS): private LDLIBS += -lsofia-sip-ua -losipparser2 -lre -ldl
$(PEERS): $(call objects,$(wildcard bench/peers/*.c bench/parsers/*.c)) $(BENCH_HARNESS) $(LIBRARY)
	$(link)

# tests/bench runs it, on the plain build only.
PACKAGES_test += $(PEER_PACKAGES)
test-programs: $(if $(VARIANT_FLAGS),,$(if $(call selected,tests/bench/test_bench.py),$(PEERS)))

.PHONY: bench-peers bench-captured
bench-peers:
	+@$(SUBMAKE) -s $(PEERS) $(if $(WORKLOAD),,$(WORKLOAD_STAMPS))
	@$(if $(WORKLOAD),$(PEERS) '$(WORKLOAD)',set -e; for folder in $(WORKLOAD_FOLDERS); do echo; $(PEERS) $$folder; done)

bench-captured:
	$(SAY_IF_NO_CAPTURES)
	+@$(if $(CAPTURED),$(SUBMAKE) -s $(PEERS) $(CAPTURED).done && $(PEERS) $(CAPTURED) && echo && $(PEERS) --recv $(CAPTURED))

# Google Benchmark.

MICRO := $(BENCH)/micro
PACKAGES_bench += python3 g++ libbenchmark-dev

$(BUILD)/obj/bench/micro/shim.o: bench/micro/shim.cc bench/micro/shim.h
	$(call say,CXX)$(CXX) $(INCLUDES) -Wall -Wextra -Wconversion $(CFLAGS) $(VARIANT_FLAGS) -c $< -o $@

$(BUILD)/obj/bench/micro/%.o: private EXTRA_CPPFLAGS += $(BENCH_CPPFLAGS) $(TEST_CPPFLAGS)
$(MICRO): private LDLIBS += -lbenchmark -lstdc++
$(MICRO): $(call objects,$(wildcard bench/micro/*.c) bench/parsers/parsers.c bench/parsers/depths.c tests/headers/examples.c) \
          $(BUILD)/obj/bench/micro/shim.o $(BENCH_HARNESS) $(LIBRARY)
	$(link)

.PHONY: bench
bench:
	+@$(SUBMAKE) -s $(MICRO) $(WORKLOAD_STAMPS)
	@$(MICRO) --benchmark_min_time=0.05 --benchmark_counters_tabular $(BENCH_FLAGS) $(WORKLOAD_FOLDERS)

# Instruction counts.

BENCH_BUILD_OPTIONS = --compiler='$(CC)' --flags='$(CFLAGS) $(VARIANT_FLAGS)'
PACKAGES_bench-guard += $(PACKAGES_bench-peers) valgrind
PACKAGES_bench-baseline += $(PACKAGES_bench-guard)

.PHONY: bench-guard bench-baseline
bench-guard bench-baseline:
	+@$(SUBMAKE) -s $(PEERS) $(WORKLOAD_STAMPS)
	@$(BENCH_PYTHON) bench/guard.py $(BENCH_BUILD_OPTIONS) --baseline bench/baseline.json \
	    $(if $(filter bench-baseline,$@),--rewrite) $(PEERS) $(WORKLOAD_FOLDERS)

# Each bench/compare/NAME.c or NAME.py is a program that takes the folder of the workloads. Its area
# adds `$(BUILD)/bench/compare/NAME: LDLIBS += ...`, prerequisites and `PACKAGES_bench-compare += ...`.

COMPARISON_SOURCES := $(call selected,$(wildcard bench/compare/*.c bench/compare/*.py))
COMPARISON_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(filter %.c,$(COMPARISON_SOURCES)))
COMPARISONS := $(COMPARISON_PROGRAMS) $(filter %.py,$(COMPARISON_SOURCES))
PACKAGES_bench-compare += python3 $(PEER_PACKAGES)

$(COMPARISON_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(BENCH_HARNESS) $(LIBRARY)
	$(link)

.PHONY: bench-compare bench-compare-programs
bench-compare-programs: all $(COMPARISON_PROGRAMS) $(WORKLOAD_STAMPS)

bench-compare:
	+@$(SUBMAKE) -s bench-compare-programs
	@set -e; for program in $(COMPARISONS); do SIPCHECK_BUILD=$(BUILD) $$program $(WORKLOADS); done

# The performance page.

PACKAGES_bench-report += $(PACKAGES_bench) $(PACKAGES_bench-captured) $(PACKAGES_bench-compare) libh2o-evloop0.13

.PHONY: bench-report
bench-report:
	+@$(SUBMAKE) -s bench-compare-programs $(PEERS) $(MICRO) $(CAPTURED:=.done)
	$(SAY_IF_NO_CAPTURES)
	@SIPCHECK_BUILD=$(BUILD) $(BENCH_PYTHON) bench/report/report.py $(BENCH_BUILD_OPTIONS) \
	    --page docs/performance.md --details docs/benchmarks.md --peers $(PEERS) --micro $(MICRO) --objects $(LIB_OBJECTS) \
	    --workloads $(WORKLOAD_FOLDERS) $(CAPTURED) --comparisons $(COMPARISONS)
