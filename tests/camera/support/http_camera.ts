/**
 * A camera on 127.0.0.1 that gives `/snapshot`, Motion JPEG at `/video`, and live HLS at `/main.m3u8`.
 * @module
 */
import { Buffer } from "node:buffer";
import { type Credentials, Doorman } from "./doorman.ts";

const FRAME_MS = 40;
const VARIANTS = "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=100000\nlive/index.m3u8\n";

/** A camera that is on from the start. */
export class HttpCamera implements AsyncDisposable {
  readonly doorman: Doorman;
  /** When each request that was let in came, by its path. */
  readonly requests: { path: string; at: number }[] = [];
  picture: Uint8Array<ArrayBuffer>;
  /** Files of one second each. The playlist gains one each time that it is asked for. */
  segments: readonly string[] = [];
  /** The stream comes to a proper end: after the last segment, or after ten pictures. */
  isFinite = false;
  /** It gives nothing new, with its connections open. */
  isFrozen = false;
  /** How many of the next requests get an error. */
  failures = 0;
  readonly #scheme: string;
  readonly #server: Deno.HttpServer<Deno.NetAddr>;
  readonly #off = new AbortController();
  #listed = 2;

  constructor(picture: Uint8Array<ArrayBuffer>, credentials: Credentials = {}) {
    this.picture = picture;
    this.doorman = new Doorman(credentials);
    this.#scheme = credentials.identity ? "https" : "http";
    const { cert, key } = credentials.identity ?? {};
    const { signal } = this.#off;
    this.#server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {}, signal, ...cert && { cert, key } },
      (request) => this.#answer(request),
    );
  }

  /** The address of a path, with `login` before the host. */
  url(path: string, login = ""): string {
    return `${this.#scheme}://${login}127.0.0.1:${this.#server.addr.port}${path}`;
  }

  #answer(request: Request): Response {
    if (!this.doorman.admits(request.headers.get("authorization"))) {
      const headers = { "www-authenticate": 'Basic realm="camera"' };
      return new Response(null, { status: 401, headers });
    }
    const path = new URL(request.url).pathname;
    this.requests.push({ path, at: performance.now() });
    if (this.failures-- > 0) return new Response(null, { status: 503 });
    if (path === "/snapshot") return new Response(this.picture);
    if (path === "/video") return this.#video();
    if (path === "/main.m3u8") return new Response(VARIANTS);
    if (path.endsWith(".m3u8")) return new Response(this.#playlist());
    return new Response(Deno.readFileSync(this.segments[parseInt(path.slice("/live/".length))]));
  }

  #playlist(): string {
    if (!this.isFrozen) this.#listed++;
    const lines = this.segments.slice(0, this.#listed).map((_, at) => `#EXTINF:1,\n${at}.ts\n`);
    const end = this.isFinite && this.#listed >= this.segments.length ? "#EXT-X-ENDLIST\n" : "";
    return `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n${lines.join("")}${end}`;
  }

  #video(): Response {
    let [timer, count] = [0, 0];
    const body = new ReadableStream({
      start: (stream) => {
        timer = Number(setInterval(() => {
          const isLast = this.isFinite && ++count > 10;
          if (isLast) stream.enqueue(Buffer.from("--next--\r\n"));
          if (isLast || this.#off.signal.aborted) return clearInterval(timer), stream.close();
          if (this.isFrozen) return;
          const head = `Content-Type: image/jpeg\r\nContent-Length: ${this.picture.length}`;
          const parts = [`--next\r\n${head}\r\n\r\n`, this.picture, "\r\n"];
          stream.enqueue(Buffer.concat(parts.map((part) => Buffer.from(part))));
        }, FRAME_MS));
      },
      cancel: () => clearInterval(timer),
    });
    return new Response(body, {
      headers: { "content-type": "multipart/x-mixed-replace;boundary=next" },
    });
  }

  /** Closes its connections and its port. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#off.abort();
    await this.#server.finished;
  }
}
