import { assert, assertEquals, assertMatch } from "@std/assert";
import { sink, src } from "gstpipe";
import { assertColor, ffmpeg, picture, probe } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { png } from "./support/images.ts";

const [RED, BLUE] = [[200, 30, 40], [20, 90, 220]];
const WIDE = { width: 256, height: 128, fit: "blur" } as const;

Deno.test("the bars of an image, a video and a sequence are a blurred copy", async () => {
  await using at = await scratch();
  Deno.writeFileSync(at("tall.png"), png(64, 128, (_, y) => y < 64 ? RED : BLUE));
  await ffmpeg(
    "-loop",
    "1",
    "-i",
    at("tall.png"),
    "-t",
    "0.2",
    "-pix_fmt",
    "yuv420p",
    at("tall.mp4"),
  );
  const image = src.image(at("tall.png"), { duration: "200ms" });
  const chains = [
    image.resize(WIDE),
    image.overlay(at("tall.png")).resize(WIDE),
    src.file(at("tall.mp4")).resize(WIDE),
    src.sequence([src.file(at("tall.mp4"))], WIDE),
  ];
  for (const chain of chains) {
    await chain.to(sink.file(at("out.mp4"), { quality: 95 })).run();
    assertEquals((await probe(at("out.mp4"))).frames, 5);
    const shown = await picture(at("out.mp4"), 4);
    assertEquals([shown.width, shown.height], [256, 128]);
    assertColor([...shown.at(128, 58), ...shown.at(128, 70)], [...RED, ...BLUE], 6);
    assertColor([...shown.at(2, 4), ...shown.at(253, 124)], [...RED, ...BLUE], 6);
    const reds = [52, 58, 64, 70, 76].map((y) => shown.at(40, y)[0]);
    assert(reds.slice(1).every((red, i) => reds[i] - red > 15 && reds[i] - red < 60), `${reds}`);
  }
});

Deno.test("a picture whose own size is past level 5.2 warns, unless a size is given", async () => {
  await using at = await scratch();
  await ffmpeg("-f", "lavfi", "-i", "color=s=4032x3024", "-frames:v", "1", at("a.jpg"));
  const warningsOf = async (options: { width?: number }, name = "a.mp4") => {
    const told: string[] = [];
    await src.image(at("a.jpg"), { duration: "1s", ...options }).to(sink.file(at(name)))
      .check({ onWarning: ({ message }) => void told.push(message) });
    return told.join();
  };
  assertMatch(await warningsOf({}), /4032x3024, which is past level 5\.2/);
  assertEquals([await warningsOf({ width: 1920 }), await warningsOf({}, "b.jpg")], ["", ""]);
});
