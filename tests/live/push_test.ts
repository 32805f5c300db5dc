import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { type Message, PipelineError, type RunningPipeline, sink, src } from "../../mod.ts";
import { scratch, until } from "../support/system.ts";
import { ffmpegIsBefore } from "../support/ffmpeg.ts";
import { freePort, isListening } from "./process.ts";
import { draw, news, rtspUrl, tone, Viewer } from "./support.ts";

const SECRET = "s3cret-0123456789";
const ball = src.test({ pattern: "ball" });

const PROTOCOLS = {
  rtmp(port: number) {
    const url = `rtmp://127.0.0.1:${port}/live/${SECRET}`;
    return { end: sink.rtmp(url), listen: () => new Viewer("-listen", "1", url) };
  },
  srt(port: number) {
    const uri = `srt://127.0.0.1:${port}?passphrase=${SECRET}`;
    return { end: sink.srt(uri), listen: () => new Viewer(`${uri}&mode=listener`) };
  },
};

async function allMessages(running: RunningPipeline): Promise<Message[]> {
  await running.stop();
  return await Array.fromAsync(running.messages());
}

for (const [name, protocol] of Object.entries(PROTOCOLS)) {
  Deno.test(`${name} outlives its server, and other sinks carry on meanwhile`, async () => {
    const port = freePort();
    const { end, listen } = protocol(port);
    await using running = await ball.to(end, sink.rtsp({ port: 0 })).start();
    await using bystander = new Viewer("-rtsp_transport", "tcp", await rtspUrl(running));
    await bystander.seesMore(5);
    for (const connection of [1, 2]) {
      await using server = listen();
      await server.seesMore(10);
      const { target } = await news(running, "sink-connected", connection);
      assertEquals(target, `${name}://127.0.0.1:${port}`);
      await server.peak();
      await bystander.seesMore(10);
    }
    const messages = await allMessages(running);
    const warnings = messages.flatMap((message) => message.type === "warning" ? message.text : []);
    assertMatch(warnings.join("\n"), new RegExp(`^Lost ${name}://127.0.0.1:${port}: `, "m"));
    assertEquals(JSON.stringify(messages).includes(SECRET), false);
  });

  Deno.test(`${name} carries sound`, async () => {
    await using files = await scratch();
    const { end, listen } = protocol(freePort());
    await using server = listen();
    await using _running = await ball.audio(await tone(files("a.wav"), 120)).to(end).start();
    await server.seesMore(30);
    assert(await server.peak() > -25);
  });

  Deno.test(`${name} with no server still ends when its source does`, async () => {
    const { stopped } = await src.test({ duration: "0.5s" }).to(protocol(freePort()).end).run();
    assertEquals(stopped, false);
  });
}

Deno.test("a slate on RTMP has silent AAC, under the key that was given", async () => {
  await using files = await scratch();
  const { end, listen } = PROTOCOLS.rtmp(freePort());
  await using server = listen();
  await using _running = await src.image(await draw(files("a"), "testsrc")).to(end).start();
  await server.seesMore(25);
  assert(await server.peak() < -90);
  assertMatch(server.log, /Audio: aac \(LC\), 44100 Hz, stereo/);
  assertEquals(server.log.match(/Unexpected stream|App field don't match/), null);
});

Deno.test("a server that stops reading is given up, and holds nobody up", async () => {
  const port = freePort();
  const { end, listen } = PROTOCOLS.rtmp(port);
  await using server = listen();
  await until(() => isListening(port));
  await using running = await src.test({ pattern: "snow", width: 640, height: 360 })
    .to(end, sink.rtsp({ port: 0 })).start();
  await server.seesMore(1);
  server.signal("SIGSTOP");
  await using bystander = new Viewer("-rtsp_transport", "tcp", await rtspUrl(running));
  await bystander.seesMore(30);
  const { reason } = await news(running, "sink-disconnected");
  // GStreamer 1.18 has no more to say of a write that timed out.
  assertMatch(String(reason), /timed out|stopped taking data|^Connection error$/);
  await bystander.seesMore(10);
});

Deno.test("an SRT listener serves whoever calls", async () => {
  const address = `srt://127.0.0.1:${freePort()}`;
  await using running = await ball.to(sink.srt(`${address}?mode=listener`)).start();
  await news(running, "sink-connected");
  // A caller comes in between keyframes, so its decoder complains until the next one.
  await using viewer = new Viewer("-analyzeduration", "3000000", address);
  await until(() => viewer.pictures.length || viewer.exited);
  assert(viewer.pictures.length > 0, viewer.log);
});

Deno.test("an SRT stream id with # in it arrives, and so does the passphrase after it", async () => {
  const [port, id, passphrase] = [freePort(), "#!::r=live/cam,m=publish", "100%-s3cret#word"];
  const uri = `srt://127.0.0.1:${port}?streamid=${id}&passphrase=${passphrase}`;
  // A listener with a passphrase refuses a caller that has none.
  const options = ["-v", "verbose", "-mode", "listener", "-passphrase", passphrase];
  await using server = new Viewer(...options, `srt://127.0.0.1:${port}`);
  await using _ = await ball.to(sink.srt(uri)).start({ onWarning() {} });
  await server.seesMore(5);
  assert(await ffmpegIsBefore(4.4) || server.log.includes(`streamid [${id}]`), server.log);
});

Deno.test("an SRT passphrase that would be ignored is an error", async () => {
  const queries = ["Passphrase=X", "a=1&amp;passphrase=X", "a=1?passphrase=X", "passphrase=short"];
  for (const query of queries) {
    const uri = `srt://127.0.0.1:${freePort()}?${query.replace("X", SECRET)}`;
    const error = await assertRejects(
      () => ball.to(sink.srt(uri)).run(),
      PipelineError,
      "passphrase",
    );
    assertEquals(Deno.inspect(error, { depth: 9 }).includes(SECRET), false);
  }
});

Deno.test("an address that no retry can cure fails at once, without showing its key", async () => {
  const error = await assertRejects(
    () => ball.to(sink.rtmp(`rtmp://127.0.0.1/${SECRET}`)).run(),
    PipelineError,
    "rtmp://host/application/key",
  );
  assertEquals(Deno.inspect(error, { depth: 9 }).includes(SECRET), false);
});
