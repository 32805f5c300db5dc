// Each pass by itself, with no GStreamer.
import { assertEquals, assertStrictEquals } from "@std/assert";
import { ANY_HOST } from "../../dsl/compiler/compile.ts";
import type { Flow, Tracked } from "../../dsl/compiler/flow.ts";
import { buildElements, namer } from "../../dsl/compiler/passes/build.ts";
import { addEncoders, shareAdded } from "../../dsl/compiler/passes/encoders.ts";
import { foldResize } from "../../dsl/compiler/passes/fold_resize.ts";
import { writeLines } from "../../dsl/compiler/passes/lines.ts";
import { inferNeeds } from "../../dsl/compiler/passes/needs.ts";
import { dropReplacedSound, soundLeftOut } from "../../dsl/compiler/passes/sound.ts";
import { addTees } from "../../dsl/compiler/passes/tees.ts";
import { inferTracks } from "../../dsl/compiler/passes/tracks.ts";
import { unfold } from "../../dsl/compiler/passes/unfold.ts";
import { quirk } from "../../dsl/compiler/quirks.ts";
import { printLaunch } from "../../dsl/launch/print.ts";
import { bin, el, launch, type Pipeline, pipeline, sink, src } from "../../mod.ts";
import { graphOf, planOf, withMedia } from "./support.ts";

const AAC = "audio/mpeg, mpegversion=(int)4";
const [image, pattern] = [src.image("a.png"), src.test({ fps: 30, duration: "2s" })];
const [mp4, mkv, webm, png] = ["mp4", "mkv", "webm", "png"].map((it) => sink.file(`a.${it}`));

const flowOf = (job: Pipeline) => unfold(graphOf(job));
const tracked = (job: Pipeline, host = ANY_HOST) =>
  inferTracks(inferNeeds(flowOf(job), host), host);
const label = ({ node }: Flow[number]) => node.kind === "element" ? node.argument : node.kind;
const labels = (flow: Flow) => flow.map(label).join(" ");
/** The clip that reaches the last sink. */
const lastClip = (flow: Flow<Tracked>) => flow.at(-1)!.inputs[0].clip;

Deno.test("unfolding puts each stage after all that leads to it, by a link or by a name", () => {
  const flow = flowOf(pipeline(
    src.from(el.funnel({ name: "f" })).to(sink.fake()),
    pattern.tee((branch) => branch.queue().to(sink.ref("f."))).to(sink.display()),
  ));
  assertEquals(labels(flow), "test tee queue ref funnel fake display");
  assertEquals(flow.find((stage) => label(stage) === "funnel")!.peers.map(label), ["ref"]);
});

Deno.test("a reference that closes a circle is linked, and not followed", () => {
  const text = "videotestsrc ! funnel name=f ! tee name=t ! fakesink t. ! queue ! f.";
  assertEquals(flowOf(launch(text)).filter(({ peers }) => peers.length > 0).length, 1);
  assertEquals(String(launch(text)), text);
});

Deno.test("all that comes before a fallback runs inside it, and the slate does not", () => {
  const flow = flowOf(src.merge([pattern], { into: el.compositor() }).fallback(image).to(mp4));
  const { id } = flow.find((stage) => label(stage) === "fallback")!;
  assertEquals(labels(flow.filter(({ scope }) => scope === id)), "test merge");
});

Deno.test("a resize is folded into a still only where nothing else sees or draws on the picture", () => {
  const size = { width: 64 };
  const folded = (job: Pipeline) => labels(foldResize(flowOf(job)));
  assertEquals(folded(image.resize(size).to(png)), "image file");
  assertEquals(folded(image.queue().audio("a.mp3").resize(size).to(mp4)), "image queue audio file");
  assertEquals(folded(image.resize(size).resize(size).to(png)), "image resize file");
  assertEquals(folded(image.text("a").resize(size).to(png)), "image text resize file");
  assertEquals(folded(image.to(png, (b) => b.resize(size).to(mp4))), "image file resize file");
  assertEquals(folded(src.image("a.png", size).resize(size).to(png)), "image resize file");
  assertEquals(folded(pattern.resize(size).to(png)), "test resize file");
  const [source] = foldResize(flowOf(image.resize(size).to(png)));
  assertEquals([source.node.options, source.origin], [size, graphOf(image.to(png))[0].from]);
});

Deno.test("a source is asked for what serves all of its paths", () => {
  const needs = (job: Pipeline) => inferNeeds(flowOf(job), ANY_HOST)[0].needs;
  assertEquals(needs(image.text("a").to(mp4, png)).heldFrames, "encoded once");
  assertEquals(needs(image.to(png)).heldFrames, "first only");
  assertEquals(needs(image.to(mp4, sink.fake())).heldFrames, undefined);
  assertEquals(needs(image.pipe(el.timeoverlay()).to(mp4)).heldFrames, undefined);
  assertEquals(needs(image.to(mp4, sink.hls("a.m3u8"))).live, true);
  assertEquals(needs(image.to(mkv, webm, png)).audio, ["opus", "vorbis"]);
  assertEquals(needs(image.to(mkv, sink.display())).audio, []);
  assertEquals(needs(image.audio("a.mp3").to(mkv)).audio, undefined);
  assertEquals(needs(image.queue().caps({ fps: 10 }).to(mp4)).rate?.numerator, 10);
  assertEquals(needs(image.pipe(el.videorate()).caps({ fps: 10 }).to(mp4)).rate, undefined);
  const mixer = src.from(el.compositor({ name: "m" })).to(sink.rtsp());
  assertEquals(needs(pipeline(image.to(sink.ref("m.")), mixer)).live, true);
});

Deno.test("replaced sound is taken out, unless a branch hears it", () => {
  const kept = (job: Pipeline) =>
    dropReplacedSound(inferNeeds(flowOf(job), ANY_HOST))
      .filter(({ node }) => node.kind === "audio").map(({ node }) => node.argument);
  assertEquals(kept(image.audio("a").text("x").audio("b").audio("c").to(mp4)), ["c"]);
  assertEquals(kept(image.audio("a").tee(mkv).audio("b").to(mp4)), ["a", "b"]);
});

Deno.test("tracks carry the real size, rate and length, and lose what an element may change", () => {
  const host = withMedia({ framerate: "10/1", orientation: "rotate-90" }, AAC);
  const clip = src.file("a.mp4");
  const known = (job: Pipeline) => {
    const { width, height, guess, length } = lastClip(tracked(job, host)).video!;
    return [width, height, guess?.rate?.numerator, length];
  };
  assertEquals(known(clip.to(sink.fake())), [360, 640, 10, 4000]);
  assertEquals(known(clip.pipe(el.identity()).text("a").to(mp4)), [360, 640, 10, 4000]);
  assertEquals(known(clip.pipe(el.videocrop()).to(mp4)), [undefined, undefined, 10, 4000]);
  const evenRate = (job: Pipeline) => lastClip(tracked(job, host)).video!.rate?.numerator;
  assertEquals(evenRate(clip.caps({ fps: 10 }).to(mp4)), undefined);
  assertEquals(evenRate(clip.convert({ fps: 5 }).pipe(el.videocrop()).to(mp4)), 5);
  assertEquals(evenRate(pattern.pipe(el.videorate()).to(mp4)), undefined);
  assertEquals(known(clip.pipe(el.capsfilter({ caps: { width: 8 } })).to(mp4))[0], 8);
  assertEquals(lastClip(tracked(clip.to(sink.fake()), host)).audio?.source?.basis, "found");
});

Deno.test("an element is known by its pads, wherever they can be seen", () => {
  const sound = src.from(el.audiotestsrc());
  const format = (job: Pipeline, host = ANY_HOST) =>
    Object.entries(lastClip(tracked(job, host))).filter(([, track]) => track)
      .map(([kind, { codec = "raw" }]) => `${kind} ${codec}`).join();
  const end = sink.fake();
  assertEquals(format(sound.pipe(el.goom()).to(end)), "video raw");
  assertEquals(format(sound.pipe(el.opusenc(), el.queue()).to(end)), "audio opus");
  assertEquals(format(sound.pipe(el.lamemp3enc(), el.mpegaudioparse()).to(end)), "audio mp3");
  assertEquals(format(sound.pipe(el.avenc_aac()).caps("audio/mpeg").to(end)), "audio aac");
  assertEquals(format(pattern.pipe(el.jpegenc(), el.videorate()).to(end)), "video jpeg");
  assertEquals(format(pattern.pipe(el.x264enc(), el.rtph264pay()).to(end)), "data other");
  assertEquals(format(pattern.pipe(bin([src.from(el.vp8enc())])).to(end)), "video vp8");
  const jetson = pattern.pipe(el.x264enc(), el("nvv4l2decoder"), el("nvvidconv")).to(end);
  assertEquals(format(jetson), "video raw");
  const vendor = pattern.pipe(el("acmeenc")).to(end);
  assertEquals(format(vendor), "video raw");
  assertEquals(
    format(vendor, { ...ANY_HOST, pads: () => ({ gives: ["video/x-h265"] }) }),
    "video h265",
  );
  const renamed = { ...ANY_HOST, pads: () => ({ gives: ["audio/x-raw"] }) };
  assertEquals(format(sound.pipe(el.goom()).to(end), renamed), "audio raw");
});

Deno.test("a picture stands still only if all that goes into it does", () => {
  const changes = (job: Pipeline) =>
    tracked(job).find(({ node }) => node.kind === "file")!.inputs[0].clip.video!.changes;
  const cues = src.from(el.filesrc()).pipe(el.subparse()).to(sink.ref("t."));
  for (const drawn of [image.pipe(el.textoverlay({ name: "t" })), image.text("", { name: "t" })]) {
    assertEquals(changes(drawn.to(mp4)), "rarely");
    assertEquals(changes(pipeline(drawn.to(mp4), cues)), undefined);
  }
});

Deno.test("converters stand only before the calls that need them", () => {
  const stages = (job: Pipeline, video = {}) => labels(tracked(job, withMedia(video)));
  const [clip, size] = [src.file("a.mp4"), { width: 64 }];
  assertEquals(stages(clip.resize(size).text("a").to(mp4)), "file resize text file");
  for (const end of [mp4, png, sink.fake()]) {
    assertEquals(
      stages(clip.resize(size).to(end), { interlaced: true }).split(" ").slice(0, 3),
      ["file", "deinterlace", "resize"],
    );
  }
  assertEquals(
    stages(clip.text("a").text("b").to(mp4), { anamorphic: true }),
    "file squarePixels text text file",
  );
  const coded = pattern.pipe(el.vp8enc());
  assertEquals(stages(coded.to(webm)), "test vp8enc file");
  assertEquals(stages(coded.to(mp4)), "test vp8enc decode file");
  const joined = src.merge([pattern, pattern], { into: el.concat() });
  assertEquals(stages(joined.text("a").to(mp4)), "test test merge steady text file");
});

Deno.test("each track is copied or encoded on its own, and equal encoders are shared", () => {
  const encoders = (job: Pipeline, audio = AAC) => {
    const host = withMedia({}, audio);
    return shareAdded(addEncoders(tracked(job, host), host)).map(({ node }) => node)
      .filter(({ kind }) => kind.startsWith("encode"))
      .map(({ argument }) => Object(argument).codec ?? argument);
  };
  const song = image.audio("a.m4a");
  assertEquals(encoders(song.to(mp4, mkv)), ["h264"]);
  assertEquals(encoders(song.to(mp4, mkv), "audio/x-flac"), ["h264", "aac"]);
  assertEquals(encoders(song.to(mp4, webm)), ["h264", "aac", "vp9", "opus"]);
  assertEquals(encoders(song.tee(mkv).to(sink.file("b.mp4", { quality: 75 }))), ["h264"]);
  const resized = src.file("a.mp4").to(mp4, (b) => b.resize({ width: 8 }).to(mkv));
  assertEquals(encoders(resized), ["h264", "aac", "h264"]);
  assertEquals(encoders(src.file("a.mp4").pipe(el.x265enc()).to(mp4)), ["aac"]);
});

Deno.test("sound that is left out unasked is named, and sound that nobody wants is not", () => {
  const host = withMedia({}, AAC);
  const lost = (job: Pipeline) =>
    soundLeftOut(tracked(job, host), host).map(({ message }) => /"(.*?)"/.exec(message)![1]);
  const [a, b, mute] = [src.file("a"), src.file("b"), src.file("c", { audio: false })];
  const [concat, compositor] = [{ into: el.concat() }, { into: el.compositor() }];
  assertEquals(lost(src.merge([a, b], concat).to(mp4)), ["b"]);
  assertEquals(lost(src.merge([mute, b], concat).to(mp4)), ["b"]);
  assertEquals(lost(src.merge([mute, b], compositor).to(mp4)), []);
  assertEquals(lost(src.merge([a, image.audio("song")], compositor).to(mp4)), ["a"]);
  assertEquals(lost(a.pipe(el.x264enc(), el.mp4mux()).to(el.filesink())), ["a"]);
  assertEquals(lost(pipeline(a.to(sink.ref("q.")), src.from(el.queue({ name: "q" })).to(mp4))), [
    "a",
  ]);
  assertEquals(lost(src.test().fallback(b).to(mp4)), ["b"]);
  assertEquals(lost(src.merge([a, b], concat).to(png, sink.fake())), []);
  assertEquals(lost(src.merge([a, b], concat).audio("song").to(mp4)), []);
  assertEquals(lost(a.audio("song").tee(png).to(mp4)), []);
});

Deno.test("only elements that lead somewhere are kept, and a port used twice gets a tee", () => {
  const host = withMedia({}, AAC);
  const built = (job: Pipeline) => {
    const flow = tracked(job, host);
    return buildElements(flow, host, namer(flow)).graph;
  };
  const printed = (graph: ReturnType<typeof built>) => printLaunch(writeLines(graph).lines);
  const single = built(src.file("a").to(sink.fake()));
  assertEquals(
    printed(single),
    "filesrc location=a ! decodebin name=decoder ! videoconvert ! videoscale ! fakesink",
  );
  assertEquals(addTees(single, String).links, single.links);
  assertEquals(
    printed(addTees(built(src.fake().tee(el.fdsink()).tee(el.appsink()).to(sink.fake())), String)),
    "fakesrc ! tee name=tee ! queue ! fakesink tee. ! queue ! fdsink tee. ! queue ! appsink",
  );
});

Deno.test("a hardware encoder's keyframes and bit rate follow the file's real rate", () => {
  const job = src.file("a.mp4").to(sink.file("b.mp4", { encoder: "nvv4l2h264enc" }));
  const settings = (framerate: string) => {
    const { properties } = planOf(job, withMedia({ framerate })).elements
      .find(({ make }) => "factory" in make && make.factory === "nvv4l2h264enc")!;
    return [properties.bitrate, properties.iframeinterval];
  };
  assertEquals([settings("10/1"), settings("50/1")], [[230_000, 100], [1_152_000, 500]]);
});

Deno.test("a quirk is emitted only for the releases that have it", () => {
  const on = (version?: string) => quirk({ ...ANY_HOST, version }, "freezeHasNoLimit");
  assertEquals([on("1.14.5"), on("1.18.0"), on()], [[], undefined, undefined]);
  assertStrictEquals(quirk({ ...ANY_HOST, version: "1.24.2" }, "flipLosesMethod"), undefined);
});

Deno.test("a plan declares its live sinks, its branches and its secrets", () => {
  const plan = planOf(pattern.to(sink.hls("a.m3u8"), sink.rtmp("rtmp://host/app/key123")));
  assertEquals(plan.liveSinks.map(({ element, path }) => [element, path]), [
    ["hlswindowsink", "a.m3u8"],
    ["retrysink", undefined],
  ]);
  assertEquals([plan.hasBranches, plan.secrets.includes("key123")], [true, true]);
  const { liveSinks, hasBranches, duration } = planOf(pattern.to(mp4));
  assertEquals([liveSinks, hasBranches, duration], [[], false, 2000]);
});
