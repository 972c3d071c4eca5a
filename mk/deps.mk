# `make deps GOAL...` installs PACKAGES_all and each goal's PACKAGES_<goal>, then makes the goals.

PACKAGES_lib = gcc libc6-dev
PACKAGES_all = $(PACKAGES_lib)
ASKED_GOALS = $(or $(filter-out deps,$(MAKECMDGOALS)),all)
# These do without the program's packages.
LIBRARY_GOALS := lib install-lib dist
DEPS_GOALS = $(sort $(if $(filter-out $(LIBRARY_GOALS),$(ASKED_GOALS)),all,lib) $(ASKED_GOALS))

.PHONY: deps
deps:
	@mk/install-packages '$(strip $(DEPS_GOALS))' $(sort $(foreach goal,$(DEPS_GOALS),$(PACKAGES_$(goal))))

ifneq ($(filter deps,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif
