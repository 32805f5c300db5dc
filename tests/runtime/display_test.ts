import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertColor, ffmpeg } from "../support/ffmpeg.ts";
import { DENO, denoRun, scratch, spawn, spawnScript, until } from "../support/system.ts";

const SHOW = `await src.test({ pattern: "red", live: true }).to(sink.display()).run();`;

Deno.test("sink.display shows the video on a screen", async () => {
  await using folder = await scratch();
  const server = spawn("bash", [
    "-c",
    // Without -noreset it restarts whenever its last client leaves, and refuses others meanwhile.
    'exec Xvfb -displayfd 3 -noreset -nolisten tcp -screen 0 320x240x24 3>"$0"',
    folder("number"),
  ]);
  try {
    await until(() => folder.list().includes("number") && Deno.readTextFileSync(folder("number")));
    const DISPLAY = `:${Deno.readTextFileSync(folder("number")).trim()}`;
    Deno.writeTextFileSync(folder("show.ts"), `import { sink, src } from "gstpipe";\n${SHOW}`);
    const { child, result } = spawn(DENO, denoRun(folder("show.ts")), {
      env: { DISPLAY },
    });
    let middle: number[] = [];
    await until(async () => {
      const grab = [
        "-f",
        "x11grab",
        "-draw_mouse",
        "0",
        "-i",
        DISPLAY,
        "-frames:v",
        "1",
        "-vf",
        "crop=2:2",
        "-pix_fmt",
        "rgb24",
      ];
      middle = [...(await ffmpeg(...grab, "-f", "rawvideo", "-")).bytes];
      return middle[0] > 0;
    }).finally(() => child.kill("SIGINT"));
    assertColor(middle, [255, 0, 0]);
    assertEquals((await result).code, 130);
  } finally {
    server.child.kill();
    await server.result;
  }
});

Deno.test("without a screen it says so, and does not crash", async () => {
  await using folder = await scratch();
  const code = `Deno.env.delete("DISPLAY"); Deno.env.delete("WAYLAND_DISPLAY");
    await src.test({ numBuffers: 3 }).to(sink.display()).run();`;
  const { code: status, stderr } = await spawnScript(folder.path, code).result;
  assertEquals(status, 0);
  assertStringIncludes(stderr, "no display was found");
});
