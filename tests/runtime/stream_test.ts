/** `.stream()`: a chain as the bytes of a web stream. */
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { CheckError, el, OptionError, sink, src } from "../../mod.ts";
import { assertSameMedia, counting, make, tone } from "../inputs/support.ts";
import { probe } from "../support/ffmpeg.ts";
import { delay, scratch } from "../support/system.ts";

for (const format of ["mp4", "webm"] as const) {
  Deno.test(`a stream of ${format} from Deno.serve holds every frame, with its sound in step`, async () => {
    await using files = await scratch();
    const input = await make(files("in.mp4"), `${counting(25, 2)} ${tone(2)}`);
    await using server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      () => new Response(src.file(input).stream(format, { quality: 90, strict: true })),
    );
    const response = await fetch(`http://127.0.0.1:${server.addr.port}/`);
    await Deno.writeFile(files(`out.${format}`), response.body!);
    await assertSameMedia(files(`out.${format}`), input);
  });

  Deno.test(`a still, and sound alone, stream as ${format}`, async () => {
    await using files = await scratch();
    await Deno.writeFile(
      files("a"),
      src.color("navy", { duration: "30s", width: 64 }).stream(format),
    );
    assertEquals((await probe(files("a"))).frames, 750);
    await Deno.writeFile(files("b"), src.from(el.audiotestsrc({ numBuffers: 43 })).stream(format));
    const { video, audio } = await probe(files("b"));
    assertEquals([video, audio.codec_name], [undefined, format === "mp4" ? "aac" : "opus"]);
  });
}

Deno.test("a stream runs only as it is read, and cancelling it stops the run", async () => {
  let [made, ended] = [0, false];
  function* noise() {
    try {
      while (++made) yield crypto.getRandomValues(new Uint8Array(64 * 64 * 4));
    } finally {
      ended = true;
    }
  }
  const reader = src.frames(noise(), { width: 64, height: 64, fps: 25 }).stream("mp4").getReader();
  await delay(50);
  assertEquals(made, 0);
  await reader.read();
  // It comes to rest. Left to itself, it would go on for ever.
  for (let before = -1; before !== made; await delay(100)) {
    before = made;
    assert(made < 5000, "the source runs on unread");
  }
  const rested = made;
  while (made === rested) assert(!(await reader.read()).done);
  await reader.cancel();
  assert(ended);
});

Deno.test("a cancel ends a read that waits, and finishes a file beside the stream", async () => {
  await using files = await scratch();
  const reader = src.test({ width: 32, height: 32, live: true }).tee(sink.file(files("a.mkv")))
    .stream("webm").getReader();
  for (let bytes = 0; bytes < 3000;) bytes += (await reader.read()).value!.length;
  const waiting = reader.read();
  await reader.cancel();
  await waiting;
  assert((await probe(files("a.mkv"))).frames > 0);
});

Deno.test("a stream that cannot run fails its reader, and wrong arguments throw", async () => {
  const chain = src.file("missing.mp4");
  await assertRejects(() => chain.stream("mp4").getReader().read(), CheckError, "missing.mp4");
  assertThrows(() => chain.stream("mkv" as never), OptionError, "webm");
  assertThrows(() => chain.stream("mp4", { qualty: 1 } as never), OptionError, "quality");
});
