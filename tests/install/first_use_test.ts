import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { succeed, until } from "../support/system.ts";
import {
  compilePlugin,
  markScript,
  newUser,
  PLUGIN_FILE,
  runIn,
  startIn,
  tinyClone,
  tinyPlugin,
  type User,
  write,
} from "./support.ts";

const BUILDING = "gstpipe: building the GStreamer plugin";
const QUIET_SUCCESS = { code: 0, stdout: "from the sources", stderr: "" };

/** A compiler that stops at its first object file until `open` is called. */
function gatedCompiler(user: User) {
  const [waiting, opened, left] = ["waiting", "opened", "left"].map((name) => user.home(name));
  write(
    user.home("bin/gated-cc"),
    `#!/bin/sh
case "$*" in *" -c "*)
  touch "${waiting}"
  while [ -e "${waiting}" ] && [ ! -e "${opened}" ]; do sleep 0.05; done
esac
cc "$@"; status=$?
case "$*" in *" -c "*) touch "${left}"; esac
exit $status`,
    0o755,
  );
  return {
    env: { CC: "gated-cc", PATH: `${user.home("bin")}:${user.env.PATH}` },
    reached: () => until(() => existsSync(waiting)),
    open() {
      write(opened, "");
      return until(() => existsSync(left));
    },
  };
}

Deno.test("the plugin is built once for each source, and again if the file is damaged", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  const first = await runIn(user, clone);
  assertEquals(first.stdout, "from the sources");
  const [key, ...others] = user.cached();
  assertEquals(others, []);
  assertMatch(key, new RegExp(`^${Deno.build.arch}-`));
  assertEquals(first.stderr, `${BUILDING}, once, into ${user.cache}/${key}\n`);
  assertEquals(await runIn(user, clone, { env: { CC: "false" } }), QUIET_SUCCESS);

  write(`${user.cache}/${key}/${PLUGIN_FILE}`, "damaged");
  assertEquals((await runIn(user, clone)).stdout, "from the sources");

  write(`${clone}/plugin/src/plugin.c`, tinyPlugin("edited"));
  assertEquals((await runIn(user, clone)).stdout, "edited");
  assertEquals(user.cached().length, 2);
  assert(!existsSync(`${clone}/plugin/build`));
});

Deno.test("of several starts at once, one builds and the others wait", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  const { env, reached, open } = gatedCompiler(user);
  const runs = [1, 2, 3].map(() => startIn(user, clone, { env }));
  await reached();
  await until(() => runs.filter(({ said }) => said().includes("waiting")).length === 2);
  await open();
  const results = await Promise.all(runs.map(({ result }) => result));
  assertEquals(results.map(({ stdout }) => stdout), Array(3).fill("from the sources"));
  assertEquals(results.filter(({ stderr }) => stderr.includes(BUILDING)).length, 1);
});

Deno.test("a killed build does not hold up the next, even while its compiler lives", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  const { env, reached, open } = gatedCompiler(user);
  const killed = startIn(user, clone, { env });
  await reached();
  killed.child.kill("SIGKILL");
  await killed.result;
  assertEquals((await runIn(user, clone)).stdout, "from the sources");
  await open();
  assertEquals(await runIn(user, clone), QUIET_SUCCESS);
  assertEquals(user.cached().length, 1);
});

Deno.test("what a build lacks is named, with its cure", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  const install = String.raw`\. On Debian and Ubuntu: sudo apt install gcc make .* libjpeg-dev$`;
  const cases: [Record<string, string>, string][] = [
    [{ PATH: user.home("nothing") }, `lacks make${install}`],
    [{ CC: "absent-cc" }, String.raw`lacks a C compiler \(absent-cc\)${install}`],
    [{ CC: "cc -nostdinc" }, `lacks the headers of libc${install}`],
    [{ PKG_CONFIG: "absent-pkg-config" }, `lacks absent-pkg-config${install}`],
    [{ PKG_CONFIG_LIBDIR: "/nothing" }, `lacks the headers of gstreamer-1.0, .*libjpeg${install}`],
  ];
  for (const [env, pattern] of cases) {
    const { code, stdout, stderr } = await runIn(user, clone, { env });
    assertMatch(stdout, new RegExp(`^Cannot build gstpipe's GStreamer plugin: .*${pattern}`));
    assertEquals([code, stderr, user.cached()], [1, "", []]);
  }

  write(`${clone}/plugin/src/plugin.c`, "#error the compiler's own words\n");
  assertMatch((await runIn(user, clone)).stdout, /make failed:.*the compiler's own words/s);

  await Deno.remove(user.cache, { recursive: true });
  write(user.cache, "a file in the way");
  assertMatch((await runIn(user, clone)).stdout, /cannot write to .* Set XDG_CACHE_HOME/);
});

Deno.test("the flags that the message asks for are enough to build, and each is needed", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  const { stdout } = await runIn(user, clone, { flags: ["--allow-ffi"] });
  const typed = /Deno lacks permission\. Run with (.*)$/.exec(stdout)![1];
  const asked = (await succeed("sh", ["-c", `printf '%s\\n' ${typed}`])).stdout.trim().split("\n");
  assertEquals(asked, [
    `--allow-read=${clone}/plugin/`,
    `--allow-read=${user.cache}`,
    `--allow-write=${user.cache}`,
    "--allow-run=make",
  ]);
  for (const flag of asked) {
    const flags = ["--allow-ffi", ...asked.filter((other) => other !== flag)];
    const refusal = (await runIn(user, clone, { flags })).stdout;
    assertMatch(refusal, new RegExp(`Run with ${flag.split("=")[0]}=[^=]*$`));
  }
  const flags = ["--allow-ffi", ...asked];
  assertEquals((await runIn(user, clone, { flags })).stdout, "from the sources");
  assertEquals(await runIn(user, clone, { flags: flags.slice(0, 2) }), QUIET_SUCCESS);
});

Deno.test("other people's elements need no build, and an installed copy spares one", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  const env = { PATH: user.home("nothing") };
  const code = `import { sink, src } from "./mod.ts";
await src.test({ numBuffers: 3 }).to(sink.file("bars.mp4")).run();`;
  assertEquals(await runIn(user, clone, { code, env }), { code: 0, stdout: "", stderr: "" });
  assert(!existsSync(user.cache));

  const installed = `${user.home("installed")}/${PLUGIN_FILE}`;
  await compilePlugin(tinyPlugin("installed"), installed);
  const { stdout } = await runIn(user, clone, {
    code: `${markScript(".")}
console.log(await (await import("./runtime/plugin/load.ts")).ownPluginPath());`,
    env: { ...env, GST_PLUGIN_PATH: user.home("installed") },
  });
  assertEquals(stdout, `installed\n${installed}`);
});

Deno.test("a module from a server builds from that server's sources, then needs no server", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async ({ url }) => {
    const { pathname } = new URL(url);
    const type = pathname.endsWith(".ts") ? "application/typescript" : "text/plain";
    return new Response(await Deno.readFile(clone + pathname), {
      headers: { "content-type": type },
    });
  });
  const host = `127.0.0.1:${server.addr.port}`;
  // Deno keeps what it fetches, so this gets a cache of its own, with the npm packages linked in.
  const env = { DENO_DIR: user.home("deno") };
  await Deno.mkdir(env.DENO_DIR);
  await Deno.symlink(`${user.env.DENO_DIR}/npm`, `${env.DENO_DIR}/npm`);
  const code = markScript(`http://${host}`);
  const flags = ["--no-config", `--import-map=http://${host}/deno.json`];
  try {
    const built = await runIn(user, clone, { code, env, flags: [...flags, "--allow-all"] });
    assertEquals(built.stdout, "from the sources");
    assertStringIncludes(built.stderr, BUILDING);
  } finally {
    await server.shutdown();
  }
  const again = await runIn(user, clone, {
    code,
    env,
    flags: [...flags, "--allow-ffi", `--allow-import=${host}`],
  });
  assertEquals(again, QUIET_SUCCESS);
});
