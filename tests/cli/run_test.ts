import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { clock, figures, progressBar } from "../../cli/run/report.ts";
import { assertColor, picture, probe, writePng } from "../support/ffmpeg.ts";
import { ROOT, until } from "../support/system.ts";
import { eventsIn, workshop } from "./support.ts";

const SLATE = `vars: { frames: 5, name: out }
from: { image: slate.png, width: 64, numBuffers: "\${frames}" }
to:
  file: \${name}.mp4`;

Deno.test("run fills variables, and writes beside the file from any directory", async () => {
  await using dir = await workshop({ "a.yaml": SLATE });
  const { code, stdout, stderr } = await dir.shell(
    `cd bin; gstpipe run ../a.yaml --set frames=12 --set 'name=a=b: ! "c"'`,
  ).result;
  const written = `${Deno.realPathSync(dir.path)}/a=b: ! "c".mp4`;
  assertEquals([code, stdout], [0, `${written}\n`]);
  assertMatch(stderr, /Finished in [\d.]+ s\.\n$/);
  assert(!stderr.includes("\r"));
  assertEquals((await probe(written)).frames, 12);
});

Deno.test("control characters in names are escaped, and --json stays exact", async () => {
  await using dir = await workshop({ "a\x07.yaml": SLATE });
  const job = (name: string) => ["a\x07.yaml", "--set", `name=${name}\x1b[2J\x9b\nb`];
  const escaped = String.raw`\u001b[2J\u009b\nb.mp4`;
  const [done, failed, checked, printed, json] = await Promise.all([
    dir.succeed("run", ...job("a")),
    dir.gstpipe("run", ...job("no/")),
    dir.succeed("check", ...job("a")),
    dir.succeed("print", ...job("no/")),
    dir.gstpipe("run", "--json", ...job("no/")),
  ]);
  assert(done.stdout.endsWith(`/a${escaped}\n`) && failed.stderr.includes(`/no/${escaped}"`));
  for (const { stdout, stderr } of [done, failed, checked, printed, json]) {
    assertEquals((stdout + stderr).match(/(?!\n)\p{Cc}/gu), null);
  }
  assert(eventsIn(json.stdout)[0].message.includes("/no/\x1b[2J\x9b\nb.mp4"));
});

Deno.test("--json gives events from the start to the end, or to the error", async () => {
  await using dir = await workshop({ "a.yaml": SLATE });
  const events = eventsIn((await dir.succeed("run", "--json", "a.yaml")).stdout);
  assertEquals(events[0], { event: "started" });
  assertEquals([events.at(-2).fraction, events.at(-2).duration], [1, 200]);
  assertEquals([events.at(-1).event, events.at(-1).stopped], ["done", false]);

  const bad = await dir.gstpipe("run", "--json", "a.yaml", "--set", "frames=many");
  const [{ event, problems: [{ file, line, column }] }] = eventsIn(bad.stdout);
  assertEquals([bad.code, event, file, line, column], [2, "error", "a.yaml", 2, 50]);

  Deno.truncateSync(dir("slate.png"), 200);
  const failed = await dir.gstpipe("run", "--json", "a.yaml");
  assertEquals([failed.code, eventsIn(failed.stdout).at(-1).event], [1, "error"]);
  assertMatch(failed.stderr, /^a\.yaml:2:16: .*slate\.png/);
  assertEquals((await probe(dir("out.mp4"))).frames, 5);
});

/** Runs a live file until `ready` holds for what it has printed, then sends `signal`. */
async function runLive(flags: string, signal: Deno.Signal, ready: (log: string) => boolean) {
  using closed = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = closed.addr;
  closed.close();
  await using dir = await workshop({
    log: "",
    "a.yaml": `from:
  uri: rtsp://admin:S3CRET@127.0.0.1:${port}/main
steps:
  - { fallback: { image: slate.png }, width: 64, height: 36, fps: 10 }
to:
  - rtsp: { port: 0 }
  - rtmp: rtmp://127.0.0.1:${port}/app/S3CRETKEY
  - file: kept.mkv`,
  });
  const { child, result } = dir.shell(`exec gstpipe run a.yaml ${flags} >log 2>&1`);
  const log = () => Deno.readTextFileSync(dir("log"));
  try {
    await until(() => ready(log()));
  } finally {
    child.kill(signal);
  }
  const { code } = await result;
  assert((await probe(dir("kept.mkv"))).frames > 0);
  assert(!log().includes("S3CRET"), log());
  return { code, log: log() };
}

Deno.test("a live run says what happens, and SIGINT finishes its recording", async () => {
  const lines = [
    /^Serving rtsp:\/\/127\.0\.0\.1:\d+\/live$/m,
    /^Showing the fallback: /m,
    /^warning: rtmp: .*rtmp:\/\/127\.0\.0\.1:\d+/m,
    /^warning: fallback: /m,
  ];
  const { code, log } = await runLive("", "SIGINT", (log) => lines.every((it) => it.test(log)));
  assertEquals(code, 130);
  assertMatch(log, /Finishing\..*Stopped after .*\/kept\.mkv\n$/s);
});

Deno.test("a live run gives the same as events, and SIGTERM finishes its recording", async () => {
  const kinds = ["listening", "switched", "disconnected", "warning", "progress"];
  const { code, log } = await runLive(
    "--json",
    "SIGTERM",
    (log) => kinds.every((kind) => log.includes(`{"event":"${kind}"`)),
  );
  assertEquals(code, 143);
  const last = eventsIn(log).at(-1);
  assertEquals([last.event, last.stopped, last.outputs.length], ["done", true, 1]);
});

Deno.test("a terminal gets a bar, in colour unless NO_COLOR is set", async () => {
  await using dir = await workshop({ "a.yaml": SLATE });
  for (const unset of [true, false]) {
    const command = `${unset ? "env -u NO_COLOR" : ""} gstpipe run a.yaml`;
    const { stdout } = await dir.shell(`script -qec '${command}' /dev/null`).result;
    assertMatch(stdout, /█{32}.* 100%, 0:00 of 0:00.*\r.\[KFinished in/);
    assertEquals(stdout.includes("\x1b[32m"), unset);
  }
});

Deno.test("the bar fits any width, and shows the time left", () => {
  const progress = { position: 1.8e7, duration: 3.6e7, fraction: 0.5, remaining: 3.59e7 };
  const text = figures({ event: "progress", ...progress });
  for (let columns = 2; columns < 130; columns++) {
    // deno-lint-ignore no-control-regex
    const bar = progressBar(text, progress.fraction, columns).replace(/\x1b\[\d+m/g, "");
    assert(bar.length < columns, bar);
    if (columns >= 80) assertMatch(bar, /^█{16}░{16} 50%, 5:00:00 of 10:00:00, 9:58:20 left$/);
  }
  assertEquals([0, 59_999, 65_000, 3_600_000].map(clock), ["0:00", "0:59", "1:05", "1:00:00"]);
});

Deno.test("a reader that leaves early does not spoil the output", async () => {
  await using dir = await workshop({ "a.yaml": SLATE });
  const { stderr } = await dir.shell("gstpipe run - --json < a.yaml | true").result;
  assertEquals(stderr, "");
  assertEquals((await probe(dir("out.mp4"))).frames, 5);
});

Deno.test("still fits the picture without distorting it", async () => {
  await using dir = await workshop();
  await writePng(dir("red.png"), 40, 40, () => [200, 0, 0]);
  const args = ["--size", "160x80", "--fps", "10", "--duration", "1.5s", "-q"];
  const { stdout, stderr } = await dir.succeed("still", "red.png", "-o", "a.mp4", ...args);
  assertEquals([stdout, stderr], ["a.mp4\n", ""]);
  const { video, frames } = await probe(dir("a.mp4"));
  assertEquals([video.width, video.height, frames], [160, 80, 15]);
  const { at } = await picture(dir("a.mp4"));
  for (const x of [30, 130]) assertColor(at(x, 40), [0, 0, 0]);
  for (const x of [50, 110]) assertColor(at(x, 40), [200, 0, 0], 8);
});

Deno.test("still ends with its audio", async () => {
  await using dir = await workshop();
  await dir.succeed("still", "slate.png", "--audio", "tune.mp3", "--size", "x90", "-o", "a.mkv");
  const { video, audio, seconds } = await probe(dir("a.mkv"));
  assertEquals([video.width, audio.codec_type], [160, "audio"]);
  assertAlmostEquals(seconds, (await probe(dir("tune.mp3"))).seconds, 0.15);
});

Deno.test("the files in the manual run", async () => {
  const manual = Deno.readTextFileSync(`${ROOT}/docs/guides/pipelines.md`);
  const blocks = [...manual.matchAll(/^```yaml\n(.*?)^```/gms)].map(([, text]) => text);
  assert(blocks.length >= 2);
  for (const text of blocks) {
    await using dir = await workshop({ "a.yaml": text });
    const set = text.includes("${title}") ? ["--set", "title=a"] : [];
    const outputs = (await dir.succeed("run", "a.yaml", ...set)).stdout.trim().split("\n");
    for (const output of outputs) assert((await probe(output)).frames > 0, output);
  }
});
