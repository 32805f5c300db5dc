import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  DisposedError,
  type Frame,
  type FrameInput,
  parseLaunch,
  type Pipeline,
  Probe,
  pullFrames,
  pushFrames,
  videoLayout,
} from "../../gst.ts";
import { NEEDS_FFV1 } from "../support/gstreamer.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { delay, scratch, until } from "../support/system.ts";
import { padOf, record } from "./support.ts";

const OUT = "appsink name=out max-buffers=2 sync=false";
const RED = "videotestsrc name=s pattern=red ! video/x-raw,format=RGBA,width=64,height=48";

async function playing(text: string): Promise<Pipeline> {
  const pipeline = parseLaunch(text);
  await pipeline.setState("playing");
  return pipeline;
}

function framesOf(pipeline: Pipeline, signal?: AbortSignal) {
  using sink = pipeline.element("out")!;
  return pullFrames(sink, { signal });
}

function copies(pipeline: Pipeline): Promise<Frame[]> {
  return Array.fromAsync(framesOf(pipeline), (frame) => frame.copy());
}

Deno.test("every frame comes out with its layout and time", async () => {
  await using pipeline = await playing(
    `videotestsrc num-buffers=3 pattern=white ! video/x-raw,format=I420,width=6,height=2,framerate=25/1 ! ${OUT}`,
  );
  const frames = await copies(pipeline);
  assertEquals(frames.map(({ timestamp, duration }) => [timestamp, duration]), [[0, 40], [40, 40], [
    80,
    40,
  ]]);
  const { width, height, format, strides, offsets, data } = frames[2];
  assertEquals([width, height, format, strides, offsets], [6, 2, "I420", [8, 4, 4], [0, 16, 20]]);
  assertEquals([data.length, data[8], data[16]], [24, 235, 128]);
});

Deno.test("a producer's own strides are honoured", async () => {
  await using folder = await scratch();
  await Deno.writeFile(folder("raw"), Uint8Array.from({ length: 32 }, (_, i) => i));
  await using pipeline = await playing(
    `filesrc location=${folder.path}/raw ! rawvideoparse format=gray8 width=4 height=2 plane-strides=<16> ! ${OUT}`,
  );
  const [{ data, strides }] = await copies(pipeline);
  assertEquals([strides, data[strides[0]]], [[16], 16]);
});

Deno.test("timestamps start at 0 in a file whose frames are reordered", async () => {
  await using folder = await scratch();
  await ffmpeg("-f", "lavfi", "-i", "testsrc=s=32x32:r=10:d=0.5", "-bf", "2", folder("in.mp4"));
  await using pipeline = await playing(
    `filesrc location=${folder.path}/in.mp4 ! decodebin ! ${OUT}`,
  );
  assertEquals((await copies(pipeline)).map(({ timestamp }) => timestamp), [
    0,
    100,
    200,
    300,
    400,
  ]);
});

Deno.test("audio, encoded and empty buffers come out too", async () => {
  for (
    const [source, format, width, size] of [
      ["audiotestsrc num-buffers=1 samplesperbuffer=10 ! audio/x-raw,format=S16LE", "S16LE", 0, 20],
      ["videotestsrc num-buffers=1 ! jpegenc", "image/jpeg", 320, undefined],
      ["fakesrc num-buffers=1", "", 0, 0],
    ] as const
  ) {
    await using pipeline = await playing(`${source} ! ${OUT}`);
    const [frame] = await copies(pipeline);
    assertEquals([frame.format, frame.width, frame.strides], [format, width, []]);
    if (size === undefined) assertEquals([...frame.data.subarray(0, 2)], [0xff, 0xd8]);
    else assertEquals(frame.data.length, size);
  }
});

Deno.test("a frame is emptied when the loop moves on or ends; a copy is not", async () => {
  await using pipeline = await playing(`${RED} ! ${OUT}`);
  const seen: Frame[] = [];
  for await (const frame of framesOf(pipeline)) {
    assertEquals(seen[0]?.data.length ?? 0, 0);
    if (seen.push(frame, frame.copy()) === 4) break;
  }
  assertEquals(seen.map(({ data }) => data[0]), [undefined, 255, undefined, 255]);
  assertThrows(() => seen[0].copy(), DisposedError, "moved on");
});

Deno.test("memory that the consumer transferred, or still holds, outlives the pipeline", async () => {
  const pipeline = await playing(
    `videotestsrc pattern=red ! video/x-raw,format=RGBA,width=4096,height=2160 ! ${OUT}`,
  );
  const frames = framesOf(pipeline);
  const taken = new Uint8Array((await frames.next()).value!.data.buffer.transfer());
  const held = (await frames.next()).value!.data;
  await pipeline.close();
  assertEquals([taken.at(-4), held.at(-4)], [255, 255]);
  assertEquals((await frames.next()).done, true);
  assertEquals([taken.at(-4), held.length], [255, 0]);
});

Deno.test("a slow consumer holds the source back", async () => {
  await using pipeline = parseLaunch(`${RED} ! ${OUT}`);
  using produced = Probe.count(padOf(pipeline, "s.src"));
  await pipeline.setState("playing");
  let consumed = 0;
  for await (const _ of framesOf(pipeline)) {
    // Two are queued and a third waits for room.
    await produced.reached(++consumed + 3);
    await delay(2);
    assertEquals(produced.hits, consumed + 3);
    if (consumed === 20) break;
  }
});

Deno.test("a loop that never has to wait still lets timers run", async () => {
  await using pipeline = await playing(
    "fakesrc num-buffers=50 ! appsink name=out sync=false wait-on-eos=false",
  );
  await until(() => padOf(pipeline, "out.sink").peer()!.taskState === "paused");
  let ticks = 0;
  const timer = setInterval(() => ticks++, 1);
  for await (const _ of framesOf(pipeline)) {
    for (const end = performance.now() + 1; performance.now() < end;);
  }
  clearInterval(timer);
  assert(ticks > 0);
});

Deno.test("a new format is seen while playing", async () => {
  await using pipeline = await playing(
    `videotestsrc ! capsfilter name=f caps=video/x-raw,format=RGBA,width=8,height=8 ! ${OUT}`,
  );
  for await (const { width, data } of framesOf(pipeline)) {
    assertEquals(data.length, width * 8 * 4);
    if (width === 16) break;
    pipeline.set("f::caps", "video/x-raw,format=RGBA,width=16,height=8");
  }
});

Deno.test("a waiting loop ends when it is aborted or its pipeline stops", async () => {
  await using pipeline = await playing(`appsrc ! ${OUT}`);
  const controller = new AbortController();
  const aborted = framesOf(pipeline, controller.signal).next();
  controller.abort(new RangeError("enough"));
  await assertRejects(() => aborted, RangeError, "enough");
  const stopped = framesOf(pipeline).next();
  assertThrows(() => pullFrames(pipeline), TypeError, "not an appsink");
  await pipeline.close();
  assertEquals((await stopped).done, true);
});

function appsrc(format: string, width: number, height: number): string {
  return `appsrc name=in format=time caps=video/x-raw,format=${format},width=${width},height=${height},framerate=30000/1001`;
}

async function throughPipeline(source: string, frames: FrameInput[]): Promise<Frame[]> {
  await using pipeline = await playing(`${source} ! ${OUT}`);
  return (await Promise.all([pushFrames(pipeline.element("in")!, frames), copies(pipeline)]))[1];
}

Deno.test("frames that go in are stamped from their index, or from the last given time", async () => {
  const data = new Uint8Array(4);
  const inputs = [...Array(3001).fill(data), { data, timestamp: 200_000, duration: 500 }, data];
  const times = (await throughPipeline(appsrc("RGBA", 1, 1), inputs)).map((it) => it.timestamp);
  assertEquals([times[0], ...times.slice(3000)], [0, 100_100, 200_000, 200_500]);
});

Deno.test("rows without padding, or with strides of their own, are moved into place", async () => {
  assertEquals(videoLayout("video/x-raw,format=RGB,width=1,height=2")?.size, 8);
  assertEquals(videoLayout("video/x-raw,format=RGB"), undefined);
  const frames = await throughPipeline(appsrc("RGB", 1, 2), [
    Uint8Array.of(1, 2, 3, 0, 4, 5, 6, 0),
    Uint8ClampedArray.of(1, 2, 3, 4, 5, 6),
    { data: Uint8Array.of(9, 1, 2, 3, 9, 9, 4, 5, 6), strides: [5], offsets: [1] },
  ]);
  assertEquals(frames.map(({ data }) => data.join()), Array(3).fill("1,2,3,0,4,5,6,0"));
});

Deno.test(
  "ffmpeg's raw frames of an odd size go in and come back the same",
  NEEDS_FFV1,
  async () => {
    await using folder = await scratch();
    for (const [ours, theirs] of [["I420", "yuv420p"], ["NV12", "nv12"], ["Y42B", "yuv422p"]]) {
      const [raw, file, back] = ["raw", "mkv", "back"].map((end) =>
        `${folder.path}/${ours}.${end}`
      );
      const rawVideo = ["-pix_fmt", theirs, "-f", "rawvideo"];
      await ffmpeg("-f", "lavfi", "-i", "testsrc=s=33x17", "-frames", "1", ...rawVideo, raw);
      await using pipeline = parseLaunch(
        `${
          appsrc(ours, 33, 17)
        } ! videoconvert ! video/x-raw,format={I420,Y42B} ! avenc_ffv1 ! matroskamux ! filesink location=${file}`,
      );
      const messages = record(pipeline);
      await pipeline.setState("playing");
      await pushFrames(pipeline.element("in")!, [await Deno.readFile(raw)]);
      await messages.first("eos");
      await ffmpeg("-i", file, ...rawVideo, back);
      assertEquals(await Deno.readFile(back), await Deno.readFile(raw), ours);
    }
  },
);

Deno.test("a frame of the wrong size or kind is refused", async () => {
  await using pipeline = await playing(`${appsrc("RGB", 1, 2)} ! fakesink`);
  const push = (frame: FrameInput) => () => pushFrames(pipeline.element("in")!, [frame]);
  await assertRejects(push(new Uint8Array(7)), RangeError, "6, or 8 with padded rows");
  await assertRejects(push({ data: new Uint8Array(7), strides: [5] }), RangeError, "strides [5]");
  await assertRejects(push(new Uint8Array()), RangeError, "empty");
  await assertRejects(push("pixels" as unknown as FrameInput), TypeError, "Uint8Array");
});

Deno.test("a producer runs only as fast as the pipeline, and is closed when that stops", async () => {
  const pipeline = await playing(`${appsrc("RGBA", 256, 256)} ! ${OUT}`);
  let [produced, consumed, closed] = [0, 0, false];
  const feeding = pushFrames(
    pipeline.element("in")!,
    function* () {
      try {
        for (;; produced++) yield new Uint8Array(256 * 256 * 4);
      } finally {
        closed = true;
      }
    }(),
  );
  for await (const _ of framesOf(pipeline)) {
    await delay(2);
    assert(produced <= ++consumed + 4, `${produced} made, ${consumed} used`);
    if (consumed === 20) break;
  }
  await pipeline.close();
  await feeding;
  assert(closed);
});

Deno.test("feeding fails with its producer, and an abort does not wait for a stuck one", async () => {
  await using pipeline = await playing(`${appsrc("RGBA", 1, 1)} ! fakesink`);
  using source = pipeline.element("in")!;
  async function* oneThen(last: () => Promise<Uint8Array>) {
    yield new Uint8Array(4);
    yield await last();
  }
  await assertRejects(
    () => pushFrames(source, oneThen(() => Promise.reject(new URIError()))),
    URIError,
  );
  const controller = new AbortController();
  const stuck = oneThen(() => new Promise(() => controller.abort(new EvalError())));
  await assertRejects(() => pushFrames(source, stuck, { signal: controller.signal }), EvalError);
});
