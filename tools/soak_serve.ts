/**
 * Soaks the live sinks: 1,000 RTSP connections, hundreds of failed RTMP and SRT attempts, and the
 * 32-bit wraps of RTP and RTMP timestamps. The server is gst-launch-1.0, so that its figures are the
 * plugin's alone. It takes about four minutes, and exits with 1 if a check fails.
 *
 *     deno run --allow-all tools/soak_serve.ts
 */
import { fileURLToPath } from "node:url";
import { delay, until } from "../tests/support/system.ts";
import { Child, freePort, isListening } from "../tests/live/process.ts";
import { RtspClient } from "../tests/live/rtsp_client.ts";
import { check, checkFlat, sample } from "./soak/flatness.ts";

const PLUGIN = fileURLToPath(new URL("../plugin/build/libgststaticimagesrc.so", import.meta.url));
const FORMAT = "video/x-raw,format=I420,framerate=25/1";
const LIVE = `videotestsrc is-live=true pattern=ball ! ${FORMAT}`;
const ENCODE = "x264enc tune=zerolatency speed-preset=ultrafast key-int-max=50 ! queue ! h264parse";
const WRAP = 2 ** 32;

function serve(sink: string, source = LIVE): Child {
  const words = `${source} ! ${ENCODE} ! ${sink}`.split(" ");
  return new Child(["gst-launch-1.0", "-m", `--gst-plugin-load=${PLUGIN}`, ...words]);
}

async function urlOf(server: Child): Promise<string> {
  await until(() => server.out.includes("rtsp://"));
  return server.out.match(/rtsp:\/\/[\w.:/]+/)![0];
}

/** Ten at a time: TCP and UDP, with and without a TEARDOWN. */
async function connect(url: string, count: number): Promise<void> {
  await Promise.all(Array.from({ length: 10 }, async () => {
    for (let i = 0; i < count / 10; i++) {
      using client = await RtspClient.play(url, i % 2 ? "udp" : "tcp");
      await client.timestamp();
      if (i % 4 < 2) await client.tearDown();
    }
  }));
}

async function connections(): Promise<void> {
  await using server = serve("rtspserversink port=0");
  const url = await urlOf(server);
  const samples = [];
  for (let total = 200; total <= 1000; total += 200) {
    await connect(url, 200);
    samples.push(await sample(server, `after ${total} RTSP connections`, 2));
  }
  checkFlat(server, samples[0], samples.at(-1)!);
}

async function outage(): Promise<void> {
  const uris = [`rtmp://127.0.0.1:${freePort()}/live/key`, `srt://127.0.0.1:${freePort()}`];
  const sinks = Array.from({ length: 30 }, (_, i) => `t. ! queue ! retrysink uri=${uris[i % 2]}`);
  await using server = serve(`tee name=t ${sinks.join(" ")}`);
  const samples = [];
  for (const total of [150, 350]) {
    while (server.out.split("sink-disconnected").length <= total && !server.exited) {
      await delay(500);
    }
    samples.push(await sample(server, `after ${total} failed RTMP and SRT attempts`, 12));
  }
  checkFlat(server, samples[0], samples[1]);
}

/** The times of the first `count` frames in milliseconds, as ffprobe reads them from `input`. */
async function frameTimes(input: string[], count: number): Promise<number[]> {
  const show =
    `-select_streams v -read_intervals %+#${count} -show_entries packet=dts_time -of csv`;
  await using ffprobe = new Child(["ffprobe", "-v", "error", ...show.split(" "), ...input]);
  await until(() => ffprobe.exited);
  await ffprobe.done;
  return [...ffprobe.out.matchAll(/^packet,(.*?)(,|$)/gm)].map(([, seconds]) =>
    Math.round(Number(seconds) * 1000)
  );
}

/** Whether frames are 40 ms apart, counted in 32 bits. */
function isSteady(times: number[]): boolean {
  const steps = times.slice(1).map((time, i) => (time - times[i]) >>> 0);
  return steps.length > 100 && steps.every((step) => Math.abs(step - 40) <= 2);
}

async function rtpWrap(): Promise<void> {
  await using server = serve(`rtspserversink port=0 timestamp-offset=${WRAP - 3 * 90_000}`);
  const url = await urlOf(server);
  const times = frameTimes(["-i", url], 150);
  using client = await RtspClient.play(url);
  const first = await client.timestamp();
  let last = first;
  for (let packets = 0; last >= first && packets < 5000; packets++) last = await client.timestamp();
  check(last < first, `RTP timestamps wrapped, from ${first} to ${last}`);
  check(isSteady((await times).slice(1)), "ffprobe read evenly spaced frames across the RTP wrap");
}

/**
 * At 2^24 ms RTMP moves to extended timestamps, at 2^31 FLV's turn negative, at 2^32 both wrap. The
 * muxer always starts at zero, so the source leaps ahead to three seconds before each, in steps
 * small enough not to look like a wrap themselves.
 */
async function rtmpWraps(): Promise<void> {
  const marks = [3000, 2 ** 24, 2 ** 31, 3 * 2 ** 30, WRAP];
  const port = freePort();
  const url = `rtmp://127.0.0.1:${port}/live/key`;
  const reading = frameTimes(["-listen", "1", "-i", url], 150 * marks.length);
  await until(() => isListening(port));
  const legs = marks.map((mark) =>
    `videotestsrc num-buffers=150 timestamp-offset=${mark - 3000}000000 ! ${FORMAT} ! leaps.`
  );
  await using _server = serve(
    `retrysink uri=${url} video::sync=false`,
    `${legs.join(" ")} concat name=leaps adjust-base=false ! identity sleep-time=20000`,
  );
  const times = await reading;
  for (const [index, mark] of marks.entries()) {
    const leg = times.slice(150 * index, 150 * (index + 1));
    const passed = isSteady(leg) && leg[0] === mark - 3000;
    check(passed, `ffprobe read evenly spaced RTMP frames from ${leg[0]} to ${leg.at(-1)} ms`);
  }
}

await rtpWrap();
await rtmpWraps();
await connections();
await outage();
