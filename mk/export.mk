# The viewers that must read what `sipcheck export` writes.

PACKAGES_interop-export += python3 sngrep tshark
PACKAGES_interop += $(PACKAGES_interop-export)

.PHONY: interop interop-export
interop: interop-export
interop-export: all
	@$(call python,tests/interop/export) -m unittest viewers
