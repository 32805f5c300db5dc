// `deno check` is the judge of this file: each marked line must be an error, and no other.
import { assertEquals } from "@std/assert";
import { bin, type Chain, el, type Element, pipeline, sink, src } from "../../mod.ts";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true
  : false;
/** Compiles only if `value` has exactly the type `Wanted`. */
const is =
  <Wanted>() => <Got>(_value: Got & (Same<Got, Wanted> extends true ? unknown : never)) => {};

const video = src.test();
const audio = src.from(el.audiotestsrc());

function _properties() {
  // @ts-expect-error: a misspelt factory
  el.videofilp();
  // @ts-expect-error: a misspelt property
  el.videoflip({ methd: "clockwise" });
  // @ts-expect-error: a misspelt property beside a right one
  el.x264enc({ bitrate: 1000, speedPrest: "fast" });
  // @ts-expect-error: a wrong enum value
  el.videoflip({ method: "sideways" });
  // @ts-expect-error: a wrong flag
  el.x264enc({ tune: ["zerolatency", "quick"] });
  // @ts-expect-error: text for a number
  el.queue({ maxSizeBuffers: "many" });
  // @ts-expect-error: not a fraction
  el.aspectratiocrop({ aspectRatio: "16:9" });
  // @ts-expect-error: read-only
  el.queue({ currentLevelBytes: 0 });
  // @ts-expect-error: no children
  el.queue({ "sink_0::xpos": 1 });
  // @ts-expect-error: a misspelt pad property
  el.compositor({ "sink_0::xpso": 1 });
  // @ts-expect-error: a wrong value for a pad property
  el.compositor({ "sink_0::operator": "under" });
  // @ts-expect-error: our own elements are typed too
  el.staticimagesrc({ locaton: "a.png" });
}

function _links() {
  // @ts-expect-error: an audio filter on video
  video.pipe(el.audioconvert());
  // @ts-expect-error: a queue does not hide what passes through it
  video.pipe(el.queue(), el.identity(), el.volume());
  // @ts-expect-error: a video filter on audio
  audio.pipe(el.videoflip());
  // @ts-expect-error: a video step on audio
  audio.resize({ width: 64 });
  // @ts-expect-error: a video filter on a container
  video.pipe(el.x264enc(), el.mp4mux(), el.videoflip());
  // @ts-expect-error: a sink in mid-chain
  video.pipe(el.fakesink(), el.videoflip());
  // @ts-expect-error: a sink as a step
  video.pipe(el.filesink());
  // @ts-expect-error: a source in mid-chain
  video.pipe(el.videotestsrc());
  // @ts-expect-error: a chain that starts at a sink
  src.from(el.fakesink());
  // @ts-expect-error: a chain that ends in a filter
  video.to(el.videoflip());
  // @ts-expect-error: video into an audio sink
  video.to(el.autoaudiosink());
  // @ts-expect-error: a branch that was written for audio
  video.to((branch: Chain<"audio">) => branch.to(sink.fake()));
  // @ts-expect-error: audio where video is wanted
  const _video: Chain<"video"> = audio;
  // @ts-expect-error: a branch knows what it carries
  video.tee((branch) => branch.pipe(el.volume()).to(sink.fake()));
}

function _carried(some: Element[]) {
  is<Chain<"video">>()(video.pipe(el.queue(), el.x264enc()));
  is<Chain<"audio">>()(audio.pipe(el.tee()));
  is<Chain<"video">>()(audio.pipe(el.wavescope()));
  is<Chain<"other">>()(video.pipe(el.vp8enc(), el.rtpvp8pay()));
  is<Chain<"unknown">>()(video.pipe(el.decodebin()));
  is<Chain<"unknown">>()(video.pipe(el("nvvidconv")));
  is<Chain<"unknown">>()(video.pipe(...some));
  is<Chain<"audio">>()(src.from(el.filesrc()).pipe(el.wavparse(), el.audioconvert()));
  is<Chain<"video">>()(src.merge([video, video], { into: el.compositor() }));
  // @ts-expect-error: the check itself can fail
  is<Chain<"audio">>()(video.pipe(el.queue()));
}

function _validChains() {
  video.pipe(el.x264enc(), el.mpegtsmux(), el.rtpmp2tpay()).to(el.udpsink());
  video.pipe(el.x264enc(), el.flvmux()).to(el.rtmp2sink());
  video.pipe(el.textoverlay(), el["input-selector"]()).to(el.autovideosink(), el.v4l2sink());
  video.pipe(bin([src.from(el.queue())]), el.videoflip()).to(el("nvoverlaysink"));
  audio.pipe(el.opusenc(), el.oggmux(), el.oggdemux(), el.opusdec()).to(el.alsasink());
  src.from(el.rtspsrc()).pipe(el.rtph264depay(), el.avdec_h264()).to(el.glimagesink());
  src.from(el.v4l2src()).pipe(el.jpegdec()).resize({ width: 64 }).to(sink.fake());
  const chains: Chain[] = [video, audio, src.fake()];
  pipeline(...chains, video.to(sink.fake()));
  el.decodebin({ "typefind::minimum": 10 });
}

Deno.test("typed values become what GStreamer reads", async () => {
  const typed = src.from(el.videotestsrc({ numBuffers: 1, isLive: false, name: "s" })).pipe(
    el.compositor({ "sink_0::xpos": 4, "sink_0::sizingPolicy": "keep-aspect-ratio" }),
    el.capsfilter({ caps: { format: "I420" } }),
    el.aspectratiocrop({ aspectRatio: "4/3" }),
    el.queue({ maxSizeTime: 2n ** 63n, leaky: "no" }),
    el.x264enc({ tune: ["zerolatency", "fastdecode"], speedPreset: "ultrafast" }),
  ).to(el.fakesink({ sync: undefined }));
  assertEquals(
    String(typed),
    "videotestsrc num-buffers=1 is-live=false name=s ! " +
      "compositor sink_0::xpos=4 sink_0::sizing-policy=keep-aspect-ratio ! " +
      "capsfilter caps=video/x-raw,format=I420 ! aspectratiocrop aspect-ratio=4/3 ! " +
      "queue max-size-time=9223372036854775808 leaky=no ! " +
      "x264enc tune=zerolatency+fastdecode speed-preset=ultrafast ! fakesink",
  );
  await typed.run();
});
