# `make deps GOAL...` installs PACKAGES_all and each goal's PACKAGES_<goal>, then makes the goals.

PACKAGES_all += gcc libc6-dev
DEPS_GOALS = all $(filter-out deps all,$(MAKECMDGOALS))

.PHONY: deps
deps:
	@mk/install-packages '$(strip $(DEPS_GOALS))' $(sort $(foreach goal,$(DEPS_GOALS),$(PACKAGES_$(goal))))

ifneq ($(filter deps,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif
