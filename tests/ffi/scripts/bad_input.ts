// Offers awkward text to everything that parses some. Prints how many were refused.
import { Caps, discover, Element, GstError, Plugin } from "../../../gst.ts";

const TEXTS = [
  "",
  " ",
  "x",
  "-1",
  "1e999",
  "nan",
  "99999999999999999999",
  "1/0",
  "-1/2",
  "<",
  "<1,x>",
  "{}",
  "[3,1]",
  '"',
  "\\",
  "a,b=[3,1]",
  "a,b=[1/2,1/3]",
  "a,b=(nothing)1",
  "a(",
  "a(b",
  "a,b={1,x}",
  "1a",
  "a+b",
  "::",
  "a::b",
  "fakesink !",
  "sink_%s",
  "é",
  "no://where",
];
const FACTORIES = [
  "videotestsrc",
  "identity",
  "capsfilter",
  "rawvideoparse",
  "playbin",
  "v4l2src",
  "tee",
  "compositor",
];

let refused = 0;
async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof GstError)) throw error;
    refused++;
  }
}

for (const text of TEXTS) {
  await attempt(() => Caps.parse(text).structures());
  await attempt(() => Caps.parse("a").setField(text, text));
  await attempt(() => Element.make(text));
  await attempt(() => Element.fromUri("src", text));
  await attempt(() => Plugin.loadFile(text));
  await attempt(() => discover(text));
  for (const factory of FACTORIES) {
    using element = Element.make(factory);
    await attempt(() => element.get(text));
    await attempt(() => element.requestPad(text));
    for (const { name } of element.properties()) {
      await attempt(() => element.setText(name, text, { dryRun: true }));
    }
  }
}
console.log(refused);
