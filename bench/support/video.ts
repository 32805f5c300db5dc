/** What the benchmarks that write a video share. */
import { ffmpeg } from "../../tests/support/ffmpeg.ts";
import { denoRun } from "../../tests/support/system.ts";
import type { Command } from "./measure.ts";

/** Writes a script that runs `pipeline` with `mod.ts`, and gives the command that runs it. */
export function script(path: string, pipeline: string): Command {
  Deno.writeTextFileSync(
    path,
    `import { el, sink, src } from "gstpipe";\nawait ${pipeline}.run({ strict: true });`,
  );
  return [Deno.execPath(), ...denoRun(path)];
}

/** The end of a chain that keeps its very frames in `path`, as a reference for {@link psnr}. */
export function lossless(path: string): string {
  return `.caps({ format: "I420", colorimetry: "bt709" })
    .pipe(el.x264enc({ pass: "quant", quantizer: 0, speedPreset: "ultrafast" }))
    .to(sink.file("${path}"))`;
}

/** The mean PSNR of a video's frames, for as long as the reference lasts. */
export async function psnr(path: string, reference: string): Promise<number> {
  const { stdout } = await ffmpeg(
    ...["-i", path, "-i", reference, "-filter_complex"],
    "[0]settb=1,setpts=N[a];[1]settb=1,setpts=N[b];[a][b]psnr=f=-:shortest=1",
    ...["-fps_mode", "passthrough", "-f", "null", "-"],
  );
  const values = [...stdout.matchAll(/psnr_avg:([\d.]+)/g)].map(([, value]) => Number(value));
  return values.reduce((sum, value) => sum + value) / values.length;
}

export function megabytes(path: string): number {
  return Deno.statSync(path).size / 1e6;
}
