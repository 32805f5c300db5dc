// Holds all that we ask of GStreamer to the table of the releases that it came in.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { Element, ElementFactory, version } from "../../gst.ts";
import { type Pipeline, sink, src } from "../../mod.ts";
import type { Host } from "../../runtime/plan.ts";
import { planOf } from "../compiler/support.ts";
import { candidatesOf, hostOf, usesOf } from "./emitted.ts";
import { ENCODING_JOBS, JOBS } from "./jobs.ts";
import { namedInCompiler, namedInPlugin } from "./sources.ts";
import { isIn, isListed, isStock, LISTED, RELEASES, since, type Use } from "./table.ts";

const label = ({ factory, property }: Partial<Use>) => [factory, property].join(" ").trim();
const labels = (uses: Partial<Use>[]) => [...new Set(uses.map(label))];

/** What each job has the compiler emit on a release, with and without the plugin. */
function emittedOn(minor: number): (Use & { job: string })[] {
  const emitted = (jobs: Record<string, Pipeline>, host: Host) =>
    Object.entries(jobs).flatMap(([job, pipeline]) => {
      const plan = planOf(pipeline, host);
      const refusals = plan.problems.map(({ message }) => message);
      for (const refusal of refusals) assertMatch(refusal, /needs GStreamer 1\.\d+ or later/, job);
      return refusals.length > 0 ? [] : usesOf(plan).map((use) => ({ ...use, job }));
    });
  return [
    ...emitted(JOBS, hostOf(minor, true)),
    ...emitted(JOBS, hostOf(minor, false)),
    ...[...candidatesOf(Object.values(ENCODING_JOBS))]
      .flatMap((favourite) => emitted(ENCODING_JOBS, hostOf(minor, true, favourite))),
  ];
}

const EMITTED = new Map<number, ReturnType<typeof emittedOn>>();

for (const minor of RELEASES) {
  Deno.test(`no job asks GStreamer 1.${minor} for what it lacks`, () => {
    const uses = EMITTED.getOrInsertComputed(minor, emittedOn);
    assertEquals(labels(uses.filter((use) => !isListed(use))), [], "Add these to table.ts.");
    const lacking = uses.filter((use) => !isIn(minor, use));
    assertEquals(lacking.map((use) => `${label(use)}, for ${use.job}`), []);
  });
}

Deno.test("the jobs reach every stock element and property that the compiler names", () => {
  const uses = RELEASES.flatMap((minor) => EMITTED.getOrInsertComputed(minor, emittedOn));
  const reached = new Set([...labels(uses), ...uses.map(({ property }) => label({ property }))]);
  const named = namedInCompiler().filter(({ factory }) => !factory || isStock(factory));
  assert(labels(named).includes("errorignore ignore-eos"));
  assertEquals(labels(named).filter((use) => !reached.has(use)), [], "Add a job to jobs.ts.");
});

/** The elements that a file of the plugin is handed, and so does not name. */
const HANDED: Record<string, string[]> = {
  "sinks/broadcast_sink.c": ["fakesink"],
  "sinks/segments/piece.c": ["filesink"],
  "encode_once/allowance.c": ["x264enc"],
  "decode/camera/access.c": ["srtsrc"],
  "decode/uri_src.c": ["uridecodebin"],
  "decode/camera/watch.c": ["uridecodebin"],
  "decode/open_start.c": ["avdec_h265"],
  "sequence/part.c": ["filesrc"],
  "sinks/tap.c": ["appsrc"],
  "sinks/push/push_target.c": ["srtsink"],
  "fallback/description.c": ["uridecodebin"],
};
/** Words of a file that only look like an element or a property of one. */
const LOOK_ALIKES: Record<string, string[]> = {
  "decode/camera/snapshot_src.c": ["uri", "tls"],
  "decode/decoder.c": ["alpha"],
  "decode/open_start.c": ["slice"],
  "fallback/feed_pads.c": ["media"],
  "sequence/part.c": ["counts"],
  "common/old_srt.c": ["mode", "rendezvous"],
  "sinks/rtsp/rtsp_listener.c": ["address", "service", "backlog"],
};
/** What the plugin uses that 1.14 lacks, and the code that makes that safe. */
const GUARDS: Record<string, string> = {
  "rtmp2sink": 'gst_element_factory_find("rtmp2sink")',
  "srtsink": '!release_is_before(16) ? "srtsink"',
  "srtsrc": '{"srtsrc", "latency"',
  "thread-type": 'G_OBJECT_GET_CLASS(decoder), "thread-type")',
  "auto-reconnect": ', "auto-reconnect", FALSE);',
  "wait-for-connection": 'set_if_present(sink, "wait-for-connection"',
};

Deno.test("the plugin uses nothing newer than GStreamer 1.14 without asking first", () => {
  const guarded: string[] = [];
  for (const { path, code, ...named } of namedInPlugin()) {
    const file = path.replace("plugin/src/", "");
    const isReal = (word: string) => !LOOK_ALIKES[file]?.includes(word);
    const factories = named.factories.filter(isReal);
    const newer = factories.filter((factory) => !isIn(14, { factory }));
    const owners = [...factories, ...HANDED[file] ?? []].filter(isStock);
    for (const property of named.properties.filter(isReal)) {
      const uses = owners.map((factory) => ({ factory, property })).filter(isListed);
      assert(uses.length > 0, `${file} sets ${property}. Add it to table.ts.`);
      if (uses.some((use) => since(use) !== since({ factory: use.factory }))) newer.push(property);
    }
    for (const word of newer) {
      assert(code.includes(GUARDS[word]), `${file} uses ${word}, not known to be in 1.14.`);
    }
    guarded.push(...newer);
  }
  assertEquals([...new Set(guarded)].sort(), Object.keys(GUARDS).sort());
});

Deno.test("the table is true of this machine's GStreamer", () => {
  const { minor } = version();
  const wrong = LISTED.filter((use) => {
    using installed = ElementFactory.find(use.factory);
    if (!installed || !isIn(minor, { factory: use.factory })) return false;
    using element = Element.make(use.factory);
    const [name, onPad] = use.property?.split("::") ?? [];
    using pad = onPad ? element.requestPad(`${name}_0`) : undefined;
    const exists = !name || (pad ?? element).property(onPad ?? name) !== undefined;
    return exists !== isIn(minor, use);
  });
  assertEquals(labels(wrong), []);
});

Deno.test("SRT's streamid is refused before 1.18, with the release that it needs", () => {
  const address = "srt://127.0.0.1:7001?latency=200&streamid=studio";
  for (const job of [src.test().to(sink.srt(address)), src.uri(address).to(sink.fake())]) {
    const refusals = (minor: number) =>
      planOf(job, hostOf(minor, true)).problems.map(({ message }) => message);
    assertMatch(refusals(16).join(), /^SRT's streamid needs GStreamer 1\.18 or later/);
    assertEquals(refusals(18), []);
  }
});

Deno.test("1.14 reads SRT only as a fallback's feed that calls, and refuses the rest", () => {
  const refusals = (minor: number, job: Pipeline) =>
    planOf(job, hostOf(minor, true)).problems.map(({ message }) => message).join();
  const reading = (query: string) => src.uri(`srt://127.0.0.1:7001?${query}`);
  const feed = (query: string) => reading(query).fallback(src.test()).to(sink.fake());
  for (const job of [reading("latency=200").to(sink.fake()), feed("mode=listener")]) {
    assertMatch(refusals(14, job), /needs GStreamer 1\.16 or later/);
    assertEquals(refusals(16, job), "");
  }
  assertEquals(refusals(14, feed("passphrase=0123456789")), "");
});
