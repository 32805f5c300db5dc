/** Just enough of an RTSP client to connect by the thousand, or to stop reading. */
import { createSocket, type Socket } from "node:dgram";

/** The first stream of a URL that needs no login, playing. Disposal hangs up without a word. */
export class RtspClient implements Disposable {
  #connection: Deno.Conn;
  #url: string;
  #received = new Uint8Array();
  #session = "";
  #datagrams: Uint8Array[] = [];
  #udp?: Socket;

  private constructor(connection: Deno.Conn, url: string) {
    this.#connection = connection;
    this.#url = url;
  }

  static async play(url: string, transport: "tcp" | "udp" = "tcp"): Promise<RtspClient> {
    const { hostname, port } = new URL(url);
    const client = new RtspClient(await Deno.connect({ hostname, port: Number(port) }), url);
    try {
      const how = transport === "tcp"
        ? "RTP/AVP/TCP;unicast;interleaved=0-1"
        : `RTP/AVP;unicast;client_port=${await client.#bind(hostname)}`;
      await client.#request("DESCRIBE", "", "Accept: application/sdp");
      const reply = await client.#request("SETUP", "/stream=0", `Transport: ${how}`);
      client.#session = reply.match(/Session: [^;\r]+/)![0];
      await client.#request("PLAY", "", client.#session);
      return client;
    } catch (error) {
      client[Symbol.dispose]();
      throw error;
    }
  }

  /** The RTP timestamp of the next packet. */
  async timestamp(): Promise<number> {
    while (true) {
      const packet = this.#udp ? await this.#datagram() : await this.#interleaved();
      const isRtcp = packet[1] >= 200 && packet[1] <= 204;
      if (!isRtcp) return new DataView(packet.buffer, packet.byteOffset).getUint32(4);
    }
  }

  async tearDown(): Promise<void> {
    await this.#request("TEARDOWN", "", this.#session);
  }

  [Symbol.dispose](): void {
    this.#connection.close();
    this.#udp?.close();
  }

  /** One socket takes both RTP and RTCP. */
  async #bind(hostname: string): Promise<string> {
    const udp = this.#udp = createSocket("udp4", (packet) => this.#datagrams.push(packet));
    await new Promise<void>((bound) => udp.bind(0, hostname, bound));
    return `${udp.address().port}-${udp.address().port}`;
  }

  async #datagram(): Promise<Uint8Array> {
    if (!this.#datagrams.length) await new Promise((got) => this.#udp!.once("message", got));
    return this.#datagrams.shift()!;
  }

  async #peek(length: number): Promise<Uint8Array> {
    while (this.#received.length < length) {
      const more = new Uint8Array(this.#received.length + 65536);
      more.set(this.#received);
      const count = await this.#connection.read(more.subarray(this.#received.length));
      if (count === null) throw new Error("The RTSP server hung up");
      this.#received = more.subarray(0, this.#received.length + count);
    }
    return this.#received.subarray(0, length);
  }

  async #take(length: number): Promise<Uint8Array> {
    const taken = await this.#peek(length);
    this.#received = this.#received.subarray(length);
    return taken;
  }

  async #interleaved(): Promise<Uint8Array> {
    const [, , high, low] = await this.#take(4);
    return await this.#take(high * 256 + low);
  }

  async #request(method: string, suffix: string, header: string): Promise<string> {
    const request = `${method} ${this.#url}${suffix} RTSP/1.0\r\nCSeq: 1\r\n${header}\r\n\r\n`;
    await this.#connection.write(new TextEncoder().encode(request));
    while ((await this.#peek(1))[0] === "$".charCodeAt(0)) await this.#interleaved();
    let reply = "";
    while (!reply.endsWith("\r\n\r\n")) reply += String.fromCharCode(...await this.#take(1));
    if (!reply.startsWith("RTSP/1.0 200")) throw new Error(`${method} got ${reply}`);
    await this.#take(Number(reply.match(/Content-Length: (\d+)/)?.[1] ?? 0));
    return reply;
  }
}
