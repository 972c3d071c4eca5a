# Every tests/<area>/test_*.c is a cmocka program, and every test_*.py a unittest module.
# `make test` runs them on the plain and on the sanitized build. `make test ONLY=WORD` runs those
# with WORD in their path; SANITIZED=no leaves the second build out.

PACKAGES_test += libcmocka-dev python3

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SANITIZED ?= yes
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(call selected,$(call find,tests,test_*.c)))
# The other C files in tests/ are helpers, unless they are programs, named *_main.c.
TEST_HELPERS := $(filter-out $(call find,tests,test_*.c) %_main.c,$(call find,tests,*.c))
TEST_SUPPORT := $(BUILD)/tests/libsupport.a
TEST_CPPFLAGS = -Itests -I. -Icli $(LIB_CPPFLAGS)

$(BUILD)/obj/tests/%.o: private EXTRA_CPPFLAGS += $(TEST_CPPFLAGS)

$(TEST_SUPPORT): $(call objects,$(TEST_HELPERS))
	$(archive)

# An area adds to its own programs with `$(BUILD)/tests/AREA/%: LDLIBS += ...` and prerequisites.
$(TEST_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(TEST_SUPPORT) $(LIBRARY)
	$(call link,-lcmocka)

.PHONY: test test-programs
test-programs: all $(TEST_PROGRAMS)

test:
	+@$(SUBMAKE) test-programs
ifeq ($(SANITIZED),yes)
	+@$(SUBMAKE) test-programs BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g1' VARIANT_FLAGS='$(SANITIZERS)'
endif
	@python3 tests/run.py --jobs $(JOBS) --only '$(ONLY)' $(BUILD) $(if $(filter yes,$(SANITIZED)),$(BUILD)/sanitized)
