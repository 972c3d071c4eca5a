# WebSocket and TLS: against wslay, and with real peers.

PACKAGES_test += libwslay-dev openssl
PACKAGES_bench-compare += libwslay-dev

$(BUILD)/tests/lib/websocket/test_wslay $(BUILD)/bench/compare/websocket: private LDLIBS += -lwslay

# Node.js from elsewhere brings its own npm, with which Debian's conflicts.
PACKAGES_interop-websocket += python3 sip-tester tshark tcpdump openssl gnutls-bin nodejs $(if $(shell command -v npm),,npm) \
                              kamailio kamailio-websocket-modules kamailio-tls-modules
PACKAGES_interop += $(PACKAGES_interop-websocket)

WEBSOCKET_CLIENT := $(BUILD)/tests/interop/websocket/register
NODE_PEERS := $(BUILD)/interop/websocket/package.json

$(WEBSOCKET_CLIENT): $(call objects,tests/interop/websocket/register_main.c) $(LIBRARY)
	$(link)

$(NODE_PEERS): tests/interop/websocket/package.json
	$(call say,NPM)cp $< $@ && cd $(@D) && npm install --silent --ignore-scripts --no-audit --no-fund

# SAVE=corpus/transports makes the corpus anew.
.PHONY: interop interop-websocket
interop: interop-websocket
interop-websocket: all $(WEBSOCKET_CLIENT) $(NODE_PEERS)
	@$(call python,tests/interop/proxy) tests/interop/websocket/run.py $(if $(SAVE),--save $(SAVE))
