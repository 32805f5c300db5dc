import config from "../../deno.json" with { type: "json" };
import type { VideoCodec } from "../../dsl/codecs/formats.ts";
import { encodersOf } from "../../dsl/codecs/video.ts";
import { version } from "../../ffi/mod.ts";
import { choose, THIS_MACHINE } from "../../runtime/host/choice.ts";
import { packageOf } from "../../runtime/host/packages.generated.ts";
import { loadOwnPlugin, ownPluginPath } from "../../runtime/plugin/load.ts";
import { type Command, define } from "../common/command.ts";
import { FEATURES, type Lack, lacksOf } from "../doctor/features.ts";
import { requireGStreamer } from "../common/gstreamer.ts";
import { out, table, wrapped } from "../common/terminal.ts";

const CODECS: Readonly<Record<VideoCodec, string>> = {
  h264: "H.264",
  h265: "H.265",
  vp9: "VP9",
  vp8: "VP8",
};

function section(title: string, body: string): void {
  out.line(`\n${out.bold(title)}\n${body}`);
}

/** Says which encoder is chosen, and why those that rank above it are not. */
async function encoderReport(codec: VideoCodec): Promise<{ text: string; lacks: Lack[] }> {
  const { chosen, passedOver } = await choose(encodersOf(codec), THIS_MACHINE);
  const forStills = (await choose(encodersOf(codec, true), THIS_MACHINE)).chosen;
  const verdict = chosen ? out.green(chosen.factories[0]) : out.red("none");
  const absent = passedOver.filter(({ installed }) => !installed)
    .map(({ candidate }) => candidate.factories[0]);
  const notes = [
    ...passedOver.filter(({ installed }) => installed)
      .map(({ candidate, reason }) => `passed over ${candidate.factories[0]}: ${reason}`),
    ...absent.length > 0 ? [`not installed: ${absent.join(", ")}`] : [],
  ];
  const stills = forStills && forStills.factories[0] !== chosen?.factories[0]
    ? `; ${forStills.factories[0]} for stills`
    : "";
  const [name] = encodersOf(codec, true)[0].factories;
  return {
    text: [
      `  ${CODECS[codec].padEnd(5)}  ${verdict}${stills}`,
      ...notes.map((note) => out.dim(wrapped(note, 9))),
    ].join("\n"),
    lacks: chosen ? [] : [{ name, debianPackage: packageOf(name) }],
  };
}

export const command: Command = define({
  about: "Shows versions, the plugin, the encoders, and what is missing with how to install it.\n" +
    "Exits with 1 if GStreamer, the plugin or an H.264 encoder is missing.",
  operands: "",
  options: {},
  examples: ["gstpipe doctor"],
  async run() {
    out.line(`gstpipe ${config.version}, Deno ${Deno.version.deno}, ${Deno.build.target}`);
    requireGStreamer();
    const { major, minor, micro } = version();
    out.line(`GStreamer ${major}.${minor}.${micro}`);

    const failure = await loadOwnPlugin();
    section(
      "Plugin",
      failure ? out.red(failure.replace(/^/gm, "  ")) : `  ${await ownPluginPath()}`,
    );

    const encoders = [];
    for (const codec of Object.keys(CODECS)) {
      encoders.push(await encoderReport(codec as VideoCodec));
    }
    section("Video encoders", encoders.map(({ text }) => text).join("\n"));

    const features = [];
    for (const [name, samples] of FEATURES) features.push({ name, lacks: await lacksOf(samples) });
    const state = (lacks: readonly Lack[]) =>
      lacks.length ? out.red(`needs ${lacks.map(({ name }) => name).join(", ")}`) : out.green("ok");
    section("Features", table(features.map(({ name, lacks }) => [name, state(lacks)])));

    const lacks = [...encoders, ...features].flatMap(({ lacks }) => lacks);
    const packages = new Set(lacks.flatMap(({ debianPackage }) => debianPackage ?? []));
    if (packages.size > 0) {
      section("On Debian and Ubuntu", `  sudo apt install ${[...packages].sort().join(" ")}`);
    } else if (!failure && lacks.length === 0) out.line("\nNothing is missing.");
    return failure || encoders[0].lacks.length > 0 ? 1 : 0;
  },
});
