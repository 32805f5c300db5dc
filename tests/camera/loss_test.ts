// A camera that is lost without a fallback: its files are finished, and the run fails.
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { type Chain, el, PipelineError, type RunningPipeline, sink, src } from "../../mod.ts";
import { Camera } from "../feed/support/cameras.ts";
import { numbered, numbersIn, range } from "../inputs/numbered.ts";
import { make } from "../inputs/support.ts";
import { Child, freePort } from "../live/process.ts";
import { NEEDS_NGINX, nginx } from "../live/servers.ts";
import { probe } from "../support/ffmpeg.ts";
import { delay, ROOT, scratch, spawnScript, succeed } from "../support/system.ts";
import { film, jpeg, segmentsIn } from "./support/footage.ts";
import { HttpCamera } from "./support/http_camera.ts";
import { assertFinished, flows, sideBySide } from "./support/outcome.ts";
import { RtspCamera } from "./support/rtsp_camera.ts";

const [FOOTAGE, RED] = await Promise.all([film(numbered(10, 2), 10), jpeg("red")]);
/** A busy machine may pass for a stall, which is then only found a little early. */
const STALL = { timeout: "2s" } as const;
const PATIENT = { timeout: "1m" } as const;
const SILENT = /nothing has come for 2 s/;

/** Records a chain, does something to its camera, and checks what that leaves. */
async function loses(chain: Chain<"video">, harm: () => unknown, cause = /./): Promise<void> {
  await using folder = await scratch();
  const paths = [folder("a.mp4"), folder("a.mkv")];
  const running = await chain.to(...paths.map((path) => sink.file(path))).start();
  await Promise.race([flows(running, 5), running.done]).catch(() => {});
  await harm();
  const error = await assertRejects(() => running.done, PipelineError);
  assertEquals(error.kind, "lost", error.message);
  assertMatch(
    error.message,
    /^Lost \w+:\/\/127\.0\.0\.1:\d+.*\.fallback\(\).* is in ".*a\.mp4" and/,
  );
  assertMatch(error.message, cause);
  assertFinished(paths[0]);
  const [mp4, mkv] = await Promise.all(paths.map(probe));
  assert(mp4.frames > 0 && mkv.seconds > 0, "Matroska has a length only once it is finished");
  assertEquals(mp4.frames, mkv.frames);
}

Deno.test("a camera that dies or stalls fails the run, and its files are whole", async (t) => {
  await using folder = await scratch();
  const flags = "-f lavfi -i color=s=64x48:r=10:d=120 -c:v libx264 -preset ultrafast -g 5";
  const clip = await make(folder("a.ts"), flags);
  const cases: Record<string, () => Promise<void>> = {};
  for (const transport of ["tcp", "udp"] as const) {
    const options = { transport, latency: "200ms", audio: true } as const;
    cases[`RTSP by ${transport} dies`] = async () => {
      using camera = new RtspCamera(FOOTAGE, { sound: "PCMU" });
      await loses(src.uri(camera.url(), options), () => camera[Symbol.dispose]());
    };
    cases[`RTSP by ${transport} stalls`] = async () => {
      using camera = new RtspCamera(FOOTAGE, { sound: "PCMU" });
      await loses(
        src.uri(camera.url(), { ...options, ...STALL }),
        () => camera.isFrozen = true,
        SILENT,
      );
    };
  }
  for (const protocol of ["udp", "srt"] as const) {
    cases[`${protocol} dies`] = async () => {
      await using camera = new Camera(protocol);
      camera.turnOn(clip, { audio: false });
      await loses(src.uri(camera.uri, { audio: false, ...STALL }), () => camera.turnOff());
    };
  }
  for (const signal of NEEDS_NGINX.ignore ? [] : ["SIGKILL", "SIGSTOP"] as const) {
    cases[`RTMP gets ${signal}`] = async () => {
      const port = freePort();
      const url = `rtmp://127.0.0.1:${port}/live/key`;
      await using server = await nginx(folder(signal), port);
      await using _ = new Child(["ffmpeg", "-re", "-i", clip, "-c", "copy", "-f", "flv", url]);
      await loses(src.uri(url, { audio: false, ...STALL }), () => server.signal(signal));
    };
  }
  await sideBySide(t, cases);
});

Deno.test("so does one that is read by HTTP", async (t) => {
  await using folder = await scratch();
  const segments = await segmentsIn(folder.path, 4);
  await sideBySide(t, {
    async "Motion JPEG dies"() {
      await using camera = new HttpCamera(RED);
      await loses(
        src.uri(camera.url("/video"), PATIENT),
        () => camera[Symbol.asyncDispose](),
      );
    },
    async "Motion JPEG stalls"() {
      await using camera = new HttpCamera(RED);
      await loses(src.uri(camera.url("/video"), STALL), () => camera.isFrozen = true, SILENT);
    },
    async "a playlist stops growing"() {
      await using camera = Object.assign(new HttpCamera(RED), { segments });
      await loses(src.uri(camera.url("/main.m3u8"), STALL), () => {}, SILENT);
    },
    async "snapshots stop"() {
      await using camera = new HttpCamera(RED);
      const chain = src.uri(camera.url("/snapshot"), { every: "100ms", ...PATIENT });
      await loses(chain, () => camera.doorman.credentials.password = "new", /no more pictures/);
    },
  });
});

Deno.test("a local camera that is unplugged or falls silent fails the run, and its file is whole", async () => {
  await using folder = await scratch();
  const build = 'cc -shared -fPIC -o "$1" "$2" $(pkg-config --cflags --libs gstreamer-base-1.0)';
  const source = `${ROOT}/tests/camera/support/loose_camera.c`;
  await succeed("sh", ["-c", build, "sh", folder("libgstloose.so"), source]);
  // In another process, since the stand-in takes the name of the real element.
  for (
    const [first, cause] of [
      ["", /^lost Lost the camera \(No such device\)\. Check its cable.*"a\.mp4"/],
      ['Deno.env.set("CAMERA_STALLS", "1");', /^lost Lost the camera: nothing has come for 1 s\./],
    ] as const
  ) {
    const { stdout, stderr } = await spawnScript(
      folder.path,
      `${first} await src.camera("/dev/null", { timeout: "1s" }).to(sink.file("a.mp4"))
        .run({ pluginDirs: ["."] }).catch(({ kind, message }) => console.log(kind, message));`,
    ).result;
    assertMatch(stdout + stderr, cause);
    assertFinished(folder("a.mp4"));
    assertEquals((await probe(folder("a.mp4"))).frames, 10);
    Deno.removeSync(folder("a.mp4"));
  }
});

Deno.test("a true end, a set length, a pause and a stop are no loss", async (t) => {
  await using folder = await scratch();
  const segments = await segmentsIn(folder.path, 6);
  const stops = async (
    chain: Chain<"video">,
    name: string,
    first?: (it: RunningPipeline) => unknown,
  ) => {
    await using running = await chain.to(sink.file(folder(name))).start();
    await flows(running, 3);
    await first?.(running);
    assertEquals((await running.stop()).stopped, true);
    assertFinished(folder(name));
  };
  const finite = (transport: "tcp" | "udp") => async () => {
    using camera = new RtspCamera(FOOTAGE, { finite: true });
    const path = folder(`${transport}.mp4`);
    await src.uri(camera.url(), { transport, audio: false }).to(sink.file(path)).run({
      strict: true,
    });
    const numbers = await numbersIn(path);
    // By UDP, the goodbye can overtake the last frames.
    assertEquals(numbers, range(0, transport === "tcp" ? 20 : numbers.length));
  };
  await sideBySide(t, {
    "a file over RTSP by TCP": finite("tcp"),
    "a file over RTSP by UDP": finite("udp"),
    async "a playlist that gets its end tag"() {
      await using camera = Object.assign(new HttpCamera(RED), { segments, isFinite: true });
      await src.uri(camera.url("/main.m3u8")).to(sink.file(folder("hls.mp4"))).run();
      assertEquals((await numbersIn(folder("hls.mp4"))).at(-1), 59);
    },
    async "Motion JPEG with its last boundary"() {
      await using camera = Object.assign(new HttpCamera(RED), { isFinite: true });
      await src.uri(camera.url("/video")).to(sink.file(folder("mjpeg.mkv"))).run({ strict: true });
      assertEquals((await probe(folder("mjpeg.mkv"))).frames, 10);
    },
    async "a chain that wants no more, and a first frame"() {
      using camera = new RtspCamera(FOOTAGE);
      const live = src.uri(camera.url(), { latency: "100ms" });
      await live.pipe(el.identity({ eosAfter: 5 })).to(sink.file(folder("five.mp4"))).run();
      await live.to(sink.file(folder("first.png"))).run();
    },
    async "an end that is asked for"() {
      await using camera = new HttpCamera(RED);
      await src.uri(camera.url("/video"), { end: "300ms" }).to(sink.file(folder("end.mp4"))).run();
    },
    async "a stop while the camera is silent"() {
      using camera = new RtspCamera(FOOTAGE);
      const chain = src.uri(camera.url(), { latency: "100ms", ...PATIENT });
      await stops(chain, "silent.mp4", () => camera.isFrozen = true);
    },
    async "a stop of a live playlist"() {
      await using camera = Object.assign(new HttpCamera(RED), { segments });
      await stops(src.uri(camera.url("/main.m3u8"), PATIENT), "live.mp4");
    },
    async "a pause that outlasts the timeout"() {
      await using camera = new HttpCamera(RED);
      await stops(
        src.uri(camera.url("/video"), { timeout: "4s" }),
        "paused.mp4",
        async (running) => {
          await running.pause();
          await delay(4500);
          await running.play();
        },
      );
    },
  });
});
