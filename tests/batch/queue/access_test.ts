// Logging in to Redis over TLS, with a password that is never shown.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { childrenOf, scratch, succeed } from "../../support/system.ts";
import { farm, redisServer } from "./support.ts";

const PASSWORD = "p@ss/w0rd#s3cret";

Deno.test("rediss:// with a password from a file, the environment or the URL", async () => {
  await using keys = await scratch();
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
  for (
    const rest of [
      "-subj /CN=authority -keyout ca.key -out ca.crt",
      "-subj /CN=redis -keyout redis.key -out redis.crt -CA ca.crt -CAkey ca.key " +
      "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ]
  ) await succeed("openssl", `${request} ${rest}`.split(" "), { cwd: keys.path });
  await using redis = await redisServer(["--requirepass", PASSWORD], [
    keys("redis.crt"),
    keys("redis.key"),
  ]);
  await using dir = await farm(redis.url);
  const trusting = { NODE_EXTRA_CA_CERTS: keys("ca.crt"), DEBUG: "*" };
  const knowing = { ...trusting, GSTPIPE_QUEUE_PASSWORD: PASSWORD };
  Deno.writeTextFileSync(dir("password"), `${PASSWORD}\r\n`);

  const worker = dir.worker([], knowing);
  const batch = dir.batch("name\nAnn\n", ["--password-file", "password"], trusting);
  assertEquals(await batch.ends(), { 2: "made" });
  const [runner] = childrenOf(worker.child.pid);
  const shown = ["cmdline", "environ"].map((it) => Deno.readTextFileSync(`/proc/${runner}/${it}`));

  const login = (password: string) =>
    redis.url.replace("//", `//:${encodeURIComponent(password)}@`);
  await using byUrl = await farm(login(PASSWORD));
  await using mistyped = await farm(login(`${PASSWORD}x`));
  // This one has the same file in a folder that the worker does not share.
  const apart = byUrl.batch("name\nBob\n", [], trusting);
  await apart.ends();
  const [warning, ...others] = apart.events("warning");
  assertMatch(warning.message, /Bob.mp4" is not to be seen here/);
  assertEquals(others, []);
  worker.child.kill("SIGTERM");
  await worker.ends(143);
  const refusals = new Map([
    [mistyped.worker([], trusting), /refuses the user or the password/],
    [dir.worker([], trusting), /asks for a password. Give --password-file/],
    [dir.worker([], { GSTPIPE_QUEUE_PASSWORD: PASSWORD }), /certificate is not trusted/],
  ]);
  for (const [refused, cause] of refusals) {
    await refused.ends(1);
    assertMatch((await refused.result).stderr, cause);
  }
  await redis.kill();
  const absent = dir.batch("name\nAnn\n", [], knowing);
  await absent.ends(1);
  assertMatch((await absent.result).stderr, /rediss:\/\/127.0.0.1:\d+: nothing listens there/);

  for (const each of [worker, batch, apart, absent, ...refusals.keys()]) {
    shown.push((await each.result).stderr, JSON.stringify(each.events()));
  }
  for (const text of shown) assert(!text.includes("s3cret"), text);
});
