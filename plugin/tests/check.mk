# `make check` builds every tests/*_test.c with warnings as errors and runs it twice: as shipped,
# and under AddressSanitizer and UBSan. `make run-NAME_test` runs one, as shipped.
# Each test is linked with the plugin's objects and tests/support/*.c, so it can call internals.
# They need ffmpeg, and the two headers that are named below. The plugin builds without those.

TESTS = $(patsubst tests/%.c,%,$(wildcard tests/*_test.c))
SUPPORT = $(patsubst tests/%.c,$(BUILD)/tests/%.o,$(wildcard tests/support/*.c))
SANITIZE = -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all
SANITIZED = BUILD=$(BUILD)/.sanitized WERROR=-Werror CFLAGS='$(SANITIZE)'
TIMEOUT = 600
TEST_ENV = G_SLICE=always-malloc G_DEBUG=fatal-warnings GST_PLUGIN_PATH= \
  LSAN_OPTIONS=suppressions=tests/lsan.supp:print_suppressions=0

.PHONY: check run-tests fuzz stress
.SECONDARY:

check:
	$(MAKE) BUILD=$(BUILD)/.strict WERROR=-Werror run-tests
	$(MAKE) $(SANITIZED) run-tests

# Longer runs than `make check` has time for. `make fuzz` tries the parsers, decoders and scaler:
# SEED picks other inputs, and ROUNDS sets its length. `make stress` tries concurrent state changes,
# seeks and swaps.
SEED ?= 1
ROUNDS ?= 2000000
fuzz:
	FUZZ_SEED=$(SEED) FUZZ_ROUNDS=$(ROUNDS) $(MAKE) $(SANITIZED) TIMEOUT=0 run-picture_fuzz_test

stress:
	$(MAKE) $(SANITIZED) ARGS='-m thorough' run-sources_stress_test

run-tests: $(OBJECTS) $(TESTS:%=run-%)

run-%: $(BUILD)/tests/%
	$(TEST_ENV) timeout --foreground $(TIMEOUT) $(GSTPIPE_TEST_EMULATOR) $< $(ARGS) >$<.log 2>&1 || \
	  { cat $<.log; exit 1; }
	echo "$<: $$(grep -c '^ok ' $<.log) passed"

$(BUILD)/tests/%.o: tests/%.c Makefile
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -Itests -MMD -MP -c -o $@ $<

# Only this test needs the RTSP server library's header (Debian: libgstrtspserver-1.0-dev).
$(BUILD)/tests/sinks_rtsp_header_test.o: ALL_CFLAGS += \
  $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags gstreamer-rtsp-server-1.0))

# And only this one Pango's (Debian: libpango1.0-dev).
$(BUILD)/tests/drawing_header_test.o: ALL_CFLAGS += \
  $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags pangocairo pangoft2))

$(BUILD)/tests/%_test: $(BUILD)/tests/%_test.o $(SUPPORT) $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(ALL_LIBS) $(shell $(PKG_CONFIG) --libs gstreamer-check-1.0)

-include $(wildcard $(BUILD)/tests/*.d $(BUILD)/tests/*/*.d)
