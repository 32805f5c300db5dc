/** Child processes that run beside a test, and what Linux says that they use. */

/** A child whose output is collected. Disposal kills it. */
export class Child implements AsyncDisposable {
  /** Standard output and standard error so far. */
  out = "";
  log = "";
  /** Resolves when it has exited and all of its output is in. */
  readonly done: Promise<Deno.CommandStatus>;
  #process: Deno.ChildProcess;
  #exited = false;

  constructor([program, ...args]: readonly string[], env?: Record<string, string>) {
    const stdio = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
    this.#process = new Deno.Command(program, { args, env, ...stdio }).spawn();
    const collect = async (stream: Deno.ChildProcess["stdout"], into: "out" | "log") => {
      for await (const text of stream.pipeThrough(new TextDecoderStream())) this[into] += text;
    };
    this.done = Promise.all([
      this.#process.status.finally(() => this.#exited = true),
      collect(this.#process.stdout, "out"),
      collect(this.#process.stderr, "log"),
    ]).then(([status]) => status);
  }

  get exited(): boolean {
    return this.#exited;
  }

  get pid(): number {
    return this.#process.pid;
  }

  signal(signal: Deno.Signal): void {
    if (!this.#exited) this.#process.kill(signal);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.signal("SIGKILL");
    await this.done;
  }
}

/** What a process holds now, and the CPU time that it has used. */
export function usage(
  pid: number,
): { mebibytes: number; threads: number; descriptors: number; cpuSeconds: number } {
  const status = Deno.readTextFileSync(`/proc/${pid}/status`);
  const field = (name: string) => Number(status.match(new RegExp(`${name}:\\s*(\\d+)`))![1]);
  const stat = Deno.readTextFileSync(`/proc/${pid}/stat`);
  const [user, system] = stat.slice(stat.lastIndexOf(")") + 2).split(" ").slice(11).map(Number);
  return {
    mebibytes: field("VmRSS") / 1024,
    threads: field("Threads"),
    descriptors: [...Deno.readDirSync(`/proc/${pid}/fd`)].length,
    cpuSeconds: (user + system) / 100,
  };
}

/** A port of 127.0.0.1 that was free a moment ago. */
export function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Whether something listens on a port of 127.0.0.1, found without connecting to it. */
export function isListening(port: number, protocol: "tcp" | "udp" = "tcp"): boolean {
  const address = `0100007F:${port.toString(16).toUpperCase().padStart(4, "0")}`;
  return Deno.readTextFileSync(`/proc/net/${protocol}`).includes(
    `${address} 00000000:0000 ${protocol === "tcp" ? "0A" : "07"}`,
  );
}
