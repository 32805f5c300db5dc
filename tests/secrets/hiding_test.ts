import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import fc from "fast-check";
import { el, launch, OptionError, PipelineError, sink, src } from "../../mod.ts";
import { redactor as redactorOf } from "../../runtime/diagnostics/redact.ts";
import { secretsOf } from "../../runtime/diagnostics/secrets.ts";
import { freePort } from "../live/process.ts";

function redactor(properties: Record<string, string>, factory = "element") {
  return redactorOf(secretsOf({ factory, properties }));
}

Deno.test("the secret part of a URL is hidden, and the rest is kept", () => {
  for (
    const [url, shown] of [
      ["rtsp://admin:hunter22@cam/main", "rtsp://admin:***@cam/main"],
      ["rtsp://admin:p@ss w/rd?@cam:554/main", "rtsp://admin:***@cam:554/main"],
      ["rtsp://admin:12345@cam/a@b", "rtsp://admin:***@cam/a@b"],
      ["rtsp://cam:554/a@b", "rtsp://cam:554/a@b"],
      ["rtsp://cam/user=me&password=abc&channel=1", "rtsp://cam/user=me&password=***&channel=1"],
      ["https://cdn/a.m3u8?q=1&access_token=abcdef", "https://cdn/a.m3u8?q=1&access_token=***"],
      ["rtmp://127.0.0.1/live/abcd-efgh", "rtmp://127.0.0.1/live/***"],
      ["rtmps://h/live/abcdef?s_ps=1&a=0123456789", "rtmps://h/live/***?s_ps=1&a=***"],
      ["rtmp://127.0.0.1/live2?backup=1/abcd-efgh", "rtmp://127.0.0.1/live2?backup=***"],
      ["srt://h:1?latency=200&passphrase=two words", "srt://h:1?latency=200&passphrase=***"],
      ["srt://h:1?streamid=#!::r=key,m=publish", "srt://h:1?streamid=***"],
    ]
  ) assertEquals(redactor({ uri: url })(url), shown);
});

Deno.test("a secret is hidden where it is quoted alone, decoded or not", () => {
  assertEquals(redactor({ uri: "rtsp://a:p%40ssword@h" })("p@ssword, p%40ssword"), "***, ***");
  assertEquals(redactor({ uri: "rtmp://h/live2?backup=1/abc-def" })("bad abc-def"), "bad ***");
  assertEquals(redactor({ location: "rtmp://h/app/abcdef live=1" })("bad abcdef"), "bad ***");
  assertEquals(redactor({ stream: "abcdef" }, "rtmp2sink")("bad abcdef"), "bad ***");
  assertEquals(redactor({ "user-pw": "test" })("videotestsrc: test"), "videotestsrc: ***");
  assertEquals(redactor({ headers: "h,Authorization=Bearer\\ abcd.efgh" })("abcd.efgh"), "***");
  assertEquals(redactor({ pass: "qual", "key-int-max": "60" })("qual 60"), "qual 60");
});

Deno.test("every secret of a nested description is hidden", () => {
  const text = String
    .raw`a uri="rtsp://u:first one@h/a" ! b uri=rtmp://h/x/second\ 2 user-pw=third3`;
  assertEquals(
    redactor({ description: text })(text),
    `a uri="rtsp://u:***@h/a" ! b uri=rtmp://h/x/*** user-pw=***`,
  );
});

Deno.test("any password is hidden in a launch string, in JSON and in a URL", () => {
  const character = fc.constantFrom(..."ab \"'\\%@:/?#&=!,;()$.*[é💥");
  const middles = fc.string({ unit: character, maxLength: 12 });
  fc.assert(
    fc.property(middles, (middle) => {
      const password = `QQQ${middle}ZZZ`;
      const redact = redactor({ password });
      const text = String(src.test().to(sink.rtsp({ user: "me", password })));
      for (const shown of [text, JSON.stringify(text), encodeURIComponent(password)]) {
        assertEquals(redact(shown).match(/QQQ|ZZZ/), null, shown);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("no error of a builder, a check or a run shows a secret", async () => {
  const secret = "s3cret-0123456789";
  const host = `127.0.0.1:${freePort()}`;
  const errors = [
    assertThrows(() => sink.rtmp(`rtmq://${host}/live/${secret}`), OptionError),
    assertThrows(() => sink.rtmp(`${host}/live/${secret}`), OptionError),
    assertThrows(() => sink.rtmp(secret), OptionError),
    assertThrows(() => sink.rtsp({ user: "me", password: 123456789 as never }), OptionError),
    assertThrows(() => sink.rtsp({ user: "me", password: `${secret}\0` }), OptionError),
  ];
  for (
    const pipeline of [
      src.uri(`rtsp://me:${secret}@${host}/a`).to(sink.fake()),
      src.uri(`http://me:${secret}@${host}/a?token=${secret}`).to(sink.fake()),
      src.uri(`nothing://me:${secret}@${host}/a`).to(sink.fake()),
      launch(`rtmp2src location=rtmp://${host}/live/${secret} ! fakesink`),
      src.fake().to(el("srtsink", { uri: `srt://${host}`, latency: secret, passphrase: secret })),
    ]
  ) errors.push(await assertRejects(() => pipeline.run(), PipelineError));
  for (const error of errors) {
    assertEquals(Deno.inspect(error, { depth: 9 }).match(/.*123456789.*/), null);
  }
});
