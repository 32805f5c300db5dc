/**
 * An RTSP camera on 127.0.0.1 that shares no code with GStreamer or ffmpeg. It sends H.264 and G.711
 * in real time, by TCP or UDP.
 * @module
 */
import { Buffer } from "node:buffer";
import { createSocket } from "node:dgram";
import { type Credentials, Doorman } from "./doorman.ts";
import type { Footage } from "./footage.ts";

const HOST = "127.0.0.1";
const PAYLOAD_BYTES = 1400;
const SOUND_RATE = 8000;

/** What a camera is like. One that is `finite` sends all its footage at once, and says goodbye when that has had its time. */
export interface RtspSettings extends Credentials {
  readonly sound?: "PCMA" | "PCMU";
  readonly finite?: boolean;
  /** It declares a stream of events, which never sends. */
  readonly events?: boolean;
}

/** Sends a packet of RTP, or else of RTCP. */
type Channel = (packet: Buffer, isControl?: boolean) => void;

/** The payloads for one NAL unit, which is cut up if it is large. */
function payloadsOf(unit: Buffer): Buffer[] {
  if (unit.length <= PAYLOAD_BYTES) return [unit];
  const count = Math.ceil((unit.length - 1) / PAYLOAD_BYTES);
  return Array.from({ length: count }, (_, index) => {
    const edges = (index === 0 ? 0x80 : 0) | (index === count - 1 ? 0x40 : 0);
    const piece = unit.subarray(1 + index * PAYLOAD_BYTES).subarray(0, PAYLOAD_BYTES);
    return Buffer.concat([Buffer.of(unit[0] & 0xe0 | 28, edges | unit[0] & 31), piece]);
  });
}

/** 400 Hz, which is loud in either law. */
const tone = (samples: number) =>
  Buffer.from(Array.from({ length: samples }, (_, at) => at % 20 < 10 ? 0xa5 : 0x25));

/** A camera that is on from the start. */
export class RtspCamera implements Disposable {
  readonly doorman: Doorman;
  /** How each track was asked to be sent. */
  readonly transports: ("tcp" | "udp")[] = [];
  /** It sends nothing, with its connections open. */
  isFrozen = false;
  /** What it goes on with, from the next time that its footage comes round. */
  next?: Footage;
  readonly #footage: Footage;
  readonly #settings: RtspSettings;
  readonly #listener: Deno.Listener;
  readonly #udp = createSocket("udp4").bind(0, HOST);
  readonly #open = new DisposableStack();

  constructor(footage: Footage, settings: RtspSettings = {}) {
    [this.#footage, this.#settings] = [footage, settings];
    this.doorman = new Doorman(settings);
    const place = { hostname: HOST, port: 0 };
    const { identity } = settings;
    this.#listener = this.#open.use(
      identity ? Deno.listenTls({ ...place, ...identity }) : Deno.listen(place),
    );
    this.#open.defer(() => this.#udp.close());
    this.#accept().catch(() => {});
  }

  /** Its address, with `login` before the host. */
  url(login = ""): string {
    const { port } = this.#listener.addr as Deno.NetAddr;
    return `${this.#settings.identity ? "rtsps" : "rtsp"}://${login}${HOST}:${port}/main`;
  }

  async #accept(): Promise<void> {
    for await (const connection of this.#listener) {
      const viewer = this.#open.use(new DisposableStack());
      this.#serve(viewer.use(connection), viewer).catch(() => {}).finally(() => viewer.dispose());
    }
  }

  get #description(): string {
    const { sound, finite, events } = this.#settings;
    const { frames, fps } = this.#footage;
    return [
      `v=0\no=- 1 1 IN IP4 ${HOST}\ns=camera\nc=IN IP4 0.0.0.0\nt=0 0`,
      `a=range:npt=${finite ? `0-${frames.length / fps}` : "now-"}`,
      "m=video 0 RTP/AVP 96\na=rtpmap:96 H264/90000\na=fmtp:96 packetization-mode=1\na=control:0",
      sound && `m=audio 0 RTP/AVP ${sound === "PCMA" ? 8 : 0}\na=control:1`,
      events && "m=application 0 RTP/AVP 107\na=rtpmap:107 vnd.onvif.metadata/90000\na=control:2",
    ].filter(Boolean).join("\n").replaceAll("\n", "\r\n") + "\r\n";
  }

  async #serve(connection: Deno.Conn, viewer: DisposableStack): Promise<void> {
    const writer = connection.writable.getWriter();
    const write = (data: Buffer) => void writer.write(data).catch(() => {});
    const channels: Channel[] = [];
    let pending = Buffer.alloc(0);
    for await (const chunk of connection.readable) {
      pending = Buffer.concat([pending, chunk]);
      while (pending.length >= 4) {
        const isPacket = pending[0] === 0x24;
        const end = 4 + (isPacket ? pending.readUInt16BE(2) : pending.indexOf("\r\n\r\n"));
        if (end < 4 || end > pending.length) break;
        const request = pending.toString("latin1", 0, end);
        pending = pending.subarray(end);
        if (isPacket || this.isFrozen) continue;
        const [status, ...lines] = this.#answer(request, channels, write);
        const body = status.startsWith("200") && /^DESCRIBE/.test(request) ? this.#description : "";
        const head = [`RTSP/1.0 ${status}`, /CSeq: \d+/.exec(request)![0], ...lines];
        write(Buffer.from(`${head.join("\r\n")}\r\nContent-Length: ${body.length}\r\n\r\n${body}`));
        if (/^PLAY/.test(request) && !viewer.disposed) this.#play(channels, viewer);
      }
    }
  }

  #answer(request: string, channels: Channel[], write: (data: Buffer) => void): string[] {
    const [method, address] = request.split(" ");
    if (!this.doorman.admits(/Authorization: (.*)/.exec(request)?.[1])) {
      return ["401 Unauthorized", 'WWW-Authenticate: Basic realm="camera"'];
    }
    if (method === "OPTIONS") return ["200 OK", "Public: DESCRIBE, SETUP, PLAY, TEARDOWN"];
    if (method === "DESCRIBE") return ["200 OK", "Content-Type: application/sdp"];
    if (method !== "SETUP") return ["200 OK", "Session: 1"];
    const asked = /Transport: ([^,\r]*)/.exec(request)![1];
    const [, kind, first] = /(interleaved|client_port)=(\d+)/.exec(asked)!;
    this.transports.push(kind === "interleaved" ? "tcp" : "udp");
    channels[Number(address.at(-1))] = (packet, isControl = false) => {
      const to = Number(first) + Number(isControl);
      if (kind === "client_port") return this.#udp.send(packet, to, HOST);
      write(Buffer.concat([Buffer.of(0x24, to, packet.length >> 8, packet.length & 255), packet]));
    };
    return ["200 OK", "Session: 1", `Transport: ${asked}`];
  }

  #play(channels: Channel[], viewer: DisposableStack): void {
    let { frames, fps } = this.#footage;
    const { sound, finite } = this.#settings;
    const counts = [0, 0];
    const send = (track: number, type: number, time: number, payload: Buffer) => {
      const header = Buffer.of(0x80, type, 0, 0, 0, 0, 0, 0, 0, 0, 0, track + 1);
      header.writeUInt16BE(counts[track]++ & 0xffff, 2);
      header.writeUInt32BE(time, 4);
      channels[track]?.(Buffer.concat([header, payload]));
    };
    const began = performance.now();
    let index = 0;
    const timer = setInterval(() => {
      const due = (performance.now() - began) * fps / 1000;
      for (; !this.isFrozen && index < Math.max(due, finite ? frames.length : 0); index++) {
        if (finite && index === frames.length) {
          clearInterval(timer);
          return channels.forEach((channel, track) => {
            const source = [0, 0, 0, track + 1];
            channel(Buffer.of(0x80, 201, 0, 1, ...source, 0x81, 203, 0, 1, ...source), true);
          });
        }
        if (this.next && index % frames.length === 0) {
          [{ frames }, this.next] = [this.next, undefined];
        }
        frames[index % frames.length].flatMap(payloadsOf).forEach((payload, at, { length }) =>
          send(0, at === length - 1 ? 0x80 | 96 : 96, index * 90_000 / fps, payload)
        );
        send(1, sound === "PCMA" ? 8 : 0, index * SOUND_RATE / fps, tone(SOUND_RATE / fps));
      }
    }, 500 / fps);
    viewer.defer(() => clearInterval(timer));
  }

  /** Dies without a word. */
  [Symbol.dispose](): void {
    this.#open.dispose();
  }
}
