/** The live sinks outside this process: in the examples, and under gst-launch-1.0. */
import { assertEquals, assertRejects } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { DENO, denoRun, ROOT, until } from "../support/system.ts";
import { Child, freePort, isListening } from "./process.ts";
import { RtspClient } from "./rtsp_client.ts";
import { Viewer } from "./support.ts";

const SLATE = `${ROOT}/examples/media/slate.png`;

async function watch(server: Child, port: number): Promise<Viewer> {
  await until(() => isListening(port) || server.exited);
  assertEquals(server.exited, false, server.log);
  return new Viewer("-rtsp_transport", "tcp", `rtsp://127.0.0.1:${port}/live`);
}

Deno.test("examples/rtsp_slate.ts serves a picture", async () => {
  const port = freePort();
  const script = denoRun(`${ROOT}/examples/rtsp_slate.ts`);
  await using server = new Child([DENO, ...script, SLATE, String(port)]);
  await using viewer = await watch(server, port);
  await viewer.seesMore(3);
  await until(() => server.out === `Serving rtsp://127.0.0.1:${port}/live\n`);
});

Deno.test("the systemd unit's pipeline file serves, and stops as the unit expects", async () => {
  const port = freePort();
  const run = ["run", `${ROOT}/examples/rtsp_slate.yaml`, "--set", `port=${port}`];
  await using server = new Child([DENO, ...denoRun(`${ROOT}/cli/main.ts`), ...run]);
  await using viewer = await watch(server, port);
  await viewer.seesMore(3);
  server.signal("SIGTERM");
  const unit = Deno.readTextFileSync(`${ROOT}/examples/slate.service`);
  assertEquals(String((await server.done).code), unit.match(/^SuccessExitStatus=(.*)/m)![1]);
});

Deno.test("the launch string serves under gst-launch-1.0, within its descriptors", async () => {
  const port = freePort();
  await using server = new Child([
    ...["bash", "-c", 'ulimit -n 128; exec gst-launch-1.0 "$@"', "bash"],
    `--gst-plugin-load=${ROOT}/plugin/build/libgststaticimagesrc.so`,
    ...String(src.test().to(sink.rtsp({ port }))).split(" "),
  ]);
  await using viewer = await watch(server, port);
  await viewer.seesMore(3);
  using crowd = new DisposableStack();
  const join = async () => crowd.use(await RtspClient.play(`rtsp://127.0.0.1:${port}/live`, "udp"));
  for (let viewers = 1; viewers < 128 / 32; viewers++) await (await join()).timestamp();
  await assertRejects(join);
  await viewer.seesMore(3);
});
