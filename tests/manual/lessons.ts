// Follows the README, the tutorial and the cookbook as a reader would, and takes their pictures.
import { assert, assertEquals, assertNotMatch } from "@std/assert";
import { ffmpeg, ffprobe } from "../support/ffmpeg.ts";
import { blocksIn, type Folder, onLoopback, readPage, runScript } from "../support/pages.ts";
import { DENO, ROOT, spawn, succeed, until } from "../support/system.ts";

/** The README, the whole tutorial, and each recipe. */
export const LESSONS = [
  readPage("README.md"),
  readPage("docs/tutorial.md"),
  ...readPage("docs/cookbook.md").split(/^##(?=# )/m).slice(1),
]
  .map((text) => ({ title: /^# (.*)/.exec(text)![1], text }));

const PICTURE_HEIGHT = 200;

/** The clone's two commands, for a folder that is not the clone. */
const COMMANDS = `./dev() { $last "$DENO" "$2" --quiet --config="$ROOT/deno.json" "\${@:3}"; }
gstpipe() { ./dev deno run -A "$ROOT/cli/main.ts" "$@"; }\n`;

const inShell = (folder: Folder) => ({ cwd: folder.path, env: { DENO, ROOT } });

/** Starts a command, finds video at the address that it prints, and interrupts it. */
async function watch(folder: Folder, command: string) {
  Deno.writeTextFileSync(folder("log"), "");
  const script = `${COMMANDS}last=exec\nexec >log 2>&1\n${onLoopback(command)}`;
  const { child, result } = spawn("bash", ["-ec", script], inShell(folder));
  const log = () => Deno.readTextFileSync(folder("log"));
  const address = () => /(rtsp:\/\/\S+|(?<=Listening on )http\S+)\s/.exec(log())?.[1];
  let ended = false;
  result.then(() => ended = true);
  try {
    await until(() => ended || address());
    assert(!ended, log());
    const transport = address()!.startsWith("rtsp") ? ["-rtsp_transport", "tcp"] : [];
    const input = [...transport, "-analyzeduration", "1", "-i", address()!];
    await ffmpeg(...input, "-frames:v", "1", folder("seen.png"));
    assert((await ffprobe(folder("seen.png"), "-show_streams")).streams[0].width > 0);
  } finally {
    if (!ended) child.kill("SIGINT");
    await result;
  }
  assertEquals((await result).code, 130, log());
}

/**
 * Goes through a lesson's blocks in an empty folder, and gives what they printed. A block's mark is
 * the name to save it under, or `endless`, or `serves` if it prints an address to watch. The one
 * marked `setup` is passed over, since it is what runs the tests.
 */
export async function follow(text: string, folder: Folder): Promise<string> {
  Deno.symlinkSync(`${ROOT}/examples`, folder("examples"));
  let printed = "";
  for (const { language, mark, code } of blocksIn(text).filter(({ mark }) => mark !== "setup")) {
    if (mark.includes(".")) Deno.writeTextFileSync(folder(mark), onLoopback(code));
    else if (mark === "serves" && language === "sh") await watch(folder, code);
    else if (mark === "serves") {
      Deno.writeTextFileSync(folder("job.ts"), onLoopback(code));
      await watch(folder, '$last "$DENO" run -A --config="$ROOT/deno.json" job.ts');
    } else {
      const { stdout, stderr } = language === "sh"
        ? await succeed("bash", ["-ec", COMMANDS + code], inShell(folder))
        : await runScript(folder, code, mark === "endless");
      if (mark !== "endless") assertNotMatch(stderr, /^(warning|gstpipe):/m);
      printed += stdout;
    }
  }
  return printed;
}

/** The pictures that a lesson shows. The title of each lists its frames: "a.mp4 at 1s 2s, b.jpg". */
export function picturesIn(text: string) {
  return [...text.matchAll(/^!\[.*\]\((?:docs\/)?(\S+) "(.*)"\)$/gm)].map(([, path, title]) => ({
    path: `${ROOT}/docs/${path}`,
    frames: title.split(", ").flatMap((part) => {
      const [file, times = "0s"] = part.split(" at ");
      return times.split(" ").map((time) => ({ file, seconds: parseFloat(time) }));
    }),
  }));
}

/** Writes these frames of a lesson's results side by side, as a JPEG. */
export async function takePicture(
  frames: readonly { file: string; seconds: number }[],
  folder: Folder,
  path: string,
) {
  const inputs = frames.flatMap(({ file, seconds }) => [
    ...seconds ? ["-ss", `${seconds}`] : [],
    ...["-i", folder(file)],
  ]);
  const scaled = frames.map((_, index) =>
    `[${index}:v]setpts=0,scale=-2:${PICTURE_HEIGHT},format=rgb24,pad=iw+${index && 6}:ih:${
      index && 6
    }:0:white[p${index}];`
  );
  const join = frames.length > 1 ? `hstack=${frames.length}` : "null";
  const graph = [...scaled, ...frames.map((_, index) => `[p${index}]`), join].join("");
  await ffmpeg(
    ...inputs,
    "-filter_complex",
    graph,
    "-frames:v",
    "1",
    "-q:v",
    "5",
    "-pix_fmt",
    "yuvj420p",
    "-bitexact",
    path,
  );
}
