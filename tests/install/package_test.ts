// Each way of installing, from an empty folder to the main job. The plugin is really built, once:
// the user's cache serves every later step, since the sources are the same.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import manifest from "../../package.json" with { type: "json" };
import { CARD, farm, redisServer } from "../batch/queue/support.ts";
import { assertColor, picture, probe, writePng } from "../support/ffmpeg.ts";
import { ROOT, succeed } from "../support/system.ts";
import { copyCheckout, newUser, type User, write } from "./support.ts";

const COLOR = [200, 30, 40];

const SCRIPT = `import { el, sink, src } from "gstpipe";

await src.image("slate.png", { fps: 30, numBuffers: 150 })
  .caps({ format: "I420", width: 1280, height: 720 })
  .to(sink.file("slate.mp4")).run();

export function mistakes() {
  // @ts-expect-error: there is no such option.
  src.image("slate.png", { fpx: 30 });
  // @ts-expect-error: there is no such method.
  el.videoflip({ method: "sideways" });
  // @ts-expect-error: an audio filter cannot take video.
  src.image("slate.png").pipe(el.audioconvert());
}
`;

/** Counting needs the plugin that the main job has left in the cache. */
const BINDING = `import { parseLaunch, Probe } from "gstpipe/gst";

await using pipeline = parseLaunch("fakesrc name=source num-buffers=3 ! fakesink");
using probe = Probe.count(pipeline.element("source")!.pad("src")!);
await pipeline.setState("playing");
await probe.reached(3);
console.log(probe.hits);
`;

const PIPELINE = `from: { image: slate.png, fps: 30, numBuffers: 150 }
steps:
  - caps: { format: I420, width: 1280, height: 720 }
to: { file: slate.mp4 }
`;

/** Runs a program for as long as a build or a download may take on a slow machine. */
async function run(user: User, cwd: string, command: string, ...args: string[]) {
  const { code, stdout, stderr } = await new Deno.Command(command, {
    args,
    cwd,
    env: { ...user.env, NO_COLOR: "1" },
    stdin: "null",
    signal: AbortSignal.timeout(600_000),
  }).output();
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  assertEquals(code, 0, `${command} ${args.join(" ")}: ${err}`);
  return { stdout: out, stderr: err };
}

/** A new folder with the main job in it, as a script and as a file. */
async function newProject(user: User, name: string) {
  const folder = user.home(name);
  write(`${folder}/main.ts`, SCRIPT);
  write(`${folder}/slate.yaml`, PIPELINE);
  write(`${folder}/each.yaml`, PIPELINE.replace("slate.mp4", '"${name}.mp4"'));
  write(`${folder}/rows.csv`, "name\nslate\n");
  await writePng(`${folder}/slate.png`, 64, 36, () => COLOR);
  const exec = (command: string, ...args: string[]) => run(user, folder, command, ...args);
  return {
    folder,
    exec,
    /** Runs a command that must do the main job, and gives what it said on standard error. */
    async job(command: string, ...args: string[]) {
      const { stderr } = await exec(command, ...args);
      const { video, frames, seconds } = await probe(`${folder}/slate.mp4`);
      assertEquals(
        [frames, video.width, video.height, video.pix_fmt, video.color_space, seconds],
        [150, 1280, 720, "yuv420p", "bt709", 5],
      );
      assertColor((await picture(`${folder}/slate.mp4`)).at(640, 360), COLOR);
      await Deno.remove(`${folder}/slate.mp4`);
      return stderr;
    },
  };
}

/** Installs with npm, and uses the package as a library and as a command. */
async function useWithNpm(user: User, name: string, spec: string): Promise<string> {
  const { folder, exec, job } = await newProject(user, name);
  await exec("npm", "install", "--prefix", ".", "--prefer-offline", "--no-audit", spec);
  await exec("deno", "check", "--all", "main.ts");
  const before = await exec("find", "node_modules");
  const said = await job("deno", "run", "--allow-all", "main.ts");
  await job(`${folder}/node_modules/.bin/gstpipe`, "run", "slate.yaml");
  assertEquals(await exec("find", "node_modules"), before);
  return said;
}

/** Serves one tarball as the package @local/gstpipe. */
async function registry(tarball: string) {
  const bytes = await Deno.readFile(tarball);
  const integrity = `sha512-${
    new Uint8Array(await crypto.subtle.digest("SHA-512", bytes)).toBase64()
  }`;
  const { version, bin } = manifest;
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    if (url.endsWith(".tgz")) return new Response(bytes);
    const dist = { tarball: new URL("/gstpipe.tgz", url).href, integrity };
    return Response.json({
      name: "@local/gstpipe",
      "dist-tags": { latest: version },
      versions: { [version]: { version, bin, dist } },
    });
  });
}

Deno.test("installing", async (test) => {
  await using user = await newUser();
  const tarball = user.home("gstpipe.tgz");
  await run(user, user.home(""), `${ROOT}/dev`, "pack", "gstpipe.tgz");

  await test.step("the tarball holds sources and types, and no path of this machine", async () => {
    const names = (await succeed("tar", ["-tzf", tarball])).stdout.split("\n");
    for (const name of ["plugin/Makefile", "plugin/src/plugin.c", "dsl/generated/elements.d.ts"]) {
      assert(names.includes(`package/dist/${name}`), name);
    }
    assertEquals(names.filter((name) => /\/tests\/|\.(so|o|map)$|(?<!\.d)\.ts$/.test(name)), []);
    const { stdout: contents } = await succeed("tar", ["-xzOf", tarball]);
    for (const text of [`${ROOT}/`, "gstpipe-pack-", "sourceMappingURL"]) {
      assert(!contents.includes(text), text);
    }
  });

  await test.step("from the tarball", async () => {
    const said = await useWithNpm(user, "from a tarball", tarball);
    assertMatch(said, /^gstpipe: building the GStreamer plugin.*\n$/);
    const { exec, job } = await newProject(user, "from a tarball");
    const least = ["--no-prompt", "--allow-ffi", "--allow-write=.", "--allow-read=."];
    assertEquals(await job("deno", "run", ...least, "--deny-read=node_modules", "main.ts"), "");
    write(user.home("from a tarball/binding.ts"), BINDING);
    const { stdout } = await exec("deno", "run", "--no-prompt", "--allow-ffi", "binding.ts");
    assertEquals(stdout, "3\n");
  });

  await test.step("as a global command, whatever the configuration of the folder", async () => {
    const { folder, exec, job } = await newProject(user, "another project");
    const prefix = user.home("global");
    await exec("npm", "install", "--global", "--prefix", prefix, "--prefer-offline", tarball);
    write(`${folder}/deno.json`, `{ "imports": { "zod": "./absent.ts" } }`);
    await job(`${prefix}/bin/gstpipe`, "run", "slate.yaml");
    await job(`${prefix}/bin/gstpipe`, "batch", "each.yaml", "rows.csv");
    assert(!existsSync(`${folder}/deno.lock`));
    const { stdout } = await exec(`${prefix}/bin/gstpipe`, "--version");
    assertEquals(stdout, `gstpipe ${manifest.version}\n`);
  });

  await test.step("as a worker and a batch, with nothing but the tarball and Redis", async () => {
    await using redis = await redisServer();
    await using dir = await farm(redis.url, CARD, [user.home("global/bin/gstpipe")]);
    dir.worker([], user.env);
    assertEquals(await dir.batch("Name\nAnn\n", [], user.env).ends(), { 2: "made" });
    assertEquals((await probe(dir("out/Ann.mp4"))).frames, 5);
  });

  await test.step("from a registry, in Deno's own cache of npm packages", async () => {
    await using server = await registry(tarball);
    const env = { ...user.env, DENO_DIR: user.home("deno") };
    const { folder, exec, job } = await newProject({ ...user, env }, "from a registry");
    write(`${folder}/.npmrc`, `@local:registry=http://127.0.0.1:${server.addr.port}/\n`);
    write(`${folder}/deno.json`, `{ "imports": { "gstpipe": "npm:@local/gstpipe" } }`);
    await job("deno", "run", "--allow-ffi", "--allow-read=.", "--allow-write=.", "main.ts");
    const { stdout } = await exec("deno", "run", "npm:@local/gstpipe", "--help");
    assertStringIncludes(stdout, "Usage: gstpipe");
    await job("deno", "run", "--allow-all", "npm:@local/gstpipe", "batch", "each.yaml", "rows.csv");
  });

  await test.step("from a clone, with one line of configuration", async () => {
    copyCheckout(user.home("gst pipe"));
    const { folder, exec, job } = await newProject(user, "beside a clone");
    write(`${folder}/deno.json`, `{ "imports": { "gstpipe": "../gst pipe/mod.ts" } }`);
    await exec("deno", "check", "main.ts");
    assertEquals(await job("deno", "run", "--allow-all", "main.ts"), "");
    await exec("deno", "run", "--allow-all", "../gst pipe/cli/main.ts", "check", "slate.yaml");
  });

  await test.step({
    name: "from a git URL",
    ignore: !existsSync(`${ROOT}/.git`),
    async fn() {
      const repository = await Deno.makeTempDir({ prefix: "gstpipe-" });
      try {
        // npm wants a branch and a URL with nothing escaped, and the checkout may offer neither.
        await succeed("git", ["init", "--bare", "--initial-branch=main", repository]);
        await succeed("git", ["-C", repository, "fetch", "--update-shallow", ROOT, "HEAD:main"]);
        await useWithNpm(user, "from git", `git+file://${repository}`);
      } finally {
        await Deno.remove(repository, { recursive: true });
      }
    },
  });
});
