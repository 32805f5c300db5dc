/**
 * Soaks a whole `gstpipe run`: a slate with looped music, on two RTSP paths and in HLS, recorded in
 * segments, while it is steered through its control port. Each round sets the text and the
 * picture, asks for every report, views both paths, and now and then removes the folders.
 * It takes about five minutes, and exits with 1 if a check fails.
 *
 *     deno run --allow-all tools/soak_run.ts [ROUNDS]
 */
import { Child, freePort, isListening } from "../tests/live/process.ts";
import { RtspClient } from "../tests/live/rtsp_client.ts";
import { draw, tone } from "../tests/live/support.ts";
import { delay, denoRun, ROOT, scratch, until } from "../tests/support/system.ts";
import { check, checkFlat, sample } from "./soak/flatness.ts";

const ROUNDS = Number(Deno.args[0] ?? 1000);
const KEEP = 3;
const PATHS = ["/a", "/b"];

await using files = await scratch();
await draw(files("0.png"), "testsrc2=s=640x360");
await draw(files("1.png"), "smptebars=s=640x360");
await tone(files("tune.mp3"), 3);
const [control, port] = [freePort(), freePort()];
Deno.writeTextFileSync(
  files("soak.json"),
  JSON.stringify({
    vars: { title: "Start", picture: "0.png" },
    from: { image: "${picture}", fps: 25 },
    steps: [{ text: "${title}" }, { audio: ["tune.mp3", "tune.mp3"], loop: true }],
    to: [
      ...PATHS.map((path) => ({ rtsp: { port, path } })),
      { hls: "live/index.m3u8" },
      { file: "kept/slate.mp4", segment: "2s", keep: KEEP },
    ],
  }),
);
await using run = new Child([
  Deno.execPath(),
  ...denoRun(`${ROOT}/cli/main.ts`),
  ...["run", files("soak.json"), "--control", `${control}`],
]);

/** The body of the control port's answer, which must be a success. */
async function ask(route: string, method = "GET", body?: object): Promise<string> {
  const init = { method, body: body && JSON.stringify(body) };
  const response = await fetch(`http://127.0.0.1:${control}${route}`, init);
  const text = await response.text();
  if (!response.ok) throw new Error(`${route} gave ${response.status}: ${text}\n${run.log}`);
  return text;
}

async function round(count: number): Promise<void> {
  await ask("/vars", "PATCH", { title: `Round ${count}`, picture: `${count % 2}.png` });
  for (const route of ["/", "/health", "/status", "/metrics", "/snapshot.jpg"]) await ask(route);
  await Promise.all(PATHS.map(async (path) => {
    using viewer = await RtspClient.play(`rtsp://127.0.0.1:${port}${path}`);
    await viewer.timestamp();
  }));
  if (count % 100 === 50) await new Child(["rm", "-rf", files("live"), files("kept")]).done;
}

await until(() => isListening(port) || run.exited);
await until(() => ask("/health").catch(() => run.exited));
const samples = [];
for (let count = 1; count <= ROUNDS; count++) {
  await Promise.all([round(count), delay(200)]);
  // V8 gives back its young space some seconds after the last request.
  if (count % (ROUNDS / 5) === 0) samples.push(await sample(run, `after ${count} rounds`, 15));
}
checkFlat(run, samples[1], samples.at(-1)!, 5);
await ask("/stop", "POST");
check((await run.done).success, "it stopped in good order");
const names = (folder: string) => [...Deno.readDirSync(files(folder))].map(({ name }) => name);
check(names("live").includes("index.m3u8"), "the playlist was made again");
const kept = names("kept").length;
check(kept >= KEEP && kept <= KEEP + 1, `the recorder kept ${kept} files`);
