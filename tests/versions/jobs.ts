// Jobs that between them have the compiler emit all that it can. None of them is run.
import { graphs } from "../../dsl/builders/handles.ts";
import { call } from "../../dsl/calls/graph.ts";
import { el, type Pipeline, sink, src } from "../../mod.ts";
import { FILE_JOBS, OTHER_JOBS } from "../compiler/pinned_jobs.ts";

const pattern = src.test({ fps: 29.97, duration: "1s" });
const still = src.image("slate.png", { duration: "1s" });
const clip = src.file("clip.mp4");
const camera = src.camera();
const mp4 = sink.file("out.mp4");
const soundFiles = ["mp3", "m4a", "wav", "flac", "opus"].map((type) => sink.file(`out.${type}`));

/** The job that `.frames()` runs, which no builder gives. */
const toCode = pattern.to(sink.fake());
graphs.set(toCode, [{ from: call("test", {}), steps: [], to: [call("frames", undefined)] }]);

/** The job that `.stream()` runs. */
function streamed(format: string): Pipeline {
  const job = clip.to(sink.fake());
  graphs.set(job, [{ ...graphs.get(job)![0], to: [call("stream", format)] }]);
  return job;
}

/** These are compiled for each encoder too. */
export const ENCODING_JOBS: Record<string, Pipeline> = Object.fromEntries(
  (["h264", "h265", "vp8", "vp9"] as const).flatMap((codec) =>
    Object.entries({ still, clip, camera }).flatMap(([name, source]) =>
      [undefined, 500].map((bitrate) => [
        `${name} as ${codec} at ${bitrate ?? "any"} kbit/s`,
        source.to(sink.file("out.mkv", { codec, bitrate })),
      ])
    )
  ),
);

export const JOBS: Record<string, Pipeline> = {
  ...FILE_JOBS,
  ...OTHER_JOBS,
  ...ENCODING_JOBS,
  "recordings": camera.audio("tune.mp3")
    .to(mp4, sink.file("out.mov"), sink.file("out.mkv"), sink.file("out.webm")),
  "split recordings": camera.audio("tune.mp3").to(
    ...["a.mp4", "a.mkv", "a.mp3"].map((path) => sink.file(path, { segment: "1m", keep: 3 })),
  ),
  "a constant bit rate": still.to(
    sink.rtmp("rtmp://a/b/c", { bitrate: 99, constantBitrate: true }),
  ),
  "files of sound": src.audio(["tune.mp3", "https://host.invalid/a.mp3"], { start: "1s" })
    .to(...soundFiles, sink.file("small.mp3", { bitrate: 64 })),
  "a radio and a backup": camera.fallback([src.file("in.mp4", { loop: true }), src.test()])
    .audio("http://host.invalid/live").to(sink.hls("live/index.m3u8")),
  "a click": src.audio("tune.mp3", { end: "50ms" }).to(sink.file("out.flac")),
  "recordings of sound": src.from(el.audiotestsrc({ isLive: true })).to(...soundFiles),
  "a mix": clip.mix("tune.mp3", { loop: true, duck: true }).volume(2, { name: "level" }).to(mp4),
  "a recording of sound": src.from(el.audiotestsrc({ isLive: true })).to(sink.file("out.webm")),
  "29.97 frames a second": pattern.to(mp4, sink.file("out.mov")),
  "a sequence": src.sequence([still, clip], { crossfade: "1s" }).to(mp4),
  "fades": src.sequence([still, clip]).fade({ in: "1s", out: "1s", color: "white" }).to(mp4),
  "a colour": src.color("navy", { duration: "1s" }).to(mp4),
  "pictures": clip.to(sink.pictures("{n}.png"), sink.pictures("now.jpg")),
  "a folder that zooms": src.slides("photos", { zoom: "in" }).to(mp4),
  "blurred bars": clip.resize({ width: 90, height: 160, fit: "blur" }).to(mp4),
  "every option of a pattern": src.test({ pattern: "ball", live: true }).to(sink.fake()),
  "every option of buffers": src.fake({ count: 1, size: 8, fill: "zero", rate: 8, live: true })
    .to(sink.fake({ sync: true })),
  "every option of a queue": pattern
    .queue({ maxBuffers: 1, maxBytes: 1, maxTime: "1s", leaky: "downstream" }).to(sink.fake()),
  "every option of text": pattern
    .text("a", { x: 1, y: 1, size: 9, color: "red", outline: false }).to(sink.fake()),
  "timed drawings": still.text("a", { start: "1s", background: "red", width: 9, font: "a.ttf" })
    .subtitles("a.srt").countdown("1m").clock({ format: "%R", align: "left" })
    .overlay("a.png", { end: "1s", fade: "40ms" }).to(mp4),
  "a window that does not wait": clip.to(sink.display({ sync: false })),
  "live frames from code": src.frames([], { width: 8, height: 8, live: true }).to(sink.fake()),
  "frames to code": toCode,
  "a stream of MP4": streamed("mp4"),
  "a stream of WebM": streamed("webm"),
  "a turn": pattern.pipe(el.videoflip({ method: "clockwise" })).to(sink.fake()),
  "joined parts": src.merge([pattern, pattern], { into: el.concat() }).to(mp4),
  "a file as it is stored": src.file("clip.mp4", { upright: false }).to(mp4),
  "a part of a file": src.file("clip.mp4", { start: "1s", end: "2s" }).to(mp4),
  "copies": clip.to(sink.file("a.mp4", { codec: "copy", audioCodec: "copy" }), sink.file("a.png")),
  "a camera copied": camera.to(sink.file("a.mp4", { codec: "copy" }), sink.rtsp({ codec: "copy" })),
  "every codec of sound": clip.to(
    sink.file("a.mp4", { audioCodec: "mp3" }),
    sink.file("a.mkv", { audioCodec: "flac" }),
    sink.file("a.webm", { audioCodec: "vorbis" }),
  ),
  "a camera with a login": src.uri("rtsps://host.invalid/main", {
    user: "admin",
    password: "p@ss",
    transport: "tcp",
    latency: "1s",
    tls: "insecure",
  }).to(mp4),
  "snapshots": src.uri("http://host.invalid/a.jpg", { every: "5s" }).to(mp4),
  "a file as a URI": src.uri("file:///clip.mp4").to(mp4),
  "a clip at another rate": clip.convert({ fps: 10 }).to(mp4),
};
