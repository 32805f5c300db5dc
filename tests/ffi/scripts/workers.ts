// Runs Workers in the way that its argument names. The main thread never loads GStreamer.

async function ask(question: number | string): Promise<unknown> {
  const worker = new Worker(import.meta.resolve("./worker.ts"), { type: "module" });
  worker.postMessage(question);
  const { data } = await new Promise<MessageEvent>((resolve) => worker.onmessage = resolve);
  worker.terminate();
  return data;
}

if (Deno.args[0] === "together") {
  console.log(...await Promise.all([ask(200), ask(300)]), await ask(5));
} else {
  using socket = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const asked = ask(
    `videotestsrc is-live=true ! tcpclientsink host=127.0.0.1 port=${socket.addr.port}`,
  );
  // The connection ends only if the pipeline is stopped.
  await (await socket.accept()).readable.pipeTo(new WritableStream());
  console.log(await asked, await ask(5));
}
