/** `gstpipe run --control`, over HTTP on loopback. */
import { assert, assertEquals, assertMatch } from "@std/assert";
import { workshop } from "../cli/support.ts";
import { Viewer } from "../live/support.ts";
import { assertColor, probe } from "../support/ffmpeg.ts";
import { until } from "../support/system.ts";
import { JOB, started, TOKEN } from "./support.ts";

Deno.test("a run is watched, steered and stopped through its port", async () => {
  await using port = await started();
  const { call, shown, status, run, dir } = port;
  await until(async () => (await call("GET /health")).code === 200);
  assertColor((await shown()).at(150, 80), [200, 30, 40]);
  const { sinks, sources, variables } = await status();
  assertEquals([sinks[0].kind, sinks[1].target, sources[0].active], [
    "rtsp",
    dir("out.mkv"),
    "fallback",
  ]);
  assertEquals(variables.slice(0, 2), [{ name: "title", value: "" }, {
    name: "picture",
    value: "red.png",
  }]);
  const metrics = (await call("GET /metrics")).text;
  assertMatch(metrics, /^gstpipe_flowing 1$/m);
  assertMatch(metrics, /^gstpipe_source_active\{name="fallback",source="(feed|fallback)"\} 1$/m);
  assertMatch(
    metrics,
    /^# TYPE gstpipe_sink_frames_total counter\n.*\{sink="1",kind="rtsp"\} [1-9]/m,
  );
  for (const route of ["GET /", "GET /status", "GET /metrics"]) {
    assert(!(await call(route)).text.includes("s3cret"), route);
  }

  const refused: [unknown, number, RegExp][] = [
    [{ title: "a", fps: 25 }, 409, /fps.* of .*fallback.*fixed at the start/],
    [{ password: "a" }, 409, /fixed at the start/],
    [{ feed: "b.mp4" }, 409, /fixed at the start/],
    [{ title: "a", picture: "missing.png" }, 400, /missing\.png/],
    [{ title: "a", picture: "job.yaml" }, 400, /job\.yaml/],
    [{ titel: "a" }, 400, /no variable .*titel.*title/],
    [{ title: ["a"] }, 400, /must be a string/],
    [{ title: "a\0" }, 400, /NUL/],
    ["[]", 400, /JSON object/],
    [{ title: "a".repeat(70_000) }, 413, /at most/],
  ];
  for (const [body, code, cause] of refused) {
    const answer = await call("PATCH /vars", body);
    assertEquals(answer.code, code, answer.text);
    assertMatch(answer.text, cause);
  }
  assertEquals((await status()).variables, variables);

  const title = "<b>${fps}█";
  assertEquals((await call("PATCH /vars", { title, picture: "blue.png" })).code, 200);
  assertEquals((await status()).variables[0].value, title);
  await until(async () => {
    const { data, at } = await shown();
    return at(159, 89)[2] > 190 && data.some((value, index) => index % 3 === 1 && value > 200);
  });

  assertEquals((await call("PUT /fallback", { forced: "yes" })).code, 400);
  assertEquals((await call("PUT /fallback", { forced: true })).code, 200);
  await until(async () => (await status()).sources[0].reason === "forced");
  assertEquals([(await call("GET /stop")).code, (await call("GET /nothing")).code], [405, 404]);
  assertEquals((await call("POST /stop")).code, 200);
  assertEquals((await run.done).code, 0, run.log);
  assert((await probe(dir("out.mkv"))).frames > 0);
});

Deno.test("a variable sets the volume of a mix", async () => {
  const job = `
vars: { level: 0 }
from: { color: black, width: 32, height: 32, live: true }
steps: { mix: tune.mp3, loop: true, volume: "\${level}" }
to: { rtsp: { port: 0 } }
`;
  await using port = await started([], job);
  await until(async () => (await port.status()).sinks[0].target);
  async function peak() {
    await using viewer = new Viewer(
      "-rtsp_transport",
      "tcp",
      (await port.status()).sinks[0].target,
    );
    await viewer.seesMore(25);
    return await viewer.peak();
  }
  assert(await peak() < -80);
  assertEquals((await port.call("PATCH /vars", { level: 11 })).code, 400);
  assertEquals((await port.call("PATCH /vars", { level: "1" })).code, 200);
  await until(async () => await peak() > -40);
});

Deno.test("the port refuses other origins, foreign names and a wrong token", async () => {
  await using port = await started(["--token-file", "@token"]);
  const { call, url } = port;
  const bearer = { authorization: `Bearer ${TOKEN}` };
  const cases: [Record<string, string>, number][] = [
    [{}, 401],
    [{ authorization: `Bearer ${TOKEN}0` }, 401],
    [bearer, 200],
    [{ authorization: `Basic ${btoa(`anyone:${TOKEN}`)}` }, 200],
    [{ ...bearer, origin: url.slice(0, -1) }, 200],
    [{ ...bearer, origin: "http://site.invalid" }, 403],
    [{ ...bearer, origin: "http://127.0.0.1:1" }, 403],
    [{ ...bearer, origin: "null" }, 403],
    [{ ...bearer, "sec-fetch-site": "cross-site" }, 403],
  ];
  for (const [headers, code] of cases) {
    assertEquals(
      (await call("GET /status", undefined, headers)).code,
      code,
      JSON.stringify(headers),
    );
  }
  // `fetch` does not let the Host header be set.
  for (
    const [host, code] of [["localhost:1", 200], ["site.invalid", 403], [
      "127.0.0.1.site.invalid",
      403,
    ]]
  ) {
    using socket = await Deno.connect({ hostname: "127.0.0.1", port: Number(new URL(url).port) });
    const head = `GET / HTTP/1.1\r\nHost: ${host}\r\nAuthorization: Bearer ${TOKEN}\r\n\r\n`;
    await socket.write(new TextEncoder().encode(head));
    const reply = new Uint8Array(12);
    await socket.read(reply);
    assertEquals(new TextDecoder().decode(reply), `HTTP/1.1 ${code}`, `${host}`);
  }
  assertEquals((await call("POST /stop")).code, 401);
  assertEquals(port.run.exited, false);
});

Deno.test("a port that is unsafe, taken or misspelt stops the run before it starts", async () => {
  await using dir = await workshop({ "job.yaml": JOB, short: "abc" });
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const cases: [string[], RegExp][] = [
    [["--control", "0.0.0.0:0"], /--token-file/],
    [["--control", "0", "--token-file", "short"], /at least 16/],
    [["--control", "eighty"], /takes a port/],
    [["--control", `${taken.addr.port}`], /in use/],
  ];
  await Promise.all(cases.map(async ([flags, cause]) => {
    const { code, stderr } = await dir.gstpipe("run", "job.yaml", ...flags);
    assertEquals(code, 2);
    assertMatch(stderr, cause);
  }));
  assert(!dir.list().includes("out.mkv"));
});
