# SIP/3: the two example endpoints, and the interop runs.

QUIC_PACKAGES := libngtcp2-dev libngtcp2-crypto-gnutls-dev libgnutls28-dev gnutls-bin
PACKAGES_test += $(QUIC_PACKAGES)
PACKAGES_sip3-examples += $(QUIC_PACKAGES)
PACKAGES_interop-sip3 += $(QUIC_PACKAGES) python3
PACKAGES_interop += $(PACKAGES_interop-sip3)

SIP3_ENDPOINTS := $(addprefix $(BUILD)/examples/sip3/,caller callee)

$(SIP3_ENDPOINTS): $(BUILD)/%: $(BUILD)/obj/%.o $(call objects,$(addprefix examples/sip3/,agent.c quic.c setup.c)) $(LIBRARY)
	$(call link,-lngtcp2_crypto_gnutls -lngtcp2 -lgnutls)

.PHONY: sip3-examples interop interop-sip3
sip3-examples: $(SIP3_ENDPOINTS)
test-programs: $(if $(call selected,tests/interop/sip3/test_call.py tests/docs/test_blocks.py),sip3-examples)

interop: interop-sip3
interop-sip3: $(SIP3_ENDPOINTS)
	@$(python) -m unittest -v tests/interop/sip3/test_call.py
