# libsipcheck-json, the companion library.

PACKAGES_all += libjansson-dev

JSON_LIBRARY := $(BUILD)/libsipcheck-json.a
JSON_OBJECTS := $(call objects,$(call find,lib/json,*.c))
JSON_HEADERS := $(addprefix lib/include/sipcheck/,json.h passport.h ripp.h rue.h)

$(JSON_OBJECTS): private EXTRA_CPPFLAGS += $(LIB_CPPFLAGS)
$(JSON_OBJECTS): private EXTRA_CFLAGS += -fPIC -fvisibility=hidden

$(JSON_LIBRARY): $(JSON_OBJECTS)
	$(archive)

all: $(JSON_LIBRARY)
