# shellcheck shell=bash
# The checks of ./dev test. All of them run, whichever fail.

passed=0 failed=0 skipped=0 failures=()

# check NAME COMMAND...: counts as one test.
check() {
  say "checking $1"
  if "${@:2}"; then
    passed=$((passed + 1))
  else
    failed=$((failed + 1))
    failures+=("$1")
  fi
}

check_c_format() {
  find plugin tests -name '*.[ch]' -not -path '*/build/*' -print0 |
    xargs -0 clang-format --dry-run --Werror
}

# Shown only on failure: it always warns of the computed import of the plugin's sources.
check_jsr() {
  local said
  said=$(deno publish --dry-run --allow-dirty --quiet 2>&1) || { echo "$said" >&2 && false; }
}

# count WORD LINE: the number before WORD in Deno's summary line, or 0.
count() {
  if [[ $2 =~ ([0-9]+)\ $1 ]]; then echo "${BASH_REMATCH[1]}"; else echo 0; fi
}

# Counts each of Deno's tests. A run that breaks off, or runs nothing, is a failure too.
run_deno_tests() {
  local log summary status=0 good bad
  log=$(mktemp)
  deno test --allow-all --no-check "$@" | tee "$log" || status=$?
  summary=$(grep -aE '\| [0-9]+ passed' "$log" | tail -n 1 || true)
  rm "$log"
  good=$(count passed "$summary") bad=$(count failed "$summary")
  if ((bad == 0 && (status != 0 || good == 0))); then bad=1; fi
  passed=$((passed + good)) failed=$((failed + bad)) skipped=$(count ignored "$summary")
  ((bad == 0)) || failures+=("Deno's tests")
}

run_checks() {
  check "formatting" deno fmt --check --quiet
  check "lint" deno lint --quiet
  check "types" deno check --quiet .
  check "doc comments" deno doc --lint --quiet mod.ts gst.ts cli/main.ts
  check "the JSR package" check_jsr
  check "shell scripts" shellcheck -x dev .ci/run tools/*.sh
  check "C formatting" check_c_format
  check "the plugin" make --silent --keep-going -C plugin -j"$(nproc)" check
  run_deno_tests
  summarize
}

# The tests whose results depend on GStreamer's version, or else the named Deno tests.
run_gstreamer_tests() {
  if [ $# -eq 0 ]; then
    check "the plugin" make --silent --keep-going -C plugin -j"$(nproc)" run-tests
    set -- --ignore=tests/install,tests/types,tests/project_test.ts
  fi
  run_deno_tests "$@"
  summarize
}

summarize() {
  ((failed == 0)) || say "failed: $(list "${failures[@]}")"
  if ((skipped == 0)); then
    echo "$passed passed, $failed failed"
  else
    echo "$passed passed, $failed failed, $skipped skipped"
  fi
  ((failed == 0))
}
