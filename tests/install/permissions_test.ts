// The permissions in docs/guides/install.md: each set of flags is enough, and none can be spared.
import { assertEquals, assertMatch, assertNotEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { ffmpeg, probe, writePng } from "../support/ffmpeg.ts";
import { denoRun, ROOT, scratch, spawn } from "../support/system.ts";
import { write } from "./support.ts";

const FFI = "--allow-ffi";
const OUT = ["--allow-read=out", "--allow-write=out"];
const STILL = `src.image("in/a.png", { numBuffers: 5 })`;

interface Use {
  /** A script's statement, or the command's arguments. */
  readonly does: string | string[];
  readonly flags: string[];
  /** Whether it writes five frames to out/a.mp4. */
  readonly writes?: true;
}

const USES: Record<string, Use> = {
  "String(p) and toJSON": {
    does: `const p = ${STILL}.to(sink.file("out/a.mp4")); String(p); p.toJSON()`,
    flags: [],
  },
  "check": { does: `await ${STILL}.to(sink.file("out/a.mp4")).check()`, flags: [FFI] },
  "run to a fake sink": { does: `await ${STILL}.to(sink.fake()).run()`, flags: [FFI] },
  "frames": {
    does: `for await (const _ of ${STILL}.caps({ format: "RGBA" }).frames());`,
    flags: [FFI],
  },
  "run to a file": {
    does: `await ${STILL}.to(sink.file("out/a.mp4")).run()`,
    flags: [FFI, ...OUT],
    writes: true,
  },
  "probing": {
    does: `await src.file("in/a.mp4").to(sink.file("out/a.mp4")).run()`,
    flags: [FFI, "--allow-read=in/a.mp4", ...OUT],
    writes: true,
  },
  "loadPipeline": {
    does: `String(await loadPipeline("in/p.yaml"))`,
    flags: ["--allow-read=in/p.yaml"],
  },
  "gstpipe --help": { does: ["--help"], flags: [] },
  "gstpipe check": { does: ["check", "in/p.yaml"], flags: [FFI, "--allow-read=in/p.yaml"] },
  "gstpipe import": { does: ["import", "videotestsrc ! fakesink"], flags: [] },
  "gstpipe schema": { does: ["schema"], flags: [] },
  "gstpipe inspect": { does: ["inspect", "queue"], flags: [FFI] },
  "gstpipe doctor": { does: ["doctor"], flags: [FFI] },
  "gstpipe print": { does: ["print", "in/p.yaml"], flags: ["--allow-read=in/p.yaml"] },
  "gstpipe graph": { does: ["graph", "in/p.yaml"], flags: ["--allow-read=in/p.yaml"] },
  "gstpipe graph as SVG": {
    does: ["graph", "in/p.yaml", "--format=svg"],
    flags: ["--allow-read=in/p.yaml", "--allow-run=dot"],
  },
  "gstpipe still": {
    does: ["still", "in/a.png", "--duration=200ms", "-o", "out/a.mp4"],
    flags: [FFI, ...OUT],
    writes: true,
  },
  "gstpipe run": {
    does: ["run", "in/p.yaml"],
    flags: [FFI, "--allow-read=in/p.yaml", ...OUT],
    writes: true,
  },
};

async function project() {
  const folder = await scratch();
  write(folder("in/p.yaml"), "from: { image: a.png, numBuffers: 5 }\nto: { file: ../out/a.mp4 }\n");
  await writePng(folder("in/a.png"), 64, 48, () => [200, 30, 40]);
  await Deno.mkdir(folder("out"));
  const attempt = (does: Use["does"], flags: string[]) => {
    const args = typeof does !== "string"
      ? [...denoRun(`${ROOT}/cli/main.ts`, flags), ...does]
      : denoRun(
        write(
          folder("s.js"),
          `import { launch, loadPipeline, sink, src } from "gstpipe";\n${does}`,
        ),
        flags,
      );
    return spawn(Deno.execPath(), args, { cwd: folder.path }).result;
  };
  return Object.assign(folder, { attempt });
}

Deno.test("the least permissions", async (test) => {
  await using folder = await project();
  await ffmpeg("-f", "lavfi", "-i", "testsrc=s=64x48", "-frames:v", "5", folder("in/a.mp4"));
  for (const [name, { does, flags, writes }] of Object.entries(USES)) {
    await test.step(`${name}: ${flags.join(" ") || "none"}`, async () => {
      for (const flag of flags) {
        const { code, stderr } = await folder.attempt(does, flags.filter((each) => each !== flag));
        assertNotEquals(code, 0, `It needs no ${flag}`);
        assertMatch(stderr, new RegExp(flag.split("=")[0]));
      }
      const { code, stderr } = await folder.attempt(does, flags);
      assertEquals(code, 0, stderr);
      assertEquals(existsSync(folder("out/a.mp4")), writes ?? false);
      if (!writes) return;
      assertEquals((await probe(folder("out/a.mp4"))).frames, 5);
      await Deno.remove(folder("out/a.mp4"));
    });
  }
});

Deno.test("--allow-ffi with a path is not enough", async () => {
  await using folder = await project();
  const { code, stderr } = await folder.attempt(USES.check.does, ["--allow-ffi=/"]);
  assertNotEquals(code, 0);
  assertMatch(stderr, /--allow-ffi/);
});

Deno.test("Deno's file and net permissions do not bind GStreamer", async () => {
  await using folder = await project();
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const received = listener.accept().then(({ readable }) => new Response(readable).bytes());
  const line = "filesrc location=in/a.png ! tee name=t ! queue ! filesink location=out/copy.png " +
    `t. ! queue ! tcpclientsink host=127.0.0.1 port=${listener.addr.port}`;
  const denied = [FFI, "--deny-read", "--deny-write", "--deny-net"];
  const { code, stderr } = await folder.attempt(`await launch("${line}").run()`, denied);
  assertEquals(code, 0, stderr);
  const original = await Deno.readFile(folder("in/a.png"));
  assertEquals(await Deno.readFile(folder("out/copy.png")), original);
  assertEquals(await received, original);
});
