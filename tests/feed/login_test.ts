import { assert, assertEquals, assertFalse } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { certify } from "../camera/support/doorman.ts";
import { film, jpeg } from "../camera/support/footage.ts";
import { HttpCamera } from "../camera/support/http_camera.ts";
import { RtspCamera } from "../camera/support/rtsp_camera.ts";
import { scratch } from "../support/system.ts";
import { freePort } from "./support/cameras.ts";
import { Watch } from "./support/watch.ts";

const FORMAT = { width: 64, height: 48 } as const;
const SLATE = src.color("blue");
const password = 'p@ss/w%rd | "x9" #1';
const SECRET = /p@ss|p%40ss|w%rd|w%25rd|x9/;

const footage = () => film("-f lavfi -i color=red:size=64x48:rate=25:duration=1", 25);

Deno.test("a camera's options work in a feed and in a backup, and no secret shows", async () => {
  await using folder = await scratch();
  const identity = await certify(folder("camera.pem"), "127.0.0.1");
  using rtsp = new RtspCamera(await footage(), { password, identity });
  await using http = new HttpCamera(await jpeg("red"), { password, identity });
  const login = { user: "admin", password };
  const cameras = [
    src.uri(rtsp.url(), { ...login, transport: "tcp", latency: "100ms", tls: identity.path }),
    src.uri(http.url("/video"), { ...login, tls: "insecure" }),
    // It is asked less often than the timeout allows.
    src.uri(http.url("/snapshot"), { ...login, tls: identity.path, every: "1m" }),
  ];
  const down = src.uri(`rtsp://127.0.0.1:${freePort()}/main`, login);
  const jobs = cameras.flatMap((camera) => [
    [camera.fallback([down, SLATE], FORMAT), "feed"] as const,
    [down.fallback([down, camera, SLATE], FORMAT), "fallback 2"] as const,
  ]);
  await Promise.all(jobs.map(async ([chain, source]) => {
    await using running = await chain.to(sink.fake()).start({ onWarning() {} });
    const watch = new Watch(running);
    await watch.warns(/is down/);
    await watch.shows(source, 2500);
    await watch.shows(source);
    const element = running.element("fallback");
    const shown = [watch, element.get("feed"), element.get("backups")];
    assertFalse(SECRET.test(shown + JSON.stringify(await running.status())), String(shown));
  }));
  assertEquals(new Set(rtsp.transports), new Set(["tcp"]));
  assertEquals([rtsp.doorman.wrongLogins, http.doorman.wrongLogins], [0, 0]);
});

Deno.test("a refused login is not tried again soon, and the warning says so", async () => {
  using rtsp = new RtspCamera(await footage(), { password: "another" });
  await using video = new HttpCamera(await jpeg("red"), { password: "another" });
  await using snapshot = new HttpCamera(video.picture, { password: "another" });
  await using broken = new HttpCamera(video.picture);
  broken.failures = Infinity;
  const login = { user: "admin", password };
  await using running = await src.uri(rtsp.url(), login).fallback([
    src.uri(video.url("/video"), login),
    src.uri(snapshot.url("/snapshot"), { ...login, every: "100ms" }),
    src.uri(broken.url("/video")),
  ], FORMAT).to(sink.fake()).start({ onWarning() {} });
  const watch = new Watch(running);
  for (const name of ["The feed", "Fallback 1", "Fallback 2"]) {
    await watch.warns(RegExp(`^${name} is down and will be retried slowly.* lock accounts`));
  }
  const tries = () => [rtsp, video, snapshot].map(({ doorman }) => doorman.wrongLogins);
  const before = tries();
  assert(before.every((count) => count >= 1 && count <= 2), String(before));
  // A camera that fails in another way is the measure of time.
  await watch.warns(/^Fallback 3 is down and will be retried \(/);
  broken.failures = 0;
  await watch.shows("fallback 3", 1000);
  assertEquals(tries(), before);
  assertFalse(SECRET.test(String(watch)), String(watch));
});
