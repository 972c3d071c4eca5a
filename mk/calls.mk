# The call tracker against real peers, and at scale.

PACKAGES_interop-calls += python3 baresip-core kamailio sip-tester tcpdump iproute2
PACKAGES_interop += $(PACKAGES_interop-calls)
PACKAGES_bench-calls += python3 time

.PHONY: interop interop-calls bench-calls
interop: interop-calls
interop-calls: $(PROGRAM)
	@$(call python,tests/interop/proxy:tests/interop/websocket) tests/interop/calls/run.py

bench-calls: $(PROGRAM)
	@$(call python) bench/capture/calls.py
