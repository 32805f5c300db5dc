// Messages name the cause, and are safe to show.
import { assertEquals, assertMatch, assertNotMatch, assertRejects } from "@std/assert";
import { launch, type Pipeline, PipelineError, sink, src } from "../../mod.ts";
import { printable, printableMessage } from "../../runtime/diagnostics/printable.ts";
import { nearest, suggestion } from "../../runtime/diagnostics/suggest.ts";
import { scratch, succeed } from "../support/system.ts";

async function failureOf(pipeline: Pipeline): Promise<string> {
  return (await assertRejects(() => pipeline.run({ onWarning() {} }), PipelineError)).message;
}

Deno.test("only a near name is offered, and otherwise the valid ones are listed", () => {
  const names = ["audio", "fps", "width", "num-buffers", "color", "x", "y"];
  const meant = (words: string) => words.split(" ").map((word) => nearest(word, names));
  assertEquals(meant("fsp widht numBufers colour X"), [
    "fps",
    "width",
    "num-buffers",
    "color",
    "x",
  ]);
  assertEquals(new Set(meant("duration depth z video")), new Set([undefined]));
  assertEquals(suggestion("duration", ["audio", "name"], "keys"), " The keys are audio, name.");
});

Deno.test("a refused connection is named, without the password", async () => {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  listener.close();
  for (const scheme of ["http", "rtsp"]) {
    for (const options of [{}, { audio: false }]) {
      const feed = src.uri(`${scheme}://me:hunter2@127.0.0.1:${port}/a`, options);
      const message = await failureOf(feed.to(sink.fake()));
      assertMatch(message, new RegExp(`127.0.0.1 refused the connection on port ${port}`));
      assertNotMatch(message, /hunter2/);
    }
  }
});

Deno.test("an input that cannot be read is named, with its format", async () => {
  await using folder = await scratch();
  Deno.writeFileSync(folder("noise"), Uint8Array.from({ length: 9000 }, (_, at) => at * at + 7));
  Deno.writeTextFileSync(folder("page"), "<html><body>Sign in</body></html>".repeat(40));
  await succeed("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "sine=d=0.2", folder("a.wav")]);
  const cases: [file: string, steps: string, cause: RegExp][] = [
    ["noise", "tsdemux", /noise": it is not in a format that tsdemux reads/],
    ["noise", "decodebin", /noise": its format is not one that GStreamer knows/],
    ["noise", "videoconvert", /cannot read the bytes of ".*noise"\. Put decodebin/],
    ["page", "decodebin", /page": it is a web page/],
    ["a.wav", "decodebin ! videoconvert", /gives audio\/x-raw from ".*a\.wav", and nothing after/],
  ];
  for (const [file, steps, cause] of cases) {
    const line = `filesrc location=${folder(file)} ! ${steps} ! fakesink`;
    assertMatch(await failureOf(launch(line)), cause);
  }
});

Deno.test("control characters are escaped, and a message keeps its own lines", async () => {
  assertEquals(printable("é\x1b[2J\n\x9b\u202e"), String.raw`é\u001b[2J\n\u009b\u202e`);
  const own = 'Two problems:\n- "a" is wrong\n  3 | b: "c\n    ^\n- So is d';
  assertEquals(printableMessage(own), own);
  assertMatch(await failureOf(src.image("a\x07\nb.png").to(sink.fake())), /"a\\u0007\\nb\.png"/);
});
