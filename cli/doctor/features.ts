/**
 * What each part of gstpipe needs of a machine, found by compiling a sample of it.
 * @module
 */
import { ANY_HOST, compile } from "../../dsl/compiler/compile.ts";
import { graphs } from "../../dsl/builders/handles.ts";
import type { Pipeline } from "../../dsl/builders/pipeline.ts";
import { sink } from "../../dsl/builders/sink.ts";
import { src } from "../../dsl/builders/src.ts";
import { packageOf } from "../../runtime/host/packages.generated.ts";
import { isInstalled } from "../../runtime/plugin/load.ts";
import { planFor } from "../../runtime/run.ts";

/** Something that a user may want to do. */
export interface Feature {
  readonly name: string;
  /** It is compiled and never run. */
  readonly sample?: Pipeline;
  /** Elements that others make as they run. Each entry is a list of alternatives, the usual first. */
  readonly hidden?: readonly (readonly string[])[];
  /** A shared library that is opened as it runs, and its Debian package. */
  readonly library?: readonly [file: string, debianPackage: string];
}

const still = src.image("a.png", { duration: "1s" });
const song = src.image("a.png").audio("a.mp3");

export const FEATURES: readonly Feature[] = [
  { name: "MP4 files", sample: song.to(sink.file("a.mp4")) },
  { name: "WebM files", sample: song.to(sink.file("a.webm")) },
  { name: "Picture files", sample: still.to(sink.file("a.png"), sink.file("a.jpg")) },
  { name: "Text and logos", sample: still.text("a").overlay("a.png").to(sink.fake()) },
  {
    name: "Reading video",
    sample: src.file("a.mp4").to(sink.fake()),
    hidden: [["qtdemux"], ["avdec_h264", "openh264dec", "nvv4l2decoder", "v4l2h264dec"]],
  },
  {
    name: "Reading sound",
    hidden: [["mpg123audiodec", "avdec_mp3"], ["avdec_aac", "faad", "fdkaacdec"]],
  },
  { name: "Reading streams", hidden: [["rtspsrc"], ["souphttpsrc", "curlhttpsrc"]] },
  { name: "Cameras", sample: src.camera().fallback(still).to(sink.fake()) },
  {
    name: "Display",
    sample: still.to(sink.display()),
    hidden: [["xvimagesink", "ximagesink", "glimagesink", "waylandsink", "kmssink"]],
  },
  { name: "HLS", sample: still.to(sink.hls("a.m3u8")), hidden: [["mpegtsmux"]] },
  {
    name: "RTSP server",
    sample: still.to(sink.rtsp()),
    hidden: [["rtph264pay"], ["rtpbin"]],
    library: ["libgstrtspserver-1.0.so.0", "libgstrtspserver-1.0-0"],
  },
  {
    name: "RTMP",
    sample: still.to(sink.rtmp("rtmp://host.invalid/app/key")),
    hidden: [["flvmux"], ["rtmp2sink", "rtmpsink"]],
  },
  {
    name: "SRT",
    sample: still.to(sink.srt("srt://host.invalid:7001")),
    hidden: [["mpegtsmux"], ["srtsink"]],
  },
];

/** Something that is missing, and the Debian package that holds it if one is known. */
export interface Lack {
  readonly name: string;
  readonly debianPackage?: string;
}

function canOpen(file: string): boolean {
  try {
    // It stays open: a GLib library cannot be unloaded.
    Deno.dlopen(file, {});
    return true;
  } catch {
    return false;
  }
}

/** What this machine lacks for a feature. */
export async function lacksOf({ sample, hidden = [], library }: Feature): Promise<Lack[]> {
  const plan = sample &&
    await planFor((host) => compile(graphs.get(sample)!, { ...host, probe: ANY_HOST.probe }), {});
  const planned = plan?.elements.flatMap(({ make }) => "factory" in make ? make.factory : []);
  const lacks: Lack[] = [];
  for (const choices of [...[...new Set(planned)].map((factory) => [factory]), ...hidden]) {
    if ((await Promise.all(choices.map(isInstalled))).includes(true)) continue;
    lacks.push({ name: choices[0], debianPackage: packageOf(choices[0]) });
  }
  if (library && !canOpen(library[0])) lacks.push({ name: library[0], debianPackage: library[1] });
  return lacks;
}
