import { assertEquals, assertObjectMatch } from "@std/assert";
import { png } from "./support/images.ts";
import { Folder } from "./support/launch.ts";

const OWN = { width: "96", height: "64", framerate: "25/1", "pixel-aspect-ratio": "1/1" };
const raw = (fields: string) => `video/x-raw,${fields} ! fakesink`;

/** Properties, what follows the source, and how the caps then differ from the image's own. */
const CASES: [string, string, Record<string, string>][] = [
  ["", "fakesink", { format: "RGBA", colorimetry: "sRGB" }],
  ["", "appsink wait-on-eos=false", {}],
  ["", "videoconvert ! fakesink", {}],
  ["", "x264enc ! fakesink", { format: "I420", colorimetry: "1:4:7:1" }],
  ["", "videoconvert ! vp8enc ! fakesink", { format: "I420" }],
  ["", "jpegenc ! fakesink", {}],
  ["", "compositor ! fakesink", {}],
  ["fps=30000/1001", "fakesink", { framerate: "30000/1001" }],
  ["fps=25/1", `videorate ! ${raw("framerate=50/1")}`, {}],
  ["", `videorate ! ${raw("framerate=50/1")}`, { framerate: "50/1" }],
  ["", raw("framerate=[1/1,10/1]"), { framerate: "10/1" }],
  ["", raw("framerate={60/1,30/1}"), { framerate: "60/1" }],
  ["width=48", "fakesink", { width: "48", height: "32" }],
  ["height=128", "fakesink", { width: "192", height: "128" }],
  ["width=48", raw("height=100"), { width: "48", height: "100" }],
  ["width=48", `videoscale ! ${raw("width=20,height=20")}`, { width: "48", height: "32" }],
  ["", raw("width=30,height=50"), { width: "30", height: "50" }],
  ["", raw("width=30"), { width: "30", height: "20" }],
  ["", raw("height=20"), { width: "30", height: "20" }],
  ["", raw("width=[1,60],height=[1,20]"), { width: "30", height: "20" }],
  ["", raw("format={NV12,RGBA}"), { format: "NV12" }],
  ["location=alpha.png", raw("format={NV12,BGRA}"), { format: "BGRA" }],
  ["location=alpha.png", `videoconvert ! ${raw("format=NV12")}`, { format: "NV12" }],
  ["", `videoconvert ! ${raw("colorimetry=bt709")}`, { colorimetry: "bt709" }],
  ["", raw("format=NV12,colorimetry={bt709,bt601}"), { colorimetry: "bt709" }],
  [
    "",
    `videoconvert ! videoscale ! ${raw("format=I420,colorimetry=bt709,width=20,height=20")}`,
    { format: "I420", colorimetry: "bt709" },
  ],
  [
    "",
    `video/x-raw,format=I420,width=128,height=72 ! videoconvert ! ${raw("colorimetry=bt709")}`,
    { format: "I420", colorimetry: "bt709", width: "128", height: "72" },
  ],
];

function withImages(): Folder {
  const folder = new Folder();
  folder.write("a.png", png(96, 64, () => [200, 30, 40]));
  folder.write("alpha.png", png(96, 64, () => [200, 30, 40, 128]));
  return folder;
}

for (const [properties, downstream, expected] of CASES) {
  Deno.test(`caps of staticimagesrc ${properties} ! ${downstream}`, async () => {
    using folder = withImages();
    const caps = await folder.caps(`location=a.png ${properties}`, downstream);
    assertObjectMatch(caps, { ...OWN, ...expected });
  });
}

Deno.test("a converter after the source changes no pixel", async () => {
  using folder = withImages();
  const caps = "format=I420,colorimetry=bt709";
  assertEquals(
    await folder.frame("location=a.png ! videoconvert", caps),
    await folder.frame("location=a.png", caps),
  );
});
