/**
 * Takes raw sound to what each kind of sound file holds.
 * @module
 */
import type { Host } from "../../runtime/plan.ts";
import type { Track } from "../compiler/tracks.ts";
import { element, filter } from "../launch/items.ts";
import type { Item } from "../launch/syntax.ts";
import { audioEncoder } from "./audio.ts";
import type { SoundFormat } from "./formats.ts";

/** What a file's options ask of its encoder. */
export interface SoundTarget {
  readonly quality?: number;
  /** In kilobits a second. */
  readonly bitrate?: number;
}

/** The elements, and how many samples the encoder puts before the sound without saying so. */
export interface SoundEncoding {
  readonly items: Item[];
  readonly delay?: number;
}

const MP3_KBITS = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MP3_RATES = [48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000];
const DELAYS: Readonly<Record<string, number>> = {
  lamemp3enc: 576,
  avenc_aac: 1024,
  fdkaacenc: 2048,
  voaacenc: 1600,
};

/** Kilobits a second at the qualities 0, 75 and 100, and the least and the most that can be asked. */
const KBITS = {
  m4a: { steps: [48, 192, 320], range: [16, 512] },
  opus: { steps: [16, 128, 256], range: [8, 510] },
} as const;

/** What is wrong with a bit rate for this format, if anything is. */
export function bitrateFault(format: SoundFormat, bitrate: number): string | undefined {
  if (format === "mp3") {
    return MP3_KBITS.includes(bitrate) ? undefined : `one of ${MP3_KBITS.join(", ")}`;
  }
  const [least, most] = KBITS[format as keyof typeof KBITS].range;
  return bitrate < least || bitrate > most ? `from ${least} to ${most}` : undefined;
}

function kilobits(format: keyof typeof KBITS, { bitrate, quality = 75 }: SoundTarget): number {
  const [low, usual, high] = KBITS[format].steps;
  return bitrate ??
    usual *
      (quality < 75 ? (low / usual) ** (1 - quality / 75) : (high / usual) ** (quality / 25 - 3));
}

/** Each sample rate of MP3 has only some of the bit rates. */
function mp3Rates(bitrate?: number): number[] {
  if (!bitrate) return MP3_RATES;
  return MP3_RATES.filter((rate) =>
    rate >= 32000 ? bitrate >= 32 : bitrate <= (rate >= 16000 ? 160 : 64)
  );
}

/** `flacenc` sends its events out of order, and GLib complains, unless it fills its first block. */
function flacBlock({ length = Infinity, samples }: Track): number | undefined {
  const half = Math.floor(length * (samples?.rate ?? 48000) / 2000);
  return half < 4608 ? Math.max(half, 16) : undefined;
}

/** Counts the samples in the format that the file keeps from start to end. */
function steadied(caps: Parameters<typeof filter>[0]): Item[] {
  return [
    element("audioconvert", { dithering: "none" }),
    element("audioresample"),
    filter(caps, "audio/x-raw"),
    element("steadycaps"),
    element("sampletimer"),
  ];
}

/** Lossless files keep the rate and the channels, and have 24 bits where the source had over 16. */
export function encodeSound(
  host: Host,
  format: SoundFormat,
  target: SoundTarget,
  track: Track,
): SoundEncoding {
  const [{ bitrate, quality = 75 }, channels] = [target, { min: 1, max: 2 }];
  if (format === "wav" || format === "flac") {
    const deep = format === "wav" ? "S24LE" : "S24_32LE";
    return {
      items: [
        ...steadied({ channels: { min: 1, max: format === "wav" ? 64 : 8 } }),
        element("audioconvert", { dithering: "none" }),
        filter({ format: track.samples?.isDeep ? deep : "S16LE" }, "audio/x-raw"),
        ...format === "flac" ? [element("flacenc", { blocksize: flacBlock(track) })] : [],
      ],
    };
  }
  if (format === "mp3") {
    const settings = bitrate
      ? { target: "bitrate", bitrate, cbr: true }
      : { quality: Math.round((100 - quality) * 8) / 100 };
    return {
      items: [...steadied({ rate: mp3Rates(bitrate), channels }), element("lamemp3enc", settings)],
      delay: DELAYS.lamemp3enc,
    };
  }
  const bits = Math.round(kilobits(format, target)) * 1000;
  const encoder = audioEncoder(host, format === "m4a" ? "aac" : "opus", bits);
  return {
    items: [...steadied({ rate: format === "m4a" ? [48000, 44100] : 48000, channels }), encoder],
    delay: encoder.kind === "element" ? DELAYS[encoder.factory] : undefined,
  };
}
