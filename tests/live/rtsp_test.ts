import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { PipelineError, sink, src } from "../../mod.ts";
import { scratch, until } from "../support/system.ts";
import { freePort } from "./process.ts";
import { rtspUrl, tone, Viewer } from "./support.ts";
import { RtspClient } from "./rtsp_client.ts";

const ball = src.test({ pattern: "ball" });

/** The local addresses of this process's sockets of one protocol, as /proc writes them. */
function boundAddresses(protocol: "tcp" | "udp"): string[] {
  const ours = [...Deno.readDirSync("/proc/self/fd")].flatMap(({ name }) => {
    try {
      return Deno.readLinkSync(`/proc/self/fd/${name}`);
    } catch {
      return []; // closed since it was listed
    }
  });
  return ["", "6"].flatMap((family) => {
    try {
      return Deno.readTextFileSync(`/proc/net/${protocol}${family}`).split("\n");
    } catch {
      return []; // a kernel without IPv6
    }
  }).map((line) => line.trim().split(/\s+/))
    .filter((row) => ours.includes(`socket:[${row[9]}]`)).map((row) => row[1].split(":")[0]);
}

Deno.test("TCP and UDP viewers share one stream, and come and go", async () => {
  await using running = await ball.to(sink.rtsp({ port: 0, path: "site/door/" })).start();
  const url = await rtspUrl(running);
  assertMatch(url, /^rtsp:\/\/127\.0\.0\.1:\d+\/site\/door$/);
  await using staying = new Viewer("-rtsp_transport", "tcp", url);
  await staying.seesMore(1);
  for (const transport of ["udp", "tcp"]) {
    await using visitor = new Viewer("-rtsp_transport", transport, url);
    await visitor.seesMore(10);
    const { checksum } = visitor.pictures.at(-1)!;
    await staying.sees((pictures) => pictures.some((picture) => picture.checksum === checksum));
  }
  await staying.seesMore(10);
  const times = staying.pictures.slice(1).map(({ seconds }) => seconds);
  assert(times.slice(1).every((time, i) => Math.abs(time - times[i] - 1 / 30) < 0.01), `${times}`);
});

Deno.test("every socket is on loopback, UDP ones too", async () => {
  await using running = await ball.to(sink.rtsp({ port: 0, host: "localhost" })).start();
  const url = (await rtspUrl(running)).replace("localhost", "127.0.0.1");
  using client = await RtspClient.play(url, "udp");
  await client.timestamp();
  assertEquals(new Set(boundAddresses("tcp")), new Set(["0100007F"]));
  assertEquals(boundAddresses("udp"), Array(3).fill("0100007F")); // RTP, RTCP and the client's
});

Deno.test("a viewer gets sound, and one who comes after its end gets silence", async () => {
  await using files = await scratch();
  const song = await tone(files("song.wav"), 2);
  await using running = await src.test({ duration: "10m" })
    .audio(song).to(sink.rtsp({ port: 0 }))
    .start();
  const url = await rtspUrl(running);
  await until(async () => (await running.position() ?? 0) > 4500);
  await using late = new Viewer(url);
  await late.seesMore(10);
  assert(await late.peak() < -80);

  const long = await tone(files("long.wav"), 120);
  await using singing = await ball.audio(long).to(sink.rtsp({ port: 0 })).start();
  await using viewer = new Viewer(await rtspUrl(singing));
  await viewer.seesMore(15);
  assert(await viewer.peak() > -25);
});

Deno.test("only the right user and password get in", async () => {
  const password = `p@ss "w:rd" \\`;
  await using running = await ball.to(sink.rtsp({ port: 0, user: "me", password })).start();
  const url = await rtspUrl(running);
  const as = (login: string) => new Viewer(url.replace("//", `//${login}`));
  for (const login of ["", "me:wrong@"]) {
    await using stranger = as(login);
    await stranger.done;
    assertMatch(stranger.log, /401 Unauthorized/);
  }
  await using viewer = as(`me:${encodeURIComponent(password)}@`);
  await viewer.seesMore(1);
});

Deno.test("a port in use is a clear error, and a stop ends viewers and frees it", async () => {
  const port = freePort();
  const serving = ball.to(sink.rtsp({ port }));
  {
    using _other = Deno.listen({ hostname: "127.0.0.1", port });
    await assertRejects(() => serving.run(), PipelineError, `port ${port} on 127.0.0.1 is already`);
  }
  await using first = await serving.start();
  await assertRejects(
    () => serving.run(),
    PipelineError,
    `/live on port ${port} is already in use`,
  );

  const url = await rtspUrl(first);
  using _stalled = await RtspClient.play(url);
  await using viewer = new Viewer("-rtsp_transport", "tcp", url);
  await viewer.seesMore(1);
  await first.stop();
  await until(() => viewer.exited);
  await using second = await serving.start();
  assertEquals(await rtspUrl(second), url);
});

const plain = (color: string) => src.color(color, { width: 160, height: 120 });

Deno.test("paths share a port, and one that stops takes only its own viewers", async () => {
  await using door = await plain("black").to(sink.rtsp({ port: 0, path: "/door" })).start();
  const base = (await rtspUrl(door)).replace("/door", "");
  const port = Number(new URL(base).port);
  await using yard = await plain("white")
    .to(sink.rtsp({ port, path: "/door/yard" }), sink.rtsp({ port, path: "/gate" }))
    .start();
  await using atDoor = new Viewer(`${base}/door`);
  await using atYard = new Viewer("-rtsp_transport", "tcp", `${base}/door/yard`);
  await using atGate = new Viewer(`${base}/gate`);
  for (const viewer of [atDoor, atYard, atGate]) await viewer.seesMore(1);
  assertEquals([atDoor, atYard, atGate].map((v) => v.pictures[0].luma), [16, 235, 235]);

  await door.stop();
  await until(() => atDoor.exited);
  await assertRejects(() => RtspClient.play(`${base}/door`), Error, "404");
  await atYard.seesMore(10);
  await using again = await plain("black").to(sink.rtsp({ port, path: "/door" })).start();
  (await RtspClient.play(`${base}/door`))[Symbol.dispose]();

  await yard.stop();
  await again.stop();
  Deno.listen({ hostname: "127.0.0.1", port }).close();
});

Deno.test("each path of a port has its own login", async () => {
  await using open = await ball.to(sink.rtsp({ port: 0, path: "/open" })).start();
  const port = Number(new URL(await rtspUrl(open)).port);
  const locked = (path: string, user: string, password: string) =>
    ball.to(sink.rtsp({ port, path, user, password }));
  using early = await Deno.connect({ hostname: "127.0.0.1", port });
  await using _a = await locked("/a", "first user", "one").start();
  await using b = await locked("/b", "stranger", "two").start();
  await using _c = await locked("/c", "stranger", "two").start();

  const ask = `DESCRIBE rtsp://127.0.0.1:${port}/a RTSP/1.0\r\nCSeq: 1\r\n\r\n`;
  await early.write(new TextEncoder().encode(ask));
  const reply = new Uint8Array(12);
  await early.read(reply);
  assertEquals(new TextDecoder().decode(reply), "RTSP/1.0 401");

  await b.stop();
  for (
    const [login, path, admitted] of [
      ["", "open", true],
      ["", "c", false],
      ["stranger:two@", "a", false],
      ["stranger:two@", "c", true],
    ]
  ) {
    await using viewer = new Viewer(`rtsp://${login}127.0.0.1:${port}/${path}`);
    await until(() => viewer.exited || viewer.pictures.length);
    assertEquals(viewer.pictures.length > 0, admitted, `${login}${path}: ${viewer.log}`);
  }
  await assertRejects(
    () => locked("/d", "stranger", "three").run(),
    PipelineError,
    "two passwords",
  );
  await assertRejects(
    () => ball.to(sink.rtsp({ port, host: "0.0.0.0" })).run(),
    PipelineError,
    "Give the paths of one port the same host",
  );
});
