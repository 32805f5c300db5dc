// Sounds across containers, codecs, rates and joins. For more, run it with `-- RUNS [SEED]`.
import fc from "fast-check";
import { assertNear } from "../still/support.ts";
import { scratch } from "../support/system.ts";
import { assertWhole, hear, joined, tone } from "./support.ts";

const USUAL = [8000, 16000, 22050, 32000, 44100, 48000];
const ANY = [...USUAL, 7001, 11025, 96000, 192000];
const [STEREO, SURROUND] = [[1, 2], [1, 2, 2, 6]];

/** An extension and a codec, its rates and channel counts, and how many such files may be joined. */
const KINDS: [string, string, number[], number[], number][] = [
  ["mp3", "libmp3lame", USUAL, STEREO, 3],
  ["mp3", "libmp3lame -q:a 5 -write_xing 0", USUAL, STEREO, 3],
  ["mp2", "mp2", USUAL.slice(1), STEREO, 3],
  ["aac", "aac", USUAL, SURROUND, 3],
  ["ac3", "ac3", USUAL.slice(3), SURROUND, 3],
  ["ogg", "libvorbis", USUAL, SURROUND, 3],
  ["opus", "libopus", [8000, 48000], SURROUND, 3],
  ["oga", "flac", ANY, SURROUND, 3],
  ["flac", "flac", ANY, [1, 2, 6, 8], 1],
  ["m4a", "aac", [...USUAL, 96000], SURROUND, 1],
  ["m4a", "alac", ANY, STEREO, 1],
  ["mp4", "libopus", [48000], STEREO, 1],
  ["mov", "pcm_s24be", USUAL, SURROUND, 1],
  ["mka", "aac", USUAL, SURROUND, 1],
  ["mka", "flac", ANY, SURROUND, 1],
  ["mka", "libmp3lame", USUAL, STEREO, 1],
  ["webm", "libopus", [48000], SURROUND, 1],
  ["webm", "libvorbis", USUAL, STEREO, 1],
  ["ts", "aac", USUAL, STEREO, 1],
  ["wma", "wmav2", USUAL.slice(2), STEREO, 1],
  ["wv", "wavpack", ANY, SURROUND, 1],
  ["aiff", "pcm_s16be", ANY, [1, 2, 4], 1],
  ["au", "pcm_mulaw", USUAL, STEREO, 1],
  ["wav", "pcm_u8", ANY, [1, 2, 3, 4, 8], 1],
  ["wav", "pcm_f64le", ANY, SURROUND, 1],
  ["wav", "adpcm_ima_wav", USUAL, STEREO, 1],
  ["wav", "adpcm_ms", USUAL, STEREO, 1],
];

const sounds = fc.constantFrom(...KINDS).chain(([type, codec, rates, channels, most]) =>
  fc.record({
    type: fc.constant(type),
    codec: fc.constant(codec),
    parts: fc.array(
      fc.record({
        rate: fc.constantFrom(...rates),
        channels: fc.constantFrom(...channels),
        milliseconds: fc.integer({ min: 1200, max: 3000 }),
        pitch: fc.integer({ min: 300, max: 1200 }),
      }),
      { minLength: 1, maxLength: most },
    ),
    output: fc.constantFrom("mp4", "mov", "mkv", "webm"),
  })
);

Deno.test("any sound keeps the length and the pitch that ffmpeg decodes", async () => {
  await using at = await scratch();
  const [numRuns = 10, seed = 11] = Deno.args.map(Number);
  const property = fc.asyncProperty(sounds, async ({ type, codec, parts, output }) => {
    const files = await Promise.all(parts.map(({ rate, channels, milliseconds, pitch }, index) => {
      const options = `-c:a ${codec} -ar ${rate} -ac ${channels}`;
      return tone(at(`${index}.${type}`), milliseconds / 1000, options, pitch);
    }));
    // Each part is decoded alone, since ffmpeg too loses its way at some joins.
    const lengths = (await Promise.all(files.map(hear))).map(({ seconds }) => seconds);
    const sum = (values: number[]) => values.reduce((all, each) => all + each, 0);
    // The silence that an encoder put round a part may be kept: up to two packets, then our own.
    const padding = 0.07 + sum(parts.map(({ rate }) => 2304 / rate));
    // Nor need it be: ffmpeg decodes what an edit list cuts from the last packet.
    const least = Math.min(sum(lengths), sum(parts.map(({ milliseconds }) => milliseconds / 1000)));
    const sound = await joined(at(`sound.${type}`), ...files);
    const heard = await assertWhole(
      sound,
      at(`out.${output}`),
      least,
      sum(lengths) - least + padding,
    );
    parts.forEach(({ pitch }, index) => {
      const middle = (sum(lengths.slice(0, index)) + lengths[index] / 2) / sum(lengths);
      assertNear(heard.pitchAt(middle * heard.seconds), pitch, 20);
    });
  });
  await fc.assert(property, { numRuns, seed, unbiased: true, endOnFailure: true });
});
