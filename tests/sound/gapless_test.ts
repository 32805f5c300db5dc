// Sound keeps its true samples, and no others, through decoding, cutting, joining and looping.
import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { CheckError, OptionError, PipelineError, sink, src } from "gstpipe";
import { assertNear, packets } from "../still/support.ts";
import { probe } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { assertFollows, cover, hear, joined, render, SWEEP, sweep, tone, wave } from "./support.ts";

const COUNT = 50_021;
/** A lossy codec stays within this. Sound that is one sample late does not. */
const LOSSY = 0.012;
/** Decoders make up noise, which differs from one decoding to the next. */
const SAME = 0.005;

/** Gives an M4A with no edit list, whose index comes last, the tag that iTunes writes instead. */
function tagLikeItunes(path: string, delay: number, count: number): void {
  const box = (type: string, body: string) =>
    `\0\0\0${String.fromCharCode(8 + body.length)}${type}${body}`;
  const hex = (value: number, digits: number) => value.toString(16).padStart(digits, "0");
  const text = ` 00000000 ${hex(delay, 8)} ${hex(-(delay + count) & 1023, 8)} ${hex(count, 16)}`;
  const tag = box(
    "----",
    box("mean", "\0\0\0\0com.apple.iTunes") + box("name", "\0\0\0\0iTunSMPB") +
      box("data", `\0\0\0\x01\0\0\0\0${text}`),
  );
  const bytes = Uint8Array.from([
    ...Deno.readFileSync(path),
    ...[...tag].map((c) => c.charCodeAt(0)),
  ]);
  const [view, chars] = [new DataView(bytes.buffer), new TextDecoder("latin1").decode(bytes)];
  assert(!chars.includes("elst"));
  for (const type of ["moov", "udta", "meta", "ilst"]) {
    const at = chars.lastIndexOf(type) - 4;
    view.setUint32(at, view.getUint32(at) + tag.length);
    assertEquals(at + view.getUint32(at), bytes.length);
  }
  Deno.writeFileSync(path, bytes);
}

/** FFmpeg writes LAME's header under its own name. */
function nameLame(path: string): void {
  const bytes = Deno.readFileSync(path);
  const at = new TextDecoder("latin1").decode(bytes).search(/(?<=Info[^]{116})Lav/);
  assert(at > 0);
  bytes.set(new TextEncoder().encode("LAME3.100"), at);
  Deno.writeFileSync(path, bytes);
}

const FORMATS: [name: string, rate: number, options: string, change?: (path: string) => void][] = [
  ["ffmpeg.mp3", 44100, "-q:a 2"],
  ["lame.mp3", 48000, "-b:a 320k", nameLame],
  ["slow.mp3", 22050, "-q:a 2"],
  ["edited.m4a", 44100, "-b:a 192k"],
  ["itunes.m4a", 44100, "-b:a 192k -use_editlist 0", (path) => tagLikeItunes(path, 1024, COUNT)],
  ["a.opus", 48000, "-b:a 128k"],
  ["a.webm", 48000, "-b:a 128k"],
  ["a.ogg", 44100, "-q:a 6"],
  ["a.flac", 44100, ""],
];

Deno.test("what an encoder added is left out, whole, cut and looped", async (t) => {
  await using at = await scratch();
  for (const [name, rate, options, change] of FORMATS) {
    await t.step(name, async () => {
      const sound = await wave(at(name), SWEEP, COUNT, rate, options);
      change?.(sound);
      const twice = await render(src.audio([sound, sound]), at("out.wav"));
      assertEquals(twice.length, 2 * COUNT);
      assertFollows(twice, (index) => sweep(rate)(index % COUNT), LOSSY, "The list");
      const rest = await render(src.audio(sound, { start: "0.9s" }), at("out.wav"));
      assertEquals(rest.length, COUNT - 0.9 * rate);
      assertFollows(rest, (index) => twice[0.9 * rate + index], SAME, "The rest");
      const part = { start: "0.7s", end: "0.9s", loop: true };
      const looped = await render(src.test({ duration: "1s" }).audio(sound, part), at("out.wav"));
      assertEquals(looped.length, rate);
      assertFollows(looped, (index) => twice[rate * 7 / 10 + index % (rate / 5)], SAME, "The loop");
    });
  }
});

Deno.test("a list or a loop of files that keep their encoder's silence warns, once", async () => {
  await using at = await scratch();
  const warnings = async (sound: string | string[], options = {}) =>
    (await src.test({ duration: "200ms" }).audio(sound, options).to(sink.fake())
      .run({ onWarning() {} })).warnings.map(({ message }) => message);
  const made = (name: string, options: string) => wave(at(name), SWEEP, 4410, 44100, options);
  const bare = [
    await made("a.aac", ""),
    await made("a.mp3", "-write_xing 0"),
    await made("a.mka", "-c:a aac"),
  ];
  const [said, ...more] = await warnings([await made("good.mp3", ""), ...bare]);
  assertMatch(said, /a\.aac" and 2 more will play with a gap/);
  assertEquals(more, []);
  assertEquals((await warnings(bare[1], { loop: true })).length, 1);
  assertEquals(await warnings(bare[1]), []);
});

Deno.test("MP3 files that are joined end to end each lose what their encoder added", async () => {
  await using at = await scratch();
  const one = await wave(at("a.mp3"), SWEEP, COUNT, 44100, "-q:a 2 -id3v2_version 0");
  const both = await render(src.audio(await joined(at("b.mp3"), one, one)), at("out.wav"));
  assertEquals(both.length, 2 * COUNT);
  assertFollows(both, (index) => sweep(44100)(index % COUNT), LOSSY);
});

Deno.test("a list of several rates and channel counts is as long as its parts", async () => {
  await using at = await scratch();
  const parts = await Promise.all([
    tone(at("a.mp3"), 0.5, "-ar 22050"),
    tone(at("b.m4a"), 0.5, "-ar 44100 -ac 2", 880),
    tone(at("c.flac"), 0.5, "-ar 48000 -ac 6", 220),
  ]);
  assertEquals((await render(src.audio(parts), at("out.wav"))).length, 72_000);
  const heard = await hear(at("out.wav"));
  [440, 880, 220].forEach((pitch, part) => assertNear(heard.pitchAt(part / 2 + 0.39), pitch, 10));
});

Deno.test("start and end cut a list as one sound, and a loop repeats that", async () => {
  await using at = await scratch();
  const sound = await wave(at("a.wav"), SWEEP, 24_000);
  const [list, cut] = [[sound, sound, sound], { start: "400ms", end: "700ms" }];
  const expected = (index: number) => sweep()((19_200 + index % 14_400) % 24_000);
  const once = await render(src.audio(list, cut), at("out.wav"));
  assertEquals(once.length, 14_400);
  assertFollows(once, expected, 1e-4);
  const picture = src.image(await cover(at("a.png")), { duration: "1s" });
  const looped = await render(picture.audio(list, { ...cut, loop: true }), at("out.wav"));
  assertEquals(looped.length, 48_000);
  assertFollows(looped, expected, 1e-4);
});

Deno.test("an endless picture ends with a list, and never with a loop", async () => {
  await using at = await scratch();
  const [image, sound] = [src.image(await cover(at("a.png"))), await tone(at("a.mp3"), 0.6)];
  await image.audio([sound, new URL(`file://${sound}`)]).to(sink.file(at("out.mp4"))).run();
  assertEquals((await packets(at("out.mp4"))).length, 30);
  assertNear(Number((await probe(at("out.mp4"))).audio.duration), 1.2, 0.05);
  for (const chain of [image.audio(sound, { loop: true }), src.audio(sound, { loop: true })]) {
    for (const output of [at("out.mp4"), at("out.mp3")]) {
      await assertRejects(() => chain.to(sink.file(output)).run(), CheckError, "never ends");
    }
  }
});

Deno.test("a sound is read from a server", async () => {
  await using at = await scratch();
  const bytes = Deno.readFileSync(await wave(at("a.mp3"), SWEEP, COUNT, 44100, "-q:a 2"));
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(bytes),
  );
  const url = `http://127.0.0.1:${server.addr.port}/a.mp3`;
  const samples = await render(src.audio([url, at("a.mp3")]), at("out.wav"));
  assertEquals(samples.length, 2 * COUNT);
  assertFollows(samples, (index) => sweep(44100)(index % COUNT), LOSSY);
});

Deno.test("a sound that cannot be is refused", async () => {
  await using at = await scratch();
  assertThrows(() => src.audio([]), OptionError, "a list of one or more");
  const [sound, out] = [await tone(at("a.wav"), 0.5), sink.file(at("out.wav"))];
  await assertRejects(() => src.audio([sound, at("b.wav")]).to(out).run(), CheckError, "b.wav");
  const backwards = src.audio(sound, { start: "200ms", end: "100ms" });
  await assertRejects(() => backwards.to(out).run(), CheckError, "is not after the start");
  const picture = await cover(at("a.png"));
  await assertRejects(() => src.audio(picture).to(out).run(), CheckError, "has no audio");
  for (const late of [sound, [sound, sound]]) {
    await assertRejects(
      () => src.audio(late, { start: "2s" }).to(out).run(),
      PipelineError,
      "start",
    );
  }
  assertEquals(at.list(), ["a.png", "a.wav"]);
});
