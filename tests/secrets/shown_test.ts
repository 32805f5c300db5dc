// What users see: no secret, and every word that only reads like one.
import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { el, launch, type Message, PipelineError, sink, src } from "../../mod.ts";
import { redactor } from "../../runtime/diagnostics/redact.ts";
import { secretsOf } from "../../runtime/diagnostics/secrets.ts";
import { eventsIn, workshop } from "../cli/support.ts";
import { mistakes } from "../file/support.ts";
import { freePort } from "../live/process.ts";
import { scratch } from "../support/system.ts";

function serve(answer: (request: Request) => Response): Deno.HttpServer<Deno.NetAddr> {
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, answer);
}

/** A server that refuses, and repeats the token in its status line. */
function echoingServer(): { port: number } & Disposable {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  (async () => {
    for await (using connection of listener) {
      const request = new Uint8Array(4096);
      await connection.read(request);
      const [, token] = /token=(\w+)/.exec(new TextDecoder().decode(request)) ?? [];
      const answer =
        `HTTP/1.1 404 Never heard of ${token}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n`;
      await connection.write(new TextEncoder().encode(answer));
    }
  })();
  return { port: listener.addr.port, [Symbol.dispose]: () => listener.close() };
}

Deno.test("graph and excerpts hide cookies and headers", async () => {
  const file = `from:
  { element: souphttpsrc, cookies: "id=S3CRET1", latncy: 1 }
steps:
  - { element: souphttpsrc, extraHeaders: 'h,Authorization="Token S3CRET2"', latncy: 1 }
to: { element: rtmp2sink, stream: S3CRET3, latncy: 1 }`;
  await using dir = await workshop({ "a.yaml": file });
  const { stdout } = await dir.succeed("graph", "a.yaml");
  assertMatch(stdout, /cookies=\*\*\*.*extra-headers=\*\*\*.*stream=\*\*\*/s);
  const shown = (await mistakes(file)).join("\n");
  assertMatch(shown, /cookies: \*\*\*, latncy.*extraHeaders: \*\*\*, latncy.*stream: \*\*\*, /s);
  assertEquals((stdout + shown).match(/.*S3CRET.*/), null);
});

Deno.test("graph keeps the names and enum values that read like a password", async () => {
  await using dir = await workshop({
    "a.yaml": "from: { element: videotestsrc, pattern: ball, name: feed }\nto:\n" +
      "  - rtmp: rtmp://feed.invalid/live/feed\n  - rtsp: { user: me, password: ball }",
  });
  const { stdout } = await dir.succeed("graph", "a.yaml");
  for (const kept of ["pattern=ball", "name=feed", "//feed.invalid/live/***", "password=***"]) {
    assertStringIncludes(stdout, kept);
  }
});

Deno.test("a stream key leaves the fixed words of events alone", async () => {
  const target = `rtmp://127.0.0.1:${freePort()}`;
  await using dir = await workshop({
    "a.yaml": `from: { test: , live: true, width: 64, height: 48 }
steps: [{ fallback: { image: slate.png }, width: 64, height: 48 }]
to: [rtmp: "${target}/live/feed", rtmp: "${target}/live/starting", rtmp: "${target}/live/again"]`,
  });
  const { stdout } = await dir.shell(`gstpipe run --json a.yaml >events & run=$!
    until grep -q '"switched".*"feed"' events && [ "$(grep -c '"warning"' events)" -ge 3 ]; do
      kill -0 $run; [ $((tries += 1)) -lt 300 ] || break; sleep 0.1
    done
    kill $run; wait $run || cat events`).result;
  const events = eventsIn(stdout);
  const of = (kind: string) => events.filter(({ event }) => event === kind);
  assertEquals(of("switched").at(-1).active, "feed");
  assertEquals(of("warning").length, 3);
  assertEquals(stdout.match(/.*\*\*\*.*/), null);
});

Deno.test("a password that is a common word leaves our sentences whole", async () => {
  const withPassword = (password: string) =>
    src.from(el("videotestsrc", { patern: "ball" })).overlay("/no/such/file.png")
      .to(sink.rtsp({ port: 0, user: "me", password }));
  const { message } = await assertRejects(() => withPassword("Xq81zk").check(), PipelineError);
  for (const word of new Set<string>(message.match(/[A-Za-z]+/g))) {
    assertEquals((await assertRejects(() => withPassword(word).check(), Error)).message, message);
  }

  await using server = serve(() => new Response(null, { status: 401 }));
  const refused = launch(
    `souphttpsrc name=user location=http://127.0.0.1:${server.addr.port}/ user-pw=user proxy-pw=password ! fakesink`,
  );
  const error = await assertRejects(() => refused.run(), PipelineError);
  assertEquals([error.kind, error.element], ["permission", "user"]);
  assertMatch(error.message, /^user: .* Check the user name and password\.$/);
});

Deno.test("a common word is hidden where a server repeats it, or a value is quoted", async () => {
  using server = echoingServer();
  await using dir = await scratch();
  const input = src.uri(`http://127.0.0.1:${server.port}/a?token=sesame`);
  const wrong = src.fake().to(el("srtsink", { passphrase: "sesame", latency: "sesame" }));
  for (const job of [input.to(sink.fake()), input.to(sink.file(dir("a.mp4"))), wrong]) {
    const error = await assertRejects(() => job.run(), PipelineError);
    assertStringIncludes(Deno.inspect(error), "***");
    assertEquals(Deno.inspect(error, { depth: 9 }).match(/.*sesame.*/), null);
  }
});

Deno.test("an excerpt keeps the keys and values that read like a password", async () => {
  const file =
    '{ vars: { k: test }, from: test, steps: [queue], x: 1, to: [{ rtmp: "rtmp://h/a/${k}" },\n' +
    "{ rtsp: { user: a, password: queue } }, { rtsp: { user: a, password: user, prot: 1 } }] }";
  const [first, second] = await mistakes(file);
  assertStringIncludes(
    first,
    '{ k: *** }, from: test, steps: [queue], x: 1, to: [{ rtmp: "rtmp://h/a/${k}"',
  );
  assertMatch(second, /the options are .*"user"/);
  assertStringIncludes(second, "{ user: a, password: ***, prot: 1 }");
});

Deno.test("the headers that an HTTP source posts hold no login or cookie", async () => {
  await using server = serve(() => new Response("a", { headers: { "Set-Cookie": "id=S3CRET1" } }));
  await using running = await src.from(el("souphttpsrc", {
    location: `http://127.0.0.1:${server.addr.port}/`,
    extraHeaders: 'h,Authorization="Token\\ S3CRET2"',
  })).to(el("fakesink")).start();
  const messages: Message[] = await Array.fromAsync(running.messages());
  const shown = Deno.inspect(messages, { depth: 9, iterableLimit: Infinity });
  assertMatch(shown, /Authorization: "\*\*\*".*set-cookie": "\*\*\*"/is);
  assertEquals(shown.match(/.*S3CRET.*/), null);
});

Deno.test("a secret that is set while it runs is hidden too", async () => {
  await using running = await src.from(el("videotestsrc", { name: "a", isLive: true }))
    .to(sink.fake()).start();
  const set = () => running.element("a").set({ pattern: "rtsp://me:S3CRET@cam/" });
  assertThrows(set, PipelineError, "rtsp://me:***@cam/");
});

Deno.test("a long token is hidden where a message cuts it short", async () => {
  const location = `http://h.invalid/?token=${"S3CRET".repeat(20_000)}`;
  const job = src.from(el("souphttpsrc", { timeout: location })).to(el("fakesink"));
  const { message } = await assertRejects(() => job.check(), PipelineError, "token=***");
  assert(!message.includes("S3CRET"), message);
  assertEquals(
    redactor(secretsOf({ properties: { location } }))(location),
    "http://h.invalid/?token=***",
  );
});

Deno.test("import does not quote a piece of a secret", async () => {
  await using dir = await workshop();
  for (const line of ["a user-pw=x$S3CRET", "a cookies=id=$S3CRET", "a 'user-pw=x S3CRET' ! ! b"]) {
    const { code, stderr } = await dir.gstpipe("import", line);
    assertEquals([code, stderr.match(/.*S3CRET.*/)], [2, null]);
  }
});

Deno.test("the search for secrets takes no longer than its text asks", () => {
  for (const unit of ["a=", "a.", "a=\\", '="', "a://", "key=", "/a=", ":", "@", "Bearer ", "\\"]) {
    const text = unit.repeat(50_000);
    const began = performance.now();
    secretsOf({ properties: { text, cookies: text, uri: `rtmp://a:${text}` } });
    assert(performance.now() - began < 3000, unit);
  }
});
