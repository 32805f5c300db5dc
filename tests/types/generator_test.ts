import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Plugin } from "../../ffi/mod.ts";
import { packageOf } from "../../runtime/host/packages.generated.ts";
import { docComment, membersOf } from "../../cli/types/members.ts";
import { surveyElements } from "../../cli/types/survey.ts";
import { denoRun, ROOT, scratch, spawn, succeed } from "../support/system.ts";

const generate = (cwd: string, ...args: string[]) =>
  spawn(Deno.execPath(), [...denoRun(`${ROOT}/cli/main.ts`), "types", ...args], { cwd })
    .result;

Deno.test("a project gets a typed el for the plugins that it names", async () => {
  await using folder = await scratch();
  const options = ["--plugin-dir", `${ROOT}/plugin/build`, "--plugin", "staticimagesrc"];
  const { code, stderr } = await generate(
    folder.path,
    "el.ts",
    ...options,
    "--plugin",
    "videofilter",
  );
  assertEquals(code, 0, stderr);

  // Stands in for a vendor's element, which the built-in types lack.
  const source = Deno.readTextFileSync(folder("el.ts"));
  Deno.writeTextFileSync(folder("el.ts"), source.replace(" videoflip(", " vendorflip("));
  Deno.writeTextFileSync(
    folder("script.ts"),
    `import { src } from "gstpipe";
    import { el } from "./el.ts";
    // @ts-expect-error: a wrong enum value
    el.vendorflip({ method: "sideways" });
    // @ts-expect-error: a video filter on audio
    src.from(el.audiotestsrc()).pipe(el.vendorflip());
    const chain = src.from(el.staticimagesrc({ location: "a b.png" }))
      .pipe(el.vendorflip({ method: "clockwise" }), el("other", { someKey: 1 }));
    console.log(String(chain.to(el.fakesink())));`,
  );
  const { stdout } = await succeed(Deno.execPath(), denoRun(folder("script.ts"), ["--check"]));
  assertEquals(
    stdout,
    'staticimagesrc location="a b.png" ! vendorflip method=clockwise ! other some-key=1 ! fakesink\n',
  );
});

Deno.test("the generator refuses what is not there, and keeps a file that is not its own", async () => {
  await using folder = await scratch();
  Deno.writeTextFileSync(folder("mine.ts"), "mine");
  const cases = [
    [["el.ts", "--plugin", "nope"], 'no plugin "nope"'],
    [["el.ts", "--plugin-dir", "nope"], 'no folder "nope"'],
    [["mine.ts"], "was not generated"],
    [[], "OUT.ts is missing"],
  ] as const;
  for (const [args, message] of cases) {
    const { code, stderr } = await generate(folder.path, ...args);
    assertEquals(code, 2);
    assertStringIncludes(stderr, message);
  }
  assertEquals(folder.list(), ["mine.ts"]);
  assertEquals(Deno.readTextFileSync(folder("mine.ts")), "mine");
});

Deno.test("the committed types cover our own elements as they are now", () => {
  using own = Plugin.loadFile(`${ROOT}/plugin/build/libgststaticimagesrc.so`);
  const committed = Deno.readTextFileSync(`${ROOT}/dsl/generated/elements.d.ts`);
  const { elements } = surveyElements((plugin) => plugin === own.name);
  assert(elements.length > 0);
  const wanted = elements.flatMap((facts) => [
    ` ${facts.name}(properties?:`,
    // What is inherited varies with GStreamer's version.
    ...membersOf(facts)
      .filter(({ owner }) => !/^Gst(Base|Object|Bin|Aggregator|Pad|Video|Audio)/.test(owner))
      .map(({ source }) => source),
  ]);
  const stale = wanted.filter((text) => !committed.includes(text));
  assertEquals(stale, [], "Run tools/generate_builtin.ts");
});

Deno.test("hover text has the description, the range and the default", () => {
  const [balance] = surveyElements((plugin) => plugin === "videofilter").elements
    .filter(({ name }) => name === "videobalance");
  assertEquals(
    membersOf(balance).find(({ source }) => source.includes(" contrast?"))?.source,
    "/** contrast. Range: 0 to 2. Default: `1`. */ contrast?: number;",
  );
  assertEquals(docComment("a */ b\n@c"), "/** a *\\/ b \\@c */");
});

Deno.test("running a script does not load the types", async () => {
  await using folder = await scratch();
  Deno.writeTextFileSync(folder("script.ts"), 'import { el } from "gstpipe"; el.queue();');
  const { stderr } = await succeed(Deno.execPath(), [
    ...["run", "--log-level=debug", `--config=${ROOT}/deno.json`, folder("script.ts")],
  ]);
  assertStringIncludes(stderr, "dsl/builders/el.ts");
  assert(!stderr.includes("generated/elements"));
});

Deno.test("a known element has a Debian package", () => {
  const packages = {
    x264enc: "gstreamer1.0-plugins-ugly",
    avdec_h264: "gstreamer1.0-libav",
    "input-selector": "libgstreamer1.0-0",
    textoverlay: "gstreamer1.0-x",
    alsasink: "gstreamer1.0-alsa",
    libcamerasrc: "gstreamer1.0-libcamera",
    x264: undefined,
    "": undefined,
  };
  for (const [factory, name] of Object.entries(packages)) assertEquals(packageOf(factory), name);
});
