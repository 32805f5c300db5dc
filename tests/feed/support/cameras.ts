/**
 * Stand-ins for network cameras on 127.0.0.1: child processes that send a clip in real time.
 * @module
 */
import { ROOT } from "../../support/system.ts";

const HOST = "127.0.0.1";
const PLUGIN = `${ROOT}/plugin/build`;

/** The password of every camera whose protocol has one. */
export const PASSWORD = "correct-horse";

/** The ways in which a camera can be reached. `mjpeg` is Motion JPEG over HTTP. */
export const PROTOCOLS = ["rtsp", "udp", "srt", "http", "mjpeg"] as const;
/** One of {@link PROTOCOLS}. */
export type Protocol = typeof PROTOCOLS[number];

/** A port that was free a moment ago. */
export function freePort(): number {
  using listener = Deno.listen({ hostname: HOST, port: 0 });
  return listener.addr.port;
}

function uriOf(protocol: Protocol, port: number): string {
  const address = `${HOST}:${port}`;
  return {
    rtsp: `rtsp://viewer:${PASSWORD}@${address}/live`,
    udp: `udp://${address}`,
    srt: `srt://${address}?passphrase=${PASSWORD}`,
    http: `http://${address}/live.ts?token=${PASSWORD}`,
    mjpeg: `http://${address}/video?token=${PASSWORD}`,
  }[protocol];
}

function rtspCommand(port: number, clip: string, audio: boolean): string[] {
  const line = `! tsdemux name=d rtspserversink name=s host=${HOST} port=${port} path=/live ` +
    `user=viewer password=${PASSWORD} d. ! h264parse ! queue ! s.video` +
    (audio ? " d. ! aacparse ! queue ! s.audio" : "");
  return [
    "gst-launch-1.0",
    `--gst-plugin-path=${PLUGIN}`,
    "filesrc",
    `location=${clip}`,
    ...line.split(" "),
  ];
}

function ffmpegCommand(protocol: Exclude<Protocol, "rtsp">, port: number, clip: string): string[] {
  const transportStream = "-c copy -pes_payload_size 0 -f mpegts";
  const output = {
    udp: `${transportStream} udp://${HOST}:${port}?pkt_size=1316`,
    srt: `${transportStream} srt://${HOST}:${port}?mode=listener&passphrase=${PASSWORD}`,
    http: `${transportStream} -listen 1 http://${HOST}:${port}`,
    mjpeg:
      `-an -f mpjpeg -content_type multipart/x-mixed-replace;boundary=ffmpeg -listen 1 http://${HOST}:${port}`,
  }[protocol];
  return ["ffmpeg", "-re", "-i", clip, ...output.split(" ")];
}

/** A camera at a fixed address, which is off at first. */
export class Camera implements AsyncDisposable {
  readonly uri: string;
  readonly #protocol: Protocol;
  readonly #port = freePort();
  #child?: Deno.ChildProcess;
  #serving?: Promise<void>;

  constructor(protocol: Protocol) {
    this.#protocol = protocol;
    this.uri = uriOf(protocol, this.#port);
  }

  /** Starts sending `clip`. `audio` says whether it has any. */
  turnOn(clip: string, { audio }: { audio: boolean }): void {
    this.#serving = this.#serve(
      this.#protocol === "rtsp"
        ? rtspCommand(this.#port, clip, audio)
        : ffmpegCommand(this.#protocol, this.#port, clip),
    );
  }

  /** ffmpeg serves one client and exits, where a camera would wait for the next. */
  async #serve([command, ...args]: string[]): Promise<void> {
    do {
      this.#child = new Deno.Command(command, {
        args,
        stdin: "null",
        stdout: "null",
        stderr: "null",
      }).spawn();
      await this.#child.status;
    } while (this.#child);
  }

  /** Falls silent with its connections open, as when a cable is pulled. */
  freeze(): void {
    this.#child?.kill("SIGSTOP");
  }

  /** Goes on after {@link freeze}. */
  thaw(): void {
    this.#child?.kill("SIGCONT");
  }

  /** Dies without a word. */
  async turnOff(): Promise<void> {
    const child = this.#child;
    this.#child = undefined;
    child?.kill("SIGKILL");
    await this.#serving;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.turnOff();
  }
}
