/**
 * Lowers the sinks that serve or send a live stream, and the recording of one.
 * @module
 */
import type { Container } from "../codecs/formats.ts";
import type { NodeOf, SinkNode } from "../calls/graph.ts";
import type { Item } from "../launch/syntax.ts";
import { milliseconds } from "../values/time.ts";
import type { Context } from "./context.ts";
import { encodeVideo, encodingOf } from "./encode.ts";
import { element, filter, ref } from "./items.ts";
import type { LoweredSink, Stream } from "./stream.ts";

type StreamingNode = NodeOf<SinkNode, "hls" | "rtsp" | "rtmp" | "srt">;

/** A muxer and a file that stays playable if the process is killed or the disk fills up. */
export function recorder(
  muxer: Container["muxer"],
  name: string | undefined,
  location: string,
): Item[] {
  return muxer === "mp4mux" || muxer === "qtmux"
    ? [element(muxer, { name, "fragment-duration": 500 }), element("mp4recordsink", { location })]
    : [
      element(muxer, { name, "offset-to-zero": true }),
      element("filesink", { "buffer-mode": "unbuffered", location }),
    ];
}

function server(node: StreamingNode, name: string): Item {
  switch (node.kind) {
    case "hls": {
      const { segment, window } = node.options;
      return element("hlswindowsink", {
        name,
        location: node.argument,
        "target-duration": segment && milliseconds(segment) / 1000,
        "playlist-length": window,
      });
    }
    case "rtsp": {
      const { host, port, path, user, password } = node.argument;
      return element("rtspserversink", {
        name,
        host,
        port,
        path: path === undefined ? path : `/${path.split("/").filter(Boolean).join("/")}`,
        user,
        password,
      });
    }
    case "rtmp":
    case "srt":
      return element("retrysink", {
        name,
        uri: node.argument.replace(/^\w+/, (scheme) => scheme.toLowerCase()),
      });
  }
}

/** H.264, and AAC if there is sound, into one of our live sink elements. */
export function lowerStreaming(context: Context, node: StreamingNode, stream: Stream): LoweredSink {
  const name = (node.kind === "rtsp" && node.argument.name) || context.name(node.kind);
  context.line(() => context.own(node, [server(node, name)]));
  stream.sound?.leadTo([element("aacparse"), ref(name, "audio")], ["aac"]);
  return {
    encode: encodeVideo(context, { ...stream, live: true }, "h264", encodingOf(node)!),
    items: [element("queue"), element("h264parse"), ref(name, "video")],
  };
}

/**
 * Raw video into a v4l2loopback device. YUY2 is what webcams give, so every reader takes it. The
 * driver has too few buffers to lend any upstream, hence `drop-allocation`.
 */
export function lowerDevice(node: NodeOf<SinkNode, "device">): LoweredSink {
  return {
    items: [
      element("videoconvert"),
      filter({ format: "YUY2" }),
      element("identity", { "drop-allocation": true }),
      element("v4l2sink", { device: node.argument }),
    ],
  };
}
