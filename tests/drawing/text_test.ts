// How text looks, and where it is.
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { Element } from "../../gst.ts";
import { el, sink, src, type TextOptions } from "../../mod.ts";
import { loadOwnPlugin } from "../../runtime/plugin/load.ts";
import { assertColor } from "../support/ffmpeg.ts";
import { scratch, succeed, until } from "../support/system.ts";
import { stockStyle } from "../../dsl/calls/steps/lettering.ts";
import { firstFrame, type Ink } from "./support.ts";

const LONG = "The quick brown fox jumps over the lazy dog, and runs on until night falls.";
const frame = (color = "black", width = 320, height = 180) =>
  src.color(color, { width, height, duration: "40ms" }).caps({ format: "RGBA" });
const drawn = (text: string, options?: TextOptions) => firstFrame(frame().text(text, options));
const sides = ({ left, right, top, bottom }: Ink) => [left, right, top, bottom];

async function assertAsStock(text: string, style: object, width = 320, height = 180) {
  const properties = Object.fromEntries(
    Object.entries(style).filter(([, value]) => value !== undefined),
  );
  const [ours, stock] = await Promise.all(
    ["drawtext", "textoverlay"].map((factory) =>
      firstFrame(
        frame("black", width, height).pipe(el(factory, { text, ...properties })),
      )
    ),
  );
  assert(ours.ink.right > 0);
  assertEquals(ours.warnings, []);
  const near = sides(ours.ink).every((side, index) =>
    Math.abs(side - sides(stock.ink)[index]) <= 2
  );
  assert(near, `${JSON.stringify(style)}: ${sides(ours.ink)} is not ${sides(stock.ink)}`);
}

Deno.test("text has the place and the size that textoverlay gives it", async () => {
  const positions = ["top-left", "top", "right", "center", "bottom", "bottom-right"] as const;
  for (const position of positions) {
    await assertAsStock("Two\nlines, gy", stockStyle({ position }), 960, 300);
    await assertAsStock("ace", stockStyle({ position, x: 12, y: 7, size: 40, outline: false }));
    await assertAsStock(LONG, stockStyle({ position, size: 18, font: "DejaVu Serif Bold" }));
  }
  await assertAsStock("مرحبا بالعالم\nنص", stockStyle({ position: "left", size: 20 }));
});

Deno.test("every property of textoverlay can be set, and places text as it did", async () => {
  await loadOwnPlugin();
  using stock = Element.make("textoverlay");
  using ours = Element.make("drawtext");
  for (const { name } of stock.properties()) {
    assert(ours.property(name), name);
    if (name !== "name") assertEquals(ours.get(name), stock.get(name), name);
  }
  for (
    const style of [
      { halignment: "position", valignment: "position", xpos: 0.3, ypos: 0.9 },
      { halignment: "absolute", valignment: "absolute", "x-absolute": 1, "y-absolute": 0.2 },
      { "scale-mode": "user", "scale-pixel-aspect-ratio": "2/1" },
      { "wrap-mode": "none", halignment: "left", "font-desc": "Sans 200" },
    ]
  ) await assertAsStock("Hello", { "font-desc": "Sans 40", ...style }, 320, 240);
  const upright = { text: "Hello", "font-desc": "Sans 40", "vertical-render": true };
  const { ink } = await firstFrame(frame().pipe(el("drawtext", upright)));
  assertColor([ink.right - ink.left, ink.bottom - ink.top], [19, 62], 3);
});

Deno.test("what is set while it plays is drawn, and a shift only moves it", async () => {
  const running = await src.test({ pattern: "black", width: 320, height: 180, live: true })
    .text("a", { name: "t", x: 10, size: 20 }).to(sink.fake()).start({ strict: true });
  const text = running.element("t");
  text.set({ text: "<b>Breaking news</b>" });
  await until(() => Number(text.get("textWidth")) > 200);
  const [x, width] = [Number(text.get("textX")), text.get("textWidth")];
  text.set({ deltax: 300, color: 0xffff0000, shadedBackground: true });
  await until(() => text.get("textX") === x + 290);
  assertEquals(text.get("textWidth"), width);
  for (const [value, shown] of [[12, "12"], [null, ""]] as const) {
    text.set({ text: value });
    assertEquals(text.get("text"), shown);
  }
  await running.stop();
});

Deno.test("lines wrap inside the frame, or inside their width", async () => {
  for (const position of ["top-left", "top", "top-right"] as const) {
    const { ink, warnings } = await drawn(LONG, { position, x: 90, size: 16 });
    const [least, most] =
      { "top-left": [90, 319], top: [180, 319], "top-right": [0, 230] }[position];
    assert(ink.left >= least - 1 && ink.right <= most, `${position}: ${sides(ink)}`);
    assertEquals(warnings, []);
    // None of it is lost.
    const lit = async (options: TextOptions) =>
      (await drawn(LONG, { size: 16, outline: false, ...options })).data.reduce(
        (sum, level, index) => index % 4 ? sum : sum + level,
        0,
      );
    assertColor([100 * await lit({ position, x: 90 }) / await lit({})], [100], 2);
  }
  const { ink } = await drawn(LONG, { x: 20, y: 0, width: 120, size: 14 });
  assert(ink.left >= 20 && ink.right <= 140 && ink.right > 110, `${sides(ink)}`);
});

Deno.test("what does not fit is shrunk, and what is outside is told", async () => {
  const { ink, warnings } = await drawn(LONG.repeat(3), { size: 60 });
  assert(ink.top >= 0 && ink.top < 40 && ink.bottom < 156 && ink.bottom > 140, `${sides(ink)}`);
  assertMatch(
    warnings.join(),
    /^The text "The quick .*…" does not fit in the frame of 320x180, .* at \d\d% /,
  );
  assertMatch((await drawn("a", { x: 400 })).warnings.join(), /"a" reaches outside the frame/);
});

Deno.test("a colour with alpha is mixed with the picture, whatever the outline", async () => {
  for (const outline of [true, false]) {
    const { at } = await firstFrame(
      frame("#808080").text("█", { color: "#ffffff40", size: 80, x: 0, y: 0, outline }),
    );
    assertColor(at(30, 40), [160, 160, 160], 1);
  }
});

Deno.test("a background is a padded box, in which align sets the lines", async () => {
  const box = { x: 10, y: 20, size: 20, background: "#0000ff80" };
  const { at, ink } = await drawn("Name", box);
  assertEquals([at(9, 30), at(10, 20), at(30, 19)], [[0, 0, 0], [0, 0, 128], [0, 0, 0]]);
  assertEquals(at(ink.right + 8, ink.bottom + 6), [0, 0, 128]);
  assertEquals(at(ink.right + 16, 30), [0, 0, 0]);
  for (const text of ["Name", "مرحبا"]) {
    const set = async (align: TextOptions["align"]) =>
      (await drawn(text, { ...box, width: 200, align })).ink;
    const [left, center, right] = await Promise.all(
      (["left", "center", "right"] as const).map(set),
    );
    assertColor([left.left, (center.left + center.right) / 2, right.right], [23, 110, 197], 3);
  }
});

Deno.test("a font and letters that are missing are named", async () => {
  assertMatch(
    (await drawn("a", { font: "No Such Face Bold" })).warnings.join(),
    /^The font "No Such Face" is not installed/,
  );
  assertMatch(
    (await drawn("a\u{10fff0}")).warnings.join(),
    /^No installed font has \u{10fff0} \(U\+10FFF0\),/u,
  );
  for (const font of ["dejavu serif", "Monospace Bold", "Absent, Serif"]) {
    assertEquals((await drawn("Zoë\n\u200f", { font })).warnings, []);
  }
});

Deno.test("a file is a font", async () => {
  await using folder = await scratch();
  const { stdout } = await succeed("fc-match", ["-f", "%{file}", "DejaVu Serif:bold"]);
  const font = folder("My, font 12.TTF");
  Deno.copyFileSync(stdout, font);
  const [file, named, usual] = await Promise.all(
    [font, "DejaVu Serif Bold", undefined].map((font) => drawn("Wig", { font, size: 40 })),
  );
  assertEquals([file.ink, file.warnings], [named.ink, []]);
  assert(file.ink.left < usual.ink.left);
  Deno.writeTextFileSync(font, "no font");
  await assertRejects(() => drawn("a", { font }), Error, "as a font");
  await assertRejects(() => drawn("a", { font: folder("none.otf") }), Error, "none.otf");
});

const { stdout: emojiFont } = await succeed("fc-list", ["Noto Color Emoji"]);

Deno.test("emoji are drawn in colour", { ignore: emojiFont === "" }, async () => {
  const { at } = await drawn("🟥", { size: 80, x: 0, y: 0 });
  const [red, green, blue] = at(50, 50);
  assert(red > 200 && green < 100 && blue < 100, `${[red, green, blue]}`);
});
