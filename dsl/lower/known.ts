/**
 * What the compiler can tell about plain elements and caps from their names alone, since it runs
 * without GStreamer.
 * @module
 */
import type { VideoCodec } from "../codecs/formats.ts";
import type { NodeProperties } from "../calls/graph.ts";
import { type Fraction, parseRate } from "../values/time.ts";
import type { Stream } from "./stream.ts";

const SAME_SIZE = new Set([
  "queue",
  "videoconvert",
  "videobalance",
  "gamma",
  "alpha",
  "coloreffects",
  "gaussianblur",
  "textoverlay",
  "imageoverlay",
]);

/** Elements that turn equal frames into equal frames, one for one, whatever the time. */
const STATIC = new Set([
  ...SAME_SIZE,
  "capsfilter",
  "videoscale",
  "videoconvertscale",
  "videoflip",
  "videocrop",
  "videobox",
  "aspectratiocrop",
  "evenpad",
]);

/** Sources that never end unless told to, by the value of `num-buffers` that means so. */
const ENDLESS = new Map([
  ["videotestsrc", -1],
  ["audiotestsrc", -1],
  ["gltestsrc", -1],
  ["fakesrc", -1],
  ["imagefreeze", -1],
  ["staticimagesrc", 0],
]);

const LIVE =
  /^(v4l2|nvv4l2camera|nvarguscamera|libcamera|rpicam|pipewire|ximage|rtsp|rtmp2?|udp|rtp|srt(client|server)?|rist|alsa|pulse|auto(video|audio)|decklink(video|audio))src$/;
const AUDIO = /audio|alsa|pulse|wav|mp3|mpg123|aac|opus|vorbis|flac|^volume$|^level$|equalizer/;
const VIDEO = /video|v4l2|camera|image|overlay|compositor|slideshow|26[45]|vp[89]|jpeg|png|scope/;

function isTrue(value: unknown): boolean {
  return /^(true|yes|t|1)$/i.test(String(value));
}

/** The video codec that the name of an element or a media type speaks of. */
export function codecIn(name: string): VideoCodec | undefined {
  const found = /26[45]|vp[89]/.exec(name)?.[0];
  return (found?.startsWith("26") ? `h${found}` : found) as VideoCodec | undefined;
}

/** Whether an element keeps a still picture still. */
export function isStatic(factory: string): boolean {
  return STATIC.has(factory);
}

function isEndless(before: Stream, factory: string, properties: NodeProperties): boolean {
  const unlimited = ENDLESS.get(factory);
  if (Number(properties["num-buffers"] ?? unlimited ?? -1) !== (unlimited ?? -1)) return false;
  if (Number(properties["eos-after"] ?? -1) >= 0) return false;
  return unlimited !== undefined || isTrue(properties.loop) || before.endless === true;
}

/** The stream after a plain element. */
export function afterElement(before: Stream, factory: string, properties: NodeProperties): Stream {
  if (SAME_SIZE.has(factory)) return factory === "queue" ? before : { ...before, media: "video" };
  if (factory === "capsfilter") return afterCaps(before, String(properties.caps ?? ""));
  if (STATIC.has(factory)) {
    return { ...before, media: "video", width: undefined, height: undefined };
  }
  const decodes = /dec(odebin3?)?$|^avdec_/.test(factory);
  return {
    media: VIDEO.test(factory) ? "video" : AUDIO.test(factory) ? "audio" : before.media,
    codec: decodes ? undefined : codecIn(factory) ?? before.codec,
    live: before.live || LIVE.test(factory) || isTrue(properties["is-live"]),
    endless: isEndless(before, factory, properties),
    pliant: before.pliant,
    duration: before.duration,
    // Only a guess from here on, but it serves to space keyframes, and few elements change it.
    rate: before.rate,
    sound: before.sound,
  };
}

/** A field's value where caps of one structure fix it; `null` where they leave a choice. */
function field(caps: string, name: string): string | null | undefined {
  const match = new RegExp(`,\\s*${name}\\s*=\\s*(?:\\(\\w+\\))?\\s*([\\d/]+(?=\\s*(,|$)))?`).exec(
    caps,
  );
  if (!match) return undefined;
  return caps.includes(";") ? null : match[1] ?? null;
}

/** The frame rate that caps fix. */
export function rateIn(caps: string): Fraction | undefined {
  return parseRate(field(caps, "framerate") ?? "");
}

/** The stream after a caps filter. */
export function afterCaps(before: Stream, caps: string): Stream {
  const [, media, format] = /^\s*(video|audio)\/([\w-]+)/.exec(caps) ?? [];
  const side = (name: "width" | "height") => {
    const value = field(caps, name);
    return value === undefined ? before[name] : Number(value) || undefined;
  };
  return {
    ...before,
    ...(media && { media: media as Stream["media"], codec: codecIn(format) }),
    width: side("width"),
    height: side("height"),
    rate: rateIn(caps) ?? before.rate,
  };
}

/** The media type of caps that name none, where the stream tells. */
export function impliedType({ media, codec }: Stream): string | undefined {
  return media && `${media}/x-${codec ?? "raw"}`;
}
