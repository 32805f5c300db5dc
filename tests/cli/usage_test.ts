import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import config from "../../deno.json" with { type: "json" };
import { workshop } from "./support.ts";

Deno.test("every command has help with an example, and a section in the reference", async () => {
  await using dir = await workshop();
  const manual = Deno.readTextFileSync(
    new URL("../../docs/reference/commands.md", import.meta.url),
  );
  const { stdout } = await dir.succeed("--help");
  const names = [.../Commands:\n(.*?)\n\n/s.exec(stdout)![1].matchAll(/^ {2}(\w+)/gm)];
  assertEquals(names.length, 13);
  for (const [, name] of names) {
    const help = await dir.succeed(name, "--help");
    assertMatch(
      help.stdout,
      new RegExp(`Usage: gstpipe ${name} .*Examples?:\n  gstpipe ${name}`, "s"),
    );
    assertEquals(help.stderr, "");
    assertStringIncludes(manual, `## gstpipe ${name}\n`);
  }
  assertEquals((await dir.succeed("--version")).stdout, `gstpipe ${config.version}\n`);
});

Deno.test("bad usage exits with 2, and names the cause on standard error", async () => {
  await using dir = await workshop();
  const still = ["still", "slate.png", "-o", "a.mp4"];
  const cases: [string[], string][] = [
    [[], "A command is missing"],
    [["rnu"], 'Did you mean "run"?'],
    [["a.yaml"], "gstpipe run a.yaml"],
    [["run"], "FILE is missing"],
    [["run", "007"], 'Cannot read "007"'],
    [["run", "a.yaml", "--jsno"], 'Did you mean "--json"?'],
    [["still", "a.png", "-d", "1s"], 'Did you mean "--duration"?'],
    [["run", "a.yaml", "--constructor"], "There is no option --constructor"],
    [["run", "a.yaml", "title=a"], "needs --set"],
    [["run", "a.yaml", "--set", "title"], "--set needs a name"],
    [["run", "a.yaml", "--set"], "--set needs a value"],
    [["graph", "a.yaml", "--format", "mermiad"], 'Did you mean "mermaid"?'],
    [still, "needs a length"],
    [[...still, "--duration", "5"], "--duration must be a duration with a unit"],
    [[...still, "--duration", "5s", "--size", "720p"], "--size must be like"],
    [["still", "absent.png", "-o", "a.mp4", "--duration", "1s"], 'Cannot read "absent.png"'],
    [["import", "gst-launch-1.0 a ! ! b"], "<line>:1:20: "],
    [["import", "a uri=rtsp://u:a$S3CRET@h.invalid/"], "needs a shell"],
    [["import", "a ! user-pw='S3CRET' b"], "user-pw=***"],
    [["import", "a ! b ! 'location=rtmp://h.invalid/a/S3CRET'"], "/a/***"],
  ];
  for (const [args, cause] of cases) {
    const { code, stdout, stderr } = await dir.gstpipe(...args);
    assertEquals([code, stdout], [2, ""], stderr);
    assert(stderr.includes(cause) && !/ {4}at |S3CRET/.test(stderr), stderr);
  }
  assertEquals(dir.list(), ["slate.png", "tune.mp3"]);
});

Deno.test("check goes through every file, and writes nothing", async () => {
  await using dir = await workshop({
    "bad.yaml": "from: { image: absent.png, fsp: 1 }\nto: fake",
    "good.yaml": "from: { image: slate.png, duration: 1s }\nto: { file: out.mp4 }",
  });
  const before = dir.list();
  const { code, stdout, stderr } = await dir.gstpipe("check", "bad.yaml", "good.yaml");
  assertEquals([code, stdout], [2, "good.yaml: ok\n"]);
  assertMatch(stderr, /^bad\.yaml:1:16: Cannot read .*\nbad\.yaml:1:28: .*Found 2 problems\.\n$/s);
  assertEquals(dir.list(), before);
});
