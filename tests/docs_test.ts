// Runs the code in the README and docs/, in a folder that holds the files that it names.
import { assert } from "@std/assert";
import { ffmpeg, probe } from "./support/ffmpeg.ts";
import { blocksIn, readPage, runScript } from "./support/pages.ts";
import { DENO, ROOT, scratch, succeed } from "./support/system.ts";

const pagesIn = (folder: string) =>
  [...Deno.readDirSync(`${ROOT}/${folder}`)].map(({ name }) => `${folder}/${name}`)
    .filter((path) => path.endsWith(".md"));
const PAGES = [
  "README.md",
  ...pagesIn("docs"),
  ...pagesIn("docs/guides"),
].sort();

function blocks(page: string, language: string) {
  return blocksIn(readPage(page)).filter((block) => block.language === language)
    .map(({ mark, code }, index) => ({
      page,
      name: `${page} ${language} block ${index + 1}`,
      mark,
      code,
    }));
}

/** tests/manual/ runs these. */
const LESSONS = ["README.md", "docs/tutorial.md", "docs/cookbook.md"];
// The code of extending.md belongs in the source, where tests/manual/ puts it.
const SCRIPTS = PAGES.filter((page) => page !== "docs/extending.md").flatMap((page) =>
  blocks(page, "ts")
);

async function folderWithMedia() {
  const folder = await scratch();
  const media = `${ROOT}/examples/media`;
  for (const name of ["slate.png", "cover.jpg", "logo.png"]) {
    Deno.copyFileSync(`${media}/${name}`, folder(name));
  }
  Deno.copyFileSync(`${media}/tune.mp3`, folder("song.mp3"));
  await ffmpeg(
    "-f",
    "lavfi",
    "-i",
    "testsrc=d=0.4",
    "-f",
    "lavfi",
    "-i",
    "sine=d=0.4",
    "-pix_fmt",
    "yuv420p",
    folder("in.mp4"),
  );
  return folder;
}

/** Every video that the code names must be there, and must play. */
async function assertVideos(code: string, folder: (name: string) => string) {
  for (
    const [, name] of code.matchAll(/sink\.file\("([\w.-]+\.(?:mp4|mkv|mov|webm))/g)
  ) {
    assert((await probe(folder(name))).frames > 0, name);
  }
}

for (const { page, name, mark, code } of SCRIPTS) {
  if (mark === "ignore" || LESSONS.includes(page)) continue;
  Deno.test(name, async () => {
    await using folder = await folderWithMedia();
    await runScript(folder, code, mark === "endless");
    await assertVideos(code, folder);
  });
}

Deno.test("the code in the docs has no type errors", async () => {
  await using folder = await scratch();
  SCRIPTS.filter(({ mark }) => mark !== "ignore")
    .forEach(({ name, code }) =>
      Deno.writeTextFileSync(folder(`${name.replace(/\W/g, "_")}.ts`), `${code}\nexport {};`)
    );
  await succeed(DENO, [
    "check",
    "--quiet",
    `--config=${ROOT}/deno.json`,
    ...folder.list().map(folder),
  ]);
});

Deno.test("links between the pages lead somewhere", () => {
  const anchor = (heading: string) =>
    heading.toLowerCase().replace(/[^\w -]/g, "").trim().replaceAll(" ", "-");
  for (const page of [...PAGES, ...pagesIn("docs/reference")]) {
    for (const [, link] of readPage(page).matchAll(/\]\((?!https?:)([^) ]+)/g)) {
      const target = new URL(link, `file:///${page}`);
      const path = target.pathname.slice(1);
      Deno.statSync(`${ROOT}/${path}`);
      if (!target.hash) continue;
      const headings = [...readPage(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
        `#${anchor(heading)}`
      );
      assert(headings.includes(target.hash), `${page}: ${link}`);
    }
  }
});
