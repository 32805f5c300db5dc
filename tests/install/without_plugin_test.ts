// What a clone does before its plugin is built.
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { ROOT } from "../support/system.ts";
import { copyCheckout, newUser, runIn, tinyClone, tinyPlugin } from "./support.ts";

/** Plays nine buffers past a probe of this kind, and prints its hits or its error. */
function probeScript(kind: "block" | "idle" | "count", hits: number): string {
  return `import { parseLaunch, Probe } from "./gst.ts";
await using pipeline = parseLaunch("fakesrc name=s num-buffers=9 ! fakesink");
const ended = new Promise((end) => pipeline.onMessage(({ type }) => type === "eos" && end()));
{
  using probe = Probe.${kind}(pipeline.element("s").pad("src"));
  await pipeline.setState("playing");
  console.log(await probe.reached(${hits}).then(() => probe.hits, String));
}
await ended;`;
}

Deno.test("probes hold a stream, and a file is judged by its frames, with no plugin", async () => {
  await using user = await newUser();
  const clone = copyCheckout(user.home("gst pipe"));
  for (const kind of ["block", "idle"] as const) {
    const result = await runIn(user, clone, { code: probeScript(kind, 1), flags: ["--allow-ffi"] });
    assertEquals(result, { code: 0, stdout: "1", stderr: "" });
  }
  const code = `import { el, sink, src } from "./mod.ts";
for (const drop of [false, true]) {
  const job = src.test({ numBuffers: 2 }).text("a")
    .pipe(el("identity", { dropProbability: Number(drop) }));
  console.log(await job.to(sink.file("out/a.mp4")).run().then(() => "written", (it) => it.kind));
}`;
  await Deno.mkdir(`${clone}/out`);
  const flags = ["--allow-ffi", "--allow-read=out", "--allow-write=out"];
  assertEquals(await runIn(user, clone, { code, flags }), {
    code: 0,
    stdout: "written\nempty",
    stderr: "",
  });
  assertEquals(user.cached(), []);
});

Deno.test("a count builds the plugin and misses no buffer, or says why not and plays on", async () => {
  await using user = await newUser();
  const code = probeScript("count", 9);
  const counter = await Deno.readTextFile(`${ROOT}/plugin/src/common/buffer_counter.c`);
  const clone = tinyClone(user, `${tinyPlugin("counts")}\n${counter}`);

  const refused = await runIn(user, clone, { code, flags: ["--allow-ffi"] });
  assertEquals(refused.code, 0, refused.stderr);
  assertMatch(refused.stdout, /^GstError: Cannot count buffers .* --allow-run=make$/);

  const built = await runIn(user, clone, { code });
  assertEquals([built.code, built.stdout], [0, "9"], built.stderr);
  assertStringIncludes(built.stderr, "building the GStreamer plugin");

  const outdated = await runIn(user, tinyClone(user), { code });
  assertStringIncludes(outdated.stdout, "is out of date");
});
