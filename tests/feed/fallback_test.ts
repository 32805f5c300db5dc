import {
  assert,
  assertEquals,
  assertFalse,
  assertMatch,
  assertRejects,
  assertThrows,
} from "@std/assert";
import { type Chain, CheckError, el, sink, src } from "../../mod.ts";
import { scratch } from "../support/system.ts";
import { Camera, freePort, PASSWORD } from "./support/cameras.ts";
import { assertSteady, make, makeMedia, readSound, readVideo, runsOf } from "./support/media.ts";
import { Watch } from "./support/watch.ts";

type Feed = Chain<"video" | "unknown">;

const FORMAT = { width: 320, height: 180, fps: 25, timeout: "1.5s" } as const;
const BLUE = src.test({ pattern: "blue" });

/** Records `chain` until its feed has been on air for `milliseconds`. */
async function recordFeed(chain: Chain, path: string, milliseconds: number): Promise<void> {
  await using running = await chain.to(sink.file(path)).start();
  await new Watch(running).shows("feed", milliseconds);
}

Deno.test("a camera with a fallback and a logo goes to HLS and a recording", async () => {
  await using folder = await scratch();
  const media = await makeMedia(folder.path, 60);
  const [logo, playlist, archive] = ["logo.png", "live/index.m3u8", "archive.mp4"]
    .map(folder);
  await make("-f lavfi -i color=yellow:s=40x24 -frames:v 1", logo);
  await using camera = new Camera("rtsp");
  await using running = await src.uri(camera.uri)
    .fallback(src.image(media.slate), FORMAT)
    .overlay(logo, { x: 280, y: 0 })
    .to(sink.hls(playlist), sink.file(archive))
    .start();
  const watch = new Watch(running);
  await watch.shows("fallback", 500);
  camera.turnOn(media.red, { audio: true });
  await watch.shows("feed", 2000);
  await camera.turnOff();
  await watch.shows("fallback", 500);
  await running.stop();

  for (const path of [playlist, archive]) {
    const frames = await readVideo(path);
    assertEquals(runsOf(frames.map(({ centre }) => centre)), ["blue", "red", "blue"], path);
    assertEquals(runsOf(frames.map(({ topRight }) => topRight)), ["yellow"], path);
    assertSteady(frames);
    assert((await readSound(path)).includes(true), path);
  }
});

Deno.test("a file over HTTP plays in real time, and again when it ends", async () => {
  await using folder = await scratch();
  const media = await makeMedia(folder.path, 3, "mkv");
  const body = await Deno.readFile(media.red);
  let available = false;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => available ? new Response(body) : new Response(null, { status: 404 }),
  );
  const path = folder("out.mp4");
  await using running = await src.uri(`http://127.0.0.1:${server.addr.port}/${PASSWORD}.mkv`)
    .fallback(BLUE, FORMAT).to(sink.file(path)).start();
  const watch = new Watch(running);
  await watch.warns(/Not Found/);
  available = true;
  await watch.shows("feed");
  available = false;
  await watch.shows("fallback");
  available = true;
  await watch.shows("feed", 200);
  await running.stop();

  assertEquals(watch.switches[2], { active: "fallback", reason: "end of stream" });
  assertFalse(String(watch).includes(PASSWORD), String(watch));
  const frames = await readVideo(path);
  const start = frames.findIndex(({ centre }) => centre === "red");
  const played = frames.slice(start, frames.findLastIndex(({ centre }) => centre === "blue"));
  assertEquals(
    runsOf(played.map(({ bottom }) => bottom)).join(" "),
    "white red white red white red blue",
  );
  // Three seconds of the clip, then its last frame until the timeout.
  assert(played.filter(({ centre }) => centre === "red").length >= 74 + 37);
});

Deno.test("a feed with steps keeps its audio, and its file may come later", async () => {
  await using folder = await scratch();
  const media = await makeMedia(folder.path, 10);
  const [late, path] = ['it\'s "late" ! \\.ts', "out.mp4"].map(folder);
  await using running = await src.file(late)
    .pipe(el.videoflip({ videoDirection: "90r" }))
    .fallback(src.image(media.slate), FORMAT).to(sink.file(path)).start();
  const watch = new Watch(running);
  await watch.warns(/The feed is down/);
  await Deno.rename(media.red, late);
  await watch.shows("feed", 1500);
  await running.stop();

  const { centre, leftEdge } = (await readVideo(path)).at(-1)!;
  assertEquals([centre, leftEdge], ["red", "black"]);
  assert((await readSound(path)).includes(true));
});

Deno.test("audio passes through a second fallback, and from a soundtrack", async () => {
  await using folder = await scratch();
  const media = await makeMedia(folder.path, 10);
  const tone = folder("tone.wav");
  await make("-f lavfi -i aevalsrc=sin(2764*t)/2 -t 10", tone);
  const feeds = [src.file(media.red).fallback(BLUE, FORMAT), src.file(media.green).audio(tone)];
  await Promise.all(feeds.map(async (feed, index) => {
    const path = folder(`${index}.mp4`);
    await recordFeed(feed.fallback(BLUE, FORMAT), path, 2500);
    assert((await readSound(path)).includes(true), `feed ${index}`);
  }));
});

Deno.test("audio: false leaves the audio track out", () => {
  const launch = (audio?: boolean) =>
    String(src.uri("udp://127.0.0.1:5000", { audio }).fallback(BLUE).to(sink.file("out.mp4")));
  assertMatch(launch(), /fallback\.audio/);
  assertFalse(launch(false).includes("audio"), launch(false));
});

Deno.test("a stop finishes the recording while the connection hangs", async () => {
  await using folder = await scratch();
  await Promise.all(["rtsp", "http", "rtmp"].map(async (scheme) => {
    using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const path = folder(`${scheme}.mp4`);
    await using running = await src.uri(`${scheme}://127.0.0.1:${listener.addr.port}/live/key`)
      .fallback(BLUE, FORMAT).to(sink.file(path)).start();
    using _unanswered = await listener.accept();
    await new Watch(running).shows("fallback", 500);
    await running.stop();
    assertEquals(runsOf((await readVideo(path)).map(({ centre }) => centre)), ["blue"]);
  }));
});

Deno.test("a feed that is down says why, without its secrets", async () => {
  await using folder = await scratch();
  await using camera = new Camera("rtsp");
  camera.turnOn((await makeMedia(folder.path, 60)).green, { audio: false });
  const feeds: [Feed, RegExp][] = [
    [src.uri(camera.uri.replace(PASSWORD, `${PASSWORD}-not`)), /authorized/i],
    [
      src.uri(`http://me:${PASSWORD}@127.0.0.1:${freePort()}/`),
      /Could not (reach the HTTP|establish connection to) server/,
    ],
    [src.camera(folder("video0")), /video0/],
  ];
  await Promise.all(feeds.map(async ([feed, cause]) => {
    await using running = await feed.fallback(BLUE, FORMAT).to(sink.fake()).start();
    const watch = new Watch(running);
    await watch.warns(cause);
    await watch.shows("fallback");
    assertEquals(watch.switches, [{ active: "fallback", reason: "starting" }]);
    assertFalse(String(watch).includes(PASSWORD), String(watch));
  }));
});

Deno.test("a feed that can never work is an error at the start", async () => {
  const run = (feed: Feed) => () => feed.fallback(BLUE).to(sink.fake()).run();
  await assertRejects(run(src.from(el("videotestsrk"))), CheckError, 'Did you mean "videotestsrc"');
  await assertRejects(run(src.uri("rtps://127.0.0.1/live")), Error, '"rtps"');
  await assertRejects(run(src.test().overlay("no-such-logo.png")), CheckError, "no-such-logo.png");
  await assertRejects(run(src.test().tee(sink.fake())), CheckError, "after .fallback()");
  await assertRejects(run(src.frames([], { width: 2, height: 2 })), CheckError, "restarted");
  const backups = (...list: Feed[]) => () => src.test().fallback(list).to(sink.fake()).run();
  await assertRejects(backups(src.uri("rtps://127.0.0.1/live"), BLUE), Error, "use fallback 1");
  await assertRejects(backups(src.file("no-such-clip.mp4", { loop: true })), CheckError, "no-such");
  await assertRejects(backups(BLUE.tee(sink.fake()), BLUE), CheckError, "after .fallback()");
  assertThrows(() => src.test().fallback([]), Error, "at least one chain");
});
