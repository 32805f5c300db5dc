// Generated from dsl/options/ by tools/generate_options.ts. Do not edit.

import * as predicates from "./options/predicates.ts";
import type { RuleOf } from "./options/rule.ts";
import type * as values from "./options/values.ts";
import type * as elements from "./options/elements.ts";
import type * as sources from "./options/sources.ts";
import type * as steps from "./options/steps.ts";
import type * as sinks from "./options/sinks.ts";
import type * as run from "./options/run.ts";

export const side: RuleOf<typeof values.side> = { type: "int", min: 1, max: 8192 };

export const count: RuleOf<typeof values.count> = { type: "int", min: 1, max: 2147483647 };

export const fit: RuleOf<typeof values.fit> = {
  type: "enum",
  choices: ["stretch", "contain", "cover"],
};

export const text: RuleOf<typeof values.text> = {
  type: "string",
  tests: [{
    holds: predicates.fitsCString,
    message: "must not hold a NUL character or half of a surrogate pair",
  }],
};

export const name: RuleOf<typeof values.name> = {
  type: "string",
  tests: [{
    holds: /^[A-Za-z_][\w-]*$/,
    message: "must start with a letter, and hold only letters, digits, _ and -",
  }],
};

export const path: RuleOf<typeof values.path> = {
  type: "string",
  tests: [{
    holds: predicates.fitsCString,
    message: "must not hold a NUL character or half of a surrogate pair",
  }, { holds: predicates.isFilled, message: "must not be empty" }],
};

export const color: RuleOf<typeof values.color> = {
  type: "string",
  message: 'must be a colour such as "#ff8800", "#ff880080" or "white"',
  tests: [{
    holds: predicates.isColor,
    message: 'must be a colour such as "#ff8800", "#ff880080" or "white"',
  }],
};

export const rate: RuleOf<typeof values.rate> = {
  type: "union",
  options: [{ type: "number" }, { type: "string" }],
  message: 'must be a rate such as 30, 29.97 or "30000/1001"',
  tests: [{
    holds: predicates.isRate,
    message: 'must be a rate such as 30, 29.97 or "30000/1001"',
  }],
};

export const duration: RuleOf<typeof values.duration> = {
  type: "string",
  message: 'must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30"',
  tests: [{
    holds: predicates.isDuration,
    message: 'must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30"',
  }],
};

export const movingRate: RuleOf<typeof values.movingRate> = {
  type: "union",
  options: [{ type: "number" }, { type: "string" }],
  message: 'must be a rate such as 30, 29.97 or "30000/1001"',
  tests: [
    { holds: predicates.isRate, message: 'must be a rate such as 30, 29.97 or "30000/1001"' },
    { holds: predicates.isMoving, message: "must be above 0" },
  ],
};

export const length: RuleOf<typeof values.length> = {
  type: "string",
  message: 'must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30"',
  tests: [{
    holds: predicates.isDuration,
    message: 'must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30"',
  }, { holds: predicates.lasts, message: "must be above 0" }],
};

export const factory: RuleOf<typeof elements.factory> = {
  type: "string",
  tests: [{
    holds: /^[A-Za-z0-9_][\w%:-]*$/,
    message: "must be the name of one element, such as videoflip",
  }],
};

export const capsValue: RuleOf<typeof elements.capsValue> = {
  type: "union",
  options: [{
    type: "union",
    options: [text, { type: "number" }, { type: "boolean" }],
    message: "must be a string, a number or a boolean",
  }, {
    type: "array",
    item: {
      type: "union",
      options: [text, { type: "number" }, { type: "boolean" }],
      message: "must be a string, a number or a boolean",
    },
    filled: true,
  }, {
    type: "object",
    shape: {
      min: {
        type: "union",
        options: [text, { type: "number" }, { type: "boolean" }],
        message: "must be a string, a number or a boolean",
      },
      max: {
        type: "union",
        options: [text, { type: "number" }, { type: "boolean" }],
        message: "must be a string, a number or a boolean",
      },
      step: { type: "int", min: 1, max: 9007199254740991 },
    },
    required: ["min", "max"],
  }],
  message: "must be a value, a list of them, or a range { min, max }",
};

export const capsFields: RuleOf<typeof elements.capsFields> = {
  type: "object",
  shape: {
    mediaType: {
      type: "string",
      tests: [{
        holds: /^[A-Za-z][\w/.+-]*$/,
        message: "must be a media type such as video/x-raw",
      }],
    },
    features: {
      type: "array",
      item: {
        type: "string",
        tests: [{ holds: /^(ANY|[A-Za-z]+:[\w-]+)$/, message: "must be like memory:NVMM" }],
      },
    },
    format: {
      type: "union",
      options: [text, { type: "array", item: text, filled: true }, {
        type: "object",
        shape: { min: text, max: text, step: { type: "int", min: 1, max: 9007199254740991 } },
        required: ["min", "max"],
      }],
      message: "must be a string, a list of them, or a range { min, max }",
    },
    width: {
      type: "union",
      options: [count, { type: "array", item: count, filled: true }, {
        type: "object",
        shape: { min: count, max: count, step: { type: "int", min: 1, max: 9007199254740991 } },
        required: ["min", "max"],
      }],
      message: "must be a whole number above 0, a list of them, or a range { min, max }",
    },
    height: {
      type: "union",
      options: [count, { type: "array", item: count, filled: true }, {
        type: "object",
        shape: { min: count, max: count, step: { type: "int", min: 1, max: 9007199254740991 } },
        required: ["min", "max"],
      }],
      message: "must be a whole number above 0, a list of them, or a range { min, max }",
    },
    framerate: {
      type: "union",
      options: [rate, { type: "array", item: rate, filled: true }, {
        type: "object",
        shape: { min: rate, max: rate, step: { type: "int", min: 1, max: 9007199254740991 } },
        required: ["min", "max"],
      }],
      message: "must be a rate, a list of them, or a range { min, max }",
    },
    fps: {
      type: "union",
      options: [rate, { type: "array", item: rate, filled: true }, {
        type: "object",
        shape: { min: rate, max: rate, step: { type: "int", min: 1, max: 9007199254740991 } },
        required: ["min", "max"],
      }],
      message: "must be a rate, a list of them, or a range { min, max }",
    },
    pixelAspectRatio: {
      type: "union",
      options: [{
        type: "union",
        options: [{ type: "number" }, { type: "string" }],
        message: 'must be a ratio such as 1 or "16/15"',
        tests: [{ holds: predicates.isRatio, message: 'must be a ratio such as 1 or "16/15"' }],
      }, {
        type: "array",
        item: {
          type: "union",
          options: [{ type: "number" }, { type: "string" }],
          message: 'must be a ratio such as 1 or "16/15"',
          tests: [{ holds: predicates.isRatio, message: 'must be a ratio such as 1 or "16/15"' }],
        },
        filled: true,
      }, {
        type: "object",
        shape: {
          min: {
            type: "union",
            options: [{ type: "number" }, { type: "string" }],
            message: 'must be a ratio such as 1 or "16/15"',
            tests: [{ holds: predicates.isRatio, message: 'must be a ratio such as 1 or "16/15"' }],
          },
          max: {
            type: "union",
            options: [{ type: "number" }, { type: "string" }],
            message: 'must be a ratio such as 1 or "16/15"',
            tests: [{ holds: predicates.isRatio, message: 'must be a ratio such as 1 or "16/15"' }],
          },
          step: { type: "int", min: 1, max: 9007199254740991 },
        },
        required: ["min", "max"],
      }],
      message: "must be a ratio, a list of them, or a range { min, max }",
    },
    colorimetry: {
      type: "union",
      options: [text, { type: "array", item: text, filled: true }, {
        type: "object",
        shape: { min: text, max: text, step: { type: "int", min: 1, max: 9007199254740991 } },
        required: ["min", "max"],
      }],
      message: "must be a string, a list of them, or a range { min, max }",
    },
    rate: {
      type: "union",
      options: [count, { type: "array", item: count, filled: true }, {
        type: "object",
        shape: { min: count, max: count, step: { type: "int", min: 1, max: 9007199254740991 } },
        required: ["min", "max"],
      }],
      message: "must be a whole number above 0, a list of them, or a range { min, max }",
    },
    channels: {
      type: "union",
      options: [count, { type: "array", item: count, filled: true }, {
        type: "object",
        shape: { min: count, max: count, step: { type: "int", min: 1, max: 9007199254740991 } },
        required: ["min", "max"],
      }],
      message: "must be a whole number above 0, a list of them, or a range { min, max }",
    },
  },
  rest: capsValue,
  keys: { holds: predicates.isFieldName, message: "is not a name for a caps field" },
  tests: [{
    holds: predicates.lacksOneOf,
    args: ["framerate", "fps"],
    message: 'cannot be given together with "framerate": keep one of them',
    key: "fps",
  }],
};

export const propertyValue: RuleOf<typeof elements.propertyValue> = {
  type: "union",
  options: [
    text,
    { type: "number" },
    { type: "boolean" },
    { type: "null" },
    {
      type: "array",
      item: {
        type: "string",
        tests: [{ holds: /^[\w-]+$/, message: "must be the name of a flag" }],
      },
    },
    { type: "array", item: { type: "number" } },
    { type: "array", item: { type: "array", item: { type: "number" } } },
    capsFields,
  ],
  message: "must be a string, a number, a boolean, a list of flags or numbers, or caps",
};

export const properties: RuleOf<typeof elements.properties> = {
  type: "record",
  shape: {},
  rest: propertyValue,
  keys: { holds: /^(\.?\w[\w%:-]*|@preset)$/, message: "is not a name for a property" },
};

export const elementCalls: RuleOf<typeof elements.elementCalls> = {
  element: { argument: factory, options: properties },
  ref: {
    argument: {
      type: "string",
      tests: [{
        holds: /^(\w[\w%:-]*)?\.(\w[\w%:-]*(,\w[\w%:-]*)*)?$/,
        message:
          'must be an element\'s name, a dot and perhaps a pad, such as "mux." or "demux.video_0"',
      }],
    },
  },
  handler: {
    argument: {
      type: "string",
      tests: [{
        holds: predicates.fitsCString,
        message: "must not hold a NUL character or half of a surrogate pair",
      }, { holds: predicates.isUrl, message: "must be a URL such as file:///videos/a.mp4" }],
    },
  },
};

export const caps: RuleOf<typeof elements.caps> = {
  type: "union",
  options: [path, capsFields, { type: "array", item: capsFields, filled: true }],
  message: "must be a caps string, an object of fields, or a list of such objects",
};

export const mediaOptions: RuleOf<typeof sources.mediaOptions> = {
  type: "object",
  shape: { audio: { type: "boolean" }, upright: { type: "boolean" }, name },
};

export const cameraOptions: RuleOf<typeof sources.cameraOptions> = {
  type: "object",
  shape: { width: side, height: side, fps: movingRate, name },
};

export const slide: RuleOf<typeof sources.slide> = {
  type: "object",
  shape: { image: path, duration: length },
  required: ["image", "duration"],
};

export const frameFormat: RuleOf<typeof sources.frameFormat> = {
  type: "object",
  shape: {
    width: side,
    height: side,
    format: {
      type: "string",
      tests: [{ holds: /^\w+$/, message: "must be a pixel format such as RGBA or I420" }],
    },
    fps: movingRate,
    live: { type: "boolean" },
  },
  required: ["width", "height"],
};

export const fakeSourceOptions: RuleOf<typeof sources.fakeSourceOptions> = {
  type: "object",
  shape: {
    count: { type: "int", min: 0, max: 2147483647 },
    numBuffers: { type: "int", min: 0, max: 2147483647 },
    size: { type: "int", min: 0, max: 2147483647 },
    fill: { type: "enum", choices: ["nothing", "zero", "random", "pattern", "pattern-span"] },
    rate: count,
    live: { type: "boolean" },
    name,
  },
  tests: [{
    holds: predicates.lacksOneOf,
    args: ["count", "numBuffers"],
    message: 'cannot be given together with "count": keep one of them',
    key: "numBuffers",
  }],
};

export const slidesOptions: RuleOf<typeof sources.slidesOptions> = {
  type: "object",
  shape: {
    fps: movingRate,
    width: side,
    height: side,
    fit,
    crossfade: duration,
    loop: { type: "boolean" },
    background: color,
    maxPixels: { type: "int", min: 1, max: 9007199254740991 },
    live: { type: "boolean" },
    name,
  },
};

export const testOptions: RuleOf<typeof sources.testOptions> = {
  type: "object",
  shape: {
    pattern: {
      type: "string",
      tests: [{ holds: /^[\w-]+$/, message: "must be a pattern such as smpte, ball or snow" }],
    },
    width: side,
    height: side,
    fps: movingRate,
    numBuffers: count,
    duration: length,
    live: { type: "boolean" },
    name,
  },
  tests: [{
    holds: predicates.lacksOneOf,
    args: ["numBuffers", "duration"],
    message: 'cannot be given together with "numBuffers": keep one of them',
    key: "duration",
  }],
};

export const imageOptions: RuleOf<typeof sources.imageOptions> = {
  type: "object",
  shape: {
    fps: rate,
    width: { type: "int", min: 0, max: 8192 },
    height: { type: "int", min: 0, max: 8192 },
    numBuffers: { type: "int", min: 0, max: 4294967295 },
    duration: length,
    fit,
    watch: { type: "boolean" },
    background: color,
    maxPixels: { type: "int", min: 1, max: 9007199254740991 },
    live: { type: "boolean" },
    name,
  },
  tests: [{
    holds: predicates.lacksOneOf,
    args: ["numBuffers", "duration"],
    message: 'cannot be given together with "numBuffers": keep one of them',
    key: "duration",
  }],
};

export const sourceCalls: RuleOf<typeof sources.sourceCalls> = {
  image: { argument: path, options: imageOptions },
  slides: { argument: { type: "array", item: slide, filled: true }, options: slidesOptions },
  test: { argument: testOptions },
  fake: { argument: fakeSourceOptions },
  file: { argument: path, options: mediaOptions },
  uri: {
    argument: {
      type: "string",
      tests: [{
        holds: predicates.fitsCString,
        message: "must not hold a NUL character or half of a surrogate pair",
      }, { holds: predicates.isUrl, message: "must be a URL such as rtsp://camera.local/main" }],
    },
    options: mediaOptions,
  },
  camera: { argument: path, options: cameraOptions },
};

export const position: RuleOf<typeof steps.position> = {
  type: "enum",
  choices: [
    "top-left",
    "top",
    "top-right",
    "left",
    "center",
    "right",
    "bottom-left",
    "bottom",
    "bottom-right",
  ],
};

export const resizeOptions: RuleOf<typeof steps.resizeOptions> = {
  type: "object",
  shape: { width: side, height: side, fit },
  tests: [{ holds: predicates.hasASide, message: "must have a width, a height or both" }],
};

export const convertOptions: RuleOf<typeof steps.convertOptions> = {
  type: "object",
  shape: {
    format: {
      type: "string",
      tests: [{ holds: /^\w+$/, message: "must be a format such as I420, RGBA or S16LE" }],
    },
    fps: movingRate,
  },
};

export const overlayOptions: RuleOf<typeof steps.overlayOptions> = {
  type: "object",
  shape: {
    position,
    x: { type: "int", min: -8192, max: 8192 },
    y: { type: "int", min: -8192, max: 8192 },
    width: side,
    height: side,
    opacity: { type: "number", min: 0, max: 1 },
    name,
  },
};

export const queueOptions: RuleOf<typeof steps.queueOptions> = {
  type: "object",
  shape: {
    maxBuffers: { type: "int", min: 0, max: 4294967295 },
    maxBytes: { type: "int", min: 0, max: 4294967295 },
    maxTime: duration,
    leaky: { type: "enum", choices: ["no", "upstream", "downstream"] },
    name,
  },
};

export const fallbackOptions: RuleOf<typeof steps.fallbackOptions> = {
  type: "object",
  shape: { width: side, height: side, fps: movingRate, timeout: length, name },
};

export const textOptions: RuleOf<typeof steps.textOptions> = {
  type: "object",
  shape: {
    position,
    x: { type: "int", min: -8192, max: 8192 },
    y: { type: "int", min: -8192, max: 8192 },
    size: { type: "number", min: 1, max: 2048 },
    color,
    font: path,
    outline: { type: "boolean" },
    name,
  },
};

export const stepCalls: RuleOf<typeof steps.stepCalls> = {
  caps: { argument: caps },
  queue: { argument: queueOptions },
  convert: { argument: convertOptions },
  resize: { argument: resizeOptions },
  text: { argument: text, options: textOptions },
  overlay: { argument: path, options: overlayOptions },
  audio: { argument: path },
  linkAll: { argument: { type: "object", shape: {} } },
};

export const plainSinkOptions: RuleOf<typeof sinks.plainSinkOptions> = {
  type: "object",
  shape: { sync: { type: "boolean" }, name },
};

export const encodingOptions: RuleOf<typeof sinks.encodingOptions> = {
  type: "object",
  shape: {
    quality: { type: "number", min: 0, max: 100 },
    bitrate: { type: "int", min: 8, max: 1000000 },
    encoder: factory,
    encodeOnce: { type: "boolean" },
  },
  tests: [{
    holds: predicates.lacksOneOf,
    args: ["quality", "bitrate"],
    message: 'cannot be given together with "quality": keep one of them',
    key: "bitrate",
  }],
};

export const fileOptions: RuleOf<typeof sinks.fileOptions> = {
  type: "object",
  shape: {
    codec: { type: "enum", choices: ["h264", "h265", "vp8", "vp9"] },
    quality: { type: "number", min: 0, max: 100 },
    bitrate: { type: "int", min: 8, max: 1000000 },
    encoder: factory,
    encodeOnce: { type: "boolean" },
  },
  tests: [{
    holds: predicates.lacksOneOf,
    args: ["quality", "bitrate"],
    message: 'cannot be given together with "quality": keep one of them',
    key: "bitrate",
  }],
};

export const hlsOptions: RuleOf<typeof sinks.hlsOptions> = {
  type: "object",
  shape: {
    segment: {
      type: "string",
      message: 'must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30"',
      tests: [
        {
          holds: predicates.isDuration,
          message: 'must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30"',
        },
        { holds: predicates.lasts, message: "must be above 0" },
        {
          holds: predicates.isSegmentLength,
          message: "must be a whole number of seconds, up to an hour",
        },
      ],
    },
    window: { type: "int", min: 1, max: 1000000 },
    quality: { type: "number", min: 0, max: 100 },
    bitrate: { type: "int", min: 8, max: 1000000 },
    encoder: factory,
    encodeOnce: { type: "boolean" },
  },
  tests: [{
    holds: predicates.lacksOneOf,
    args: ["quality", "bitrate"],
    message: 'cannot be given together with "quality": keep one of them',
    key: "bitrate",
  }],
};

export const rtspOptions: RuleOf<typeof sinks.rtspOptions> = {
  type: "object",
  shape: {
    port: { type: "int", min: 0, max: 65535 },
    path: {
      type: "string",
      tests: [{
        holds: predicates.fitsCString,
        message: "must not hold a NUL character or half of a surrogate pair",
      }, {
        holds: /^\/?[\w.~/-]*$/,
        message: "must be a path such as /live, of letters, digits and -._~",
      }],
    },
    host: path,
    user: path,
    password: path,
    name,
    quality: { type: "number", min: 0, max: 100 },
    bitrate: { type: "int", min: 8, max: 1000000 },
    encoder: factory,
    encodeOnce: { type: "boolean" },
  },
  tests: [{
    holds: predicates.lacksOneOf,
    args: ["quality", "bitrate"],
    message: 'cannot be given together with "quality": keep one of them',
    key: "bitrate",
  }, {
    holds: predicates.hasWholeLogin,
    message: "must have both a user and a password, or neither",
  }],
};

export const sinkCalls: RuleOf<typeof sinks.sinkCalls> = {
  file: {
    argument: {
      type: "string",
      tests: [
        {
          holds: predicates.fitsCString,
          message: "must not hold a NUL character or half of a surrogate pair",
        },
        { holds: predicates.isFilled, message: "must not be empty" },
        {
          holds: predicates.hasFileFormat,
          message: "must end in one of .mp4, .mov, .mkv, .webm, .png, .jpg, .jpeg",
        },
      ],
    },
    options: fileOptions,
  },
  display: { argument: plainSinkOptions },
  fake: { argument: plainSinkOptions },
  hls: {
    argument: {
      type: "string",
      tests: [
        {
          holds: predicates.fitsCString,
          message: "must not hold a NUL character or half of a surrogate pair",
        },
        { holds: predicates.isFilled, message: "must not be empty" },
        { holds: /\.m3u8$/i, message: "must be a playlist whose name ends in .m3u8" },
      ],
    },
    options: hlsOptions,
  },
  rtsp: { argument: rtspOptions },
  rtmp: {
    argument: {
      type: "string",
      tests: [{
        holds: predicates.fitsCString,
        message: "must not hold a NUL character or half of a surrogate pair",
      }, {
        holds: predicates.isUrl,
        args: ["rtmp", "rtmps"],
        message: "must be a URL such as rtmp://host/app/key",
      }],
    },
    options: encodingOptions,
  },
  srt: {
    argument: {
      type: "string",
      tests: [{
        holds: predicates.fitsCString,
        message: "must not hold a NUL character or half of a surrogate pair",
      }, {
        holds: predicates.isUrl,
        args: ["srt"],
        message: "must be a URL such as srt://host:7001",
      }],
    },
    options: encodingOptions,
  },
  device: { argument: path },
};

export const loadOptions: RuleOf<typeof run.loadOptions> = {
  type: "object",
  shape: {
    vars: {
      type: "record",
      shape: {},
      rest: {
        type: "union",
        options: [{ type: "string" }, { type: "number" }, { type: "boolean" }],
        message: "must be a string, a number or a boolean",
      },
    },
  },
};

export const checkOptions: RuleOf<typeof run.checkOptions> = {
  type: "object",
  shape: { pluginDirs: { type: "array", item: path } },
};

export const framesOptions: RuleOf<typeof run.framesOptions> = {
  type: "object",
  shape: {
    pluginDirs: { type: "array", item: path },
    signal: {
      type: "custom",
      tests: [{ holds: predicates.isSignal, message: "must be an AbortSignal" }],
    },
  },
};

export const runOptions: RuleOf<typeof run.runOptions> = {
  type: "object",
  shape: {
    pluginDirs: { type: "array", item: path },
    signal: {
      type: "custom",
      tests: [{ holds: predicates.isSignal, message: "must be an AbortSignal" }],
    },
    onProgress: {
      type: "custom",
      tests: [{ holds: predicates.isFunction, message: "must be a function" }],
    },
    drainTimeout: length,
  },
};
