// Jobs whose launch strings and outputs are pinned. Their paths are relative to a folder of inputs.
import { bin, el, launch, type Pipeline, pipeline, sink, src } from "../../mod.ts";

const slate = src.image("slate.png", { fps: 30, duration: "3s" });
const cover = src.image("cover.jpg");
const pattern = src.test({ width: 160, height: 120, fps: 30, duration: "3s" });
const clip = src.file("clip.mp4");
const slides = src.slides([
  { image: "slate.png", duration: "1s" },
  { image: "cover.jpg", duration: "2s" },
]);
const small = { width: 320, height: 180 };
const [mp4, mkv, webm, png, jpg] = ["mp4", "mkv", "webm", "png", "jpg"]
  .map((extension) => sink.file(`out.${extension}`));

/** These end by themselves, so what they write is pinned too. */
export const FILE_JOBS: Record<string, Pipeline> = {
  "the main job": src.image("slate.png", { fps: 30, numBuffers: 150 })
    .caps({ format: "I420", width: 1280, height: 720 }).to(mp4),
  "a still to WebM": slate.resize(small).to(webm),
  "a still to H.265": slate.resize(small).to(sink.file("out.mkv", { codec: "h265" })),
  "a still at a bit rate": slate.resize(small).to(sink.file("out.mov", { bitrate: 500 })),
  "a still, every frame encoded": slate.resize(small)
    .to(sink.file("out.mp4", { encodeOnce: false })),
  "a still with text and a logo": slate.text("a & b", { x: 8 }).overlay("logo.png").to(mp4),
  "a still resized behind a queue": slate.queue().resize(small).to(mp4),
  "a still behind a clock": slate.resize(small).pipe(el.timeoverlay()).to(mp4),
  "a still to pictures": cover.to(png, jpg),
  "a still to one picture": cover.to(jpg),
  "cover art": cover.audio("tune.mp3").to(mp4),
  "cover art, copied": cover.audio("tune.mp3").to(mkv),
  "cover art in three files": cover.audio("tune.mp3").to(mp4, mkv, webm),
  "cover art that no sink hears": cover.audio("tune.mp3").to(sink.fake()),
  "sound cut by the video": slate.audio("tune.mp3").to(mp4),
  "slides": slides.resize(small).to(mp4),
  "slides behind a queue": slides.queue().resize({ width: 200, height: 200 }).to(mp4),
  "a pattern": pattern.to(mp4),
  "a pattern of no given rate": src.test({ numBuffers: 150 }).to(mkv),
  "a pattern of an odd size": src.test({ width: 101, height: 65, duration: "1s" }).to(mp4),
  "a pattern, cropped to cover": pattern.resize({ width: 64, height: 64, fit: "cover" }).to(mp4),
  "a pattern at another rate": pattern.convert({ fps: 10 }).to(mp4),
  "a pattern with a poster": pattern.tee((b) => b.resize({ width: 80 }).to(jpg)).text("a").to(mp4),
  "a clip": clip.to(mp4),
  "a clip without its sound": src.file("clip.mp4", { audio: false }).to(mkv),
  "a clip, resized": clip.resize({ width: 80 }).to(mp4),
  "a clip with text": clip.text("Draft").to(mp4),
  "a clip with other sound": clip.audio("tune.mp3").to(mp4),
  "a clip in two sizes": clip.to(mp4, (b) => b.resize({ width: 80 }).to(mkv)),
  "a clip's poster": clip.to(png),
  "a clip at 10 fps": src.file("slow.mp4", { audio: false }).to(mp4),
  "coded video": pattern.pipe(el.x264enc({ speedPreset: "ultrafast" })).to(mp4),
  "sound alone": src.from(el.audiotestsrc({ numBuffers: 43 })).to(webm),
  "a compositor": src.merge([pattern, { from: pattern, pad: { xpos: 20 } }], {
    into: el.compositor(),
  }).to(mp4),
  "a bin": pattern.pipe(bin([src.from(el.queue()).pipe(el.videoflip())])).to(mp4),
  "a demuxer by name": pipeline(
    src.from(el.filesrc({ location: "clip.mp4" })).pipe(el.qtdemux({ name: "demux" })),
    src.ref("demux.video_0").pipe(el.h264parse()).to(mkv),
  ),
};

/** Only the launch strings of these are pinned. */
export const OTHER_JOBS: Record<string, Pipeline> = {
  "RTSP": cover.text("Soon", { name: "title" }).to(sink.rtsp({ user: "a", password: "b" })),
  "HLS with a recording": cover.audio("tune.mp3").to(sink.hls("live/a.m3u8"), mp4),
  "RTMP": clip.to(sink.rtmp("rtmp://127.0.0.1/app/key", { bitrate: 2500 })),
  "SRT": src.test().to(sink.srt("srt://127.0.0.1:7001")),
  "a device": cover.to(sink.device("/dev/video9")),
  "a window": clip.to(sink.display()),
  "a camera": src.camera("/dev/video0", small).to(mkv),
  "a stream": src.uri("rtsp://127.0.0.1/main", { audio: false }).to(mp4),
  "a fallback": src.uri("rtsp://127.0.0.1/main").fallback(cover, small).overlay("logo.png")
    .to(sink.hls("live/a.m3u8"), mp4),
  "a fallback after steps": src.camera().text("a").fallback(src.test()).to(sink.fake()),
  "frames from code": src.frames([], small).to(mp4),
  "buffers": src.fake({ count: 3, size: 8, rate: 80, live: true }).to(sink.fake()),
  "a forced encoder": pattern.to(sink.file("out.mp4", { encoder: "nvv4l2h264enc" })),
  "a launch line": launch(
    "filesrc location=a ! qtdemux name=d d.video_0 ! queue ! .video_0 mp4mux name=m ! fakesink " +
      "d. : audio/mpeg ! ( queue ! identity ) ! m.",
  ),
};
