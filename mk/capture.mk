# Packet captures in the sipcheck program: docs/captures.md.

PACKAGES_all += libpcap-dev
CLI_LDLIBS += -lpcap

CAPTURE_PYTHON = SIPCHECK_BUILD=$(BUILD) PYTHONPATH=tests:tests/interop/proxy python3 -B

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
