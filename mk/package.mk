# The shared libraries, installing, and the tarball: docs/install.md.

VERSION := $(shell sed -n 's/^.define SIPCHECK_VERSION "\(.*\)"/\1/p' lib/include/sipcheck/base.h)
# It changes only if the promise in docs/compatibility.md is broken.
SOVERSION := 0

PREFIX ?= /usr/local
# Installed files name their folders in full, and not every shell expands the tilde of PREFIX=~/.local.
ifneq ($(filter ~ ~/%,$(firstword $(PREFIX))),)
override PREFIX := $(subst ^~,$(HOME),^$(PREFIX))
else ifneq ($(filter-out /%,$(firstword $(PREFIX))),)
override PREFIX := $(CURDIR)/$(PREFIX)
endif
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/sipcheck
CMAKEDIR = $(LIBDIR)/cmake/sipcheck
COMPLETIONDIR = $(DATADIR)/bash-completion/completions
INSTALL ?= install
LDCONFIG ?= ldconfig

# $(call shared,NAME) is the file of a shared library.
shared = $(BUILD)/lib$1.so.$(VERSION)
link_shared = $(call say,LD)$(LINK) -shared -Wl,-soname,$(@F:.$(VERSION)=.$(SOVERSION)) -Wl,-Bsymbolic-functions $^ $1 $(LDLIBS) -o $@

$(call shared,sipcheck): $(LIB_OBJECTS)
	$(call link_shared)

# The archive comes last, and supplies what libsipcheck.so does not export, mainly the careful lexers.
# That hidden copy is the price of having no private interface between the two libraries.
$(call shared,sipcheck-json): $(JSON_OBJECTS) $(call shared,sipcheck) $(LIBRARY)
	$(call link_shared,-Xlinker --exclude-libs=ALL -ljansson)

LIBRARY_NAMES := sipcheck sipcheck-json
SHARED_LIBRARIES := $(foreach name,$(LIBRARY_NAMES),$(call shared,$(name)))
HEADERS_sipcheck := $(filter-out $(JSON_HEADERS),$(wildcard lib/include/sipcheck/*.h)) $(BUILD)/include/sipcheck/header_id.h
HEADERS_sipcheck-json := $(JSON_HEADERS)
CMAKE_FILES := sipcheck-config.cmake sipcheck-config-version.cmake
MANUAL := $(wildcard docs/*)

.PHONY: lib
lib: $(LIBRARY) $(call shared,sipcheck)
all: $(if $(VARIANT_FLAGS),,$(SHARED_LIBRARIES))

# Installing. What depends on the folders is written straight to its place, so that `sudo make
# install` leaves nothing of root's in $(BUILD).

# A folder's name may hold blanks and quotes. $(call staged,PATH) is its place under DESTDIR, for the shell.
quote = '$(subst ','\'',$1)'
staged = $(call quote,$(DESTDIR)$1)
check_folders = $(foreach name,BINDIR LIBDIR INCLUDEDIR DATADIR MANDIR DOCDIR,\
    $(if $(filter /%,$(firstword $($(name)))),,$(error $(name) must be an absolute path, not '$($(name))')))

# $(call put,MODE,FILES,FOLDER), and $(call fill,NAME,FOLDER) for packaging/NAME.in
put = $(INSTALL) -D -m $1 -t $(call staged,$3) $2
fill = $(INSTALL) -D -m 644 /dev/null $(call staged,$2/$1) && sed $(substitutions) packaging/$1.in >$(call staged,$2/$1)
substitutions = $(foreach name,VERSION SOVERSION PREFIX PC_LIBDIR PC_INCLUDEDIR INCLUDEDIR CMAKEDIR DOCDIR,\
    -e $(call quote,s|@$(name)@|$(subst |,\|,$(subst &,\&,$($(name))))|g))
# In terms of ${prefix}, so that pkg-config can follow a tree that has been moved.
from_prefix = $(subst ^/,/,$(subst ^$(PREFIX)/,$${prefix}/,^$1))
PC_LIBDIR = $(call from_prefix,$(LIBDIR))
PC_INCLUDEDIR = $(call from_prefix,$(INCLUDEDIR))
refresh_linker_cache = $(if $(DESTDIR),,if [ "$$(id -u)" = 0 ]; then PATH=$$PATH:/sbin $(LDCONFIG) || \
    echo 'ldconfig failed, so programs may not find the shared libraries' >&2; fi)

define install_library
$(call put,644,$(HEADERS_$1),$(INCLUDEDIR)/sipcheck)
$(call put,644,$(BUILD)/lib$1.a,$(LIBDIR))
$(call put,755,$(call shared,$1),$(LIBDIR))
ln -sf lib$1.so.$(VERSION) $(call staged,$(LIBDIR)/lib$1.so.$(SOVERSION))
ln -sf lib$1.so.$(SOVERSION) $(call staged,$(LIBDIR)/lib$1.so)
@$(call fill,$1.pc,$(LIBDIR)/pkgconfig)
@$(refresh_linker_cache)
endef

.PHONY: install install-lib install-json uninstall
install-lib: lib
	$(check_folders)
	$(call install_library,sipcheck)
	@$(foreach name,$(CMAKE_FILES),$(call fill,$(name),$(CMAKEDIR))$(newline))

install-json: install-lib $(JSON_LIBRARY) $(call shared,sipcheck-json)
	$(call install_library,sipcheck-json)

install: install-json $(PROGRAM)
	$(call put,755,$(PROGRAM),$(BINDIR))
	$(call put,644,$(MANUAL),$(DOCDIR))
	$(INSTALL) -D -m 644 packaging/completion.bash $(call staged,$(COMPLETIONDIR)/sipcheck)
	@$(call fill,sipcheck.1,$(MANDIR)/man1)

# $(call remove,FOLDER,FILES)
remove = rm -f $(foreach file,$(notdir $2),$(call staged,$1/$(file)))

uninstall:
	$(check_folders)
	@$(call remove,$(BINDIR),sipcheck)
	@$(call remove,$(DOCDIR),$(MANUAL))
	@$(call remove,$(COMPLETIONDIR),sipcheck)
	@$(call remove,$(MANDIR)/man1,sipcheck.1)
	@$(call remove,$(INCLUDEDIR)/sipcheck,$(foreach name,$(LIBRARY_NAMES),$(HEADERS_$(name))))
	@$(call remove,$(LIBDIR),$(foreach suffix,a so so.$(SOVERSION) so.$(VERSION),$(LIBRARY_NAMES:%=lib%.$(suffix))))
	@$(call remove,$(LIBDIR)/pkgconfig,$(LIBRARY_NAMES:=.pc))
	@$(call remove,$(CMAKEDIR),$(CMAKE_FILES))
	@$(call remove,$(LIBDIR)/sipcheck,afl-mutator.so)
	@$(call remove,$(DATADIR)/sipcheck,sip.dict)
	@for folder in $(call staged,$(LIBDIR)/sipcheck) $(call staged,$(DATADIR)/sipcheck) \
	    $(call staged,$(INCLUDEDIR)/sipcheck) $(call staged,$(CMAKEDIR)) $(call staged,$(DOCDIR)); do \
	    [ ! -d "$$folder" ] || rmdir --ignore-fail-on-non-empty "$$folder"; done
	@$(refresh_linker_cache)

# The tarball: the files that git tracks, and re2c's output. One commit always gives the same bytes.

DIST := sipcheck-$(VERSION)
PACKAGES_dist += git

.PHONY: dist
dist: $(GENERATED_LEXERS)
	@test -e .git || { echo 'dist: this needs a git checkout' >&2; exit 1; }
	@rm -rf $(BUILD)/dist && mkdir -p $(BUILD)/dist/$(DIST)/$(PREBUILT)
	@git ls-files -z | xargs -0 cp -P --parents -t $(BUILD)/dist/$(DIST)
	@set -e; for lexer in $(^:.inc=); do \
	    cp $$lexer.inc $(BUILD)/dist/$(DIST)/$(call prebuilt_name,$$lexer.re); done
	@tar -C $(BUILD)/dist --sort=name --mtime=@$$(git log -1 --format=%ct) --owner=0 --group=0 --numeric-owner \
	    --mode=u+w,go=rX -I 'gzip -n' -cf $(BUILD)/$(DIST).tar.gz $(DIST)
	@rm -rf $(BUILD)/dist && echo $(BUILD)/$(DIST).tar.gz
