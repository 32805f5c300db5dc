import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { parseColor } from "../../dsl/values/color.ts";
import { propertyName } from "../../dsl/values/names.ts";
import { formatFraction, framesIn, parseDuration, parseRate } from "../../dsl/values/time.ts";
import { sink, src } from "../../mod.ts";

Deno.test("rates", () => {
  const read = (value: number | string) => {
    const rate = parseRate(value);
    return rate && formatFraction(rate);
  };
  const good = [
    30,
    "30",
    29.97,
    "29.97",
    23.976,
    23.98,
    59.94,
    30000 / 1001,
    "60/2",
    12.5,
    1 / 3,
    0,
    29.9,
  ];
  assertEquals(good.map(read), [
    "30/1",
    "30/1",
    "30000/1001",
    "30000/1001",
    "24000/1001",
    "24000/1001",
    "60000/1001",
    "30000/1001",
    "30/1",
    "25/2",
    "1/3",
    "0/1",
    "299/10",
  ]);
  for (const bad of [-1, NaN, Infinity, "", "1/0", "fast", "1e3", "9999999999/1", 1e-12]) {
    assertEquals(read(bad), undefined, String(bad));
  }
});

Deno.test("durations", () => {
  const good = {
    "40ms": 40,
    "2.4s": 2400,
    "10m": 6e5,
    "1h30m": 54e5,
    "1:30": 9e4,
    "1:02:03.5": 3_723_500,
    "90:00": 54e5,
    "5 s": 5000,
  };
  for (const [text, milliseconds] of Object.entries(good)) {
    assertEquals(parseDuration(text), BigInt(milliseconds) * 1_000_000n, text);
  }
  for (const bad of ["5", "", "s", "-1s", "1:60", "1:5", "1:99:00", "1.s", "5 seconds", "1e3s"]) {
    assertEquals(parseDuration(bad), undefined, bad);
  }
});

Deno.test("colours and names", () => {
  assertEquals(
    ["#f80", "#FF880080", "White", "transparent", "#12", "constructor"].map(parseColor),
    [
      "0xffff8800",
      "0x80ff8800",
      "0xffffffff",
      "0x00000000",
      undefined,
      undefined,
    ],
  );
  assertEquals(
    ["speedPreset", "num-B-Frames", "EnableTwopassCBR", "sink_0::maxLastBufferRepeat"].map(
      propertyName,
    ),
    [
      "speed-preset",
      "num-B-Frames",
      "EnableTwopassCBR",
      "sink_0::max-last-buffer-repeat",
    ],
  );
});

Deno.test("every slide ends on the frame nearest to its exact time", () => {
  const lengths = fc.array(fc.integer({ min: 45, max: 7_200_000 }), {
    minLength: 1,
    maxLength: 1000,
    size: "max",
  });
  fc.assert(
    fc.property(lengths, fc.constantFrom(24, 25, 29.97, 59.94), (times, fps) => {
      const line = String(
        src.slides(times.map((time) => ({ image: "a", duration: `${time}ms` })), { fps }).to(
          sink.fake(),
        ),
      );
      const counts = [...line.matchAll(/(\d+):a/g)].map(([, count]) => Number(count));
      assertEquals(counts.length, times.length);
      const exact = Number.isInteger(fps) ? fps : Math.round(fps) / 1.001;
      let [frames, time] = [0, 0];
      counts.forEach((count, index) =>
        assert(Math.abs((frames += count) - (time += times[index]) * exact / 1000) <= 0.5001)
      );
    }),
    { seed: 4, numRuns: 20 },
  );
  assertEquals(framesIn(parseDuration("1h")!, parseRate(29.97)!), 107_892);
});
