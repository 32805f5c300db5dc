/** Joins the first clips of a folder, and prints the most threads and descriptors that it saw. */
import { sink, src } from "gstpipe";

const [folder, count] = Deno.args;
const parts = Array.from({ length: Number(count) }, (_, n) => src.file(`${folder}/${n}.mp4`));
const most = { task: 0, fd: 0 };
const timer = setInterval(() => {
  for (const kind of ["task", "fd"] as const) {
    most[kind] = Math.max(most[kind], [...Deno.readDirSync(`/proc/self/${kind}`)].length);
  }
}, 20);
await src.sequence(parts).to(sink.file(`${folder}/out.mp4`)).run({ strict: true });
clearInterval(timer);
Deno.writeTextFileSync(`${folder}/most.json`, JSON.stringify(most));
