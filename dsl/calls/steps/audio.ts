import { formatOf } from "../../codecs/formats.ts";
import { parser } from "../../codecs/video.ts";
import { beside, join, through } from "../../compiler/ports.ts";
import { accounted } from "../../compiler/tallies.ts";
import { element, filter } from "../../launch/items.ts";
import { path } from "../../values/schemas.ts";
import { step } from "../definition.ts";

/** Formats that can be opened with no samples in them, and whose length is always known. */
const UNCOMPRESSED = /^audio\/x-(wav|aiff)/;

/** Gives the video this sound. Both pass through `soundtrack`, which ends one where the other ends. */
export const audio = step({
  argument: path,
  path: true,
  features: [{
    name: "Reading sound",
    example: "a.mp3",
    hidden: [["mpg123audiodec", "avdec_mp3"], ["avdec_aac", "faad", "fdkaacdec"]],
  }],
  leavesPicture: true,
  replacesSound: true,
  takes: () => ({ video: "raw" }),
  needs: (after) => after,
  tracks({ node: { argument: name }, input: { video = {} }, needs, host }) {
    const facts = host.media({ path: name, mended: true });
    const { codec = "other", mediaType } = formatOf(facts?.audio ?? "") ?? {};
    // It stays as it is stored if every sink takes that.
    const isTaken = needs.audio?.some((each) => each === codec) ?? codec !== "other";
    const isCopied = isTaken && facts?.audioCanBeCopied;
    const length = video.length === Infinity ? facts?.duration : video.length;
    return {
      video: { ...video, length },
      audio: {
        ...isCopied && { codec, mediaType, parsed: true },
        live: video.live,
        length,
        source: { name, basis: "asked" },
      },
    };
  },
  build(at) {
    const { node, input, output, from, host, refuse } = at;
    const path = at.reads("filesrc", node.argument);
    const facts = host.media({ path, mended: true });
    // `oggdemux` loses its way in a chain that it can seek in, as it does when the file is probed.
    const isChain = facts?.soundLayout === "chained Ogg";
    if (facts && facts.audio === undefined && !isChain) {
      refuse(facts.failure ?? `"${path}" has no audio. Give .audio() a sound file.`);
    } else if (facts && !facts.duration && UNCOMPRESSED.test(facts.audio ?? "")) {
      // An MP4 with a track that never got a sample cannot be opened.
      refuse(`"${path}" is empty: it has a header and no sound. Give another file.`);
    } else if (facts?.soundLayout === "mixed FLAC") {
      at.warn(
        `"${path}" is several FLAC files joined, and GStreamer leaves out those whose format is ` +
          "not that of the first. Convert them to one format before joining them.",
      );
    }
    const { codec, mediaType, live } = output.audio!;
    const gives = codec ? "sound-packets" : "sound";
    const sound = through(
      undefined,
      element("filesrc", { location: path }),
      element("mediadecodebin", {
        gives,
        seeks: isChain ? false : undefined,
        sndfile: facts?.needsSndfile,
      }),
      ...codec ? [filter(mediaType!), ...parser(codec)] : [element("audioconvert")],
      element("sampletimer"),
    );
    const what = { side: "input", path, kind: "audio", declared: facts?.duration } as const;
    const isEndless = input.video!.length === Infinity;
    const both = join(
      element("soundtrack", { name: at.name("soundtrack"), end: isEndless ? "audio" : "video" }),
      // The pads of a link can be named only if no caps filter stands in it.
      { from: through(from.video, element("identity")), pad: "video_sink" },
      { from: facts?.path ? accounted(at, what, sound) : sound, pad: "audio_sink", byName: true },
    );
    // Nothing else would keep a song that leads a live picture from running ahead of it.
    const paced = live && isEndless ? [element("identity", { sync: true })] : [];
    const audio = through(beside(both, "audio_src"), ...paced, element("queue"));
    return { video: { ...both, pad: "video_src" }, audio, mustFlow: audio };
  },
});
