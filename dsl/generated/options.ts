// Generated from dsl/calls/ by tools/generate_options.ts. Do not edit.

/** One value, a list to choose from, or a range. */
export type Choice<T> = T | readonly T[] | {
  readonly min: T;
  readonly max: T;
  readonly step?: number;
};

/** Options of `.audio`. */
export interface AudioOptions {
  /** Where to start in it, such as `"1:05"`. That becomes time zero. */
  readonly start?: Duration;
  /** Where to end, counted from its very start. */
  readonly end?: Duration;
  /** Plays it again and again, from `start` to `end`, with no gap. */
  readonly loop?: boolean;
  /** What the sound is multiplied by: 0 is silence, and 0.5 is 6 dB lower. */
  readonly volume?: number;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `src.camera`. */
export interface CameraOptions {
  /** Picks a mode of this width. */
  readonly width?: number;
  /** Picks a mode of this height. */
  readonly height?: number;
  /** Picks a mode of this rate. */
  readonly fps?: Rate;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Caps: as text, as fields, or as a list of alternatives. */
export type Caps = string | CapsFields | readonly CapsFields[];

/** One caps structure. Other keys are further fields. */
export interface CapsFields {
  /** Such as `video/x-h264`. By default, what the chain carries. */
  readonly mediaType?: string;
  /** Caps features, such as `memory:NVMM`. */
  readonly features?: readonly string[];
  /** The pixel or sample format, such as `I420`, `RGBA` or `S16LE`. */
  readonly format?: Choice<string>;
  /** Width in pixels. */
  readonly width?: Choice<number>;
  /** Height in pixels. */
  readonly height?: Choice<number>;
  /** Frames a second. */
  readonly framerate?: Choice<Rate>;
  /** Another name for `framerate`. */
  readonly fps?: Choice<Rate>;
  /** The shape of a pixel. */
  readonly pixelAspectRatio?: Choice<number | string>;
  /** Such as `bt709` or `bt601`. */
  readonly colorimetry?: Choice<string>;
  /** Audio samples a second. */
  readonly rate?: Choice<number>;
  /** Audio channels. */
  readonly channels?: Choice<number>;
  /** Any other key. */
  readonly [key: string]: CapsValue | undefined;
}

/** What a caps field holds. */
export type CapsValue = Choice<string | number | boolean>;

/** Options of `.clock`. */
export interface ClockOptions {
  /** What to draw, with the codes of strftime. `%H:%M:%S` by default. */
  readonly format?: string;
  /** Where it sits: `bottom`, or `top-left` if `x` or `y` is given. */
  readonly position?: Position;
  /** Pixels inwards from the edge that it sits at; if centred, to the right. */
  readonly x?: number;
  /** Pixels inwards from the edge that it sits at; if centred, downwards. */
  readonly y?: number;
  /** The pixels that it takes up and wraps in. By default it may fill the frame. */
  readonly width?: number;
  /** How its lines are set. By default, towards the side that it sits at. */
  readonly align?: "left" | "center" | "right";
  /** The font's size in pixels. By default it grows with the frame's width. */
  readonly size?: number;
  /** White by default. */
  readonly color?: Color;
  /** The colour of a padded box behind it, such as `#000a`. */
  readonly background?: Color;
  /** A font family, perhaps with a style, as in `DejaVu Serif Bold`; or a .ttf or .otf file. */
  readonly font?: string;
  /** Draws a dark edge and shadow round the letters. On by default, unless it has a `background`. */
  readonly outline?: boolean;
  /** When it comes, counted from the start of this chain's video. */
  readonly start?: Duration;
  /** When it goes. By default it stays. */
  readonly end?: Duration;
  /** How long it takes to fade in, and to fade out before its `end`. */
  readonly fade?: Duration;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** A CSS colour: `#rgb`, `#rrggbb`, `#rrggbbaa` or a basic name such as `white`. */
export type Color = string;

/** Options of `src.color`. */
export interface ColorOptions {
  /** How long, to the nearest frame. */
  readonly duration?: Duration;
  /** Width in pixels: by default 1280, or 16:9 to the height. */
  readonly width?: number;
  /** Height in pixels: by default 720, or 16:9 to the width. */
  readonly height?: number;
  /** Frames a second. By default what the chain asks for, or 25. */
  readonly fps?: Rate;
  /** Paces frames by the clock. A live sink turns this on. */
  readonly live?: boolean;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `.convert`. */
export interface ConvertOptions {
  /** The pixel or sample format. By default, what comes next decides. */
  readonly format?: string;
  /** Drops or repeats frames to reach this rate. */
  readonly fps?: Rate;
}

/** A time with its unit: `"40ms"`, `"2.4s"`, `"10m"`, `"1h30m"` or `"1:30"`. */
export type Duration = string;

/** How a sink encodes its video. */
export interface EncodingOptions {
  /** `copy` sends the H.264 of a camera or a file as it is. */
  readonly codec?: "h264" | "copy";
  /** From 0 to 100, at whatever bit rate that takes. 75 by default. */
  readonly quality?: number;
  /** Video kilobits a second, in place of `quality`. */
  readonly bitrate?: number;
  /** The encoder element to use, in place of the automatic choice. */
  readonly encoder?: string;
  /** `false` encodes every frame of a still picture, and of a fade. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next: `"10s"` by default, and `"2s"` live. */
  readonly keyframeInterval?: Duration;
}

/** Options of `.fade`. */
export interface FadeOptions {
  /** How long picture and sound take to rise at the start. */
  readonly in?: Duration;
  /** How long they take to sink at the end. The chain must have one. */
  readonly out?: Duration;
  /** What the picture fades from and to. Black by default. */
  readonly color?: Color;
}

/** Options of `src.fake`. */
export interface FakeSourceOptions {
  /** How many buffers. Endless by default. */
  readonly count?: number;
  /** Another name for `count`. */
  readonly numBuffers?: number;
  /** Bytes in each buffer. 0 by default. */
  readonly size?: number;
  /** What the bytes are. */
  readonly fill?: "nothing" | "zero" | "random" | "pattern" | "pattern-span";
  /** Bytes a second, from which buffers get their timestamps. */
  readonly rate?: number;
  /** Acts as a live source; with `rate`, paces buffers by the clock. */
  readonly live?: boolean;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `.fallback`. */
export interface FallbackOptions {
  /** The output's width. 1280 by default. */
  readonly width?: number;
  /** The output's height. 720 by default. */
  readonly height?: number;
  /** The output's rate. 25 by default. */
  readonly fps?: Rate;
  /** How long the feed may be silent before the switch. `"2s"` by default. */
  readonly timeout?: Duration;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `sink.file`. */
export interface FileOptions {
  /** `h264` by default, `vp9` in WebM. `copy` takes the video of a file or a camera as it is. */
  readonly codec?: "h264" | "h265" | "vp8" | "vp9" | "copy";
  /** What the sound is encoded to, or `copy`. By default it is copied where the file takes it. */
  readonly audioCodec?: "aac" | "opus" | "mp3" | "flac" | "vorbis" | "copy";
  /** From 0 to 100, at whatever bit rate that takes. 75 by default. */
  readonly quality?: number;
  /** Video kilobits a second, in place of `quality`. */
  readonly bitrate?: number;
  /** The encoder element to use, in place of the automatic choice. */
  readonly encoder?: string;
  /** `false` encodes every frame of a still picture, and of a fade. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next: `"10s"` by default, and `"2s"` live. */
  readonly keyframeInterval?: Duration;
}

/** How a picture fills a frame of another shape: distorted, with bars, cropped, or over a blurred copy of itself. */
export type Fit = "stretch" | "contain" | "cover" | "blur";

/** What the frames given to `src.frames` hold. */
export interface FrameFormat {
  /** Width in pixels. */
  readonly width: number;
  /** Height in pixels. */
  readonly height: number;
  /** The pixel format, in GStreamer's default layout. `RGBA` by default. */
  readonly format?: string;
  /** Frames a second. 25 by default. */
  readonly fps?: Rate;
  /** Paces frames by the clock. A live sink turns this on. */
  readonly live?: boolean;
}

/** Options of `sink.hls`. */
export interface HlsOptions {
  /** The length of a segment, in whole seconds. `"2s"` by default. */
  readonly segment?: Duration;
  /** How many segments the playlist lists: 6 by default, and at least 3. */
  readonly window?: number;
  /** `false` leaves the playlist open at the end, so that players wait for the next run. */
  readonly ends?: boolean;
  /** `copy` sends the H.264 of a camera or a file as it is. */
  readonly codec?: "h264" | "copy";
  /** From 0 to 100, at whatever bit rate that takes. 75 by default. */
  readonly quality?: number;
  /** Video kilobits a second, in place of `quality`. */
  readonly bitrate?: number;
  /** The encoder element to use, in place of the automatic choice. */
  readonly encoder?: string;
  /** `false` encodes every frame of a still picture, and of a fade. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next: `"10s"` by default, and `"2s"` live. */
  readonly keyframeInterval?: Duration;
}

/** Options of `src.image`. */
export interface ImageOptions {
  /** Frames a second. By default what the chain asks for, or 25. */
  readonly fps?: Rate;
  /** Scales to this width. Alone, it keeps the shape. */
  readonly width?: number;
  /** Scales to this height. Alone, it keeps the shape. */
  readonly height?: number;
  /** How many frames. 0 is endless. */
  readonly numBuffers?: number;
  /** How long, to the nearest frame. */
  readonly duration?: Duration;
  /** How the image fills a frame of another shape. `stretch` by default. */
  readonly fit?: Fit;
  /** Shows the new picture when the file changes. */
  readonly watch?: boolean;
  /** How much nearer each picture ends than it began. Below 1 it moves out. `"in"` is 1.2. */
  readonly zoom?: number | "in" | "out";
  /** The colour of bars, and of what lies under transparency. Black. */
  readonly background?: Color;
  /** Raises the size past which an image is refused. */
  readonly maxPixels?: number;
  /** `false` ignores an ICC profile, and takes the colours for sRGB. */
  readonly colorProfile?: boolean;
  /** Paces frames by the clock. A live sink turns this on. */
  readonly live?: boolean;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `src.file` and `src.uri`. */
export interface MediaOptions {
  /** Whether to carry its audio. By default, `run()` looks for some. */
  readonly audio?: boolean;
  /** The audio track to take: its number from 1, or its language, such as `"fr"`. By default, the one marked as the default. */
  readonly audioTrack?: number | string;
  /** Where to start in it, such as `"1:05"`. That becomes time zero. */
  readonly start?: Duration;
  /** Where to end, counted from its very start. */
  readonly end?: Duration;
  /** Starts again at its end, with no gap, for ever. */
  readonly loop?: boolean;
  /** `false` leaves HLG and PQ video as HDR, for plain elements that take it. */
  readonly toneMap?: boolean;
  /** `false` leaves video from a phone as it is stored, on its side. */
  readonly upright?: boolean;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `.mix`. */
export interface MixOptions {
  /** Where to start in it, such as `"1:05"`. That becomes time zero. */
  readonly start?: Duration;
  /** Where to end, counted from its very start. */
  readonly end?: Duration;
  /** Plays it again and again, from `start` to `end`, with no gap. */
  readonly loop?: boolean;
  /** The time in the chain at which the sound starts. */
  readonly at?: Duration;
  /** What the sound is multiplied by: 0 is silence, and 0.5 is 6 dB lower. */
  readonly volume?: number;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
  /** Lowers the added sound while the chain's own is heard. */
  readonly duck?: boolean;
}

/** Options of `.overlay`. */
export interface OverlayOptions {
  /** Where it sits. `top-left` by default. */
  readonly position?: Position;
  /** Pixels inwards from the edge that it sits at; if centred, to the right. */
  readonly x?: number;
  /** Pixels inwards from the edge that it sits at; if centred, downwards. */
  readonly y?: number;
  /** Scales it to this width. Alone, it keeps the shape. */
  readonly width?: number;
  /** Scales it to this height. Alone, it keeps the shape. */
  readonly height?: number;
  /** From 0, unseen, to 1, the default. */
  readonly opacity?: number;
  /** Shows the new picture when the file changes. */
  readonly watch?: boolean;
  /** Raises the size past which an image is refused. */
  readonly maxPixels?: number;
  /** `false` ignores an ICC profile, and takes the colours for sRGB. */
  readonly colorProfile?: boolean;
  /** When it comes, counted from the start of this chain's video. */
  readonly start?: Duration;
  /** When it goes. By default it stays. */
  readonly end?: Duration;
  /** How long it takes to fade in, and to fade out before its `end`. */
  readonly fade?: Duration;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `sink.pictures`. */
export interface PicturesOptions {
  /** The time from one picture to the next. `"1s"` by default. */
  readonly every?: Duration;
  /** The quality of a JPEG, from 0 to 100. 90 by default. */
  readonly quality?: number;
}

/** Options of `sink.display` and `sink.fake`. */
export interface PlainSinkOptions {
  /** Whether it takes frames at their time, or as fast as they come. */
  readonly sync?: boolean;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** A corner, an edge or the middle of the frame. */
export type Position =
  | "top-left"
  | "top"
  | "top-right"
  | "left"
  | "center"
  | "right"
  | "bottom-left"
  | "bottom"
  | "bottom-right";

/** A list of strings is a set of flags, a list of numbers an array, an object caps. */
export type PropertyValue =
  | string
  | number
  | boolean
  | null
  | readonly string[]
  | readonly number[]
  | readonly (readonly number[])[]
  | CapsFields;

/** Options of `.queue`. */
export interface QueueOptions {
  /** The most buffers that it holds. 0 is no limit. */
  readonly maxBuffers?: number;
  /** The most bytes that it holds. 0 is no limit. */
  readonly maxBytes?: number;
  /** The most time that it holds. `"0s"` is no limit. */
  readonly maxTime?: Duration;
  /** When full, drops new buffers (`upstream`) or old ones (`downstream`). */
  readonly leaky?: "no" | "upstream" | "downstream";
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Frames a second: `30`, `29.97` (meaning 30000/1001) or `"30000/1001"`. */
export type Rate = number | string;

/** Options of `.resize`. */
export interface ResizeOptions {
  /** The new width. Alone, it keeps the shape. */
  readonly width?: number;
  /** The new height. Alone, it keeps the shape. */
  readonly height?: number;
  /** How the picture fills a frame of another shape: by default `stretch`, or the `fit` of an image or slides that have no size yet. */
  readonly fit?: Fit;
}

/** Options of `sink.rtsp`. */
export interface RtspOptions {
  /** 8554 by default. 0 picks a free one. */
  readonly port?: number;
  /** The path that clients ask for. `/live` by default. */
  readonly path?: string;
  /** The address to listen on. `127.0.0.1` by default; `0.0.0.0` is every one. */
  readonly host?: string;
  /** The user name that clients must give. */
  readonly user?: string;
  /** The password that clients must give. */
  readonly password?: string;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
  /** `copy` sends the H.264 of a camera or a file as it is. */
  readonly codec?: "h264" | "copy";
  /** From 0 to 100, at whatever bit rate that takes. 75 by default. */
  readonly quality?: number;
  /** Video kilobits a second, in place of `quality`. */
  readonly bitrate?: number;
  /** The encoder element to use, in place of the automatic choice. */
  readonly encoder?: string;
  /** `false` encodes every frame of a still picture, and of a fade. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next: `"10s"` by default, and `"2s"` live. */
  readonly keyframeInterval?: Duration;
}

/** Options of `src.sequence`. */
export interface SequenceOptions {
  /** The output's width. By default, that of the first part that has one. */
  readonly width?: number;
  /** The output's height. By default, that of the first part that has one. */
  readonly height?: number;
  /** The output's rate. By default, that of the first part that has one. */
  readonly fps?: Rate;
  /** How a part fills a frame of another shape. `contain` by default. */
  readonly fit?: Fit;
  /** How long each part overlaps the next, in picture and in sound. */
  readonly crossfade?: Duration;
  /** Starts again after the last part, for ever. */
  readonly loop?: boolean;
  /** Paces frames by the clock. A live sink turns this on. */
  readonly live?: boolean;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** One picture of `src.slides`. */
export interface Slide {
  /** A picture file. */
  readonly image: string;
  /** How long it is shown. */
  readonly duration: Duration;
  /** Words to draw at its bottom, which come and go with it. */
  readonly text?: string;
}

/** Options of `src.slides`. */
export interface SlidesOptions {
  /** How long each picture of a folder is shown. `"5s"` by default. */
  readonly duration?: Duration;
  /** Frames a second. By default what the chain asks for, or 25. */
  readonly fps?: Rate;
  /** The width of the show. By default, the first slide's. */
  readonly width?: number;
  /** The height of the show. By default, the first slide's. */
  readonly height?: number;
  /** How a slide fills a frame of another shape. `contain` by default. */
  readonly fit?: Fit;
  /** How long each change takes. It adds nothing to the length. */
  readonly crossfade?: Duration;
  /** Starts again after the last slide, for ever. */
  readonly loop?: boolean;
  /** How much nearer each picture ends than it began. Below 1 it moves out. `"in"` is 1.2. */
  readonly zoom?: number | "in" | "out";
  /** The colour of bars, and of what lies under transparency. Black. */
  readonly background?: Color;
  /** Raises the size past which an image is refused. */
  readonly maxPixels?: number;
  /** `false` ignores an ICC profile, and takes the colours for sRGB. */
  readonly colorProfile?: boolean;
  /** Paces frames by the clock. A live sink turns this on. */
  readonly live?: boolean;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** A path, a URL, or a list of them to play in turn. */
export type Sound = string | readonly string[];

/** Options of `src.audio`. */
export interface SoundOptions {
  /** Where to start in it, such as `"1:05"`. That becomes time zero. */
  readonly start?: Duration;
  /** Where to end, counted from its very start. */
  readonly end?: Duration;
  /** Plays it again and again, from `start` to `end`, with no gap. */
  readonly loop?: boolean;
}

/** Options of `.stream`. */
export interface StreamEncoding {
  /** From 0 to 100, at whatever bit rate that takes. 75 by default. */
  readonly quality?: number;
  /** Video kilobits a second, in place of `quality`. */
  readonly bitrate?: number;
  /** The encoder element to use, in place of the automatic choice. */
  readonly encoder?: string;
  /** `false` encodes every frame of a still picture, and of a fade. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next: `"10s"` by default, and `"2s"` live. */
  readonly keyframeInterval?: Duration;
}

/** Options of `.subtitles`. */
export interface SubtitlesOptions {
  /** The time in the file at which the video starts, as after a cut. */
  readonly skip?: Duration;
  /** Where it sits: `bottom`, or `top-left` if `x` or `y` is given. */
  readonly position?: Position;
  /** Pixels inwards from the edge that it sits at; if centred, to the right. */
  readonly x?: number;
  /** Pixels inwards from the edge that it sits at; if centred, downwards. */
  readonly y?: number;
  /** The pixels that it takes up and wraps in. By default it may fill the frame. */
  readonly width?: number;
  /** How its lines are set. By default, towards the side that it sits at. */
  readonly align?: "left" | "center" | "right";
  /** The font's size in pixels. By default it grows with the frame's width. */
  readonly size?: number;
  /** White by default. */
  readonly color?: Color;
  /** The colour of a padded box behind it, such as `#000a`. */
  readonly background?: Color;
  /** A font family, perhaps with a style, as in `DejaVu Serif Bold`; or a .ttf or .otf file. */
  readonly font?: string;
  /** Draws a dark edge and shadow round the letters. On by default, unless it has a `background`. */
  readonly outline?: boolean;
  /** When it comes, counted from the start of this chain's video. */
  readonly start?: Duration;
  /** When it goes. By default it stays. */
  readonly end?: Duration;
  /** How long it takes to fade in, and to fade out before its `end`. */
  readonly fade?: Duration;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `src.test`. */
export interface TestOptions {
  /** One of videotestsrc's patterns, such as `smpte`, `ball` or `snow`. */
  readonly pattern?: string;
  /** Width in pixels. 320 by default. */
  readonly width?: number;
  /** Height in pixels. 240 by default. */
  readonly height?: number;
  /** Frames a second. 30 by default. */
  readonly fps?: Rate;
  /** How many frames. Endless by default. */
  readonly numBuffers?: number;
  /** How long, to the nearest frame. */
  readonly duration?: Duration;
  /** Paces frames by the clock. A live sink turns this on. */
  readonly live?: boolean;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `.text` and `.countdown`. */
export interface TextOptions {
  /** Where it sits: `bottom`, or `top-left` if `x` or `y` is given. */
  readonly position?: Position;
  /** Pixels inwards from the edge that it sits at; if centred, to the right. */
  readonly x?: number;
  /** Pixels inwards from the edge that it sits at; if centred, downwards. */
  readonly y?: number;
  /** The pixels that it takes up and wraps in. By default it may fill the frame. */
  readonly width?: number;
  /** How its lines are set. By default, towards the side that it sits at. */
  readonly align?: "left" | "center" | "right";
  /** The font's size in pixels. By default it grows with the frame's width. */
  readonly size?: number;
  /** White by default. */
  readonly color?: Color;
  /** The colour of a padded box behind it, such as `#000a`. */
  readonly background?: Color;
  /** A font family, perhaps with a style, as in `DejaVu Serif Bold`; or a .ttf or .otf file. */
  readonly font?: string;
  /** Draws a dark edge and shadow round the letters. On by default, unless it has a `background`. */
  readonly outline?: boolean;
  /** When it comes, counted from the start of this chain's video. */
  readonly start?: Duration;
  /** When it goes. By default it stays. */
  readonly end?: Duration;
  /** How long it takes to fade in, and to fade out before its `end`. */
  readonly fade?: Duration;
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}

/** Options of `.volume`. */
export interface VolumeOptions {
  /** The name that `element()` finds it by while the pipeline runs. */
  readonly name?: string;
}
