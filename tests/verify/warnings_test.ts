// Where warnings go, and what `strict` makes of them.
import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import { el, PipelineError, sink, src, type Warning } from "../../mod.ts";
import { MAIN } from "../cli/support.ts";
import { writePng } from "../support/ffmpeg.ts";
import { DENO, scratch, spawn, spawnScript, until } from "../support/system.ts";

const recoded = src.test({ numBuffers: 2 }).pipe(el.jpegenc());

Deno.test("a warning that is known beforehand reaches onWarning and the result, or fails a strict run", async () => {
  await using folder = await scratch();
  const job = recoded.to(sink.file(folder("a.mp4")));
  for (const strictly of [() => job.check({ strict: true }), () => job.run({ strict: true })]) {
    assertEquals((await assertRejects(strictly, PipelineError, "encoded again")).kind, "warning");
  }
  const refusal = new Error("no");
  assertEquals(
    await assertRejects(() => job.run({ onWarning: () => Promise.reject(refusal) })),
    refusal,
  );
  assertEquals(folder.list(), []);
  const told: Warning[] = [];
  const { warnings } = await job.run({ onWarning: (warning) => told.push(warning) });
  assertEquals([warnings.length, warnings, folder.list()], [1, told, ["a.mp4"]]);
});

Deno.test("an element's warning does too, and a strict run then replaces nothing", async () => {
  await using folder = await scratch();
  const logo = await writePng(folder("logo.png"), 8, 8, () => [0, 0, 0]);
  const job = src.test({ duration: "1h" }).overlay(logo, { name: "logo" }).to(
    sink.file(folder("a.mkv")),
  );
  const spoil = async (options: object) => {
    const running = await job.start(options);
    await until(async () => await running.position());
    running.element("logo").set({ location: folder("none.png") });
    return running;
  };
  await assertRejects(
    async () => await (await spoil({ strict: true })).done,
    PipelineError,
    "none.png",
  );
  assertEquals(folder.list(), ["logo.png"]);
  const told: Warning[] = [];
  const running = await spoil({ onWarning: (warning: Warning) => told.push(warning) });
  await until(() => told.length > 0);
  assertEquals([(await running.stop()).warnings, told[0].element], [told, "logo"]);
});

Deno.test("without onWarning they go to standard error, and the command has --strict", async () => {
  await using folder = await scratch();
  const code = 'await src.test({ numBuffers: 2 }).pipe(el.jpegenc()).to(sink.file("a.mp4")).run();';
  assertMatch(
    (await spawnScript(folder.path, code).result).stderr,
    /^gstpipe: .*encoded again.*\n$/,
  );
  Deno.writeTextFileSync(folder("a.json"), JSON.stringify(recoded.to(sink.file("b.mp4"))));
  const command = (...args: string[]) =>
    spawn(DENO, [...MAIN, ...args, "a.json"], { cwd: folder.path }).result;
  for (const name of ["check", "run"]) {
    const { code, stderr } = await command(name, "--strict");
    assertEquals([code > 0, folder.list().includes("b.mp4")], [true, false]);
    assertMatch(stderr, /encoded again/);
  }
  const events = (await command("run", "--json")).stdout.trim().split("\n").map((line) =>
    JSON.parse(line)
  );
  const { message } = events.find(({ event }) => event === "warning");
  assertEquals(events.at(-1).warnings, [{ message }]);
});
