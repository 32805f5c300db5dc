// A running pipeline: frames in and out, control, messages and progress.
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { el, launch, type Message, PipelineError, type Progress, sink, src } from "../../mod.ts";
import { assertColor, picture, probe } from "../support/ffmpeg.ts";
import { delay, PHOTO, scratch, until } from "../support/system.ts";

Deno.test("frames() yields every frame, and detaches each when the loop moves on", async () => {
  const kept = [];
  const red = src.test({ pattern: "red", width: 6, height: 2, fps: 10, numBuffers: 20 }).caps({
    format: "RGB",
  });
  for await (const frame of red.frames()) {
    assertEquals([frame.format, frame.width, frame.height, frame.strides, frame.offsets], [
      "RGB",
      6,
      2,
      [20],
      [0],
    ]);
    kept.push({ data: frame.data, copy: frame.copy(), timestamp: frame.timestamp });
    await delay(2);
  }
  assertEquals(
    kept.map(({ timestamp }) => timestamp),
    Array.from({ length: 20 }, (_, index) => index * 100),
  );
  assert(kept.every(({ data }) => data.length === 0));
  assertEquals([...kept[0].copy.data.subarray(0, 3)], [255, 0, 0]);
});

Deno.test("frames flow with back-pressure at both ends, and leaving the loop stops the supply", async () => {
  let [made, closed, taken] = [0, false, 0];
  function* endless() {
    try {
      while (true) yield new Uint8Array(256 * 256 * 4).fill(made++ % 256);
    } finally {
      closed = true;
    }
  }
  for await (const frame of src.frames(endless(), { width: 256, height: 256 }).frames()) {
    assertEquals(frame.data[0], taken++);
    await delay(20);
    assert(made - taken < 20, `${made} made, ${taken} taken`);
    if (taken === 10) break;
  }
  await until(() => closed);
});

Deno.test("a failure reaches the frames() loop, and a signal ends it", async () => {
  const breaks = src.test().pipe(el("identity", { errorAfter: 5 }));
  await assertRejects(() => Array.fromAsync(breaks.frames()), PipelineError, "identity");
  await assertRejects(
    () => Array.fromAsync(src.image("/dev/null").frames()),
    PipelineError,
    "/dev/null",
  );
  const controller = new AbortController();
  let count = 0;
  for await (const _ of src.test().frames({ signal: controller.signal })) {
    if (++count === 3) controller.abort();
  }
  assert(count >= 3 && count < 20, String(count));
});

Deno.test("leaving a frames() loop finishes the files of other branches", async () => {
  await using folder = await scratch();
  let count = 0;
  for await (const _ of src.test({ duration: "100h" }).tee(sink.file(folder("a.mp4"))).frames()) {
    if (++count === 30) break;
  }
  assert((await probe(folder("a.mp4"))).frames >= 30);
});

Deno.test("src.frames makes a video, and names a frame of the wrong size", async () => {
  await using folder = await scratch();
  async function* grey() {
    for (let level = 0; level < 250; level += 10) yield new Uint8Array(64 * 48 * 3).fill(level);
  }
  const format = { width: 64, height: 48, format: "RGB", fps: 25 };
  await src.frames(grey(), format).to(sink.file(folder("a.mp4"))).run();
  const { frames, seconds } = await probe(folder("a.mp4"));
  assertEquals([frames, seconds], [25, 1]);
  assertColor((await picture(folder("a.mp4"), 20)).at(9, 9), [200, 200, 200]);
  await assertRejects(
    () => src.frames([new Uint8Array(5)], format).to(sink.fake()).run(),
    RangeError,
    "9216",
  );
});

Deno.test("pause, seek, position, duration and play", async () => {
  await using running = await src.image(PHOTO, { width: 64, fps: 10, duration: "10m" }).to(
    sink.fake({ sync: true }),
  ).start();
  await running.pause();
  await running.seek("1:30");
  assertEquals([await running.position(), await running.duration()], [90_000, 600_000]);
  await running.seek(599_800);
  await running.play();
  assertEquals(await running.done, { outputs: [], stopped: false, warnings: [] });
  assertEquals(await running.position(), 600_000);
  await assertRejects(() => running.seek("1s"), PipelineError, "has ended");
  await assertRejects(() => running.seek("soon"), TypeError, "a duration with a unit");
});

Deno.test("a seek is refused where it would damage a file", async () => {
  await using folder = await scratch();
  await using running = await src.test({ duration: "100h" }).to(sink.file(folder("a.mp4"))).start();
  await assertRejects(() => running.seek("1s"), PipelineError, "while a file is being written");
});

Deno.test("element() gets and sets, all or nothing, and words mistakes", async () => {
  await using running = await launch("videotestsrc name=s is-live=true ! fakesink").start();
  const source = running.element("s");
  source.set({ pattern: "ball", horizontalSpeed: 3 });
  assertThrows(
    () => source.set({ pattern: "snow", horizontalSped: 1 }),
    PipelineError,
    'Did you mean "horizontal-speed"?',
  );
  assertThrows(() => source.set({ pattern: "bal" }), PipelineError, 'Did you mean "ball"?');
  assertEquals([source.get("pattern"), source.get("horizontalSpeed")], ["ball", 3]);
  assertThrows(() => running.element("z"), PipelineError, "The names are s");
  await running.stop();
  assertThrows(() => source.get("pattern"), PipelineError, "has ended");
});

Deno.test("text that is set while playing stays plain text", async () => {
  await using running = await src.test({ live: true }).text("a", { name: "title" }).to(sink.fake())
    .start();
  running.element("title").set({ text: "<b>R&amp;D</b>" });
  assertEquals(running.element("title").get("text"), "<b>R&amp;D</b>");
});

Deno.test("changing a caps filter while playing renegotiates", async () => {
  const filter = el("capsfilter", { name: "size", caps: { width: 64, height: 48 } });
  await using running = await src.image(PHOTO, { live: true }).pipe(
    filter,
    el("identity", { name: "tap", silent: false }),
  ).caps({ format: "RGBA" }).to(sink.fake()).start();
  const bytes = (count: number) =>
    until(() => String(running.element("tap").get("lastMessage")).includes(`(${count} bytes`));
  await bytes(64 * 48 * 4);
  running.element("size").set({ caps: { width: 32, height: 16 } });
  await bytes(32 * 16 * 4);
});

Deno.test("messages come in order to every reader, and only the latest are kept", async () => {
  const tagged = await launch(
    "audiotestsrc num-buffers=30 ! taginject tags=title=Hi ! level ! fakesink",
  ).start();
  const [first, second] = await Promise.all([
    Array.fromAsync(tagged.messages()),
    Array.fromAsync(tagged.messages()),
  ]);
  assertEquals(first, second);
  const has = (test: (message: Message) => unknown) => assert(first.some(test), String(test));
  has((message) => message.type === "state" && message.isPipeline && message.to === "playing");
  has((message) => message.type === "tags" && message.tags.title === "Hi");
  has((message) => message.type === "element" && message.name === "level");
  has((message) => message.type === "stream-status" && message.status === "enter");
  has((message) => message.type === "eos");

  const flood = await launch(
    "audiotestsrc num-buffers=3000 samplesperbuffer=441 ! level interval=10000000 ! fakesink",
  ).start();
  await flood.done;
  const kept = await Array.fromAsync(flood.messages());
  assertEquals(kept.length, 1000);
  assert(kept.some(({ type }) => type === "eos"));
});

Deno.test("`await using` throws a failure only if nothing else saw it", async () => {
  const breaks = launch("fakesrc ! identity error-after=2 ! fakesink");
  await assertRejects(async () => {
    await using running = await breaks.start();
    await Array.fromAsync(running.messages());
  }, PipelineError);
  await using running = await breaks.start();
  await assertRejects(() => running.done, PipelineError);
});

Deno.test("progress rises to the whole", async () => {
  const seen: Progress[] = [];
  await src.test({ duration: "1s" }).to(sink.fake({ sync: true })).run({
    onProgress: (progress) => seen.push(progress),
  });
  assertEquals(seen.at(-1), { position: 1000, duration: 1000, fraction: 1 });
  assert(seen.some(({ fraction }) => fraction! > 0 && fraction! < 1));
  assertEquals(seen, seen.toSorted((a, b) => a.position - b.position));
});

Deno.test("src.fake has a count, a size, a fill and a rate", async () => {
  const seen = [];
  for await (
    const { data, timestamp } of src.fake({
      count: 3,
      size: 4,
      fill: "pattern-span",
      rate: 40,
      live: true,
    }).frames()
  ) {
    seen.push([...data]);
    assert(timestamp !== undefined);
  }
  assertEquals(seen.flat(), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
});
