// Generated from dsl/calls/ by tools/generate_options.ts. Do not edit.

/** One value, a list to choose from, or a range. */
export type Choice<T> = T | readonly T[] | {
  readonly min: T;
  readonly max: T;
  readonly step?: number;
};

/** Options of `.audio`. */
export interface AudioOptions {
  /** The time in the media at which to start, such as `"1:05"`. It becomes time zero. The default is `"0s"`. */
  readonly start?: Duration;
  /** The time in the media at which to end, counted from its very beginning. By default, it plays to its end. */
  readonly end?: Duration;
  /** Whether the sound plays again and again, from `start` to `end`, with no gap. The default is `false`. */
  readonly loop?: boolean;
  /** The factor that the sound is multiplied by. 0 is silence, and 0.5 is 6 dB lower. The default is `1`. */
  readonly volume?: number;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Options of `src.camera`. */
export interface CameraOptions {
  /** The width of the camera's mode, in pixels. By default, the camera and the later steps settle it. */
  readonly width?: number;
  /** The height of the camera's mode, in pixels. By default, the camera and the later steps settle it. */
  readonly height?: number;
  /** The frame rate of the camera's mode. By default, the camera and the later steps settle it. */
  readonly fps?: Rate;
  /** How long the camera may be silent, once it has begun, before the run fails. The default is `"10s"`. */
  readonly timeout?: Duration;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Caps describe a format. They are GStreamer's own text, an object of fields, or a list of such objects to choose from. */
export type Caps = string | CapsFields | readonly CapsFields[];

/** These are the fields of one caps structure. Any other key is a further field. */
export interface CapsFields {
  /** The media type, such as `video/x-h264`. By default, it is what the chain carries. */
  readonly mediaType?: string;
  /** The caps features, such as `memory:NVMM`. By default, the data is in ordinary memory. */
  readonly features?: readonly string[];
  /** The pixel or sample format, such as `I420`, `RGBA` or `S16LE`. By default, any will do. */
  readonly format?: Choice<string>;
  /** The width in pixels. By default, any will do. */
  readonly width?: Choice<number>;
  /** The height in pixels. By default, any will do. */
  readonly height?: Choice<number>;
  /** The frame rate. By default, any will do. */
  readonly framerate?: Choice<Rate>;
  /** Another name for `framerate`. By default, any will do. */
  readonly fps?: Choice<Rate>;
  /** The width of a pixel divided by its height, such as `1` or `"16/15"`. By default, any will do. */
  readonly pixelAspectRatio?: Choice<number | string>;
  /** The colour space, such as `bt709` or `bt601`. By default, any will do. */
  readonly colorimetry?: Choice<string>;
  /** The number of audio samples a second. By default, any will do. */
  readonly rate?: Choice<number>;
  /** The number of audio channels. By default, any will do. */
  readonly channels?: Choice<number>;
  /** Any other key. */
  readonly [key: string]: CapsValue | undefined;
}

/** A field of caps holds one value, a list to choose from, or a range. */
export type CapsValue = Choice<string | number | boolean>;

/** Options of `.clock`. */
export interface ClockOptions {
  /** What to draw, in the codes of `strftime`. The default is `"%H:%M:%S"`. */
  readonly format?: string;
  /** Where the text sits in the frame. By default, it is at `bottom`, or at `top-left` if `x` or `y` is given. */
  readonly position?: Position;
  /** How many pixels it lies inwards from the left or right edge. If it is centred, this moves it to the right. By default, text keeps 25 pixels from an edge, and a picture touches it. */
  readonly x?: number;
  /** How many pixels it lies inwards from the top or bottom edge. If it is centred, this moves it down. By default, text keeps 25 pixels from an edge, and a picture touches it. */
  readonly y?: number;
  /** The width in pixels that the text takes up and wraps in. By default, it may be as wide as the frame. */
  readonly width?: number;
  /** How the lines are aligned with each other. By default, they keep to the side that the text sits at. */
  readonly align?: "left" | "center" | "right";
  /** The size of the font, in pixels. By default, it is 3.75% of the frame's width. */
  readonly size?: number;
  /** The colour of the letters. The default is `"white"`. */
  readonly color?: Color;
  /** The colour of a padded box behind the text, such as `#000a`. By default, there is no box. */
  readonly background?: Color;
  /** A font family, perhaps with a style, as in `DejaVu Serif Bold`, or the path of a .ttf, .otf or .ttc file. The default is `"Sans"`. */
  readonly font?: string;
  /** Whether the letters get a dark edge and a shadow. By default, they do unless there is a `background`. */
  readonly outline?: boolean;
  /** When it appears, counted from the start of this chain's video. The default is `"0s"`. */
  readonly start?: Duration;
  /** When it disappears. By default, it stays to the end. */
  readonly end?: Duration;
  /** How long it takes to fade in, and to fade out before its `end`. The default is `"0s"`. */
  readonly fade?: Duration;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** A colour is written as in CSS: `#rgb`, `#rgba`, `#rrggbb`, `#rrggbbaa`, or a basic name such as `white`. */
export type Color = string;

/** Options of `src.color`. */
export interface ColorOptions {
  /** How long the video lasts, to the nearest frame. By default, it is endless, or ends with the sound that `.audio()` gives it. */
  readonly duration?: Duration;
  /** The width in pixels. By default, it is 16/9 of the height, or 1280 if neither is given. */
  readonly width?: number;
  /** The height in pixels. By default, it is 9/16 of the width, or 720 if neither is given. */
  readonly height?: number;
  /** The frame rate. By default, it is the rate that a later step asks for, or else 25. */
  readonly fps?: Rate;
  /** Whether frames come at the pace of the clock, rather than as fast as they can be made. By default, they do only if a live sink follows. */
  readonly live?: boolean;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Options of `.convert`. */
export interface ConvertOptions {
  /** The pixel or sample format to convert to, such as `I420` or `S16LE`. By default, what follows decides. */
  readonly format?: string;
  /** The frame rate to reach, by dropping or repeating frames. By default, the rate stays as it is. */
  readonly fps?: Rate;
}

/** A duration is text with a unit, such as `"40ms"`, `"2.4s"`, `"10m"`, `"1h30m"` or `"7d"`, or a clock time such as `"1:30"`. */
export type Duration = [string & { readonly hint?: "Write a time with its unit, such as '5s'" }][0];

/** How a sink encodes its video. */
export interface EncodingOptions {
  /** `copy` sends the H.264 of a camera or a file as it is, and refuses a run that would have to encode. By default, the video is H.264. */
  readonly codec?: "h264" | "copy";
  /** The quality to encode at, with whatever bit rate that takes, or for RTMP and SRT up to a ceiling. Higher is better. By default, it is 75, or 90 for a JPEG. */
  readonly quality?: number;
  /** The kilobits a second of the video, or of a file of sound alone. It takes the place of `quality`. By default, `quality` decides. */
  readonly bitrate?: number;
  /** The name of the encoder element to use. By default, gstpipe picks one that works on this machine. */
  readonly encoder?: string;
  /** Whether a picture that stands still is encoded only once. If not, every frame of a still or a fade is encoded. The default is `true`. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next. By default, it is 10 s, or 2 s when live. */
  readonly keyframeInterval?: Duration;
  /** Whether the video is padded to `bitrate`, a still picture too, as streaming platforms ask. The default is `false`. */
  readonly constantBitrate?: boolean;
}

/** Options of `.fade`. */
export interface FadeOptions {
  /** How long picture and sound take to fade in at the start. The default is `"0s"`. */
  readonly in?: Duration;
  /** How long picture and sound take to fade out at the end. The chain must have an end. The default is `"0s"`. */
  readonly out?: Duration;
  /** The colour that the picture fades from and to. The default is `"black"`. */
  readonly color?: Color;
}

/** Options of `src.fake`. */
export interface FakeSourceOptions {
  /** How many buffers it gives. By default, it never ends. */
  readonly count?: number;
  /** Another name for `count`. By default, it never ends. */
  readonly numBuffers?: number;
  /** The number of bytes in each buffer. The default is `0`. */
  readonly size?: number;
  /** What the buffers are filled with. The default is `"nothing"`. */
  readonly fill?: "nothing" | "zero" | "random" | "pattern" | "pattern-span";
  /** The number of bytes a second, from which buffers get their timestamps. By default, they have none. */
  readonly rate?: number;
  /** Whether it acts as a live source. With `rate`, its buffers then come at the pace of the clock. The default is `false`. */
  readonly live?: boolean;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Options of `.fallback`. */
export interface FallbackOptions {
  /** The width of the output, in pixels. The default is `1280`. */
  readonly width?: number;
  /** The height of the output, in pixels. The default is `720`. */
  readonly height?: number;
  /** The frame rate. By default, it is the rate that a later step asks for, or else 25. */
  readonly fps?: Rate;
  /** How long the feed may give no frames before the fallback is shown. The default is `"2s"`. */
  readonly timeout?: Duration;
  /** The name by which `running.element()` finds it while the pipeline runs. The default is `"fallback"`. */
  readonly name?: string;
}

/** Options of `sink.file`. */
export interface FileOptions {
  /** The codec of the video. `copy` takes the video of a file or a camera as it is. By default, it is `h264`, or `vp9` in WebM. */
  readonly codec?: "h264" | "h265" | "vp8" | "vp9" | "copy";
  /** The codec that the sound is encoded to, or `copy` to insist on a copy. By default, sound is copied where the file takes it, and otherwise becomes AAC, or Opus in WebM. */
  readonly audioCodec?: "aac" | "opus" | "mp3" | "flac" | "vorbis" | "copy";
  /** The quality to encode at, with whatever bit rate that takes, or for RTMP and SRT up to a ceiling. Higher is better. By default, it is 75, or 90 for a JPEG. */
  readonly quality?: number;
  /** The kilobits a second of the video, or of a file of sound alone. It takes the place of `quality`. By default, `quality` decides. */
  readonly bitrate?: number;
  /** The name of the encoder element to use. By default, gstpipe picks one that works on this machine. */
  readonly encoder?: string;
  /** Whether a picture that stands still is encoded only once. If not, every frame of a still or a fade is encoded. The default is `true`. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next. By default, it is 10 s, or 2 s when live. */
  readonly keyframeInterval?: Duration;
  /** The length of each file of a recording that is split. Each gets its start time in UTC before the extension, as in `cam-2026-03-29T01-30-00Z.mp4`. By default, there is one file. */
  readonly segment?: Duration;
  /** How many finished files of a split recording are kept, or for how long, as in `"7d"`. Older ones are deleted, those of earlier runs too. By default, all are kept. */
  readonly keep?: number | Duration;
}

/** A fit says how a picture fills a frame of another shape. `stretch` distorts it, `contain` adds bars, `cover` crops it, and `blur` fills the bars with a blurred copy of it. */
export type Fit = "stretch" | "contain" | "cover" | "blur";

/** What the frames given to `src.frames` hold. */
export interface FrameFormat {
  /** The width of each frame, in pixels. */
  readonly width: number;
  /** The height of each frame, in pixels. */
  readonly height: number;
  /** The pixel format, in GStreamer's default layout. The default is `"RGBA"`. */
  readonly format?: string;
  /** The frame rate. The default is `25`. */
  readonly fps?: Rate;
  /** Whether frames are taken at the pace of the clock. The default is `false`. */
  readonly live?: boolean;
}

/** Options of `sink.hls`. */
export interface HlsOptions {
  /** The length of a segment, in whole seconds. The default is `"2s"`. */
  readonly segment?: Duration;
  /** How many segments the playlist lists. It never lists fewer than 3. The default is `6`. */
  readonly window?: number;
  /** Whether the playlist is closed when the run ends. If not, players wait for the next run. The default is `true`. */
  readonly ends?: boolean;
  /** `copy` sends the H.264 of a camera or a file as it is, and refuses a run that would have to encode. By default, the video is H.264. */
  readonly codec?: "h264" | "copy";
  /** The quality to encode at, with whatever bit rate that takes, or for RTMP and SRT up to a ceiling. Higher is better. By default, it is 75, or 90 for a JPEG. */
  readonly quality?: number;
  /** The kilobits a second of the video, or of a file of sound alone. It takes the place of `quality`. By default, `quality` decides. */
  readonly bitrate?: number;
  /** The name of the encoder element to use. By default, gstpipe picks one that works on this machine. */
  readonly encoder?: string;
  /** Whether a picture that stands still is encoded only once. If not, every frame of a still or a fade is encoded. The default is `true`. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next. By default, it is 10 s, or 2 s when live. */
  readonly keyframeInterval?: Duration;
}

/** Options of `src.image`. */
export interface ImageOptions {
  /** The frame rate. By default, it is the rate that a later step asks for, or else 25. */
  readonly fps?: Rate;
  /** The width to scale the picture to, in pixels. By default, it follows from the height and the shape, or stays as it is. */
  readonly width?: number;
  /** The height to scale the picture to, in pixels. By default, it follows from the width and the shape, or stays as it is. */
  readonly height?: number;
  /** The number of frames, in place of `duration`. 0 means endless. The default is `0`. */
  readonly numBuffers?: number;
  /** How long the video lasts, to the nearest frame. By default, it is endless, or ends with the sound that `.audio()` gives it. */
  readonly duration?: Duration;
  /** How the picture fills a frame of another shape. The default is `"stretch"`. */
  readonly fit?: Fit;
  /** Whether the new picture is shown whenever the file changes. The default is `false`. */
  readonly watch?: boolean;
  /** How many times as large each picture ends as it began. Below 1 it moves away. `"in"` is 1.2, and `"out"` is the reverse. The default is `1`. */
  readonly zoom?: number | "in" | "out";
  /** The colour of the bars, and of what lies under a transparent picture. The default is `"black"`. */
  readonly background?: Color;
  /** A picture with more pixels than this is refused. The default is `500000000`. */
  readonly maxPixels?: number;
  /** Whether the picture's ICC profile is followed. If not, its colours are taken for sRGB. The default is `true`. */
  readonly colorProfile?: boolean;
  /** Whether frames come at the pace of the clock, rather than as fast as they can be made. By default, they do only if a live sink follows. */
  readonly live?: boolean;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Options of `src.file`. */
export interface MediaOptions {
  /** Whether its sound is used. By default, it is used if there is any. */
  readonly audio?: boolean;
  /** The audio track to take: its number, counted from 1, or its language, such as `"fr"`. By default, it is the track that is marked as the default, or else the first. */
  readonly audioTrack?: number | string;
  /** The time in the media at which to start, such as `"1:05"`. It becomes time zero. The default is `"0s"`. */
  readonly start?: Duration;
  /** The time in the media at which to end, counted from its very beginning. By default, it plays to its end. */
  readonly end?: Duration;
  /** Whether it starts again at its end, with no gap, for ever. The default is `false`. */
  readonly loop?: boolean;
  /** Whether HDR video, as HLG or PQ, is converted to ordinary video. Turn it off for plain elements that take HDR. The default is `true`. */
  readonly toneMap?: boolean;
  /** Whether video that is stored on its side, as from a phone, is turned upright. The default is `true`. */
  readonly upright?: boolean;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Options of `.mix`. */
export interface MixOptions {
  /** The time in the media at which to start, such as `"1:05"`. It becomes time zero. The default is `"0s"`. */
  readonly start?: Duration;
  /** The time in the media at which to end, counted from its very beginning. By default, it plays to its end. */
  readonly end?: Duration;
  /** Whether the sound plays again and again, from `start` to `end`, with no gap. The default is `false`. */
  readonly loop?: boolean;
  /** The time in the chain at which the added sound starts. The default is `"0s"`. */
  readonly at?: Duration;
  /** The factor that the sound is multiplied by. 0 is silence, and 0.5 is 6 dB lower. The default is `1`. */
  readonly volume?: number;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
  /** Whether the added sound is lowered by 12 dB while the chain's own is heard. The default is `false`. */
  readonly duck?: boolean;
}

/** Options of `.overlay`. */
export interface OverlayOptions {
  /** Where the picture sits in the frame. The default is `"top-left"`. */
  readonly position?: Position;
  /** How many pixels it lies inwards from the left or right edge. If it is centred, this moves it to the right. By default, text keeps 25 pixels from an edge, and a picture touches it. */
  readonly x?: number;
  /** How many pixels it lies inwards from the top or bottom edge. If it is centred, this moves it down. By default, text keeps 25 pixels from an edge, and a picture touches it. */
  readonly y?: number;
  /** The width to scale the picture to, in pixels. By default, it follows from the height and the shape, or stays as it is. */
  readonly width?: number;
  /** The height to scale the picture to, in pixels. By default, it follows from the width and the shape, or stays as it is. */
  readonly height?: number;
  /** How solid the picture is. At 0 it cannot be seen. The default is `1`. */
  readonly opacity?: number;
  /** Whether the new picture is shown whenever the file changes. The default is `false`. */
  readonly watch?: boolean;
  /** A picture with more pixels than this is refused. The default is `500000000`. */
  readonly maxPixels?: number;
  /** Whether the picture's ICC profile is followed. If not, its colours are taken for sRGB. The default is `true`. */
  readonly colorProfile?: boolean;
  /** When it appears, counted from the start of this chain's video. The default is `"0s"`. */
  readonly start?: Duration;
  /** When it disappears. By default, it stays to the end. */
  readonly end?: Duration;
  /** How long it takes to fade in, and to fade out before its `end`. The default is `"0s"`. */
  readonly fade?: Duration;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Options of `sink.pictures`. */
export interface PicturesOptions {
  /** The time from one picture to the next. The default is `"1s"`. */
  readonly every?: Duration;
  /** The quality of a JPEG. Higher is better. The default is `90`. */
  readonly quality?: number;
}

/** Options of `sink.display` and `sink.fake`. */
export interface PlainSinkOptions {
  /** Whether frames are taken at their own time, rather than as fast as they come. By default, a display does so and `sink.fake` does not. */
  readonly sync?: boolean;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** A position is a corner, an edge or the middle of the frame. */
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

/** This is the value of an element's property. A list of strings is a set of flags, a list of numbers is an array, and an object is caps. */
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
  /** The most buffers that it holds. 0 means no limit. The default is `200`. */
  readonly maxBuffers?: number;
  /** The most bytes that it holds. 0 means no limit. The default is `10485760`. */
  readonly maxBytes?: number;
  /** The most time that it holds. `"0s"` means no limit. The default is `"1s"`. */
  readonly maxTime?: Duration;
  /** What a full queue does: `no` waits, `upstream` drops new buffers, and `downstream` drops old ones. The default is `"no"`. */
  readonly leaky?: "no" | "upstream" | "downstream";
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** A rate is a number of frames a second, such as `30`, `29.97` (which means 30000/1001) or `"30000/1001"`. */
export type Rate = number | string;

/** Options of `.resize`. */
export interface ResizeOptions {
  /** The new width, in pixels. Give this, `height` or both. By default, it follows from the height and the shape. */
  readonly width?: number;
  /** The new height, in pixels. By default, it follows from the width and the shape. */
  readonly height?: number;
  /** How the picture fills a frame of another shape. By default, it is `stretch`, or the `fit` of an image or of slides that have no size yet. */
  readonly fit?: Fit;
}

/** Options of `sink.rtsp`. */
export interface RtspOptions {
  /** The port to listen on. 0 picks a free one. The default is `8554`. */
  readonly port?: number;
  /** The path that viewers ask for. The default is `"/live"`. */
  readonly path?: string;
  /** The address to listen on. `0.0.0.0` means every address of this machine. The default is `"127.0.0.1"`. */
  readonly host?: string;
  /** The user name that viewers must give. It needs a `password` too. By default, no login is asked for. */
  readonly user?: string;
  /** The password that viewers must give. By default, no login is asked for. */
  readonly password?: string;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
  /** `copy` sends the H.264 of a camera or a file as it is, and refuses a run that would have to encode. By default, the video is H.264. */
  readonly codec?: "h264" | "copy";
  /** The quality to encode at, with whatever bit rate that takes, or for RTMP and SRT up to a ceiling. Higher is better. By default, it is 75, or 90 for a JPEG. */
  readonly quality?: number;
  /** The kilobits a second of the video, or of a file of sound alone. It takes the place of `quality`. By default, `quality` decides. */
  readonly bitrate?: number;
  /** The name of the encoder element to use. By default, gstpipe picks one that works on this machine. */
  readonly encoder?: string;
  /** Whether a picture that stands still is encoded only once. If not, every frame of a still or a fade is encoded. The default is `true`. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next. By default, it is 10 s, or 2 s when live. */
  readonly keyframeInterval?: Duration;
}

/** Options of `src.sequence`. */
export interface SequenceOptions {
  /** The width of the video, in pixels. By default, it is that of the first part that has one. */
  readonly width?: number;
  /** The height of the video, in pixels. By default, it is that of the first part that has one. */
  readonly height?: number;
  /** The frame rate. By default, it is the rate that a later step asks for, or else that of the first part that has one. */
  readonly fps?: Rate;
  /** How a part fills a frame of another shape. The default is `"contain"`. */
  readonly fit?: Fit;
  /** How long each part overlaps the next, in picture and in sound. Each join makes the whole that much shorter. The default is `"0s"`. */
  readonly crossfade?: Duration;
  /** Whether it starts again after the last part, for ever. The default is `false`. */
  readonly loop?: boolean;
  /** Whether frames come at the pace of the clock, rather than as fast as they can be made. By default, they do only if a live sink follows. */
  readonly live?: boolean;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** A slide is one picture of `src.slides`. */
export interface Slide {
  /** The path of the slide's picture. */
  readonly image: string;
  /** How long the slide is shown. */
  readonly duration: Duration;
  /** A caption to draw at the bottom, which comes and goes with the slide. By default, there is none. */
  readonly text?: string;
}

/** Options of `src.slides`. */
export interface SlidesOptions {
  /** How long each picture of a folder is shown. In a list, each slide has its own. The default is `"5s"`. */
  readonly duration?: Duration;
  /** The frame rate. By default, it is the rate that a later step asks for, or else 25. */
  readonly fps?: Rate;
  /** The width of the video, in pixels. By default, it follows from the first slide. */
  readonly width?: number;
  /** The height of the video, in pixels. By default, it follows from the first slide. */
  readonly height?: number;
  /** How a slide fills a frame of another shape. The default is `"contain"`. */
  readonly fit?: Fit;
  /** How long each slide takes to fade into the next. It adds nothing to the length. The default is `"0s"`. */
  readonly crossfade?: Duration;
  /** Whether it starts again after the last slide, for ever. The default is `false`. */
  readonly loop?: boolean;
  /** How many times as large each picture ends as it began. Below 1 it moves away. `"in"` is 1.2, and `"out"` is the reverse. The default is `1`. */
  readonly zoom?: number | "in" | "out";
  /** The colour of the bars, and of what lies under a transparent picture. The default is `"black"`. */
  readonly background?: Color;
  /** A picture with more pixels than this is refused. The default is `500000000`. */
  readonly maxPixels?: number;
  /** Whether the picture's ICC profile is followed. If not, its colours are taken for sRGB. The default is `true`. */
  readonly colorProfile?: boolean;
  /** Whether frames come at the pace of the clock, rather than as fast as they can be made. By default, they do only if a live sink follows. */
  readonly live?: boolean;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** A sound is a path, a URL, or a list of them to play in turn. */
export type Sound = string | readonly string[];

/** Options of `src.audio`. */
export interface SoundOptions {
  /** The time in the media at which to start, such as `"1:05"`. It becomes time zero. The default is `"0s"`. */
  readonly start?: Duration;
  /** The time in the media at which to end, counted from its very beginning. By default, it plays to its end. */
  readonly end?: Duration;
  /** Whether the sound plays again and again, from `start` to `end`, with no gap. The default is `false`. */
  readonly loop?: boolean;
}

/** Options of `.stream`. */
export interface StreamEncoding {
  /** The quality to encode at, with whatever bit rate that takes, or for RTMP and SRT up to a ceiling. Higher is better. By default, it is 75, or 90 for a JPEG. */
  readonly quality?: number;
  /** The kilobits a second of the video, or of a file of sound alone. It takes the place of `quality`. By default, `quality` decides. */
  readonly bitrate?: number;
  /** The name of the encoder element to use. By default, gstpipe picks one that works on this machine. */
  readonly encoder?: string;
  /** Whether a picture that stands still is encoded only once. If not, every frame of a still or a fade is encoded. The default is `true`. */
  readonly encodeOnce?: boolean;
  /** The longest time from one keyframe to the next. By default, it is 10 s, or 2 s when live. */
  readonly keyframeInterval?: Duration;
}

/** Options of `.subtitles`. */
export interface SubtitlesOptions {
  /** The time in the subtitles at which the video starts, as after a cut. The default is `"0s"`. */
  readonly skip?: Duration;
  /** Where the text sits in the frame. By default, it is at `bottom`, or at `top-left` if `x` or `y` is given. */
  readonly position?: Position;
  /** How many pixels it lies inwards from the left or right edge. If it is centred, this moves it to the right. By default, text keeps 25 pixels from an edge, and a picture touches it. */
  readonly x?: number;
  /** How many pixels it lies inwards from the top or bottom edge. If it is centred, this moves it down. By default, text keeps 25 pixels from an edge, and a picture touches it. */
  readonly y?: number;
  /** The width in pixels that the text takes up and wraps in. By default, it may be as wide as the frame. */
  readonly width?: number;
  /** How the lines are aligned with each other. By default, they keep to the side that the text sits at. */
  readonly align?: "left" | "center" | "right";
  /** The size of the font, in pixels. By default, it is 3.75% of the frame's width. */
  readonly size?: number;
  /** The colour of the letters. The default is `"white"`. */
  readonly color?: Color;
  /** The colour of a padded box behind the text, such as `#000a`. By default, there is no box. */
  readonly background?: Color;
  /** A font family, perhaps with a style, as in `DejaVu Serif Bold`, or the path of a .ttf, .otf or .ttc file. The default is `"Sans"`. */
  readonly font?: string;
  /** Whether the letters get a dark edge and a shadow. By default, they do unless there is a `background`. */
  readonly outline?: boolean;
  /** When it appears, counted from the start of this chain's video. The default is `"0s"`. */
  readonly start?: Duration;
  /** When it disappears. By default, it stays to the end. */
  readonly end?: Duration;
  /** How long it takes to fade in, and to fade out before its `end`. The default is `"0s"`. */
  readonly fade?: Duration;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Options of `src.test`. */
export interface TestOptions {
  /** One of the patterns of `videotestsrc`, such as `smpte`, `ball` or `snow`. The default is `"smpte"`. */
  readonly pattern?: string;
  /** The width in pixels. The default is `320`. */
  readonly width?: number;
  /** The height in pixels. The default is `240`. */
  readonly height?: number;
  /** The frame rate. By default, it is the rate that a later step asks for, or else 30. */
  readonly fps?: Rate;
  /** The number of frames, in place of `duration`. By default, it is endless. */
  readonly numBuffers?: number;
  /** How long the video lasts, to the nearest frame. By default, it is endless, or ends with the sound that `.audio()` gives it. */
  readonly duration?: Duration;
  /** Whether frames come at the pace of the clock, rather than as fast as they can be made. By default, they do only if a live sink follows. */
  readonly live?: boolean;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Options of `.text` and `.countdown`. */
export interface TextOptions {
  /** Where the text sits in the frame. By default, it is at `bottom`, or at `top-left` if `x` or `y` is given. */
  readonly position?: Position;
  /** How many pixels it lies inwards from the left or right edge. If it is centred, this moves it to the right. By default, text keeps 25 pixels from an edge, and a picture touches it. */
  readonly x?: number;
  /** How many pixels it lies inwards from the top or bottom edge. If it is centred, this moves it down. By default, text keeps 25 pixels from an edge, and a picture touches it. */
  readonly y?: number;
  /** The width in pixels that the text takes up and wraps in. By default, it may be as wide as the frame. */
  readonly width?: number;
  /** How the lines are aligned with each other. By default, they keep to the side that the text sits at. */
  readonly align?: "left" | "center" | "right";
  /** The size of the font, in pixels. By default, it is 3.75% of the frame's width. */
  readonly size?: number;
  /** The colour of the letters. The default is `"white"`. */
  readonly color?: Color;
  /** The colour of a padded box behind the text, such as `#000a`. By default, there is no box. */
  readonly background?: Color;
  /** A font family, perhaps with a style, as in `DejaVu Serif Bold`, or the path of a .ttf, .otf or .ttc file. The default is `"Sans"`. */
  readonly font?: string;
  /** Whether the letters get a dark edge and a shadow. By default, they do unless there is a `background`. */
  readonly outline?: boolean;
  /** When it appears, counted from the start of this chain's video. The default is `"0s"`. */
  readonly start?: Duration;
  /** When it disappears. By default, it stays to the end. */
  readonly end?: Duration;
  /** How long it takes to fade in, and to fade out before its `end`. The default is `"0s"`. */
  readonly fade?: Duration;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}

/** Options of `src.uri`. */
export interface UriOptions {
  /** Whether its sound is used. By default, it is used if there is any. */
  readonly audio?: boolean;
  /** The audio track to take: its number, counted from 1, or its language, such as `"fr"`. By default, it is the track that is marked as the default, or else the first. */
  readonly audioTrack?: number | string;
  /** The time in the media at which to start, such as `"1:05"`. It becomes time zero. The default is `"0s"`. */
  readonly start?: Duration;
  /** The time in the media at which to end, counted from its very beginning. By default, it plays to its end. */
  readonly end?: Duration;
  /** Whether it starts again at its end, with no gap, for ever. The default is `false`. */
  readonly loop?: boolean;
  /** Whether HDR video, as HLG or PQ, is converted to ordinary video. Turn it off for plain elements that take HDR. The default is `true`. */
  readonly toneMap?: boolean;
  /** Whether video that is stored on its side, as from a phone, is turned upright. The default is `true`. */
  readonly upright?: boolean;
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
  /** The user name, for RTSP and HTTP. By default, it is the one in the URL, if any. */
  readonly user?: string;
  /** The password, with any characters as they are. For SRT, it is the passphrase. By default, it is the one in the URL, if any. */
  readonly password?: string;
  /** What carries RTSP's packets. By default, it is UDP, or TCP if nothing comes by that. */
  readonly transport?: "tcp" | "udp" | "http";
  /** How long RTSP or SRT waits for a late packet. By default, it is 2 s for RTSP, or 300 ms before a fallback, and 125 ms for SRT. */
  readonly latency?: Duration;
  /** The path of a PEM file with a certificate to trust, or `"insecure"` to accept any. By default, the authorities of the system are trusted. */
  readonly tls?: string;
  /** How often a snapshot URL is fetched, to make live video of it. By default, it is fetched once, or about once a second before a fallback. */
  readonly every?: Duration;
  /** How long a live stream may be silent before the run fails. By default, it is 10 s, or 30 s for a playlist. */
  readonly timeout?: Duration;
}

/** Options of `.volume`. */
export interface VolumeOptions {
  /** The name by which `running.element()` finds it while the pipeline runs. By default, it has none. */
  readonly name?: string;
}
