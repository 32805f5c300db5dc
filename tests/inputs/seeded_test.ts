// ffmpeg makes inputs across containers, codecs, rates and timings, and each output must hold what
// ffmpeg decodes from its input. For other seeds than the usual ones, run with `-- FIRST LAST`.
import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { sink, src } from "../../mod.ts";
import { scratch } from "../support/system.ts";
import { assertSameMedia, counting, make, tone } from "./support.ts";

const H264 = ["-g 20", "-bf 0", "-bf 5 -b_strategy 0 -g 30"].map((flags) =>
  `libx264 -sc_threshold 0 ${flags}`
);
const H265 = "libx265 -x265-params log-level=none:keyint=20:scenecut=0";
const VPX = ["libvpx", "libvpx-vp9 -deadline realtime"];
const MPEG4 = ["mpeg4 -q:v 3", "mpeg4 -q:v 3 -bf 2"];
const MPEG2 = "mpeg2video -q:v 3 -bf 2";
const MJPEG = "mjpeg -pix_fmt yuvj420p";

/** Each container's codecs. Those that are `even` cannot hold any other times than a fixed rate's. */
const CONTAINERS = [
  { type: "mp4", video: [...H264, H265, ...MPEG4, VPX[1]], audio: ["aac", "libmp3lame", "ac3"] },
  { type: "mp4", flags: "-movflags frag_keyframe+empty_moov", video: H264, audio: ["aac"] },
  { type: "mp4", flags: "-use_editlist 0", video: H264, audio: ["aac"] },
  { type: "mov", video: [...H264, MJPEG, "prores", "qtrle"], audio: ["aac", "pcm_s16le", "alac"] },
  {
    type: "mkv",
    video: [...H264, H265, ...VPX, MJPEG, "ffv1", "libx264 -pix_fmt yuv422p10le"],
    audio: ["aac", "flac", "libopus -ar 48000", "libvorbis", "ac3"],
  },
  { type: "webm", video: VPX, audio: ["libopus -ar 48000", "libvorbis"] },
  { type: "webm", flags: "-live 1", video: VPX, audio: ["libopus -ar 48000"] },
  { type: "ts", video: [...H264, H265], audio: ["aac", "mp2", "ac3"] },
  { type: "flv", video: [...H264, "flv -q:v 3"], audio: ["aac", "libmp3lame -ar 44100"] },
  {
    type: "avi",
    even: true,
    video: [MPEG4[0], MJPEG, H264[1]],
    audio: ["libmp3lame", "pcm_s16le"],
  },
  { type: "mpg", even: true, video: [MPEG2], audio: ["mp2"] },
  { type: "wmv", even: true, video: ["wmv2 -q:v 3"], audio: ["wmav2"] },
  { type: "ogv", even: true, video: ["libtheora -q:v 8"], audio: ["libvorbis"] },
];

const recipes = fc.constantFrom(...CONTAINERS).chain(({ type, flags = "", even, video, audio }) =>
  fc.record({
    type: fc.constant(type),
    flags: fc.constant(flags),
    video: fc.constantFrom(...video),
    audio: fc.option(fc.constantFrom(...audio), { freq: 6 }),
    rate: fc.constantFrom("24000/1001", "25", "30000/1001", "60", ...even ? [] : ["2", "12"]),
    sampleRate: fc.constantFrom(32000, 44100, 48000),
    seconds: fc.constantFrom(1, 2, 3.5),
    soundSeconds: fc.constantFrom(0.5, 1, 2, 3.5, 6),
    timing: even
      ? fc.constant("even")
      : fc.constantFrom("even", "variable", "late sound", "late picture", "trimmed"),
    output: fc.constantFrom("mp4", "mp4", "mkv", "mov", "webm"),
  })
);

/** A transport stream is cut at the next keyframe. One that has none left is taken whole. */
async function trimmed(whole: string, path: string, lead: number, flags: string) {
  await make(path, `-ss ${lead} -i ${whole} -c copy ${flags}`);
  const args = ["-v", "quiet", "-select_streams", "v", "-show_entries", "packet=size", path];
  const { stdout } = await new Deno.Command("ffprobe", { args }).output();
  return stdout.length > 0 ? path : whole;
}

/**
 * Beside the first ten: remuxed H.265 in MPEG-TS, an MP4's B-frames around a long pause, and FLV
 * whose sound starts long before its picture.
 */
const CHOSEN = [64, 557, 1051];
const [first = 1, last = 10] = Deno.args.map(Number);
const range = Array.from({ length: last - first + 1 }, (_, index) => first + index);

for (const seed of Deno.args.length > 0 ? range : [...range, ...CHOSEN]) {
  const [recipe] = fc.sample(fc.noBias(recipes), { seed: seed * 7919, numRuns: 1 });
  const { type, flags, video, audio, rate, timing } = recipe;
  Deno.test(`seed ${seed}: ${Object.values(recipe).join(", ")}`, async () => {
    await using folder = await scratch();
    const late = (track: string) => timing === `late ${track}` ? "-itsoffset 0.5" : "";
    const lead = timing === "trimmed" ? 1.3 : 0;
    let input = await make(
      folder(`whole.${type}`),
      `${late("picture")} ${counting(rate, recipe.seconds + lead)}
      ${audio ? `${late("sound")} ${tone(recipe.soundSeconds + lead, recipe.sampleRate)}` : ""}
      ${timing === "variable" ? "-vf select=lt(mod(n\\,23)\\,5)+eq(mod(n\\,23)\\,11)" : ""}
      -fps_mode passthrough -c:v ${video} ${audio ? `-c:a ${audio}` : ""} ${flags}`,
    );
    if (lead) input = await trimmed(input, folder(`cut.${type}`), lead, flags);
    const output = folder(`out.${recipe.output}`);
    const { warnings } = await src.file(input).to(sink.file(output)).run();
    assertEquals(warnings, []);
    const [frames, seconds = 1] = rate.split("/").map(Number);
    await assertSameMedia(output, input, lead && seconds / frames);
  });
}
