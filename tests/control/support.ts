// A run of `gstpipe` with its control port open.
import { assertMatch } from "@std/assert";
import { MAIN, workshop } from "../cli/support.ts";
import { Child } from "../live/process.ts";
import { picture, writePng } from "../support/ffmpeg.ts";
import { DENO, until } from "../support/system.ts";

export const TOKEN = "0123456789abcdef";
export const JOB = `
vars: { title: "", picture: red.png, fps: 10, password: s3cret-word, feed: down.mp4 }
from: { file: "\${feed}" }
steps:
  - fallback: { image: "\${picture}" }
    width: 160
    height: 90
    fps: \${fps}
  - text: "\${title}"
    position: top-left
    size: 60
to: [{ rtsp: { port: 0, user: me, password: "\${password}" } }, { file: out.mkv }]
`;

/** An `@` in a flag stands for the job's folder. */
export async function started(flags: string[] = [], job = JOB) {
  const dir = await workshop({ "job.yaml": job, token: `${TOKEN}\n` });
  await writePng(dir("red.png"), 16, 9, () => [200, 30, 40]);
  await writePng(dir("blue.png"), 16, 9, () => [30, 60, 210]);
  const args = ["run", dir("job.yaml"), "--json", "--control", "0"];
  const run = new Child([
    DENO,
    ...MAIN,
    ...args,
    ...flags.map((it) => it.replace("@", `${dir.path}/`)),
  ]);
  await until(() => /"control".*\n/.test(run.out) || run.exited);
  const [, url] = /"control","url":"(.*)"/.exec(run.out) ?? [];
  assertMatch(url ?? run.log, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  async function call(route: string, body?: unknown, headers = {}) {
    const [method, path] = route.split(" /");
    const sent = typeof body === "string" ? body : JSON.stringify(body);
    const response = await fetch(url + path, { method, body: sent, headers });
    const bytes = await response.bytes();
    return { code: response.status, bytes, text: new TextDecoder().decode(bytes) };
  }
  async function shown() {
    Deno.writeFileSync(dir("now.jpg"), (await call("GET /snapshot.jpg")).bytes);
    return await picture(dir("now.jpg"));
  }
  const status = async () => JSON.parse((await call("GET /status")).text);
  return {
    ...{ dir, run, url, call, shown, status },
    async [Symbol.asyncDispose]() {
      await run[Symbol.asyncDispose]();
      await dir[Symbol.asyncDispose]();
    },
  };
}
