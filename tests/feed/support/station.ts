/**
 * A stand-in for an internet radio on 127.0.0.1, which behaves as Icecast does.
 * @module
 */
import { freePort } from "./cameras.ts";

/** The bytes of sound between two titles. */
const META_INTERVAL = 4000;
const TITLE = new TextEncoder().encode("\x02" + "StreamTitle='A - B';".padEnd(32, "\0"));

/** What a station sends. */
export interface Programme {
  /** Such as `audio/mpeg`. */
  readonly type: string;
  /** Sent from its start to each listener, and again and again. */
  readonly bytes: Uint8Array;
  readonly seconds: number;
  /** The seconds that it sends at once to a new listener. */
  readonly burst?: number;
  /** Its first line, which for Shoutcast is `ICY 200 OK`. */
  readonly status?: string;
}

/** A station at a fixed address, which is off at first. */
export class Station implements AsyncDisposable {
  readonly #port = freePort();
  readonly uri = `http://127.0.0.1:${this.#port}/live`;
  /** The time in seconds, by the station's own clock. */
  now = (): number => performance.now() / 1000;
  /** While this is set, it sends nothing, and its connections stay open. */
  stalled = false;
  #listener?: Deno.Listener;
  readonly #clients = new Map<Deno.Conn, Promise<void>>();
  #serving?: Promise<void>;
  #pause = Promise.withResolvers<void>();

  /** Sends what is due now. It does so by itself 20 times a second. */
  wake(): void {
    this.#pause.resolve();
    this.#pause = Promise.withResolvers();
  }

  turnOn(programme: Programme): void {
    const listener = this.#listener = Deno.listen({ hostname: "127.0.0.1", port: this.#port });
    const timer = setInterval(() => this.wake(), 50);
    this.#serving = (async () => {
      for await (const client of listener) {
        // A listener may hang up at any time.
        const sending = this.#send(client, programme).catch(() => {});
        this.#clients.set(client, sending.finally(() => this.#hangUp(client)));
      }
      clearInterval(timer);
    })();
  }

  async #send(client: Deno.Conn, programme: Programme): Promise<void> {
    const { type, bytes, seconds, burst = 2, status = "HTTP/1.0 200 OK" } = programme;
    const write = async (data: Uint8Array) => {
      while (data.length > 0) data = data.subarray(await client.write(data));
    };
    await client.read(new Uint8Array(4096));
    // Ogg has its titles inside it.
    const interval = type.includes("ogg") ? Infinity : META_INTERVAL;
    const titles = interval < Infinity ? `icy-metaint: ${interval}\r\n` : "";
    const head = `${status}\r\nContent-Type: ${type}\r\nicy-name: Test\r\n${titles}\r\n`;
    await write(new TextEncoder().encode(head));
    const start = this.now() - burst;
    for (let sent = 0; this.#clients.has(client);) {
      const due = Math.floor((this.now() - start) / seconds * bytes.length) - sent;
      if (due <= 0 || this.stalled) {
        await this.#pause.promise;
        continue;
      }
      const from = sent % bytes.length;
      const piece = bytes.subarray(from, from + Math.min(due, interval - sent % interval));
      await write(piece);
      sent += piece.length;
      if (sent % interval === 0) await write(TITLE);
    }
  }

  #hangUp(client: Deno.Conn): void {
    if (this.#clients.delete(client)) client.close();
  }

  /** Closes its port and its connections. */
  async turnOff(): Promise<void> {
    this.#listener?.close();
    this.#listener = undefined;
    await this.#serving;
    const sending = [...this.#clients.values()];
    for (const client of [...this.#clients.keys()]) this.#hangUp(client);
    this.wake();
    await Promise.all(sending);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.turnOff();
  }
}
