// `codec: "copy"` from a camera, and to a live sink.
import { assert, assertEquals } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { noise, numbered, numbersIn, range } from "../inputs/numbered.ts";
import { make } from "../inputs/support.ts";
import { probe } from "../support/ffmpeg.ts";
import { scratch, until } from "../support/system.ts";
import { rtspUrl, Viewer } from "./support.ts";

const COPY = { codec: "copy" } as const;

Deno.test("a file is served as it is, and that stream is recorded and served again", async () => {
  await using folder = await scratch();
  const flags = "-c:v libx264 -preset veryfast -g 10 -sc_threshold 0";
  const film = await make(folder("film.mp4"), `${numbered(10, 60)} ${noise(60)} ${flags} -bf 0`);
  await using camera = await src.file(film).to(sink.rtsp({ port: 0, ...COPY })).start();
  const paths = [folder("a.mp4"), folder("a.mkv")];
  const job = src.uri(await rtspUrl(camera))
    .to(sink.rtsp({ port: 0, ...COPY }), ...paths.map((path) => sink.file(path, COPY)));

  await using running = await job.start();
  await using viewer = new Viewer("-rtsp_transport", "tcp", await rtspUrl(running));
  await viewer.seesMore(15);
  await until(() => paths.every((path) => Deno.statSync(path).size > 5000));
  await running.stop();
  for (const path of paths) {
    const numbers = await numbersIn(path);
    assert(numbers.length >= 5 && numbers[0] % 10 === 0, `${numbers}`);
    assertEquals(numbers.slice(0, 5), range(numbers[0], numbers[0] + 5));
    assertEquals((await probe(path)).audio.codec_name, "aac");
  }
});

Deno.test("B-frames are copied to HLS from the first frame on", async () => {
  await using folder = await scratch();
  const film = await make(
    folder("film.mp4"),
    `${numbered(25, 1)} ${noise(1)} -b_strategy 0 -sc_threshold 0`,
  );
  assert((await probe(film)).video.has_b_frames > 0);
  await src.file(film).to(sink.hls(folder("a.m3u8"), COPY)).run({ strict: true });
  assertEquals(await numbersIn(folder("a.m3u8")), range(0, 25));
});
