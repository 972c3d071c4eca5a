# libsipcheck.

PACKAGES_all += libxxhash-dev

LIBRARY := $(BUILD)/libsipcheck.a
# lib/json is the companion library, which alone may use Jansson.
LIB_SOURCES := $(filter-out lib/json/%,$(call find,lib,*.c))
LIB_OBJECTS := $(call objects,$(LIB_SOURCES))
LIB_CPPFLAGS = -Ilib -I$(BUILD)/generated

$(LIB_OBJECTS): private EXTRA_CPPFLAGS += $(LIB_CPPFLAGS)
$(LIB_OBJECTS): private EXTRA_CFLAGS += -fPIC -fvisibility=hidden

$(LIBRARY): $(LIB_OBJECTS)
	$(call say,AR)rm -f $@ && $(AR) rcs $@ $^

all: $(LIBRARY)
