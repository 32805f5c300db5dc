/**
 * Schemas for `src.*`.
 * @module
 */
import * as z from "zod";
import {
  type CallSchema,
  color,
  count,
  duration,
  eitherOf,
  fit,
  length,
  movingRate,
  name,
  path,
  rate,
  side,
  url,
} from "./values.ts";

const live = z.boolean().describe("Paces frames by the clock. A live sink turns this on.");
const picture = {
  background: color.describe("The colour of bars, and of what lies under transparency. Black."),
  maxPixels: z.int().min(1).describe("Raises the size past which an image is refused."),
  live,
  name,
};

export const imageOptions = z.strictObject({
  fps: rate.describe("Frames a second. By default what the chain asks for, or 25."),
  width: z.int().min(0).max(8192).describe("Scales to this width. Alone, it keeps the shape."),
  height: z.int().min(0).max(8192).describe("Scales to this height. Alone, it keeps the shape."),
  numBuffers: z.int().min(0).max(2 ** 32 - 1).describe("How many frames. 0 is endless."),
  duration: length.describe("How long, to the nearest frame."),
  fit: fit.describe("How the image fills a frame of another shape. `stretch` by default."),
  watch: z.boolean().describe("Shows the new picture when the file changes."),
  ...picture,
}).partial().check(eitherOf("numBuffers", "duration"))
  .meta({ id: "ImageOptions", description: "Options of `src.image`." });

export const slide = z.strictObject({
  image: path.describe("A PNG or JPEG file."),
  duration: length.describe("How long it is shown."),
}).meta({ id: "Slide", description: "One picture of `src.slides`." });

export const slidesOptions = z.strictObject({
  fps: movingRate.describe("Frames a second. By default what the chain asks for, or 25."),
  width: side.describe("The width of the show. By default, the first slide's."),
  height: side.describe("The height of the show. By default, the first slide's."),
  fit: fit.describe("How a slide fills a frame of another shape. `contain` by default."),
  crossfade: duration.describe("How long each change takes. It adds nothing to the length."),
  loop: z.boolean().describe("Starts again after the last slide, for ever."),
  ...picture,
}).partial().meta({ id: "SlidesOptions", description: "Options of `src.slides`." });

export const testOptions = z.strictObject({
  pattern: z.string().regex(/^[\w-]+$/, "must be a pattern such as smpte, ball or snow")
    .describe("One of videotestsrc's patterns, such as `smpte`, `ball` or `snow`."),
  width: side.describe("Width in pixels. 320 by default."),
  height: side.describe("Height in pixels. 240 by default."),
  fps: movingRate.describe("Frames a second. 30 by default."),
  numBuffers: count.describe("How many frames. Endless by default."),
  duration: length.describe("How long, to the nearest frame."),
  live,
  name,
}).partial().check(eitherOf("numBuffers", "duration"))
  .meta({ id: "TestOptions", description: "Options of `src.test`." });

export const fakeSourceOptions = z.strictObject({
  count: z.int32().min(0).describe("How many buffers. Endless by default."),
  numBuffers: z.int32().min(0).describe("Another name for `count`."),
  size: z.int32().min(0).describe("Bytes in each buffer. 0 by default."),
  fill: z.enum(["nothing", "zero", "random", "pattern", "pattern-span"])
    .describe("What the bytes are."),
  rate: count.describe("Bytes a second, from which buffers get their timestamps."),
  live: z.boolean().describe("Acts as a live source; with `rate`, paces buffers by the clock."),
  name,
}).partial().check(eitherOf("count", "numBuffers"))
  .meta({ id: "FakeSourceOptions", description: "Options of `src.fake`." });

export const mediaOptions = z.strictObject({
  audio: z.boolean().describe("Whether to carry its audio. By default, `run()` looks for some."),
  upright: z.boolean().describe("`false` leaves video from a phone as it is stored, on its side."),
  name,
}).partial().meta({ id: "MediaOptions", description: "Options of `src.file` and `src.uri`." });

export const cameraOptions = z.strictObject({
  width: side.describe("Picks a mode of this width."),
  height: side.describe("Picks a mode of this height."),
  fps: movingRate.describe("Picks a mode of this rate."),
  name,
}).partial().meta({ id: "CameraOptions", description: "Options of `src.camera`." });

export const frameFormat = z.strictObject({
  width: side.describe("Width in pixels."),
  height: side.describe("Height in pixels."),
  format: z.string().regex(/^\w+$/, "must be a pixel format such as RGBA or I420").optional()
    .describe("The pixel format, in GStreamer's default layout. `RGBA` by default."),
  fps: movingRate.optional().describe("Frames a second. 25 by default."),
  live: live.optional(),
}).meta({ id: "FrameFormat", description: "What the frames given to `src.frames` hold." });

/** The sources whose arguments are plain data. */
export const sourceCalls = {
  image: { argument: path, options: imageOptions },
  slides: { argument: z.array(slide).min(1), options: slidesOptions },
  test: { argument: testOptions },
  fake: { argument: fakeSourceOptions },
  file: { argument: path, options: mediaOptions },
  uri: { argument: url("rtsp://camera.local/main"), options: mediaOptions },
  camera: { argument: path, options: cameraOptions },
} satisfies Record<string, CallSchema>;
