// ./dev on made-up machines. Their only programs are a few of coreutils and the stand-ins below,
// so nothing is really installed.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { cpSync } from "node:fs";
import { ROOT, scratch, spawn, succeed } from "../support/system.ts";
import { write } from "./support.ts";

const REAL = "bash awk cat chmod dirname env find grep gzip mkdir mktemp nproc readlink " +
  "rm sed sort tail tar tee xargs";
const DENO_VERSION =
  /^DENO_VERSION=(.*)$/m.exec(Deno.readTextFileSync(`${ROOT}/tools/setup.sh`))![1];

const deno = (version: string) =>
  `case $1 in
  --version) echo "deno ${version} (stable)" ;;
  where) echo "${version} in $PWD" ;;
  test) [ "$2" != --doc ] || exit 0; echo "$SUMMARY"; exit "\${TEST_STATUS:-0}" ;;
  "$FAILING") exit 1 ;;
esac`;

const TOOLS = {
  id: "echo 0",
  uname: "echo Linux aarch64",
  deno: deno(DENO_VERSION),
  ...Object.fromEntries(
    ["cc", "make", "pkg-config", "shellcheck", "clang-format"].map((name) => [name, ":"]),
  ),
};

/** An apt that lacks the packages in $ABSENT at first, and cannot supply those in $UNKNOWN. */
const APT = {
  "dpkg-query": `package=\${!#}
[[ " $ABSENT " != *" $package "* ]] || grep -q "^apt-get install.* $package" "$LOG" || exit 1
echo installed`,
  "apt-cache": `[[ " $UNKNOWN " == *" $2 "* ]] || echo "  Candidate: 1.0"`,
  "apt-get": `echo "apt-get $*" >>"$LOG"; [ "$1" != "$FAILING" ]`,
};
const USER = { id: "echo 1000" };
const SUDO = { ...USER, sudo: `echo sudo >>"$LOG"; "$@"` };

async function machine(programs: Record<string, string | undefined>) {
  const folder = await scratch();
  const checkout = folder("my gstpipe");
  for (
    const part of [
      "dev",
      ...["setup", "checks", "roots", "arm64"].map((it) => `tools/${it}.sh`),
    ]
  ) {
    cpSync(`${ROOT}/${part}`, `${checkout}/${part}`);
  }
  for (const part of ["plugin/a.c", "tests/a.c", "bench/speed.ts"]) {
    write(`${checkout}/${part}`, "");
  }
  for (const [name, body] of Object.entries({ ...TOOLS, ...programs })) {
    if (body !== undefined) write(folder(`bin/${name}`), `#!/bin/bash\n${body}\n`, 0o755);
  }
  await succeed("sh", ["-c", `for name in ${REAL}; do ln -s "$(command -v $name)"; done`], {
    cwd: folder("bin"),
  });
  const log = write(folder("log"), "");
  return Object.assign(folder, {
    log: () => Deno.readTextFileSync(log).split("\n").filter(Boolean),
    dev: (args: string, env: Record<string, string> = {}) =>
      spawn(`${checkout}/dev`, args.split(" "), {
        cwd: folder.path,
        clearEnv: true,
        env: { PATH: folder("bin"), LOG: log, ...env },
      }).result,
  });
}

const INSTALL = "apt-get install -qq -y --no-install-recommends";

Deno.test("./dev installs only what is missing, says so, and repeats in silence", async () => {
  await using root = await machine({ ...APT, sudo: SUDO.sudo });
  const env = { ABSENT: "libc6-dev gstreamer1.0-libav" };
  const first = await root.dev("build", env);
  assertEquals([first.code, first.stderr], [0, `dev: installing ${env.ABSENT}\n`]);
  const again = await root.dev("build", env);
  assertEquals([again.code, again.stderr], [0, ""]);
  assertEquals(root.log(), ["apt-get update -qq", `${INSTALL} ${env.ABSENT}`]);
});

Deno.test("./dev uses sudo only for apt, and without sudo says what root must run", async () => {
  await using sudoer = await machine({ ...APT, ...SUDO });
  assertEquals([(await sudoer.dev("build")).code, sudoer.log()], [0, []]);
  assertEquals((await sudoer.dev("build", { ABSENT: "libc6-dev" })).code, 0);
  assertEquals(sudoer.log(), ["sudo", "apt-get update -qq", "sudo", `${INSTALL} libc6-dev`]);

  await using user = await machine({ ...APT, ...USER });
  for (const [ABSENT, expected] of [["libc6-dev", 1], ["gstreamer1.0-libav", 0]] as const) {
    const { code, stderr } = await user.dev("build", { ABSENT });
    assertStringIncludes(stderr, `Run this as root: apt-get install ${ABSENT}\n`);
    assertEquals([code, user.log()], [expected, []]);
  }
});

Deno.test("a package that apt lacks stops only the job that needs it", async () => {
  await using old = await machine({ ...APT, ...SUDO });
  const env = { ABSENT: "gstreamer1.0-libav gstreamer1.0-x", UNKNOWN: "gstreamer1.0-libav" };
  const first = await old.dev("build", { ...env, FAILING: "update" });
  assertStringIncludes(first.stderr, "apt has no gstreamer1.0-libav; going on without it");
  assertEquals([first.code, old.log().at(-1)], [0, `${INSTALL} gstreamer1.0-x`]);
  const log = old.log();
  assertEquals([(await old.dev("build", env)).code, old.log()], [0, log]);

  const test = await old.dev("test", env);
  assertStringIncludes(test.stderr, "apt has no gstreamer1.0-libav, which this job needs");
  assertEquals(test.code, 1);

  await old.dev("build", { ABSENT: env.ABSENT });
  assertEquals(old.log().at(-1), `${INSTALL} gstreamer1.0-libav`);
  assertEquals((await old.dev("build", { ABSENT: "libc6-dev", FAILING: "install" })).code, 1);
});

Deno.test("without apt, ./dev names what to install", async () => {
  await using lacking = await machine({ cc: undefined, "pkg-config": `[ "$2" != libpng ]` });
  const { code, stderr } = await lacking.dev("build");
  assertMatch(stderr, /no apt.* Debian packages: gcc libpng-dev gstreamer1.0-tools /);
  assertEquals(code, 1);

  await using ready = await machine({ "gst-launch-1.0": ":" });
  const built = await ready.dev("build");
  assertEquals([built.code, built.stderr], [0, ""]);
});

Deno.test("an old Deno is passed over for one in .tools/, fetched once", async () => {
  await using old = await machine({
    deno: deno("1.46.3"),
    npm: `echo "\${!#}" >>"$LOG"; tar -czf deno.tgz -C "\${LOG%/*}" package; echo deno.tgz`,
  });
  write(old("package/deno"), `#!/bin/bash\n${deno(DENO_VERSION)}`);
  for (const said of [`dev: installing Deno ${DENO_VERSION} into .tools/\n`, ""]) {
    const { stdout, stderr } = await old.dev("deno where");
    assertEquals([stdout, stderr], [`${DENO_VERSION} in ${old.path}\n`, said]);
  }
  assertEquals(old.log(), [`@deno/linux-arm64-glibc@${DENO_VERSION}`]);

  await using newer = await machine({ deno: deno("2.100.0") });
  assertStringIncludes((await newer.dev("deno where")).stdout, "2.100.0");
  await using bare = await machine({ deno: undefined });
  assertStringIncludes((await bare.dev("deno where")).stderr, "or npm, then try again");
});

Deno.test("./dev test ends with the count, and fails when anything does", async () => {
  await using box = await machine(APT);
  const end = async (env: Record<string, string>) => {
    const { code, stdout } = await box.dev("test", env);
    const [summary, line] = stdout.split("\n").slice(-3);
    assertEquals(summary, env.SUMMARY);
    return { code, line };
  };
  const SUMMARY = "\x1b[32mok\x1b[0m | 100 passed (7 steps) | 0 failed \x1b[90m(1s)\x1b[0m";
  const good = await end({ SUMMARY });
  // Deno runs twice, on half of the tests each time.
  const checks = parseInt(good.line) - 200;
  assert(checks > 0);
  assertEquals(good, { code: 0, line: `${checks + 200} passed, 0 failed` });
  for (const FAILING of ["fmt", "lint", "check", "doc", "publish"]) {
    const line = `${checks + 199} passed, 1 failed`;
    assertEquals(await end({ SUMMARY, FAILING }), { code: 1, line });
  }
  assertEquals(
    await end({ SUMMARY: "FAILED | 5 passed | 2 failed (3 steps) | 1 ignored", TEST_STATUS: "1" }),
    { code: 1, line: `${checks + 10} passed, 4 failed, 2 skipped` },
  );
  const broken = { code: 1, line: `${checks} passed, 2 failed` };
  assertEquals(await end({ SUMMARY: "Segmentation fault", TEST_STATUS: "139" }), broken);
  assertEquals(await end({ SUMMARY: "ok | 0 passed | 0 failed" }), broken);
});

Deno.test("./dev refuses an unknown job or benchmark", async () => {
  await using box = await machine(APT);
  const job = await box.dev("bulid");
  assertEquals([job.code, job.stderr.split("\n")[0]], [2, "Usage: ./dev JOB"]);
  assertStringIncludes(
    (await box.dev("bench sped")).stderr,
    'no benchmark "sped". Choose from: speed',
  );
});

Deno.test("the lock file names no registry", () => {
  assert(!/https?:/.test(Deno.readTextFileSync(`${ROOT}/deno.lock`)));
});
