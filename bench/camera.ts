/**
 * The CPU of copying a camera to each live output, beside that of encoding it to the same. The camera
 * sends 1080p25 H.264 at 4 Mbit/s with G.711, by RTSP over TCP. Each figure is of a whole Deno
 * process once it is under way, with one viewer or server, for each second of video that it sent on.
 */
import { film } from "../tests/camera/support/footage.ts";
import { RtspCamera } from "../tests/camera/support/rtsp_camera.ts";
import { Child, freePort, isListening, usage } from "../tests/live/process.ts";
import { delay, DENO, denoRun, PHOTO, scratch, until } from "../tests/support/system.ts";
import { report, type Row } from "./support/report.ts";

const FPS = 25;
/** The frames before a measurement and in it. A copy takes so little that it needs more of them. */
const FRAMES = { warming: 25, copy: 150, h264: 100 };

await using at = await scratch();
const swing = "scale=2560:1600,format=yuv420p,loop=-1:1," +
  "crop=1920:1080:320+100*sin(PI*t):260+60*cos(PI*t),noise=alls=3:allf=t";
const flags = `-framerate ${FPS} -i ${PHOTO} -vf ${swing} -t 2 -preset veryfast -b:v 4M`;
using camera = new RtspCamera(await film(flags, FPS, 2 * FPS), { sound: "PCMA" });

/** Each output as a call that lacks its options, and the input of an ffmpeg that takes it. */
const outputs = (port: number): Record<string, { call: string; peer?: string }> => ({
  MP4: { call: `sink.file("${at("a.mp4")}", {` },
  MKV: { call: `sink.file("${at("a.mkv")}", {` },
  HLS: { call: `sink.hls("${at("a.m3u8")}", {` },
  RTSP: {
    call: `sink.rtsp({ port: ${port},`,
    peer: `-rtsp_transport tcp -i rtsp://127.0.0.1:${port}/live`,
  },
  RTMP: {
    call: `sink.rtmp("rtmp://127.0.0.1:${port}/live/key", {`,
    peer: `-listen 1 -i rtmp://127.0.0.1:${port}/live/key`,
  },
  SRT: {
    call: `sink.srt("srt://127.0.0.1:${port}", {`,
    peer: `-i srt://127.0.0.1:${port}?mode=listener`,
  },
});

/** The share of one core, in percent. */
async function cost(output: string, codec: "copy" | "h264"): Promise<number> {
  const port = freePort();
  const { call, peer } = outputs(port)[output];
  Deno.writeTextFileSync(
    at("job.ts"),
    `import { sink, src } from "gstpipe";
    const running = await src.uri("${camera.url()}", { transport: "tcp", latency: "200ms" })
      .to(${call} codec: "${codec}" })).start();
    setInterval(async () => console.log((await running.status()).sinks[0].frames), 1000);
    await running.done;`,
  );
  await using children = new AsyncDisposableStack();
  const take = () =>
    children.use(new Child(`ffmpeg -v error ${peer} -c copy -f null -`.split(" ")));
  const other = peer && output !== "RTSP" ? take() : undefined;
  const job = children.use(new Child([DENO, ...denoRun(at("job.ts"))]));
  if (output === "RTSP") await until(() => isListening(port) || job.exited);
  const taker = output === "RTSP" ? take() : other;
  const reach = async (wanted: number) => {
    const frames = () => Number(job.out.trimEnd().split("\n").at(-1));
    while (frames() < wanted && !job.exited) await delay(20);
    if (job.exited || taker?.exited) throw new Error(`${output}: ${job.log} ${taker?.log}`);
    return { frames: frames(), ...usage(job.pid) };
  };
  const before = await reach(FRAMES.warming);
  const after = await reach(before.frames + FRAMES[codec] - FPS / 2);
  return 100 * (after.cpuSeconds - before.cpuSeconds) * FPS / (after.frames - before.frames);
}

const rows: Row[] = [];
for (const work of Deno.args.length > 0 ? Deno.args : Object.keys(outputs(0))) {
  const [ours, peer] = [await cost(work, "copy"), await cost(work, "h264")];
  rows.push({ work, unit: "% of a core", ours, peer, atMost: 0.1 });
}
report("A camera copied, beside the same encoded", rows);
