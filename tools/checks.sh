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

# Runs the examples in doc comments, in a folder for the files that they write.
check_doc_examples() {
  local folder status=0
  folder=$(mktemp -d)
  ln -s "$ROOT/examples" "$folder"
  (cd "$folder" && deno test --doc --allow-all --parallel --reporter=dot --quiet \
    --config="$ROOT/deno.json" "$ROOT"/{mod.ts,gst.ts,dsl,ffi,runtime}) || status=$?
  rm -r "$folder"
  return "$status"
}

# count WORD LINE: the number before WORD in Deno's summary line, or 0.
count() {
  if [[ $2 =~ ([0-9]+)\ $1 ]]; then echo "${BASH_REMATCH[1]}"; else echo 0; fi
}

DENO_TEST=(deno test --allow-all --no-check)

# count_tests LOG STATUS: a run that broke off, or ran nothing, is a failure too.
count_tests() {
  local summary good bad
  summary=$(grep -aE '\| [0-9]+ passed' "$1" | tail -n 1 || true)
  rm "$1"
  good=$(count passed "$summary") bad=$(count failed "$summary")
  if ((bad == 0 && ($2 != 0 || good == 0))); then bad=1; fi
  passed=$((passed + good)) failed=$((failed + bad))
  skipped=$((skipped + $(count ignored "$summary")))
  ((bad == 0)) || failures+=("Deno's tests")
}

run_deno_tests() {
  local log status=0
  log=$(mktemp)
  "${DENO_TEST[@]}" "$@" | tee "$log" || status=$?
  count_tests "$log" "$status"
}

# Runs every test but those at these paths. About half run in a second process, and are shown last.
run_deno_tests_but() {
  local log job status=0 half=(tests/{compiler,control,drawing,feed,live,runtime,sequence,sound,still})
  log=$(mktemp)
  "${DENO_TEST[@]}" "${half[@]}" >"$log" 2>&1 &
  job=$!
  # A job in the background does not hear Ctrl-C.
  # shellcheck disable=SC2064
  trap "kill $job; exit 130" INT
  run_deno_tests "--ignore=$(IFS=, && echo "${half[*]}${*:+,$*}")"
  wait "$job" || status=$?
  trap - INT
  cat "$log"
  count_tests "$log" "$status"
}

run_checks() {
  check "formatting" deno fmt --check --quiet
  check "lint" deno lint --quiet
  check "types" deno check --quiet .
  check "doc comments" deno doc --lint --quiet mod.ts gst.ts cli/main.ts
  check "the examples in doc comments" check_doc_examples
  check "the JSR package" check_jsr
  check "shell scripts" shellcheck -x dev .ci/run tools/*.sh
  check "C formatting" check_c_format
  check "the plugin" make --silent --keep-going -C plugin -j"$(nproc)" check
  run_deno_tests_but
  summarize
}

# The tests whose results depend on GStreamer's version, or else the named Deno tests.
run_gstreamer_tests() {
  if [ $# -eq 0 ]; then
    check "the plugin" make --silent --keep-going -C plugin -j"$(nproc)" run-tests
    run_deno_tests_but tests/batch/queue tests/browser tests/install tests/manual tests/types \
      tests/project_test.ts
  else
    run_deno_tests "$@"
  fi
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
