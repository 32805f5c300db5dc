// Launch strings as people write them, made without our printer.
import fc from "fast-check";
import { anyText } from "./texts.ts";

const oneOf = fc.constantFrom<string[]>;
const joined = (separator: string, ...parts: fc.Arbitrary<string>[]) =>
  fc.tuple(...parts).map((texts) => texts.join(separator));
const words = (...parts: (string | fc.Arbitrary<string>)[]) =>
  oneOf(" ", " ", "  ", "\n\t").chain((gap) =>
    joined(gap, ...parts.map((part) => typeof part === "string" ? fc.constant(part) : part))
  );
const optional = (text: fc.Arbitrary<string>) => fc.oneof(fc.constant(""), text);

const plainText = anyText.filter((text) => !/^$|^"|\\$/.test(text));
const value = fc.oneof(
  plainText.map((text) => `"${text.replace(/["\\]/g, "\\$&")}"`),
  plainText.map((text) => text.replaceAll("\n", "n").replace(/[\s"'\\]/g, "\\$&")),
  oneOf("NULL", '"\\"NULL\\""', "007", "1.50", "'a b'", 'a"b"c', '"\\"\\\\303\\\\251\\""', '""'),
);
const setting = (name: string, text: fc.Arbitrary<string>) =>
  joined("", fc.constant(name), oneOf("=", "=", " = ", "= "), text);

const caps = joined(
  "",
  oneOf("video/x-raw", "video/x-raw", "video/x-raw(memory:SystemMemory)"),
  optional(oneOf(",format=I420", ", format=(string)I420", ",format={ I420, NV12 }")),
  optional(oneOf(",width=640", ",\\ width=(int)[ 16, 4096 ]", " , width={320,640}")),
  optional(oneOf(",framerate=30/1", ", framerate=(fraction)[0/1, 60/1]")),
  optional(oneOf(',note="a\\!b\\;c d"', ",list=< -1, -2 >", ',tag=(string)"a\\ b"')),
  optional(oneOf("; video/x-raw(memory:NVMM),format=RGBA", ";video/x-bayer")),
);
const link = fc.oneof(fc.constant("!"), words("!", caps, "!"));

const source = fc.oneof(
  words("videotestsrc", optional(setting("pattern", oneOf("ball", "18", '"snow"')))),
  words("videotestsrc", setting("is-live", oneOf("true", "TRUE", "1", "no")), "num-buffers=0x10"),
  words("filesrc", setting("location", value)),
  oneOf("file:///tmp/a.raw", "file:///tmp/a\\ -b%20c.raw", "fakesrc .src"),
);
const filter = fc.oneof(
  oneOf("queue", "identity", ".sink queue .src", "queue max-size-time=18446744073709551615"),
  words("videobalance", setting("hue", oneOf("-0.5", ".25", "1e-3", "0.10"))),
  words("taginject", setting("tags", value)),
  caps.map((text) => `capsfilter caps="${text.replace(/["\\]/g, "\\$&")}"`),
  words(oneOf("(", "bin.(", "bin . ("), optional(oneOf("async-handling=true")), "queue ! queue )"),
);
const sink = fc.oneof(
  oneOf("fakesink", "fakesink sync=false sync=true", "file:///tmp/out.raw"),
  words("filesink", setting("location", value)),
);
const steps = fc.array(words(link, filter), { maxLength: 2 }).map((parts) => parts.join(" "));
const tail = words(steps, link, sink);

/** Descriptions that GStreamer accepts. */
export const descriptions: fc.Arbitrary<string> = fc.oneof(
  words(source, tail),
  words(source, "! tee name=t", oneOf("t.", "t.src_3"), tail, "t.", tail),
  words(source, "! funnel name=f", tail, source, steps, oneOf("! f.", "! f.sink_7")),
  words(
    "compositor name=c",
    setting("sink_0::xpos", oneOf("10", "-4")),
    "sink_1::alpha=0.5 ! fakesink videotestsrc",
    link,
    "c.sink_0 videotestsrc ! c.sink_1",
  ),
  words(source, "! tee name=t t.src_0,src_1 ! f.sink_1,sink_0 funnel name=f", tail),
  words("filesrc ! qtdemux name=d d.video_0", tail, "d.audio_0", tail),
  words("videotestsrc", oneOf(":", ": video/x-raw !", ": video/x-raw :"), "fakesink"),
  words("funnel name=f ! fakesink fakesrc ! f. bin.(", source, tail, ")"),
);
