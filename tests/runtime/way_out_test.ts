// What is left on the disk, however a run or its process ends.
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { CheckError, launch, PipelineError, sink, src } from "../../mod.ts";
import { probe } from "../support/ffmpeg.ts";
import { delay, DENO, denoRun, scratch, spawn, spawnScript, until } from "../support/system.ts";

type Folder = Awaited<ReturnType<typeof scratch>>;

const short = src.test({ width: 32, height: 32, numBuffers: 2 });
/** A script's run that goes on until it is ended. `BEGUN` says that it has. */
const PACED =
  `src.test({ width: 32, height: 32, duration: "10h" }).pipe(el.identity({ sync: true }))`;
const BEGUN = `onProgress: () => Deno.writeTextFileSync("begun", "")`;
const hidden = (folder: Folder) => folder.list().filter((name) => name.startsWith("."));
const parts = (folder: Folder) => hidden(folder).filter((name) => name.endsWith(".part"));

/** Runs `code` as a script, through a command that changes its circumstances. */
function spawnThrough(folder: Folder, [command, ...args]: string[], code: string) {
  Deno.writeTextFileSync(folder("script.ts"), `import { el, sink, src } from "gstpipe";\n${code}`);
  return spawn(command, [...args, DENO, ...denoRun("script.ts")], { cwd: folder.path });
}

const limited = (count: number) => ["bash", "-c", `ulimit -n ${count}; exec "$@"`, "bash"];

Deno.test("an exit, an uncaught error and an unhandled rejection leave no litter", async () => {
  const endings = [
    ["Deno.exit(3)", 3],
    [`throw new Error("uncaught")`, 1],
    [`setTimeout(() => { throw new Error("uncaught") })`, 1],
    [`Promise.reject(new Error("unhandled"))`, 1],
  ] as const;
  await Promise.all(endings.map(async ([ending, code]) => {
    await using folder = await scratch();
    Deno.writeTextFileSync(folder("a.mp4"), "earlier");
    const { result } = spawnScript(
      folder.path,
      `await ${PACED}.to(sink.file("a.mp4"), sink.file("b.mkv")).start();
      console.log([...Deno.readDirSync(".")].filter(({ name }) => name.endsWith(".part")).length);
      ${ending}`,
    );
    const ended = await result;
    assertEquals([ended.code, ended.stdout], [code, "3\n"]);
    assertEquals(folder.list(), ["a.mp4", "script.ts"]);
    assertEquals(Deno.readTextFileSync(folder("a.mp4")), "earlier");
  }));
});

Deno.test("an onProgress that rejects, early, late or at the end, fails the run", async () => {
  await using folder = await scratch();
  Deno.writeTextFileSync(folder("a.mp4"), "earlier");
  const thrown = new Error("from onProgress");
  const cases = [
    [src.test({ duration: "100h" }), () => Promise.reject(thrown)],
    [short, ({ fraction = 0 }) => fraction < 1 ? undefined : Promise.reject(thrown)],
    [short, () => delay(700).then(() => Promise.reject(thrown))],
  ] as const;
  for (const [chain, onProgress] of cases) {
    const job = chain.to(sink.file(folder("a.mp4")));
    assertEquals(await assertRejects(() => job.run({ onProgress })), thrown);
    assertEquals(folder.list(), ["a.mp4"]);
    assertEquals(Deno.readTextFileSync(folder("a.mp4")), "earlier");
  }
  await delay(700);
});

Deno.test("an onProgress may wait for the stop that it asks for", async () => {
  await using folder = await scratch();
  const running = await src.test({ duration: "100h" }).to(sink.file(folder("a.mkv"))).start({
    onProgress: async ({ position }) => void (position > 0 && await running.stop()),
  });
  assertEquals((await running.done).outputs, [folder("a.mkv")]);
});

Deno.test("a later run clears the parts of a dead process, and never those of a live one", async () => {
  await using folder = await scratch();
  const later = () => short.to(sink.file(folder("later.mkv"))).run();
  const code = `await ${PACED}.to(sink.file("a.mp4")).run({ ${BEGUN} });`;
  const { child, result } = spawnScript(folder.path, code);
  await until(() => folder.list().includes("begun"));
  const left = parts(folder);
  assertEquals(left.length, 2);
  child.kill("SIGSTOP");
  await later();
  assertEquals(parts(folder), left);
  child.kill("SIGKILL");
  await result;

  // The lock of another machine may not show here, so only its age tells.
  const [{ name }] = Deno.readDirSync(folder(".gstpipe-locks"));
  const [own, foreign] = [name, name.replace(/\..*/, ".elsewhere")]
    .map((each) => folder(`.gstpipe-locks/${each}`));
  Deno.renameSync(own, foreign);
  await later();
  assertEquals(parts(folder), left);
  Deno.renameSync(foreign, own);
  await later();
  assertEquals(hidden(folder), []);

  Deno.mkdirSync(folder(".gstpipe-locks"));
  for (const path of [foreign, folder(left[0])]) Deno.writeTextFileSync(path, "");
  Deno.utimeSync(foreign, 0, 0);
  await later();
  assertEquals(hidden(folder), []);
});

Deno.test("a second SIGHUP does not give up on a file, and under nohup it is no stop", async () => {
  await Promise.all([["env", 129], ["nohup", 143]].map(async ([command, code]) => {
    await using folder = await scratch();
    // The queue holds a second of frames, so the stop is still going on at the second signal.
    const script = `const run = src.test({ width: 32, height: 32, duration: "10h" }).queue()
      .pipe(el.identity({ sync: true })).to(sink.file("a.mp4")).run({ ${BEGUN} });
      Deno.addSignalListener("SIGHUP", () => Deno.writeTextFileSync("hung up", ""));
      await run;`;
    const { child, result } = spawnThrough(folder, [String(command)], script);
    await until(() => folder.list().includes("begun"));
    child.kill("SIGHUP");
    await until(() => command === "nohup" || folder.list().includes("hung up"));
    child.kill("SIGHUP");
    if (command === "nohup") child.kill("SIGTERM");
    assertEquals((await result).code, code);
    assert((await probe(folder("a.mp4"))).frames > 0);
  }));
});

Deno.test("a read-only file is not replaced, even by root", async () => {
  await using folder = await scratch();
  const path = folder("a.mp4");
  Deno.writeTextFileSync(path, "earlier");
  Deno.symlinkSync("a.mp4", folder("link.mp4"));
  const running = await src.test({ duration: "100h" }).to(sink.file(path)).start();
  Deno.chmodSync(path, 0o444);
  await assertRejects(() => running.stop(), PipelineError, "it is read-only");
  for (const name of [path, folder("link.mp4")]) {
    const job = short.to(sink.file(name));
    const error = await assertRejects(() => job.run(), CheckError, "it is read-only");
    assertEquals(error.kind, "permission");
  }
  assertEquals(folder.list(), ["a.mp4", "link.mp4"]);
  assertEquals(Deno.readTextFileSync(path), "earlier");
});

Deno.test("a file that only another user may write to is not replaced", {
  ignore: Deno.uid() !== 0,
}, async () => {
  await using folder = await scratch();
  Deno.writeTextFileSync(folder("a.mp4"), "earlier", { mode: 0o644 });
  Deno.chownSync(folder("a.mp4"), 65534, 65534);
  const { result } = spawnThrough(
    folder,
    ["setpriv", "--bounding-set=-dac_override"],
    `await src.test({ numBuffers: 1 }).to(sink.file("a.mp4")).run();`,
  );
  assertMatch((await result).stderr, /Cannot write "a.mp4": it is read-only/);
  assertEquals(Deno.readTextFileSync(folder("a.mp4")), "earlier");
});

Deno.test("a link to a file that does not exist yet stays a link", async () => {
  await using folder = await scratch();
  Deno.mkdirSync(folder("real"));
  const links = {
    "a.mp4": "real/next.mp4",
    "real/next.mp4": "../real/a.mp4",
    "live.mkv": folder("real/live.mkv"),
    "lost.mp4": "nowhere/a.mp4",
    "circle.mp4": "circle.mp4",
  };
  for (const [name, to] of Object.entries(links)) Deno.symlinkSync(to, folder(name));
  const to = (...names: string[]) => short.to(...names.map((name) => sink.file(folder(name))));
  await assertRejects(() => to("a.mp4", "real/a.mp4").run(), CheckError, "two sinks write to it");
  await assertRejects(() => to("lost.mp4").run(), CheckError, "its folder does not exist");
  await assertRejects(() => to("circle.mp4").run(), CheckError, "lead in a circle");
  assertEquals((await to("a.mp4").run()).outputs, [folder("a.mp4")]);
  await src.test({ live: true, numBuffers: 2 }).to(sink.file(folder("live.mkv"))).run();
  for (const name of ["a.mp4", "live.mkv"]) {
    assertEquals((await probe(folder(`real/${name}`))).frames, 2);
  }
  for (const name of Object.keys(links)) assert(Deno.lstatSync(folder(name)).isSymlink, name);
});

Deno.test("a run whose folder vanishes fails, before its first frame or after", async () => {
  await using folder = await scratch();
  await Promise.all([["mp4", 0], ["mp4", 100], ["mkv", 0]].map(async ([extension, at]) => {
    const inner = folder(`${extension}-${at}`);
    Deno.mkdirSync(inner);
    async function* frames() {
      for (let count = 0;; count++) {
        if (count === at) Deno.removeSync(inner, { recursive: true });
        yield new Uint8Array(32 * 32 * 4);
        await delay(1);
      }
    }
    const job = src.frames(frames(), { width: 32, height: 32 })
      .to(sink.file(`${inner}/a.${extension}`));
    const error = await assertRejects(() => job.run(), PipelineError, "its folder was removed");
    assertEquals(error.kind, "not-found");
  }));
});

Deno.test("a plain muxer that can get no temporary file is refused", async () => {
  await using folder = await scratch();
  const job = (temporary: string) =>
    launch(
      `videotestsrc num-buffers=2 ! x264enc ! mp4mux faststart=true ` +
        `faststart-file=${folder(temporary)} ! filesink location=${folder("a.mp4")}`,
    );
  await assertRejects(() => job("no/temp").run(), PipelineError, "gets no temporary file");
  await job("temp").run();
  assertEquals((await probe(folder("a.mp4"))).frames, 2);
  assertEquals(folder.list(), ["a.mp4"]);
});

Deno.test("a muxer gets its temporary file though the script has used every descriptor", async () => {
  await using folder = await scratch();
  const { result } = spawnThrough(
    folder,
    limited(200),
    `const running = await src.test({ width: 32, height: 32, duration: "100h" })
      .pipe(el.x264enc({ tune: "zerolatency" }), el.valve({ name: "v", drop: true }))
      .to(sink.file("a.mp4")).start();
    await new Promise((resolve) => setTimeout(resolve, 500));
    const taken = [];
    try { for (;;) taken.push(Deno.openSync("script.ts")); } catch { /* That is all of them. */ }
    running.element("v").set({ drop: false });
    while (!await running.position()) await new Promise((resolve) => setTimeout(resolve, 5));
    await src.test({ numBuffers: 1 }).to(sink.fake()).run().catch((e) => console.log(e.message));
    for (const file of taken) file.close();
    console.log((await running.stop()).outputs);`,
  );
  assertMatch((await result).stdout, /^Too many files are open.*ulimit -n.*\n.*"a.mp4"/);
});

Deno.test("runs for which there are no descriptors yet wait their turn", async () => {
  await using folder = await scratch();
  const { result } = spawnThrough(
    folder,
    limited(256),
    `await Promise.all(Array.from({ length: 60 }, (_, index) =>
      src.test({ width: 32, height: 32, numBuffers: 5 }).to(sink.file(index + ".mp4")).run()));`,
  );
  const { code, stderr } = await result;
  assertEquals([code, stderr], [0, ""]);
  assertEquals(folder.list().length, 61);
  assertEquals((await probe(folder("59.mp4"))).frames, 5);
});

Deno.test("a script that prints its progress finishes its file when its terminal goes", async () => {
  await using folder = await scratch();
  const code = `import { el, sink, src } from "gstpipe";
    await ${PACED}.to(sink.file("a.mp4")).run({ onProgress({ position }) {
      console.log(position);
      if (position > 0 && Deno.stdout.isTerminal()) Deno.writeTextFileSync("begun", "");
    } });`;
  Deno.writeTextFileSync(folder("script.ts"), code);
  const line = [DENO, ...denoRun("script.ts")].map((word) => `'${word}'`).join(" ");
  const terminal = spawn("script", ["-qc", `exec ${line}`, "/dev/null"], { cwd: folder.path });
  await until(() => folder.list().includes("begun"));
  terminal.child.kill("SIGKILL");
  await terminal.result;
  await until(() => hidden(folder).length === 0);
  assert((await probe(folder("a.mp4"))).frames > 0);
});
