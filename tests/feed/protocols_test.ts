import { assert, assertEquals, assertFalse } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { scratch } from "../support/system.ts";
import { Camera, PASSWORD, type Protocol, PROTOCOLS } from "./support/cameras.ts";
import {
  assertSteady,
  makeMedia,
  type Media,
  readSound,
  readVideo,
  runsOf,
} from "./support/media.ts";
import { Watch } from "./support/watch.ts";

const FORMAT = { width: 320, height: 180, fps: 25, timeout: "1.5s" } as const;

/** Records a camera that is absent, appears, dies, returns changed, falls silent and recovers. */
async function record(protocol: Protocol, media: Media, path: string): Promise<Watch> {
  await using camera = new Camera(protocol);
  await using running = await src.uri(camera.uri)
    .fallback(src.image(media.slate), FORMAT)
    .to(sink.file(path))
    .start();
  const watch = new Watch(running);
  await watch.shows("fallback", 300);
  camera.turnOn(media.red, { audio: true });
  await watch.shows("feed", 5000);
  await camera.turnOff();
  await watch.shows("fallback", 300);
  camera.turnOn(media.green, { audio: false });
  await watch.shows("feed", 500);
  camera.freeze();
  await watch.shows("fallback", 1500);
  camera.thaw();
  await watch.shows("feed", 500);
  await running.stop();
  return watch;
}

async function judge(protocol: Protocol, path: string, watch: Watch): Promise<void> {
  const [frames, sound] = await Promise.all([readVideo(path), readSound(path)]);
  const shown = runsOf(frames.map(({ centre }) => centre));
  assertEquals(shown, ["blue", "red", "blue", "green", "blue", "green"], String(watch));
  assertEquals(
    watch.switches.map(({ active }) => active),
    shown.map((colour) => colour === "blue" ? "fallback" : "feed"),
  );
  assertFalse(String(watch).includes(PASSWORD), String(watch));

  assertSteady(frames);
  frames.forEach(({ time, centre, leftEdge }, index) => {
    assertEquals(leftEdge, centre === "green" ? "black" : centre);
    // A tenth of a second at the edge of the red clip may belong to either side.
    if ([-3, 0, 3].every((step) => frames[index + step]?.centre !== "red")) {
      assertFalse(sound[Math.round(time * 100)], `sound at ${time} s`);
    }
  });
  assert(Math.abs(sound.length / 100 - frames.length / 25) < 0.5, "audio is as long as video");
  if (protocol === "mjpeg") return;

  const flashes = frames.filter((frame, index) =>
    frame.bottom === "white" && frames[index - 1].bottom === "red"
  );
  const beeps = sound.flatMap((loud, index) => loud && !sound[index - 1] ? [index / 100] : []);
  const gaps = flashes.map(({ time }) => Math.min(...beeps.map((beep) => Math.abs(beep - time))));
  assert(gaps.filter((gap) => gap < 0.12).length >= 2, `beeps are ${gaps} s from flashes`);
}

Deno.test("a camera comes and goes, and the output is unbroken", async (t) => {
  await using folder = await scratch();
  const media = await makeMedia(folder.path, 90);
  const pathOf = (protocol: Protocol) => folder(`${protocol}.mp4`);
  // The recordings are mostly waiting, so they are made side by side.
  const watches = PROTOCOLS.map((protocol) => record(protocol, media, pathOf(protocol)));
  await Promise.allSettled(watches);
  for (const [index, protocol] of PROTOCOLS.entries()) {
    await t.step(protocol, async () => judge(protocol, pathOf(protocol), await watches[index]));
  }
});
