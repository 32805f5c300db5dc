// A camera that changes its size, with G.711 sound, to each live output: encoded, and copied.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { el, sink, src, type Warning } from "../../mod.ts";
import { make } from "../inputs/support.ts";
import { Child, freePort } from "../live/process.ts";
import { rtspUrl } from "../live/support.ts";
import { ffmpeg, ffprobe } from "../support/ffmpeg.ts";
import { scratch, until } from "../support/system.ts";
import { film } from "./support/footage.ts";
import { flows, sideBySide } from "./support/outcome.ts";
import { RtspCamera } from "./support/rtsp_camera.ts";

const SIZES = ["96x64", "64x80"];
const FILMS = await Promise.all(
  SIZES.map((size) => film(`-f lavfi -i testsrc2=${size}:25:0.4`, 25)),
);

/** The size and the checksum of each picture that ffmpeg decodes from a file. */
async function picturesIn(path: string): Promise<string[]> {
  const flags = "-an -vf showinfo -fps_mode passthrough -f null - -v info".split(" ");
  const { stderr } = await ffmpeg("-i", path, ...flags);
  return [...stderr.matchAll(/ s:(\d+x\d+) .* checksum:(\w+) plane/g)].map(([, a, b]) =>
    `${a} ${b}`
  );
}

const sizesOf = (pictures: string[]) => [...new Set(pictures.map((each) => each.split(" ")[0]))];

async function sendsToAll(codec: "copy" | "h264", law: "PCMA" | "PCMU"): Promise<void> {
  await using folder = await scratch();

  using camera = new RtspCamera(FILMS[0], { sound: law });
  // ffmpeg 7 takes no packet of AAC from RTSP for a keyframe, and would wait for one.
  const record = (name: string, ...input: string[]) =>
    new Child([
      "ffmpeg",
      "-nostdin",
      "-analyzeduration",
      "500000",
      "-fpsprobesize",
      "0",
      ...input,
      ...`-c copy -copyinkf:a -flush_packets 1 ${folder(name)}`.split(" "),
    ]);
  const [rtmp, srt] = [freePort(), freePort()];
  await using viewers = new AsyncDisposableStack();
  const options = { codec, ...codec === "h264" && { keyframeInterval: "200ms" } } as const;
  const warnings: Warning[] = [];
  await using running = await src.uri(camera.url(), { transport: "tcp", latency: "100ms" }).to(
    sink.file(folder("a.mp4"), options),
    sink.file(folder("a.mkv"), options),
    sink.hls(folder("a.m3u8"), { ...options, window: 1000 }),
    sink.rtsp({ port: 0, ...options }),
    sink.rtmp(`rtmp://127.0.0.1:${rtmp}/live/key`, options),
    sink.srt(`srt://127.0.0.1:${srt}`, options),
  ).start({ onWarning: (warning) => warnings.push(warning) });
  // Matroska is begun once it has both tracks, so no viewer can now come before the sound.
  await until(() => Deno.statSync(folder("a.mkv")).size > 1000);
  const children = [
    record("rtmp.ts", "-listen", "1", "-i", `rtmp://127.0.0.1:${rtmp}/live/key`),
    record("srt.ts", "-i", `srt://127.0.0.1:${srt}?mode=listener`),
    record("rtsp.ts", "-rtsp_transport", "tcp", "-i", await rtspUrl(running)),
  ].map((child) => viewers.use(child));
  const sent = ["rtmp.ts", "srt.ts", "rtsp.ts"];
  const lengths = () =>
    sent.map((name) => folder.list().includes(name) ? Deno.statSync(folder(name)).size : 0);
  await until(() => lengths().every((size) => size > 0));

  // Both films are whole groups of pictures, so the second follows once the first has come round.
  camera.next = FILMS[1];
  await until(() => !camera.next);
  await flows(running, 15);
  const before = lengths();
  await until(() => lengths().every((size, index) => size > before[index] + 40_000));
  await running.stop();
  await Promise.all(children.map((child) => child[Symbol.asyncDispose]()));

  const raw = folder("sent.h264");
  const units = FILMS.flatMap(({ frames }) => frames.flat());
  Deno.writeFileSync(raw, Uint8Array.from(units.flatMap((unit) => [0, 0, 0, 1, ...unit])));
  const originals = new Set(await picturesIn(raw));
  assertEquals(sizesOf([...originals]), SIZES);
  const judge = async (name: string) => {
    // A viewer that is killed may have half of its last picture.
    const pictures = (await picturesIn(folder(name))).slice(
      0,
      sent.includes(name) ? -1 : undefined,
    );
    assertEquals(sizesOf(pictures), codec === "copy" ? SIZES : [SIZES[0]], name);
    if (codec === "copy") assertEquals(pictures.filter((each) => !originals.has(each)), [], name);
    const { stderr } = await ffmpeg(
      "-i",
      folder(name),
      ..."-vn -af volumedetect -f null - -v info".split(" "),
    );
    assertMatch(stderr, /Audio: aac/);
    assert(Number(/mean_volume: (\S+)/.exec(stderr)![1]) > -30, stderr);
  };
  await Promise.all(["a.mp4", "a.mkv", "a.m3u8", ...sent].map(judge));
  const changes = warnings.filter(({ message }) => /changed from 96x64 to 64x80/.test(message));
  assertEquals(new Set(changes.map(({ element }) => element)).size, codec === "copy" ? 2 : 0);
}

Deno.test("a camera that changes its size goes to each output", (t) =>
  sideBySide(t, {
    "copied": () => sendsToAll("copy", "PCMA"),
    "encoded, in its first size": () => sendsToAll("h264", "PCMU"),
  }));

Deno.test("the first size is kept behind plain elements too", async () => {
  await using folder = await scratch();
  using camera = new RtspCamera(FILMS[0]);
  const source = el.rtspsrc({ location: camera.url().replace("rtsp", "rtspt"), latency: 100 });
  await using running = await src.from(source).pipe(el.decodebin())
    .to(sink.file(folder("a.mkv"))).start();
  await flows(running, 1);
  camera.next = FILMS[1];
  await until(() => !camera.next);
  await flows(running, 15);
  await running.stop();
  assertEquals(sizesOf(await picturesIn(folder("a.mkv"))), [SIZES[0]]);
});

Deno.test("a camera with B-frames is recorded to its last frame", async () => {
  await using folder = await scratch();
  const flags = "-preset veryfast -g 12 -bf 3 -b_strategy 0 -sc_threshold 0";
  const clip = await make(folder("clip.mp4"), `-f lavfi -i color=s=64x48:r=25:d=120 ${flags}`);
  await using camera = await src.file(clip).to(sink.rtsp({ port: 0, codec: "copy" })).start();
  await using running = await src.uri(await rtspUrl(camera), { transport: "tcp", latency: "200ms" })
    .to(sink.file(folder("a.mp4"), { codec: "copy" })).start();
  await flows(running, 30);
  await running.stop();
  const { packets } = await ffprobe(folder("a.mp4"), "-show_entries", "packet=flags,pts");
  const times: number[] = packets.map(({ pts }: { pts: number }) => pts);
  assert(times.some((time, index) => time < times[index - 1]), "the camera reorders");
  assertEquals(packets.filter(({ flags }: { flags: string }) => flags.includes("D")), []);
});
