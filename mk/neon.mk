# The NEON kernel: cross-compiled, and run under qemu-user against the careful lexers.

PACKAGES_test-neon += gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user python3

$(BUILD)/tests/neon/kernels: $(call objects,tests/neon/kernels_main.c cli/base/bytes.c cli/base/common.c cli/base/view.c) \
                             $(FUZZ_SUPPORT) $(LIBRARY)
	$(call link,-static)

.PHONY: test-neon
test-neon:
	+@$(SUBMAKE) -s $(BUILD)/aarch64/tests/neon/kernels BUILD=$(BUILD)/aarch64 CC=aarch64-linux-gnu-gcc \
	    AR=aarch64-linux-gnu-ar CFLAGS='-O1 -Werror'
	$(call python,fuzz/pipeline) tests/neon/pack.py >$(BUILD)/aarch64/corpus
	qemu-aarch64 $(BUILD)/aarch64/tests/neon/kernels neon <$(BUILD)/aarch64/corpus
