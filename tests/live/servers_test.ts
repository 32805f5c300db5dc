// RTMP and SRT against servers that are not ffmpeg, and the bit rates that reach them.
import { assert, assertAlmostEquals, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { scratch, until } from "../support/system.ts";
import { freePort } from "./process.ts";
import { kilobitsBySecond, NEEDS_NGINX, nginx, sizeOf, srtListener } from "./servers.ts";
import { draw, news, tone } from "./support.ts";

const CONSTANT = { bitrate: 400, constantBitrate: true };
const PASSPHRASE = "ten-or-more-letters";

async function distinctPictures(path: string): Promise<number> {
  const { stdout, stderr } = await ffmpeg("-i", path, "-an", "-f", "framemd5", "-");
  assertEquals(stderr, "");
  return new Set(stdout.match(/\w{32}$/gm)).size;
}

Deno.test("nginx gets a slate with sound, and again after its restart", NEEDS_NGINX, async () => {
  await using folder = await scratch();
  const port = freePort();
  const slate = src.image(await draw(folder("a"), "testsrc=160x120"))
    .audio(await tone(folder("song.wav"), 120));
  await using _running = await slate.to(sink.rtmp(`rtmp://127.0.0.1:${port}/live/key?token=a`))
    .start({ onWarning() {} });
  for (const life of [1, 2]) {
    const path = folder(`${life}/key.flv`);
    await using server = await nginx(folder(`${life}`), port);
    await until(() => sizeOf(path) > 15_000);
    server.signal("SIGTERM");
    await server.done;
    assertMatch(server.log, /publish: name='key' args='token=a'/);
    const { video, audio, frames } = await probe(path);
    assertEquals([video.width, audio.codec_name, await distinctPictures(path)], [160, "aac", 1]);
    assert(frames > 0 && Number(video.start_time) < 0.1, `${frames} from ${video.start_time}`);
  }
});

Deno.test("each second keeps to the ceiling, or to a constant rate", NEEDS_NGINX, async () => {
  await using folder = await scratch();
  const port = freePort();
  await using _server = await nginx(folder.path, port);
  const to = (key: string, options = {}) =>
    sink.rtmp(`rtmp://127.0.0.1:${port}/live/${key}`, options);
  const snow = src.test({ pattern: "snow", width: 160, height: 120, fps: 10 });
  const still = src.image(await draw(folder("a"), "testsrc=160x120"), { fps: 10 });
  {
    await using _noise = await snow.to(to("capped"), to("noise", CONSTANT)).start();
    await using _slate = await still.to(to("still", CONSTANT), sink.file(folder("a.mkv"))).start();
    await until(() =>
      ["capped", "noise", "still"].every((key) => sizeOf(folder(`${key}.flv`)) > 200_000)
    );
  }
  for (const [key, rate] of Object.entries({ capped: 300, noise: 400 })) {
    // The first second may also spend the encoder's buffer.
    const [, ...seconds] = await kilobitsBySecond(folder(`${key}.flv`));
    assert(
      seconds.length > 0 && seconds.every((it) => Math.abs(it / rate - 1) < 0.25),
      `${key}: ${seconds}`,
    );
  }
  // A busy machine skips frames of a still, and their bits then go to the next.
  const seconds = await kilobitsBySecond(folder("still.flv"));
  assert(seconds.some((it) => Math.abs(it - 400) < 4), `${seconds}`);
  assertEquals(await distinctPictures(folder("still.flv")), 1);
  assert(sizeOf(folder("a.mkv")) < sizeOf(folder("still.flv")) / 4, "only the stream is padded");
});

Deno.test("the ceiling follows the size and the rate, and costs no second encoder", () => {
  const rtmp = sink.rtmp("rtmp://127.0.0.1/live/key");
  for (const [height, fps, ceiling] of [[360, 30, 1100], [720, 30, 3000], [1080, 60, 9300]]) {
    const job = src.test({ width: height * 16 / 9, height, fps }).to(sink.rtsp(), rtmp);
    assertEquals(String(job).match(/(?<=x264enc [^!]*bitrate=)\d+|x264enc/g), [
      "x264enc",
      `${ceiling}`,
    ]);
  }
  assertThrows(() => sink.rtmp("rtmp://a/b/c", { constantBitrate: true }), Error, '"bitrate"');
});

const address = (port: number, passphrase: string) =>
  `srt://127.0.0.1:${port}?streamid=#!::r=live/cam,m=publish&passphrase=${passphrase}`;
const ball = src.test({ pattern: "ball", width: 64, height: 48 });

Deno.test("srt-live-transmit gets the id, and a stream that is encrypted and padded", async () => {
  await using folder = await scratch();
  await using stack = new AsyncDisposableStack();
  const relay = await srtListener(stack, folder("a.ts"), PASSPHRASE);
  {
    await using _ = await ball.to(sink.srt(address(relay.port, PASSPHRASE), CONSTANT))
      .start({ onWarning() {} });
    await until(() => sizeOf(folder("a.ts")) > 150_000);
  }
  assert(relay.sawId("#!::r=live/cam,m=publish"));
  // The padding is a long run of one byte, which shows in anything that is not encrypted.
  const padding = "\xff".repeat(64);
  assert(relay.sent.length > 100_000 && !relay.sent.includes(padding));
  assert(
    String.fromCharCode(...Deno.readFileSync(folder("a.ts")).subarray(0, 50_000)).includes(padding),
  );
  const [, second] = await kilobitsBySecond(folder("a.ts"));
  assertAlmostEquals(second, 400, 100);
});

Deno.test("a wrong SRT passphrase is named, and nothing arrives", async () => {
  await using folder = await scratch();
  await using stack = new AsyncDisposableStack();
  const relay = await srtListener(stack, folder("a.ts"), PASSPHRASE);
  await using running = await ball.to(sink.srt(address(relay.port, "not-the-right-one")))
    .start({ onWarning() {} });
  const { reason } = await news(running, "sink-disconnected");
  assertMatch(String(reason), /refuses the passphrase/);
  await until(async () => (await running.status()).sinks[0].state === "disconnected");
  assertEquals(sizeOf(folder("a.ts")), 0);
});
