/** Pictures that are no picture files: covers, addresses and bytes. */
import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { loadPipeline, OptionError, sink, src } from "gstpipe";
import { assertColor, ffmpeg, picture, probe } from "../support/ffmpeg.ts";
import { DENO, denoRun, ROOT, scratch, spawn, spawnScript, succeed } from "../support/system.ts";
import { png } from "./support/images.ts";

const [RED, BLUE] = [[200, 30, 40], [20, 90, 220]];
const bytesOf = (color: number[]) => new Uint8Array(png(16, 16, () => color));
const cli = (...args: string[]) => [...denoRun(`${ROOT}/cli/main.ts`), ...args];
const inMemory = () =>
  [...Deno.readDirSync("/proc/self/fd")].filter(({ name }) => {
    try {
      return Deno.readLinkSync(`/proc/self/fd/${name}`).startsWith("/memfd:gstpipe");
    } catch {
      return false;
    }
  }).length;

Deno.test("bytes are a picture and an overlay, are copied, and are let go of", async () => {
  await using at = await scratch();
  const red = bytesOf(RED);
  const job = src.image(red).overlay(new Blob([bytesOf(BLUE)]), { width: 4 }).to(
    sink.file(at("a.png")),
  );
  red.fill(0);
  await job.check();
  await job.run();
  const shown = await picture(at("a.png"));
  assertEquals([shown.at(1, 1), shown.at(9, 9)], [BLUE, RED]);
  assertThrows(() => job.toJSON(), TypeError, "is given as bytes");
  const errorOf = (bytes: Uint8Array) =>
    assertRejects(() => src.image(bytes).to(sink.file(at("b.png"))).run(), Error);
  assertMatch((await errorOf(red)).message, /"\(bytes\)": it is not a PNG/);
  assertMatch(
    (await errorOf(bytesOf(RED).subarray(0, 50))).message,
    /"\(bytes\)": the PNG file is truncated/,
  );
  assertEquals(inMemory(), 0);
});

Deno.test("an address is fetched once, within limits, and only with permission", async () => {
  await using at = await scratch();
  const asked: string[] = [];
  const chunk = new Uint8Array(4e6);
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const { pathname } = new URL(url);
    asked.push(pathname);
    if (pathname === "/red") return new Response(bytesOf(RED));
    if (pathname === "/gone") return new Response("", { status: 404 });
    return new Response(new ReadableStream({ pull: (controller) => controller.enqueue(chunk) }));
  });
  const base = `http://127.0.0.1:${server.addr.port}`;
  const still = src.image(new URL(`${base}/red`), { duration: "80ms" });
  await src.sequence([still, still.overlay(`${base}/red`)]).to(sink.file(at("a.mp4"))).run();
  assertEquals([asked, (await probe(at("a.mp4"))).frames], [["/red"], 4]);
  assertColor((await picture(at("a.mp4"), 3)).at(8, 8), RED);

  const errorOf = async (path: string) =>
    (await assertRejects(() => src.image(base + path).to(sink.file(at("b.png"))).run(), Error))
      .message;
  assertMatch(await errorOf("/gone?token=s3cret"), /\/gone": the server answered 404/);
  assertMatch(await errorOf("/endless"), /larger than 100 MB/);
  const script = `await src.image("${base}/red").to(sink.fake()).check();`;
  const denied = await spawnScript(at.path, script, ["--allow-ffi", "--allow-read", "--allow-env"])
    .result;
  assertMatch(denied.stderr, /Run with --allow-net=127\.0\.0\.1:\d+/);

  Deno.writeTextFileSync(at("a.json"), JSON.stringify(still.to(sink.file("c.png"))));
  await (await loadPipeline(at("a.json"))).run();
  assertEquals((await picture(at("c.png"))).at(0, 0), RED);
  const printed = await spawn(DENO, cli("print", at("a.json"))).result;
  assert(printed.code !== 0 && printed.stdout === "");
  assertMatch(printed.stderr, /only a run can do/);
  assertEquals(asked, ["/red", "/gone", "/endless", "/red"]);
});

Deno.test("a file URL is its file, a data URL is its bytes, and other schemes are refused", async () => {
  await using at = await scratch();
  Deno.writeFileSync(at("é 1%.png"), bytesOf(RED));
  const data = `data:image/png;base64,${bytesOf(RED).toBase64()}`;
  for (const source of [new URL(`file://${at("é 1%25.png")}`), data]) {
    await src.image(source).to(sink.file(at("a.png"))).run();
    assertEquals((await picture(at("a.png"))).at(0, 0), RED);
  }
  assertThrows(() => src.image("ftp://example.invalid/a.png"), OptionError, "http, https or file");
});

Deno.test("a song gives its front cover, and one that has none says so", async () => {
  await using at = await scratch();
  // It does not compress, so it is longer than what is first read of a file.
  const noise = (x: number, y: number) =>
    x + y ? [...crypto.getRandomValues(new Uint8Array(3))] : RED;
  Deno.writeFileSync(at("front.png"), png(96, 96, noise));
  Deno.writeFileSync(at("back.png"), bytesOf(BLUE));
  const tone = ["-f", "lavfi", "-i", "sine=d=0.4"];
  for (const name of ["a.mp3", "a.flac", "a.m4a"]) {
    const sides = name === "a.m4a" ? ["front"] : ["back", "front"];
    await ffmpeg(
      ...tone,
      ...sides.flatMap((side) => ["-i", at(`${side}.png`)]),
      ...["-map", "0", "-c:v", "copy", "-disposition:v", "attached_pic"],
      ...sides.flatMap((
        side,
        i,
      ) => ["-map", `${i + 1}`, `-metadata:s:v:${i}`, `comment=Cover (${side})`]),
      at(name),
    );
    await src.image(at(name)).to(sink.file(at("out.png"))).run();
    assertEquals((await picture(at("out.png"))).data, (await picture(at("front.png"))).data, name);
  }
  await succeed(DENO, cli("still", "--audio", at("a.flac"), "-o", at("out.mp4")));
  const { video, audio, frames } = await probe(at("out.mp4"));
  assertEquals([video.width, audio.codec_name, frames], [96, "aac", 10]);
  await ffmpeg(...tone, at("bare.mp3"));
  await assertRejects(
    () => src.image(at("bare.mp3")).to(sink.fake()).check(),
    Error,
    "no cover picture",
  );
});
