/** Servers that are not ffmpeg: nginx with its RTMP module, and SRT's own srt-live-transmit. */
import { assert } from "@std/assert";
import type { Buffer } from "node:buffer";
import { createSocket, type RemoteInfo } from "node:dgram";
import { ROOT, succeed, until } from "../support/system.ts";
import { Child, freePort, isListening } from "./process.ts";

const CODENAME = /^VERSION_CODENAME=(.*)/m.exec(Deno.readTextFileSync("/etc/os-release"))?.[1];
const UNPACKED = `${ROOT}/.tools/nginx-${CODENAME}`;

/** The program and its module, as ./dev unpacks them or as Debian installs them. */
const [NGINX, RTMP_MODULE] = [
  [`${UNPACKED}/nginx`, `${UNPACKED}/ngx_rtmp_module.so`],
  ["/usr/sbin/nginx", "/usr/lib/nginx/modules/ngx_rtmp_module.so"],
].find((paths) => paths.every(sizeOf)) ?? [];

/** Options for a test that needs nginx. */
export const NEEDS_NGINX = { ignore: !NGINX };

/** nginx on a port of 127.0.0.1. It writes the stream `live/KEY` to `folder/KEY.flv`. */
export async function nginx(folder: string, port: number): Promise<Child> {
  Deno.mkdirSync(folder, { recursive: true });
  Deno.writeTextFileSync(
    `${folder}/nginx.conf`,
    `load_module ${RTMP_MODULE};
    daemon off; master_process off; pid nginx.pid; error_log stderr info;
    events {}
    rtmp {
      access_log off;
      server {
        listen 127.0.0.1:${port};
        application live { live on; record all; record_path ${folder}; }
      }
    }`,
  );
  const server = new Child([NGINX, "-p", folder, "-c", "nginx.conf"]);
  await until(() => isListening(port) || server.exited);
  assert(!server.exited, server.log);
  return server;
}

/** Passes one caller's datagrams to a port of 127.0.0.1 and back, and keeps what the caller sent. */
class Relay {
  /** As Latin-1. */
  sent = "";
  readonly #socket = createSocket("udp4");

  async open(server: number): Promise<this> {
    let caller: number | undefined;
    this.#socket.on("message", (bytes: Buffer, { port }: RemoteInfo) => {
      if (port !== server) [caller, this.sent] = [port, this.sent + bytes.toString("latin1")];
      this.#socket.send(bytes, port === server ? caller : server, "127.0.0.1");
    });
    await new Promise<void>((resolve) => this.#socket.bind(0, "127.0.0.1", resolve));
    return this;
  }

  get port(): number {
    return this.#socket.address().port;
  }

  /** Whether a handshake held this stream id, which SRT writes backwards in words of four bytes. */
  sawId(id: string): boolean {
    const words = id.padEnd(Math.ceil(id.length / 4) * 4, "\0").match(/.{4}/gs)!;
    return this.sent.includes(words.map((word) => [...word].reverse().join("")).join(""));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return new Promise((resolve) => this.#socket.close(resolve));
  }
}

/** srt-live-transmit as a listener that writes to `path`, behind a relay. `stack` owns both. */
export async function srtListener(
  stack: AsyncDisposableStack,
  path: string,
  passphrase: string,
): Promise<Relay> {
  const port = freePort();
  const uri = `srt://127.0.0.1:${port}?mode=listener&adapter=127.0.0.1&passphrase=${passphrase}`;
  const command = 'exec srt-live-transmit "$0" file://con >"$1"';
  const server = stack.use(new Child(["sh", "-c", command, uri, path]));
  await until(() => isListening(port, "udp") || server.exited);
  assert(!server.exited, server.log);
  return stack.use(await new Relay().open(port));
}

/** The size of a file, or 0 while there is none. */
export function sizeOf(path: string): number {
  try {
    return Deno.statSync(path).size;
  } catch {
    return 0;
  }
}

/** The kilobits of video in each whole second of a file. */
export async function kilobitsBySecond(path: string): Promise<number[]> {
  // A stream that was cut off draws a complaint.
  const flags = "-v quiet -of json -select_streams v -show_entries packet=dts_time,size";
  const { packets } = JSON.parse((await succeed("ffprobe", [...flags.split(" "), path])).stdout);
  const seconds: number[] = [];
  for (const { dts_time, size } of packets) {
    const second = Math.floor(dts_time - packets[0].dts_time + 0.002);
    seconds[second] = (seconds[second] ?? 0) + size / 125;
  }
  return seconds.slice(0, -1).map(Math.round);
}
