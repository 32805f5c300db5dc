/** Loading a pipeline file: against the YAML parser alone, and against a tenth of the slides. */
import { loadPipeline } from "gstpipe";
import { parse } from "yaml";
import { median } from "./support/measure.ts";
import { report } from "./support/report.ts";

const folder = Deno.makeTempDirSync();

function writeShow(count: number): string {
  const slides = Array.from(
    { length: count },
    (_, index) => `    - image: \${folder}/${index}.jpg\n      duration: 2.5s\n`,
  );
  const path = `${folder}/${count}.yaml`;
  Deno.writeTextFileSync(
    path,
    `vars: { folder: photos }\nto: { file: show.mp4 }\nfrom:\n  slides:\n${slides.join("")}`,
  );
  return path;
}

try {
  const [small, large] = [writeShow(1000), writeShow(10_000)];
  const works = [
    () => loadPipeline(large),
    async () => {
      for (let count = 0; count < 10; count++) await loadPipeline(small);
    },
    () => parse(Deno.readTextFileSync(large)),
  ];
  const times = works.map((): number[] => []);
  for (let round = 0; round < 5; round++) {
    for (const [index, work] of works.entries()) {
      const start = performance.now();
      await work();
      times[index].push(performance.now() - start);
    }
  }
  const [ours, tenSmall, parser] = times.map(median);
  report("Loading a pipeline file", [
    { work: "10,000 slides / 10 files of 1,000", unit: "ms", ours, peer: tenSmall, atMost: 1.5 },
    { work: "10,000 slides / yaml's parse() alone", unit: "ms", ours, peer: parser },
  ]);
} finally {
  Deno.removeSync(folder, { recursive: true });
}
