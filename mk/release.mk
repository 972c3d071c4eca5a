# The guards of docs/compatibility.md, and the trials of a release in docs/install.md.

# What tests/compatibility, tests/docs and tests/release need.
PACKAGES_test += bash-completion cmake g++ groff-base pkgconf

BASELINES := tests/compatibility
PACKAGES_abi-check += abigail-tools
PACKAGES_compatibility-baseline += abigail-tools python3

# Only what a caller can reach, and nothing that depends on the folder or the optimiser.
$(BUILD)/abi/lib%.abi: $(call shared,%)
	$(call say,ABI)readelf -S $< | grep -q '\.debug_info' || { echo '$<: build it with -g in CFLAGS' >&2; exit 1; }; \
	    abidw --headers-dir lib/include --headers-dir $(BUILD)/include --drop-private-types --exported-interfaces-only \
	    --drop-undefined-syms --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed --no-parameter-names \
	    --type-id-style hash $< --out-file $@

ABI_DUMPS := $(LIBRARY_NAMES:%=$(BUILD)/abi/lib%.abi)

.PHONY: abi-check compatibility-baseline
abi-check:
	+@$(SUBMAKE) $(ABI_DUMPS)
	@set -e; for dump in $(notdir $(ABI_DUMPS)); do \
	    abidiff --no-default-suppression --no-added-syms $(BASELINES)/$$dump $(BUILD)/abi/$$dump; \
	    echo "abi-check: $${dump%.abi} is compatible with its baseline"; done

compatibility-baseline:
	+@$(SUBMAKE) $(ABI_DUMPS) $(PROGRAM)
	cp $(ABI_DUMPS) $(BASELINES)
	@$(python) $(BASELINES)/interface.py >$(BUILD)/interface.txt
	cp $(BUILD)/interface.txt $(BASELINES)

PACKAGES_release-test += python3 git cmake pkgconf clang $(PACKAGES_test-neon) \
                         $(if $(call selected,/packages),build-essential debhelper lintian)
PACKAGES_fresh-machine-test += git debootstrap

.PHONY: release-test fresh-machine-test
release-test:
	+@$(SUBMAKE) dist
	@JOBS=$(JOBS) $(python) -m unittest -v -k '$(or $(ONLY),*)' release.outside

fresh-machine-test:
	tests/release/fresh-machine $(MAKEOVERRIDES)
