/**
 * Decides for each track of each sink whether it is copied or encoded, and shares the encoders.
 * @module
 */
import type { Host } from "../../../runtime/plan.ts";
import type { Node } from "../../calls/graph.ts";
import { encodeAudio, type EncodedSound } from "../../codecs/audio.ts";
import { encodeVideo, type VideoEncoding } from "../../codecs/video.ts";
import { milliseconds } from "../../values/time.ts";
import { type Flow, rewrite, type Stage, type Tracked } from "../flow.ts";
import type { Behaviour, VideoIntake } from "../model.ts";
import { counted } from "../tallies.ts";
import { type Track, withLead } from "../tracks.ts";
import { addedStage } from "./tracks.ts";

const VIDEO_ENCODER: Behaviour<Node<VideoEncoding>> = {
  tracks: ({ input, node: { argument: { codec, once, fades } } }) =>
    withLead(input, { codec, parsed: once, fades }),
  build(at) {
    const items = encodeVideo(at.host, at.input.video!, at.node.argument, at.warn);
    return {
      video: counted(at, at.from.video!, items, at.node.argument.once),
      audio: at.from.audio,
    };
  },
};

const AUDIO_ENCODER: Behaviour<Node<EncodedSound>> = {
  tracks: ({ input, node }) => ({ audio: { ...input.audio, codec: node.argument, parsed: true } }),
  build: (at) => ({ audio: counted(at, at.from.audio!, encodeAudio(at.host, at.node.argument)) }),
};

/** The video of one input with the sound of the other. */
const PAIR: Behaviour = {
  tracks: ({ inputs: [{ video }, { audio }] }) => ({ video, audio }),
  build: ({ fromEach: [{ video }, { audio }] }) => ({ video, audio }),
};

/** A picture that stands still is encoded once, unless the sink says otherwise. */
function encodingFor(track: Track, intake: VideoIntake, isSinkLive = false): VideoEncoding {
  const { codec, encoder, bitrate, quality = 75, encodeOnce = true, keyframeInterval } = intake;
  const once = encodeOnce && track.changes !== undefined;
  const live = isSinkLive || Boolean(track.live);
  const fades = once && !live && codec === "h264" && intake.holdsFades && track.fades || undefined;
  const interval = keyframeInterval ? milliseconds(keyframeInterval) / 1000 : undefined;
  return { codec, encoder, bitrate, quality, once, live, fades, interval };
}

/**
 * The encodings that a server wants under a ceiling, by the stage whose picture they take. A sink
 * that asks for the same in all else gets the ceiling too, rather than an encoder of its own.
 */
function cappedEncodings(flow: Flow<Tracked>, host: Host): Map<Stage<Tracked>, Set<string>> {
  const capped = new Map<Stage<Tracked>, Set<string>>();
  for (const { role, call, node, inputs: [input] } of flow) {
    const { video, live } = role === "sink" && call.takes?.({ node, host }) || {};
    if (typeof video !== "object" || !video.capped || !input.clip.video) continue;
    const encoding = encodingFor(input.clip.video, video, live);
    capped.getOrInsert(input, new Set()).add(JSON.stringify(encoding));
  }
  return capped;
}

/** The earliest stage that gives this very sound, so that branches can share its encoder. */
function makerOfSound(stage: Stage<Tracked>): Stage<Tracked> {
  while (stage.inputs[0]?.clip.audio === stage.clip.audio) stage = stage.inputs[0];
  return stage;
}

/** Puts an encoder before each sink for each raw track that it wants coded. Coded ones are copied. */
export function addEncoders(given: Flow<Tracked>, host: Host): Flow<Tracked> {
  const flow = shareAdded(given);
  const ceilings = cappedEncodings(flow, host);
  return rewrite(flow, (before, upstream) => {
    const stage = { ...before, ...upstream };
    if (stage.role !== "sink" || !stage.call.takes) return stage;
    const { video, audio, live } = stage.call.takes({ node: stage.node, host });
    const { clip } = stage.inputs[0];
    let [input] = stage.inputs;
    if (typeof video === "object" && clip.video && !clip.video.codec) {
      const own = encodingFor(clip.video, video, live);
      const capped = ceilings.get(before.inputs[0])?.has(JSON.stringify(own)) || undefined;
      const encoding = { ...own, capped };
      input = addedStage(stage, [input], ["encodeVideo", encoding, VIDEO_ENCODER], host);
    }
    if (typeof audio === "object" && clip.audio && !clip.audio.codec) {
      const maker = makerOfSound(input);
      const sound = addedStage(stage, [maker], ["encodeAudio", audio[0], AUDIO_ENCODER], host);
      input = clip.video ? addedStage(stage, [input, sound], ["pair", null, PAIR], host) : sound;
    }
    return { ...stage, inputs: [input] };
  });
}

/** Makes one of the added stages that do the same to the same input: encoders and converters. */
export function shareAdded(flow: Flow<Tracked>): Flow<Tracked> {
  const firsts = new Map<Stage<Tracked>, Map<string, Stage<Tracked>>>();
  return rewrite(flow, (before, upstream) => {
    const stage = { ...before, ...upstream };
    const { isAdded, inputs, node } = stage;
    if (!isAdded || inputs.length > 1) return stage;
    return firsts.getOrInsert(inputs[0], new Map()).getOrInsert(JSON.stringify(node), stage);
  });
}
