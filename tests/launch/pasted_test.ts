// Lines as people paste them from Windows, and from programs.
import { assertEquals, assertThrows } from "@std/assert";
import { LaunchSyntaxError } from "../../dsl/launch/parse.ts";
import { parseShellLine } from "../../dsl/launch/shell.ts";
import { element } from "./support/real.ts";

const r = String.raw;

function assertReads(line: string, location: string) {
  const lines = [[element("filesrc", { location }), element("appsink")]];
  assertEquals(parseShellLine(line).lines, lines, line);
}

Deno.test("a Windows path keeps its backslashes, however it is written", () => {
  const paths: [written: string, meant: string][] = [
    [r`C:\Users\me\new.mp4`, r`C:\Users\me\new.mp4`],
    [r`C:\\Users\\me\\a.mp4`, r`C:\Users\me\a.mp4`],
    [r`"C:\My Videos\é.mp4"`, r`C:\My Videos\é.mp4`],
    [r`"C:\\My Videos\\a.mp4"`, r`C:\My Videos\a.mp4`],
    [r`'D:\a b\c.mp4'`, r`D:\a b\c.mp4`],
    [r`\\nas\films\a.mp4`, r`\\nas\films\a.mp4`],
    [r`..\a.mp4`, r`..\a.mp4`],
    [r`clips\frame%05d.png`, r`clips\frame%05d.png`],
    ["C:/Users/me/a.mp4", "C:/Users/me/a.mp4"],
    [r`my\ film.mp4`, "my film.mp4"],
  ];
  for (const [written, meant] of paths) {
    for (const command of ["", "gst-launch-1.0 ", "gst-launch-1.0.exe "]) {
      assertReads(`${command}filesrc location=${written} ! appsink`, meant);
    }
  }
});

Deno.test("so does one whose whole argument is in quotes", () => {
  for (const mark of `"'`) {
    const path = r`C:\My Videos\a.mp4`;
    assertReads(`gst-launch-1.0 filesrc ${mark}location=${path}${mark} ! appsink`, path);
  }
});

Deno.test("the prompts and continued lines of cmd.exe and PowerShell are read", () => {
  for (
    const line of [
      "gst-launch-1.0 filesrc location=a ^\r\n  ! appsink",
      "filesrc location=a ! ^\n appsink",
      "gst-launch-1.0 filesrc location=a ^! appsink",
      "gst-launch-1.0 filesrc location=a `\n ! appsink",
      r`C:\Users\me>gst-launch-1.0 filesrc location=a ! appsink`,
      r`PS C:\gst\bin> .\gst-launch-1.0.exe filesrc location=a ! appsink`,
      r`& "C:\Program Files\gst\gst-launch-1.0.exe" filesrc location=a ! appsink`,
    ]
  ) assertReads(line, "a");
  assertReads("gst-launch-1.0 filesrc location=a^b ! appsink", "a^b");
});

Deno.test("the string is taken out of Python, C and C++", () => {
  for (
    const code of [
      `f"filesrc location=a ! appsink"`,
      `cap = cv2.VideoCapture('filesrc location=a ! appsink', cv2.CAP_GSTREAMER)`,
      `gst_str = ("filesrc location=a ! "  # the user's file\n    "appsink")`,
      `pipeline="""\n  filesrc location=a !\n  appsink\n"""`,
      `p = "filesrc location=a " + \\\n "! appsink"\nprint("ready")`,
      `os.system("gst-launch-1.0 filesrc location=a ! appsink")`,
      `const char *p = "filesrc location=\\"a\\" ! " /* out */\n "appsink";`,
      `#define PIPE "filesrc location=a \\\n ! appsink"`,
      `auto p=R"(filesrc location="a" ! appsink)";`,
      `cv::VideoCapture cap("filesrc location=a ! appsink", cv::CAP_GSTREAMER); // open`,
    ]
  ) assertReads(code, "a");
  assertReads(`f"filesrc location={{a}} ! appsink"`, "{a}");
  assertReads(`p = "filesrc location=%05d.png ! appsink"`, "%05d.png");
  for (
    const code of [
      r`r"filesrc location=C:\t\a ! appsink"`,
      r`"filesrc location=C:\\t\\a ! appsink"`,
    ]
  ) {
    assertReads(code, r`C:\t\a`);
  }
  assertEquals(parseShellLine('playbin video-sink="a ! b"').lines, [[
    element("playbin", { "video-sink": "a ! b" }),
  ]]);
});

Deno.test("what only the program or cmd.exe could fill in is named, at its place", () => {
  const cases: [line: string, place: string, message: string][] = [
    [`f"filesrc location={path} ! appsink"`, "{path}", "f-string"],
    [`"a ! b w=%d ! c" % (width,)`, "%d", "format string"],
    [`("a ! b w={} ! c").format(width)`, "{}", "format string"],
    [`g_strdup_printf("a l=%s ! b", path);`, "%s", "format string"],
    [`s = "a ! b w=" + std::to_string(w) + " ! c";`, "std::", "joins"],
    [`s = "a l=" + path + " ! c"`, '" ! c', "joins"],
    [`s = "a ! b"\ns += "c"`, '"a', "joins"],
    [`read("a ! b"); write("c ! d");`, '"c', "second pipeline"],
    [`p = ("a ! "\n "! b")`, "! b", "each side"],
    [r`gst-launch-1.0.exe a l=%USERPROFILE%\a.mp4 ! b`, "%USER", "cmd.exe"],
    [r`a l=C:\My Videos\a.mp4 ! b`, "Videos", "double quotes"],
  ];
  for (const [line, place, message] of cases) {
    const error = assertThrows(() => parseShellLine(line), LaunchSyntaxError, message, line);
    assertEquals(error.offset, line.indexOf(place), line);
  }
});
