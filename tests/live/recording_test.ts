import { assert, assertEquals, assertMatch } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { DENO, denoRun, scratch, succeed, until } from "../support/system.ts";
import { Child } from "./process.ts";
import { draw, tone } from "./support.ts";

const EXTENSIONS = ["mp4", "mov", "mkv", "webm"];

/** The command that records a slate for ever, and prints how many milliseconds it has played. */
function recording(paths: string[], image: string, sound?: string): string[] {
  const { stringify } = JSON;
  Deno.writeTextFileSync(
    `${paths[0]}.ts`,
    `import { sink, src } from "gstpipe";
    await src.image(${stringify(image)}, { live: true })${
      sound ? `.audio(${stringify(sound)})` : ""
    }
      .to(...${stringify(paths)}.map((path) => sink.file(path)))
      .run({ onProgress: ({ position }) => console.log(String(position ?? 0)) })
      .catch((error) => console.error(error.kind));`,
  );
  return [DENO, ...denoRun(`${paths[0]}.ts`)];
}

async function ffprobe(options: string, path: string): Promise<string> {
  return (await succeed("ffprobe", [...`-v error -of csv=p=0 ${options}`.split(" "), path])).stdout;
}

function secondsPlayed(recorder: Child): number {
  return Number(recorder.out.match(/([\d.]+)\n$/)?.[1] ?? 0) / 1000;
}

/** The seconds of 25 fps video that ffprobe decodes. A cut file may draw a complaint. */
async function secondsIn(path: string): Promise<number> {
  const count = "-select_streams V -count_frames -show_entries stream=nb_read_frames";
  return parseInt(await ffprobe(count, path)) / 25;
}

/** Runs the cases side by side, since each mostly waits. */
async function inParallel<T>(cases: T[], test: (value: T) => Promise<void>): Promise<void> {
  for (const result of await Promise.allSettled(cases.map(test))) {
    if (result.status === "rejected") throw result.reason;
  }
}

Deno.test("kill -9 leaves a recording that is short by at most 2 s", async () => {
  await using files = await scratch();
  // Flat black is a few bytes a frame, which any write buffer would hold for minutes.
  const image = await draw(files("black"), "color=black:64x48");
  const song = await tone(files("song.wav"), 120);
  await inParallel([undefined, song], async (sound) => {
    const paths = EXTENSIONS.map((type) => files(`${sound ? "loud" : "mute"}.${type}`));
    await using recorder = new Child(recording(paths, image, sound));
    await until(() => secondsPlayed(recorder) > 3.7 || recorder.exited);
    recorder.signal("SIGKILL");
    assertEquals((await recorder.done).signal, "SIGKILL", recorder.log);
    for (const path of paths) {
      const [kept, played] = [await secondsIn(path), secondsPlayed(recorder)];
      assert(kept >= played - 2, `${path} holds ${kept} s of ${played} s`);
    }
  });
});

Deno.test("a full disk is an error that leaves a recording short by at most 2 s", async () => {
  await using files = await scratch();
  const image = await draw(files("black"), "color=black:64x48");
  const song = await tone(files("song.wav"), 120);
  // A limit on the size of files stands in for the disk: about four seconds of the sound.
  const limited = ["bash", "-c", `trap '' XFSZ; ulimit -f 72; exec "$@"`, "bash"];
  await inParallel(["a.mp4", "a.mkv"], async (name) => {
    await using recorder = new Child([...limited, ...recording([files(name)], image, song)]);
    await until(() => recorder.exited);
    await recorder.done;
    assertMatch(recorder.log, /^disk-full$/m);
    const [kept, played] = [await secondsIn(files(name)), secondsPlayed(recorder)];
    assert(kept > 1 && kept >= played - 2, `${name} holds ${kept} s of ${played} s`);
  });
});

Deno.test("a clean stop leaves an ordinary seekable file, beside any earlier one", async () => {
  await using files = await scratch();
  const slate = src.image(await draw(files("a"), "testsrc"), { live: true })
    .audio(await tone(files("song.wav"), 120));
  await inParallel(EXTENSIONS, async (type) => {
    Deno.writeTextFileSync(files(`archive.${type}`), "earlier");
    await using running = await slate.to(sink.file(files(`archive.${type}`))).start();
    await until(async () => (await running.position() ?? 0) > 3000);
    const path = files(`archive-1.${type}`);
    assertEquals((await running.stop()).outputs, [path]);
    assertEquals(Deno.readTextFileSync(files(`archive.${type}`)), "earlier");

    const seconds = await secondsIn(path);
    const stated = Number(await ffprobe("-show_entries format=duration", path));
    assert(seconds > 2.5 && Math.abs(stated - seconds) < 0.6, `${type}: ${stated}, ${seconds}`);
    const landing = "-select_streams V -read_intervals 2.4%+#1 -show_entries packet=pts_time,flags";
    assertMatch(await ffprobe(landing, path), /^(1\.9|2\.[0-3])\d*,K/);
    if (type === "mp4" || type === "mov") {
      // Only a file with a full index states its count of frames.
      const indexed = await ffprobe("-select_streams V -show_entries stream=nb_frames", path);
      assertEquals(parseInt(indexed) / 25, seconds);
    }
  });
});
