# The interop runs and the benchmarks of packet captures.

CAPTURE_PYTHON = $(call python,tests/interop/proxy)

PACKAGES_interop-capture += python3 sip-tester tshark
PACKAGES_interop += $(PACKAGES_interop-capture)

.PHONY: interop interop-capture
interop: interop-capture
interop-capture: all
	@$(CAPTURE_PYTHON) tests/interop/capture/wireshark.py
	@$(CAPTURE_PYTHON) tests/interop/capture/live.py

PACKAGES_bench-capture-scale += python3 time
PACKAGES_bench-capture += $(PACKAGES_bench-capture-scale) tshark
PACKAGES_bench-compare += $(PACKAGES_bench-capture)

.PHONY: bench-capture bench-capture-scale
bench-capture:
	+@$(SUBMAKE) -s bench-compare ONLY=compare/capture

bench-capture-scale: all
	@$(CAPTURE_PYTHON) bench/capture/scale.py
