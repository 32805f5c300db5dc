# Builds build/libgststaticimagesrc.so. Needs a C compiler, pkg-config, and the headers of
# GStreamer 1.14 or later, libpng and libjpeg.

PREFIX ?= /usr/local
PLUGINDIR ?= $(PREFIX)/lib/gstreamer-1.0
BUILD ?= build
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O3 -g

PACKAGES = gstreamer-1.0 gstreamer-base-1.0 gstreamer-video-1.0 gio-2.0 gmodule-no-export-2.0 \
  libpng libjpeg
PLUGIN = $(BUILD)/libgststaticimagesrc.so
SOURCES = $(wildcard src/*.c src/*/*.c src/*/*/*.c)
OBJECTS = $(SOURCES:src/%.c=$(BUILD)/obj/%.o)

# GStreamer 1.14 systems have GLib 2.56, so anything newer is a warning.
ALL_CFLAGS = -std=gnu11 -fPIC -fvisibility=hidden -Wall -Wextra $(WERROR) -Isrc \
  -DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_56 -DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_56 \
  $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PACKAGES))) $(CPPFLAGS) $(CFLAGS)
ALL_LIBS = $(shell $(PKG_CONFIG) --libs $(PACKAGES)) -lm $(LDLIBS)

.PHONY: all install uninstall clean
all: $(PLUGIN)

# Linked under another name first, so that a running program never loads half a file.
$(PLUGIN): $(OBJECTS)
	$(CC) -shared -Wl,--no-undefined -Wl,--as-needed $(CFLAGS) $(LDFLAGS) -o $@.tmp $^ $(ALL_LIBS)
	mv $@.tmp $@

$(BUILD)/obj/%.o: src/%.c Makefile
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

install: $(PLUGIN)
	install -d "$(DESTDIR)$(PLUGINDIR)"
	install -m 644 $(PLUGIN) "$(DESTDIR)$(PLUGINDIR)"

uninstall:
	rm -f "$(DESTDIR)$(PLUGINDIR)/$(notdir $(PLUGIN))"

clean:
	rm -rf $(BUILD)

-include $(OBJECTS:.o=.d)
-include tests/check.mk
