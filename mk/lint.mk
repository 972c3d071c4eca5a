# The layout of the folders; clang-format and clang-tidy on all hand-written C, then gcc and clang with warnings as errors.
# `make lint ONLY=WORD` checks the files with WORD in their path; `make format` rewrites them.

PACKAGES_format += clang-format
PACKAGES_lint += clang clang-tidy $(PACKAGES_format) $(PACKAGES_test)

LINT_FOLDERS := bench cli examples fuzz gen lib tests
LINT_SOURCES := $(call selected,$(call find,$(LINT_FOLDERS),*.c))
FORMATTED := $(LINT_SOURCES) $(call selected,$(foreach suffix,h cc,$(call find,$(LINT_FOLDERS),*.$(suffix))))
LINT_STAMPS := $(patsubst %.c,$(BUILD)/obj/lint/%.ok,$(LINT_SOURCES))
# An area adds what its files need with `$(BUILD)/obj/lint/AREA/%: EXTRA_CPPFLAGS += ...`.
LINT_FLAGS = $(PROJECT_CPPFLAGS) $(TEST_CPPFLAGS) $(WARNINGS) -Werror
# A tenth of the analyzer's usual steps for each function, which keeps CI within its time.
ANALYZER_BUDGET := -Xclang -analyzer-config -Xclang max-nodes=20000

$(BUILD)/obj/lint/%.ok: %.c .clang-tidy | $(GENERATED_HEADERS) $(GENERATED_LEXERS)
	$(call say,LINT)gcc $(LINT_FLAGS) -O1 -S -o /dev/null -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang $(LINT_FLAGS) -fsyntax-only $<
	@clang-tidy --quiet $< -- $(LINT_FLAGS) $(ANALYZER_BUDGET) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@

.PHONY: lint lint-sources format
lint-sources: $(LINT_STAMPS)

lint:
	@python3 -B mk/check-layout cli gen lib
	@clang-format --dry-run --Werror $(FORMATTED)
	+@$(SUBMAKE) lint-sources

format:
	@clang-format -i $(FORMATTED)
