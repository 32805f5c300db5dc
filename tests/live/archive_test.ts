// `segment` and `keep` on `sink.file`: the names of the files, and which of them stay.
import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { loadPipeline, PipelineError, type Progress, sink, src } from "../../mod.ts";
import { noise } from "../inputs/numbered.ts";
import { make } from "../inputs/support.ts";
import { DENO, denoRun, ROOT, scratch, succeed, until } from "../support/system.ts";
import { news } from "./support.ts";

const SECOND = { segment: "1s" } as const;
const slate = src.color("navy", { width: 64, height: 48, fps: 10 });

/** The time `seconds` from now, as it stands in a name. */
const stamp = (seconds: number) =>
  new Date(Date.now() + seconds * 1000).toISOString().replace(/\.\d+/, "").replaceAll(":", "-");

/** A folder with `song`, a source that is not live and fills three files at once. */
async function studio() {
  const folder = await scratch();
  Deno.mkdirSync(folder("out"));
  return Object.assign(folder, {
    song: src.audio(await make(folder("song.wav"), noise(2.5, 8000))),
    plant: (...names: string[]) =>
      names.forEach((name) => Deno.writeTextFileSync(folder(`out/${name}`), "earlier")),
    files: () => [...Deno.readDirSync(folder("out"))].map(({ name }) => name).sort(),
  });
}

const nameOf = (path: string) => path.split("/").at(-1)!;

Deno.test("files are named in UTC whatever the zone, and the rest of the name stays text", async () => {
  await using folder = await studio();
  const name = `new %d/it's "100%s" %Y {n} $& ! ü.v2`;
  Deno.writeTextFileSync(
    folder("job.json"),
    JSON.stringify({
      from: { audio: "song.wav" },
      to: { file: `${name}.wav`, ...SECOND, keep: 2 },
    }),
  );
  const before = stamp(-1);
  const run = [...denoRun(`${ROOT}/cli/main.ts`), "run", "--json", folder("job.json")];
  const { stdout } = await succeed(DENO, run, { env: { TZ: "Pacific/Chatham" } });
  const events = stdout.trim().split("\n").map((line) => JSON.parse(line));
  const paths = (kind: string) => events.flatMap(({ event, path }) => event === kind ? path : []);
  const made = paths("recording");
  assertEquals([made.length, paths("recorded"), paths("removed")], [3, made, [made[0]]]);
  assertEquals(events.at(-1).outputs, made.slice(1));
  const [, stem, time] = /^(.*)-(\d{4}-.*Z)\.wav$/.exec(made[0])!;
  assert(stem.endsWith(`/${name}`) && before <= time && time <= stamp(0), made[0]);
  assertEquals((await loadPipeline(folder("job.json"))).toJSON().to, {
    file: `${stem}.wav`,
    ...SECOND,
    keep: 2,
  });
});

Deno.test("a name that is taken gets a number, and its file is untouched", async () => {
  await using folder = await studio();
  const taken = Array.from({ length: 200 }, (_, second) => `a-${stamp(second / 2 - 2)}.wav`);
  folder.plant(...taken);
  const { outputs } = await folder.song.to(sink.file(folder("out/a.wav"), SECOND)).run();
  assertEquals(outputs.map((path) => path.endsWith("Z_2.wav")), [true, true, true]);
  for (const name of taken) assertEquals(Deno.readTextFileSync(folder(`out/${name}`)), "earlier");
});

Deno.test("a count holds across runs, after the clock went back, and spares other files", async () => {
  await using folder = await studio();
  const old = stamp(-9000);
  const foreign = [
    ...["a.wav", `a-${old}.mp3`, `a-${old}.wav.bak`, `a-${old} copy.wav`, `a-${old}_02.wav`],
    ...[`a-${old}_1.wav`, `a-b-${old}.wav`, `b-${old}.wav`, "a-2020-13-01T00-00-00Z.wav"],
  ];
  const ahead = [`a-${stamp(9000)}_9.wav`, `a-${stamp(9005)}.wav`];
  folder.plant(...foreign, `a-${old}.wav`, `a-${old}_2.wav`, ...ahead);
  const others = [`a-${old}_3.wav`, `a-${old}_4.wav`];
  Deno.mkdirSync(folder(`out/${others[0]}`));
  Deno.symlinkSync("a.wav", folder(`out/${others[1]}`));
  const { outputs } = await folder.song.to(sink.file(folder("out/a.wav"), { ...SECOND, keep: 4 }))
    .run({ strict: true });
  assertEquals(folder.files(), [...foreign, ...others, ahead[1], ...outputs.map(nameOf)].sort());
  assertEquals(outputs.length, 3);
});

Deno.test("an age holds across runs, and within one", async () => {
  await using folder = await studio();
  const [stale, fresh] = [`a-${stamp(-86400 - 600)}.wav`, `a-${stamp(-86400 + 600)}.wav`];
  folder.plant(stale, fresh);
  const { outputs } = await folder.song
    .to(sink.file(folder("out/a.wav"), { ...SECOND, keep: "1d" })).run();
  assertEquals(folder.files(), [fresh, ...outputs.map(nameOf)]);

  await using running = await slate.to(sink.file(folder("a.mkv"), { ...SECOND, keep: "1s" }))
    .start();
  assertEquals(await news(running, "segment-removed"), await news(running, "segment-opened"));
});

Deno.test("the file that another recorder is writing is not removed", async () => {
  await using folder = await studio();
  const path = folder("out/a.mkv");
  await using other = await slate.to(sink.file(path, { segment: "1h" })).start();
  const open = String((await news(other, "segment-opened")).path);
  const { outputs } = await folder.song.to(sink.file(path, { ...SECOND, keep: 1 })).run();
  assertEquals(folder.files(), [open, ...outputs].map(nameOf).sort());
});

Deno.test("a removed folder is made again, and the status and the progress follow", async () => {
  await using folder = await scratch();
  let progress: Progress | undefined;
  await using running = await slate
    .to(sink.file(folder("a/b/c.mp4"), { segment: "1h", keyframeInterval: "200ms" }))
    .start({ onWarning() {}, onProgress: (now) => progress = now });
  const { path: first } = await news(running, "segment-opened");
  await until(() => progress?.recording?.[0] === first);
  Deno.removeSync(folder("a"), { recursive: true });
  const { path } = await news(running, "segment-opened", 2);
  const [{ reason, file, files }] = (await running.status()).sinks;
  assertEquals([reason, file, files], [undefined, path, 1]);
  const { outputs, warnings } = await running.stop();
  assertEquals([outputs, warnings.length], [[path], 1]);
  assertMatch(warnings[0].message, /Z\.mp4": it or its folder was removed\. The recording goes on/);
});

Deno.test("what cannot be split or kept is refused", async () => {
  await using folder = await studio();
  assertThrows(() => sink.file("a.mp4", { keep: 3 }), Error, 'give "segment" too');
  assertThrows(() => sink.file("a.mp4", { segment: "500ms" }), Error, "from a second");
  for (const keep of [0, 1.5, "3"]) {
    assertThrows(() => sink.file("a.mp4", { ...SECOND, keep }), Error, "keep");
  }
  const refusals = { "a.flac": "cannot be split", "song.wav/a.wav": "song.wav/a.wav" };
  for (const [name, words] of Object.entries(refusals)) {
    const job = folder.song.to(sink.file(folder(name), SECOND));
    await assertRejects(() => job.run(), PipelineError, words);
  }
  const picture = slate.to(sink.file(folder("a.png"), SECOND));
  await assertRejects(() => picture.run(), PipelineError, "is a picture");
});
