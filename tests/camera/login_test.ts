// The options of `src.uri`: logins, transports and certificates.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { type Chain, loadPipeline, probe as look, sink, src } from "../../mod.ts";
import { loginOf, withLogin } from "../../runtime/diagnostics/login.ts";
import { redactSetting } from "../../runtime/diagnostics/redact.ts";
import { planOf } from "../compiler/support.ts";
import { numbered } from "../inputs/numbered.ts";
import { Child, freePort } from "../live/process.ts";
import { assertColor, picture } from "../support/ffmpeg.ts";
import { isBefore } from "../support/gstreamer.ts";
import { DENO, denoRun, ROOT, scratch, succeed } from "../support/system.ts";
import { certify, type Credentials } from "./support/doorman.ts";
import { film, jpeg, segmentsIn } from "./support/footage.ts";
import { HttpCamera } from "./support/http_camera.ts";
import { failure, flows, sideBySide } from "./support/outcome.ts";
import { RtspCamera } from "./support/rtsp_camera.ts";

const PASSWORD = "zq1@xj2/vk3%wm4#yn5?ub6:tc7";
const PIECES = PASSWORD.split(/\W/);
const LOGIN = `admin:${PASSWORD}@`;
const [FOOTAGE, RED] = await Promise.all([film(numbered(25, 1), 25), jpeg("red")]);
const SLATE = [src.color("blue"), { width: 64, height: 48 }] as const;

function assertHidden(shown: unknown): void {
  const text = Deno.inspect(shown, { depth: 9, strAbbreviateSize: Infinity });
  assertEquals(PIECES.filter((piece) => text.includes(piece)), [], text);
}

async function plays(chain: Chain<"video">): Promise<void> {
  await using running = await chain.to(sink.fake()).start();
  await flows(running, 3);
  await running.stop();
}

/** The first that a fallback says of its feed: that it shows it, or why it cannot. */
async function newsOfFeed(feed: Chain<"video">): Promise<string> {
  await using running = await feed.fallback(...SLATE).to(sink.fake()).start({ onWarning() {} });
  for await (const message of running.messages()) {
    assertHidden(message);
    if (message.type === "warning" && /down/.test(message.text)) return message.text;
    if (message.type === "element" && message.fields.active === "feed") return "shown";
  }
  return String(await running.done);
}

Deno.test("a raw password is told from the rest of its URL, and is hidden whole", () => {
  const passwords = [PASSWORD, "a@b", "p@ss/word", "12/34", "#1", "a?b=c", "100%", "@", "é ü:"];
  const places = ["rtsp://cam/main", "rtsp://10.0.0.5", "https://cam.local:8443/a?b=c"];
  for (const password of passwords) {
    for (const [scheme, rest] of places.map((place) => place.split(/(?<=\/\/)/))) {
      const url = `${scheme}admin:${password}@${rest}`;
      assertEquals(loginOf(url), { scheme, user: "admin", password, rest });
      assertEquals(withLogin(url), `${scheme}admin:${encodeURIComponent(password)}@${rest}`);
      assertEquals(redactSetting("uri", url), `${scheme}admin:***@${rest}`);
    }
  }
  const standard = [
    "rtsp://admin:p%40ss@cam/main",
    "http://cam:8080/logo@2x.png",
    "https://me:pw@example.com/@channel/logo@2x.png",
    "https://example.com/@10.0.0.5/",
    "http://me:pw@hub/play?src=rtsp://admin:pw@10.0.0.5/main",
    "udp://@239.0.0.1:5000",
  ];
  assertEquals(standard.map((url) => withLogin(url)), standard);
  // Where it cannot be told, both readings are hidden.
  assertEquals(
    redactSetting("uri", "http://me:p@ss.w/rd@cam.local/a"),
    "http://me:***@cam.local/a",
  );
});

Deno.test("options go into the address where they can, and need no plugin there", () => {
  const line = (...args: Parameters<typeof src.uri>) => String(src.uri(...args).to(sink.fake()));
  assertMatch(
    line("rtsps://admin@cam/main", { password: "a%41", transport: "tcp" }),
    /^uridecodebin .*uri="?rtspst:\/\/admin:a%2541@cam\/main/,
  );
  assertStringIncludes(
    line("srt://cam:9000?streamid=#!::r=a", { password: "ten&letters", latency: "0.5s" }),
    "srt://cam:9000?streamid=%23!::r=a&passphrase=ten%26letters&latency=500",
  );
  assertMatch(line("rtsp://cam/main", { latency: "80ms" }), /^mediaurisrc .* latency=80 /);
});

Deno.test("an option that cannot apply is refused by its name", () => {
  const faults = [
    [
      "http://cam/a",
      { transport: "tcp" },
      /"transport" is for RTSP, and this address starts with http/,
    ],
    ["http://cam/a", { latency: "1s" }, /"latency" is for RTSP and SRT/],
    ["rtsp://cam/a", { tls: "insecure" }, /"tls" is for rtsps/],
    ["rtsp://cam/a", { every: "1s" }, /"every" is for a snapshot/],
    ["udp://127.0.0.1:1", { password: "a" }, /"password" is for/],
    ["srt://cam:1", { user: "a" }, /"user" is for/],
    ["file:///a.mp4", { timeout: "1s" }, /"timeout" is for/],
    ["srt://cam:1", { password: "short" }, /10 to 79/],
    ["srt://cam:1?latency=9", { latency: "1s" }, /also in the address/],
    ["rtsp://a:b@cam/a", { password: "c" }, /also in the address/],
    ["rtspt://cam/a", { transport: "udp" }, /also in the address/],
    ["rtsp://cam/a", { password: "c" }, /needs a user name/],
    ["http://cam/a", { every: "1s", audio: true }, /cannot go with "audio"/],
  ] as const;
  for (const [url, options, words] of faults) {
    const { problems } = planOf(src.uri(url, options).to(sink.fake()));
    assertMatch(problems.map(({ message }) => message).join("\n"), words);
  }
  const feed = src.uri("rtsp://cam/a", { timeout: "1s" }).fallback(...SLATE).to(sink.fake());
  assertMatch(planOf(feed).problems[0].message, /Give "timeout" to \.fallback/);
});

Deno.test("a login works in each place, and a wrong one is named and tried once", async (t) => {
  await using folder = await scratch();
  const credentials = { password: PASSWORD };
  const wrong = { user: "admin", password: `${PASSWORD}!` };
  await sideBySide(t, {
    async "RTSP"() {
      using camera = new RtspCamera(FOOTAGE, { ...credentials, sound: "PCMA", events: true });
      const latency = "100ms";
      await plays(src.uri(camera.url(LOGIN), { transport: "tcp", latency }));
      // 1.18 cannot be told to leave the stream of events out.
      assertEquals(camera.transports.splice(0), Array(isBefore(20) ? 3 : 2).fill("tcp"));
      const options = { user: "admin", ...credentials, transport: "udp", latency } as const;
      assertEquals(await newsOfFeed(src.uri(camera.url(), options)), "shown");
      assertEquals(new Set(camera.transports), new Set(["udp"]));
      assertEquals(camera.doorman.wrongLogins, 0);
    },
    async "RTSP, wrongly"() {
      using camera = new RtspCamera(FOOTAGE, credentials);
      // The first is found by the look beforehand, and the second by the run.
      for (const output of [sink.file(folder("a.mp4")), sink.fake()]) {
        const error = await failure(src.uri(camera.url(), wrong).to(output));
        assertMatch(error.message, /Unauthorized\. Check the user name and password/);
        assertHidden(error);
      }
      assertEquals(camera.doorman.wrongLogins, 2);
      assertMatch((await failure(src.uri(camera.url()).to(sink.fake()))).message, /wants a login/);
    },
    async "HTTP"() {
      await using camera = new HttpCamera(RED, credentials);
      await plays(src.uri(camera.url("/video", LOGIN)));
      assertEquals((await look(camera.url("/snapshot", LOGIN))).tracks.length, 1);
      for (const options of [{}, { every: "1ms" }] as const) {
        const job = src.uri(camera.url("/snapshot"), { ...wrong, ...options }).to(sink.fake());
        const error = await failure(job);
        assertEquals(error.kind, "permission");
        assertHidden(error);
      }
      assertEquals(camera.doorman.wrongLogins, 2);
    },
    async "SRT"() {
      const address = `srt://127.0.0.1:${freePort()}`;
      const listener = `${address}?mode=listener&passphrase=right-passphrase`;
      await using _ = new Child(["srt-live-transmit", `udp://127.0.0.1:${freePort()}`, listener]);
      // Older sources do not say why a connection failed.
      for (const output of isBefore(22) ? [] : [sink.fake(), sink.file(folder("srt.mkv"))]) {
        const error = await failure(src.uri(address, credentials).to(output));
        assertMatch(error.message, /Check the passphrase/);
        assertHidden(error);
      }
    },
    async "a closed port"() {
      const camera = new RtspCamera(FOOTAGE);
      const url = camera.url(LOGIN);
      camera[Symbol.dispose]();
      const error = await failure(src.uri(url.replace("rtsp", "rtsps")).to(sink.fake()));
      assertMatch(error.message, /refused the connection/);
      assertHidden(error);
    },
  });
});

Deno.test("a certificate is trusted as tls says, and is named when it is not", async (t) => {
  await using folder = await scratch();
  const [own, authority] = await Promise.all([
    certify(folder("own.pem"), "IPC-1234"),
    certify(folder("authority.pem"), "Office"),
  ]);
  const [issued, misnamed, segments] = await Promise.all([
    certify(folder("issued.pem"), "127.0.0.1", authority),
    certify(folder("misnamed.pem"), "other.invalid", authority),
    segmentsIn(folder.path, 6),
  ]);
  const CURE = /Save the server's certificate .* tls: "insecure"/;
  // A server that has been trusted once lets the process resume, so each refusal comes first.
  const cases = (
    open: (settings: Credentials) => readonly [string, Disposable | AsyncDisposable],
  ) => ({
    async "its own"() {
      const [url, camera] = open({ identity: own, password: PASSWORD });
      await using _ = camera;
      for (const output of [sink.file(folder("a.mp4")), sink.fake()]) {
        const error = await failure(src.uri(url).to(output));
        assertMatch(error.message, /certificate is self-signed/);
        assertMatch(error.message, CURE);
        assertHidden(error);
      }
      assertMatch(await newsOfFeed(src.uri(url)), CURE);
      const other = await failure(src.uri(url, { tls: authority.path }).to(sink.fake()));
      assertMatch(other.message, /is not the one that tls names/);
      const none = await failure(src.uri(url, { tls: segments[0] }).to(sink.fake()));
      assertMatch(none.message, /read a certificate from .*0\.ts/);
      assertEquals(await newsOfFeed(src.uri(url, { tls: own.path })), "shown");
    },
    async "any"() {
      const [url, camera] = open({ identity: own });
      await using _ = camera;
      const latency = url.startsWith("rtsp") ? "100ms" : undefined;
      await src.uri(url, { tls: "insecure", latency }).to(sink.file(folder("b.mkv"))).check();
    },
    async "an authority's"() {
      for (const identity of [misnamed, issued]) {
        const [url, camera] = open({ identity });
        await using _ = camera;
        const news = await newsOfFeed(src.uri(url, { tls: authority.path }));
        assertMatch(news, identity === issued ? /^shown$/ : /is for another name/);
      }
    },
  });
  const rtsp = cases((settings) => {
    const camera = new RtspCamera(FOOTAGE, settings);
    return [camera.url(LOGIN), camera];
  });
  const http = cases((settings) => {
    const camera = new HttpCamera(RED, settings);
    return [camera.url("/video", LOGIN), camera];
  });
  for (const [protocol, each] of Object.entries({ RTSP: rtsp, HTTP: http })) {
    for (const [name, run] of Object.entries(each)) await t.step(`${protocol}: ${name}`, run);
  }
  await sideBySide(t, {
    async "HLS, with each playlist and segment"() {
      await using camera = new HttpCamera(RED, { identity: own, password: PASSWORD });
      Object.assign(camera, { segments, isFinite: true });
      await src.uri(camera.url("/main.m3u8", LOGIN), { tls: own.path }).to(sink.fake()).run();
      assert(camera.requests.some(({ path }) => path === "/live/5.ts"));
    },
    async "a pipeline file, and its printed line"() {
      await using camera = new HttpCamera(RED, { identity: own, password: PASSWORD });
      const from = {
        uri: camera.url("/snapshot"),
        user: "admin",
        password: PASSWORD,
        tls: "own.pem",
      };
      const path = folder("camera.json");
      Deno.writeTextFileSync(path, JSON.stringify({ version: 1, from, to: { file: "a.png" } }));
      assertStringIncludes(String(await loadPipeline(path)), own.path);
      const { stdout } = await succeed(DENO, [...denoRun(`${ROOT}/cli/main.ts`), "print", path]);
      await succeed("sh", ["-c", stdout], { env: { GST_PLUGIN_PATH: `${ROOT}/plugin/build` } });
      assertColor((await picture(folder("a.png"))).at(9, 9), [255, 0, 0]);
    },
  });
});

Deno.test("a feed can be stopped while it shakes hands", async () => {
  await using folder = await scratch();
  const identity = await certify(folder("own.pem"), "IPC-1234");
  await using camera = new HttpCamera(RED, { identity });
  const job = src.uri(camera.url("/video")).fallback(...SLATE).to(sink.fake());
  for (let round = 0; round < 40; round++) {
    const running = await job.start({ onWarning() {} });
    await new Promise((resolve) => setTimeout(resolve, 2 * round));
    assertEquals((await running.stop()).stopped, true);
  }
});
