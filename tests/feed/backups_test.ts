import { assert, assertEquals, assertFalse, assertMatch } from "@std/assert";
import { type Chain, el, loadPipeline, sink, src } from "../../mod.ts";
import { film } from "../camera/support/footage.ts";
import { RtspCamera } from "../camera/support/rtsp_camera.ts";
import { scratch } from "../support/system.ts";
import { Camera, freePort, PASSWORD } from "./support/cameras.ts";
import { make, readPitches, readVideo, runsOf, tone, tunesOf } from "./support/media.ts";
import { Watch } from "./support/watch.ts";

const FORMAT = { width: 320, height: 180, fps: 25, timeout: "1.5s" } as const;
const BLUE = src.color("blue");

/** Makes a clip of one colour and one pitch. */
async function clip(path: string, colour: string, hertz: number, seconds = 60): Promise<string> {
  const encode = `-t ${seconds} -c:v libx264 -preset ultrafast -g 10 -c:a aac`;
  await make(`-f lavfi -i color=${colour}:s=64x36:r=25 ${tone(hertz, 16000)} ${encode}`, path);
  return path;
}

/** The colours of a recording in turn, each with the pitch that is heard for most of it. */
async function scenesOf(path: string): Promise<string[]> {
  const [frames, pitches] = await Promise.all([readVideo(path), readPitches(path)]);
  const scenes: { colour: string; heard: number[] }[] = [];
  frames.forEach(({ centre: colour, time }) => {
    if (scenes.at(-1)?.colour !== colour) scenes.push({ colour, heard: [] });
    scenes.at(-1)!.heard.push(pitches[Math.round(time * 25)] ?? 0);
  });
  // A picture that is frozen until the timeout has no sound.
  return scenes.map(({ colour, heard }) =>
    [colour, ...new Set(tunesOf(heard.slice(2, -2)).filter(Boolean))].join(" ")
  );
}

/** The scenes without those that a busy machine may show for a moment while sources start. */
const without = (colour: string, scenes: string[]) =>
  runsOf(scenes.filter((scene) => !scene.startsWith(colour)));

async function showsTheBest(folder: (name: string) => string): Promise<void> {
  await using main = new Camera("rtsp");
  await using spare = new Camera("rtsp");
  const [red, green, path] = [folder("red.ts"), folder("green.ts"), folder("list.mp4")];
  await using running = await src.uri(main.uri)
    .fallback([src.uri(spare.uri), BLUE], FORMAT).to(sink.file(path)).start();
  const watch = new Watch(running);
  await watch.warns(/^Fallback 1 is down/);
  await watch.shows("fallback 2", 200);
  spare.turnOn(green, { audio: true });
  await watch.shows("fallback 1", 1000);
  const [{ active, source }] = (await running.status()).sources;
  assertEquals([active, source], ["fallback", "fallback 1"]);
  main.turnOn(red, { audio: true });
  await watch.shows("feed", 1000);
  running.element("fallback").set({ forced: true });
  await watch.shows("fallback 2", 400);
  running.element("fallback").set({ forced: false });
  await watch.shows("feed", 1000);
  await main.turnOff();
  await watch.shows("fallback 1", 1000);
  await spare.turnOff();
  await watch.shows("fallback 2", 400);
  await running.stop();

  assertEquals(
    await scenesOf(path),
    ["blue", "green 1000", "red 500", "blue", "red 500", "green 1000", "blue"],
    String(watch),
  );
  assertFalse(String(watch).includes(PASSWORD), String(watch));
}

async function showsBlack(folder: (name: string) => string): Promise<void> {
  await using spare = new Camera("rtsp");
  const path = folder("black.mp4");
  await using running = await src.uri(`rtsp://127.0.0.1:${freePort()}/live`)
    .fallback(src.uri(spare.uri, { audio: false }), FORMAT).to(sink.file(path)).start();
  const watch = new Watch(running);
  await watch.warns(/^The fallback is down/);
  await watch.shows("black", 200);
  spare.turnOn(folder("green.ts"), { audio: true });
  await watch.shows("fallback", 1000);
  await spare.turnOff();
  await watch.shows("black", 200);
  await running.stop();
  assertEquals(await scenesOf(path), ["black", "green", "black"], String(watch));
}

async function loops(folder: (name: string) => string, name: string, slate: Chain<"video">) {
  const path = folder(`${name}.mp4`);
  await using running = await src.test({ pattern: "red" })
    .fallback(slate, FORMAT).to(sink.file(path)).start();
  const watch = new Watch(running);
  await watch.shows("feed");
  running.element("fallback").set({ forced: true });
  await watch.shows("fallback", 2500);
  await running.stop();
  assertEquals(without("black", await scenesOf(path)).slice(-2), ["red", "yellow 1500"]);
  assertFalse(String(watch).includes("end of stream"), String(watch));
}

/** Plays `feed` until it has been shown for a while, and gives the last scene. */
async function lastScene(feed: Chain<"video" | "unknown">, path: string): Promise<string> {
  await using running = await feed.fallback(BLUE, FORMAT).to(sink.file(path)).start();
  await new Watch(running).shows("feed", 1500);
  await running.stop();
  return (await scenesOf(path)).at(-1)!;
}

async function takesElements(folder: (name: string) => string): Promise<void> {
  await using camera = new Camera("rtsp");
  camera.turnOn(folder("red.ts"), { audio: true });
  const rtsp = src.from(el("rtspsrc", { location: camera.uri, latency: 200 }));
  // This one's sound comes well before its picture.
  const { fps, frames } = await film("-f lavfi -i color=red:s=64x36:r=25:d=30", 25);
  using late = new RtspCamera({ fps, frames: [...Array(10).fill([]), ...frames] }, {
    sound: "PCMA",
  });
  const soundFirst = src.from(el("rtspsrc", { location: late.url(), latency: 200 }));
  const whitened = [el("videoconvert"), el("videobalance", { brightness: 1, saturation: 0 })];
  const feeds = {
    "red 500": [
      rtsp.pipe(el("decodebin")),
      rtsp.pipe(el("rtph264depay"), el("h264parse")),
      rtsp,
      src.from(el("filesrc", { location: folder("red.ts") })),
      src.file(folder("red.ts"), { loop: true }),
    ],
    // The steps are for the picture, whichever stream comes first.
    "white 500": [rtsp, soundFirst].map((feed) => feed.pipe(el("decodebin"), ...whitened)),
  };
  await Promise.all(
    Object.entries(feeds).flatMap(([scene, chains]) =>
      chains.map(async (feed, index) => {
        const path = folder(`${scene} ${index}.mp4`);
        assertEquals(await lastScene(feed as Chain<"unknown">, path), scene, path);
      })
    ),
  );
}

Deno.test("a list of fallbacks", async (t) => {
  await using folder = await scratch();
  const [short] = await Promise.all([
    clip(folder("short.mp4"), "yellow", 1500, 1),
    clip(folder("red.ts"), "red", 500),
    clip(folder("green.ts"), "lime", 1000),
  ]);
  const music = src.color("yellow").audio(short, { loop: true });
  // The recordings are mostly waiting, so they are made side by side.
  const cases = Object.entries({
    "shows the first that has frames, with its sound": showsTheBest(folder),
    "of one camera is black while that is down": showsBlack(folder),
    "may end in a looped clip": loops(folder, "clip", src.file(short, { loop: true })),
    "may end in a still with music": loops(folder, "still", music),
  });
  await Promise.allSettled(cases.map(([, done]) => done));
  for (const [name, done] of cases) await t.step(name, () => done);
  await t.step(
    "and a feed of plain elements, or a loop, gives picture and sound",
    () => takesElements(folder),
  );
});

Deno.test("a slate is linked as it is, and only what may be down or is heard is a backup", () => {
  const launch = (...list: Chain<"video">[]) =>
    String(src.uri("udp://127.0.0.1:5000").fallback(list).to(sink.file("out.mp4")));
  const slates = [
    src.image("a.png"),
    src.file("a.mp4"),
    src.file("a.mp4", { loop: true, audio: false }),
    src.sequence([src.image("a.png", { duration: "1s" })], { loop: true }),
  ];
  for (const slate of slates) {
    assertFalse(launch(slate).includes("backups="), launch(slate));
    assertMatch(launch(src.camera(), slate), /backups="v4l2src/);
  }
  for (const backup of [src.camera(), src.uri("http://a/b"), src.file("a.mp4", { loop: true })]) {
    assert(launch(backup).startsWith("feedswitch "), launch(backup));
  }
});

Deno.test("a list of fallbacks can be written to a pipeline file, and read again", async () => {
  await using folder = await scratch();
  const list = [src.uri("rtsp://spare.invalid/main").text("Spare"), src.image(folder("a.png"))];
  const job = src.test().fallback(list, { timeout: "1s" }).to(sink.fake());
  await Deno.writeTextFile(folder("job.json"), JSON.stringify(job));
  assertEquals(String(await loadPipeline(folder("job.json"))), String(job));
});
