/** Runs each of our elements under gst-launch-1.0, and reads its decisions from `GST_DEBUG`. */
import { assert, assertEquals, assertMatch } from "@std/assert";
import { OWN_ELEMENTS } from "../runtime/plugin/load.ts";
import { synthesize } from "./compiler/support.ts";
import { Child, freePort } from "./live/process.ts";
import { draw, Viewer } from "./live/support.ts";
import { ROOT, scratch, succeed, until } from "./support/system.ts";

const SECRET = "s3cret-0123456789";
const ENV = { GST_PLUGIN_PATH: `${ROOT}/plugin/build`, GST_DEBUG_NO_COLOR: "1", LC_ALL: "C" };
const SMALL = "video/x-raw,format=I420,width=64,height=48,framerate=25/1";
const H264 = "x264enc tune=zerolatency key-int-max=25 ! h264parse";
const LIVE = `videotestsrc is-live=true ! ${SMALL} ! ${H264} ! queue`;

/** A pipeline with one element's category turned on. Its arguments are parted by white space. */
class Logged extends Child {
  #element: string;

  constructor(element: string, pipeline: string, level = 5) {
    const words = pipeline.trim().split(/\s+/);
    super(["gst-launch-1.0", "-qe", ...words], { ...ENV, GST_DEBUG: `${element}:${level}` });
    this.#element = element;
  }

  /** The element's lines so far, each as its level and its text. */
  get lines(): string[] {
    const name = this.#element;
    const line = new RegExp(`^\\S+ +\\d+ +\\w+ (\\w+) +${name} \\S+<${name}0> (.*)\n`, "gm");
    return [...this.log.matchAll(line)].map(([, level, text]) => `${level} ${text}`);
  }

  /** Waits until the log has a line for each pattern, in this order. */
  async says(...patterns: RegExp[]): Promise<void> {
    const missing = () =>
      this.lines.reduce((left, line) => left[0]?.test(line) ? left.slice(1) : left, patterns);
    await until(() => missing().length === 0 || this.exited).catch(() => {});
    if (this.exited) await this.done;
    assertEquals(missing(), [], this.log);
  }

  /** Stops it in good order, and checks that it showed no secret. */
  async stop(): Promise<void> {
    this.signal("SIGINT");
    await this.done;
    assertEquals(this.log.match(/.*s3cret.*/), null);
  }
}

/** Checks that an element sets its text this often in two seconds, and logs nothing more. */
async function draws(element: string, properties: string, times: number, ...lines: string[]) {
  const pipeline = `videotestsrc num-buffers=50 ! ${SMALL} ! ${element} ${properties} ! fakesink`;
  await using run = new Logged(element, pipeline);
  await run.done;
  assertEquals(run.lines.map((line) => line.replace(/ at \d+,\d+ as \d+x\d+$/, "")), [
    "INFO Drawing text on 64x48 I420",
    ...lines,
    ...Array(times).fill("DEBUG Text set"),
  ]);
}

type Files = Awaited<ReturnType<typeof scratch>>;

const picture = (path: string, size = "64x48") => draw(path, `testsrc=size=${size}`);

const twoPictures = (files: Files) =>
  `colorsrc width=32 num-buffers=50 ! picturetimer ! pngenc ! picturefilesink location=${
    files("{n}.png")
  }`;

const RUNS: Record<string, (files: Files) => Promise<void>> = {
  async staticimagesrc(files) {
    const path = await picture(files("a"));
    await using run = new Logged(
      "staticimagesrc",
      `staticimagesrc location=${path} is-live=true watch=true ! video/x-raw,format=NV12 ! fakesink`,
    );
    await run.says(
      /^INFO Loaded ".*\/a": 64x48, opaque$/,
      /^DEBUG Downstream takes video\/x-raw, format=\(string\)NV12/,
      /^INFO Chose .*NV12.*width=\(int\)64/,
      /^DEBUG Rendering the picture at 64x48 in NV12$/,
    );
    await picture(path, "32x32");
    await run.says(/^INFO The watched file has changed$/, /^INFO Loaded ".*\/a": 32x32/);
    Deno.writeTextFileSync(path, "no picture");
    await run.says(/^DEBUG .*may be half written$/, /^WARN .*The last picture stays\.$/);
  },

  async slideshowsrc(files) {
    const slides = `10:${await picture(files("a"))};10:${await picture(files("b"))}`;
    await using run = new Logged(
      "slideshowsrc",
      `slideshowsrc slides=${slides} crossfade=4 ! fakesink`,
    );
    await run.says(/^INFO Checked 2 slides, 20 frames/, /^INFO Chose /, /^INFO Ended at frame 20$/);
    await run.says(/^DEBUG Loaded ".*\/b"$/);
    const scenes = run.lines.filter((line) => /Showing|Fading/.test(line));
    assertEquals(scenes.map((line) => line.replace(`${files.path}/`, "")), [
      `INFO Showing "a" at frame 0`,
      `INFO Fading to "b" at frame 8`,
      `INFO Showing "b" at frame 12`,
    ]);
  },

  async colorsrc() {
    await using run = new Logged("colorsrc", "colorsrc color=0xff000080 num-buffers=2 ! fakesink");
    await run.says(/^INFO Chose .*width=\(int\)1280/, /^DEBUG Filling the frame with 0xff000080$/);
  },

  async stallwatch() {
    await using run = new Logged(
      "stallwatch",
      "videotestsrc num-buffers=2 ! stallwatch ! fakesink",
    );
    await run.says(/^INFO Allowing 10000 ms of silence$/);
  },

  async lastframe() {
    await using run = new Logged("lastframe", "videotestsrc num-buffers=2 ! lastframe ! fakesink");
    await run.says(/^INFO Watching video\/x-raw/);
  },

  async sequencesrc() {
    await using run = new Logged(
      "sequencesrc",
      `sequencesrc parts="videotestsrc num-buffers=30 | videotestsrc num-buffers=15" ! fakesink`,
    );
    await run.says(/^DEBUG Opening part 1$/, /^INFO Chose .*width=\(int\)320/, /Opening part 2$/);
    await run.says(/^INFO Part 2 lasts 0:00:00\.50+ from 0:00:01\.0+$/);
  },

  async picturetimer(files) {
    await using run = new Logged("picturetimer", twoPictures(files));
    await run.says(
      /^DEBUG A new picture at 0:00:00\.0+$/,
      /^DEBUG The same picture at 0:00:01\.0+$/,
    );
  },

  async picturefilesink(files) {
    await using run = new Logged("picturefilesink", twoPictures(files));
    await run.says(/^DEBUG Wrote ".*\/000001\.png"$/, /^DEBUG Wrote ".*\/000002\.png"$/);
  },

  async stillgate(files) {
    await using run = new Logged("stillgate", await twoStills(files));
    await run.says(
      /^INFO Repeated frames are left to <stillrepeat0>$/,
      /^INFO Still 1 begun at 0:00:00\.0+: its buffer is held$/,
      /^DEBUG Keyframe at 0:00:02\.0+$/,
      /^INFO Still 1 ended after 75 frames/,
      /^INFO Still 2 begun at 0:00:03\.0+/,
    );
    await using alone = new Logged(
      "stillgate",
      "videotestsrc num-buffers=5 ! stillgate ! fakesink",
    );
    await alone.done;
    assertEquals(alone.lines.filter((line) => /^INFO No stillrepeat follows/.test(line)).length, 1);
  },

  async stillrepeat(files) {
    await using run = new Logged("stillrepeat", await twoStills(files));
    await run.says(
      /^INFO Can repeat packets of video\/x-h264/,
      /^INFO Writing still 1 as skipped H\.264 pictures$/,
      /^INFO Passing the encoder's packets again$/,
      /^INFO Writing still 2 /,
    );
  },

  async soundtrack() {
    const pipeline = (end: string, frames: number, buffers: number) =>
      `soundtrack name=soundtrack0 end=${end}
       videotestsrc num-buffers=${frames} ! ${SMALL} ! soundtrack0.video_sink
       audiotestsrc num-buffers=${buffers} samplesperbuffer=22050 ! soundtrack0.audio_sink
       soundtrack0.video_src ! queue ! fakesink soundtrack0.audio_src ! queue ! fakesink`;
    await using audio = new Logged("soundtrack", pipeline("audio", 500, 2));
    await audio.says(
      /^INFO The audio sets the length$/,
      /^INFO The video ended \(eos\)$/,
    );
    await audio.says(/^INFO The audio ended \(eos\)$/);
    await using video = new Logged("soundtrack", pipeline("video", 30, 500));
    await video.says(/^INFO The video sets the length$/, /^INFO Cut the audio at 0:00:01\.20+$/);
    await using between = new Logged("soundtrack", pipeline("audio", 500, 1));
    await between.says(/^INFO Cut the video at 0:00:00\.520+$/);
  },

  async blurfit() {
    const pipeline = `videotestsrc num-buffers=1 ! blurfit ! ${SMALL} ! fakesink`;
    await using run = new Logged("blurfit", pipeline);
    await run.says(/^INFO Fitting into 64x48$/);
  },

  async evenpad() {
    const pipeline = (size: string) =>
      `videotestsrc num-buffers=1 ! video/x-raw,${size} ! evenpad ! fakesink`;
    await using odd = new Logged("evenpad", pipeline("width=33,height=21"));
    await odd.says(/^INFO Padding 33x21 to 34x22$/);
    await using even = new Logged("evenpad", pipeline("width=32,height=20"));
    await even.says(/^INFO Passing 32x20 untouched$/);
  },

  async capscache() {
    await using run = new Logged(
      "capscache",
      `videotestsrc num-buffers=1 ! capscache ! ${SMALL} ! fakesink`,
    );
    await run.says(/^DEBUG Beyond src: .*width=\(int\)64/);
  },

  async mediadecodebin(files) {
    const path = await synthesize(files("a.mkv"), ["testsrc=d=0.1", "sine=d=0.1"]);
    await using run = new Logged(
      "mediadecodebin",
      `filesrc location=${path} ! mediadecodebin ! fakesink`,
    );
    await run.says(/^INFO Taking audio track 1 of 1$/);
  },

  async mediaurisrc(files) {
    const path = await synthesize(files("a.mkv"), ["testsrc=d=0.1", "sine=d=0.1"]);
    await using run = new Logged("mediaurisrc", `mediaurisrc uri=file://${path} ! fakesink`);
    await run.says(/^INFO Taking audio track 1 of 1$/);
  },

  async snapshotsrc(files) {
    const path = await synthesize(files("a.mkv"), ["testsrc=d=0.1"]);
    await using run = new Logged("snapshotsrc", `snapshotsrc uri=file://${path} ! fakesink`);
    await run.says(/^INFO Fetching a picture every 1000 ms$/);
  },

  async frametimes() {
    await using run = new Logged(
      "frametimes",
      "videotestsrc num-buffers=2 ! video/x-raw,framerate=1000/1 ! frametimes ! fakesink",
    );
    await run.says(/^INFO Frames are not 0:00:00\.0010+ apart$/);
  },

  async plainvideo() {
    await using run = new Logged(
      "plainvideo",
      `videotestsrc num-buffers=1 ! ${SMALL},colorimetry=1:4:7:1 ! plainvideo ! fakesink`,
    );
    await run.says(/^INFO Changing: range$/);
  },

  async evenrate() {
    await using run = new Logged(
      "evenrate",
      `videotestsrc num-buffers=1 ! ${SMALL} ! evenrate ! video/x-raw,framerate=5/1 ! fakesink`,
    );
    await run.says(/^INFO From 25\/1 to .*framerate=\(fraction\)5\/1/);
  },

  async steadycaps() {
    await using run = new Logged(
      "steadycaps",
      `concat name=c ! videoscale ! steadycaps ! fakesink
       videotestsrc num-buffers=1 ! ${SMALL} ! c.
       videotestsrc num-buffers=1 ! video/x-raw,format=I420,width=32,framerate=10/1 ! c.`,
    );
    await run.says(
      /^INFO Keeping .*width=\(int\)64/,
      /^INFO Passing for the first caps: (?=.*width=\(int\)64).*framerate=\(fraction\)10/,
    );
  },

  async sampletimer() {
    await using run = new Logged(
      "sampletimer",
      `concat name=parts adjust-base=false ! sampletimer fill-gaps=true ! fakesink
       audiotestsrc num-buffers=1 samplesperbuffer=44100 ! parts.
       audiotestsrc num-buffers=1 timestamp-offset=3000000000 ! parts.`,
    );
    await run.done;
    await run.says(
      /^INFO Counting 44100 samples a second/,
      /^INFO Silence from 0:00:01.0+ to 0:00:03.0+/,
    );
  },

  async soundfade() {
    await using run = new Logged(
      "soundfade",
      "audiotestsrc num-buffers=3 samplesperbuffer=44100 ! soundfade out=500000000 ! fakesink",
    );
    await run.says(/^INFO Fading out the last 0:00:00\.50+$/);
  },

  async soundmix() {
    await using run = new Logged(
      "soundmix",
      `audiotestsrc num-buffers=2 samplesperbuffer=44100 ! soundmix name=soundmix0 duck=true
       ! fakesink audiotestsrc ! soundmix0.added`,
    );
    await run.says(/^INFO Adding sound from 0:00:00\.0+, ducked$/, /^INFO Ended at 0:00:02\.0+$/);
  },

  async soundfilemux(files) {
    await using run = new Logged(
      "soundfilemux",
      `audiotestsrc num-buffers=1 ! soundfilemux ! filesink location=${files("a.wav")}`,
    );
    await run.says(/^INFO Writing the header for 2048 bytes$/);
  },

  async m4aedit(files) {
    await using run = new Logged(
      "m4aedit",
      `audiotestsrc num-buffers=5 samplesperbuffer=1000 ! sampletimer ! avenc_aac ! mp4mux
       ! m4aedit delay=1024 ! filesink location=${files("a.m4a")}`,
    );
    await run.says(/^INFO Playing 5000 samples from 1024$/);
  },

  async starttogether() {
    await using run = new Logged(
      "starttogether",
      `starttogether name=starttogether0
       videotestsrc num-buffers=1 timestamp-offset=3000000000 ! starttogether0.video_sink
       audiotestsrc num-buffers=1 timestamp-offset=2000000000 ! starttogether0.audio_sink
       starttogether0.video_src ! fakesink starttogether0.audio_src ! fakesink`,
    );
    await run.says(/^INFO Moving the video back by 0:00:02\.0+$/);
    await run.says(/^INFO Moving the audio back by 0:00:02\.0+$/);
  },

  async endtogether() {
    await using run = new Logged(
      "endtogether",
      `endtogether name=endtogether0 videotestsrc is-live=true ! ${SMALL} ! endtogether0.video_sink
       audiotestsrc num-buffers=1 ! endtogether0.audio_sink
       endtogether0.video_src ! fakesink async=false endtogether0.audio_src ! fakesink`,
    );
    await run.says(/^INFO The audio has ended at 0:00:00.02/);
    await run.stop();
    await run.says(/^INFO Stopping/);
  },

  async matroskakeys() {
    await using run = new Logged(
      "matroskakeys",
      "audiotestsrc num-buffers=5 ! opusenc ! webmmux ! matroskakeys ! fakesink",
    );
    await run.done;
    await run.says(/^INFO Track 1 is sound/);
  },

  async nvmmdownload() {
    await using run = new Logged(
      "nvmmdownload",
      `videotestsrc num-buffers=1 ! ${SMALL} ! nvmmdownload ! fakesink`,
    );
    await run.says(/^INFO The frames are in ordinary memory/);
  },

  async h264keys(files) {
    const show = (await twoStills(files)).replace("hold=75", "hold=75 crossfade=4").replace(
      "x264enc",
      "x264enc ref=1",
    )
      .replace(
        "stillrepeat",
        "video/x-h264,stream-format=avc ! stillrepeat fades=true ! h264parse ! h264keys",
      );
    await using run = new Logged("h264keys", show);
    await run.says(/^DEBUG No keyframe at /);
  },

  async videofade() {
    await using run = new Logged(
      "videofade",
      `videotestsrc num-buffers=25 ! ${SMALL} ! videofade out=200000000 ! fakesink`,
    );
    await run.says(/^INFO The video ended at 0:00:01/);
  },

  async keyframetimer() {
    await using run = new Logged(
      "keyframetimer",
      `videotestsrc num-buffers=60 ! ${SMALL} ! keyframetimer ! fakesink`,
    );
    await run.done;
    assertEquals(run.lines, [0, 2].map((at) => `DEBUG Keyframe at 0:00:0${at}.000000000`));
  },

  async tally() {
    await using run = new Logged(
      "tally",
      `videotestsrc num-buffers=30 ! ${SMALL} ! tally ! fakesink`,
    );
    await run.done;
    assertEquals(run.lines, ["INFO Counted 30 frames in 0:00:01.200000000"]);
  },

  async firstframe(files) {
    await using run = new Logged(
      "firstframe",
      `videotestsrc num-buffers=5 ! video/x-raw,format=GRAY8,width=8,height=8 ! tee name=t
       ! queue ! firstframe ! filesink location=${files("one")}
       t. ! queue ! filesink location=${files("all")}`,
    );
    await run.done;
    assertEquals(run.lines, ["INFO Passing the frame at 0:00:00.000000000 and no other"]);
    assertEquals(["one", "all"].map((name) => Deno.statSync(files(name)).size), [64, 320]);
  },

  async imageoverlay(files) {
    const logo = await picture(files("logo"), "16x8");
    await using run = new Logged(
      "imageoverlay",
      `videotestsrc num-buffers=50 ! ${SMALL}
       ! imageoverlay location=${logo} position=bottom-right width=8 opacity=0.5 ! fakesink`,
    );
    await run.done;
    assertEquals(run.lines, [
      `INFO Loaded "${logo}": 16x8`,
      `INFO Drawing "${logo}" at 56,44 as 8x4, with opacity 0.5, on I420`,
    ]);
  },

  drawtext: () => draws("drawtext", "text=a", 1),
  drawcountdown: () => draws("drawcountdown", "duration=9000000000", 2),
  drawclock: () => draws("drawclock", "", 2),

  async drawsubtitles(files) {
    Deno.writeTextFileSync(files("a.srt"), "1\n00:00:00,500 --> 00:00:01,000\na\n");
    const read = `INFO Read 1 cues from "${files("a.srt")}"`;
    await draws("drawsubtitles", `location=${files("a.srt")}`, 1, read);
  },

  async feedswitch() {
    const pipeline = (feed: string) =>
      `videotestsrc is-live=true ! feedswitch width=64 height=48 timeout=100 feed="${feed}"
       ! fakesink`;
    await using brief = new Logged("feedswitch", pipeline("videotestsrc num-buffers=10"));
    await brief.says(
      /^INFO Chose video\/x-raw.*width=\(int\)64/,
      /^INFO Opening the feed, attempt 1$/,
      /^INFO The feed's video is not live/,
      /^WARN Lost the feed \(end of stream\)$/,
      /^INFO Opening the feed, attempt 2$/,
    );
    await brief.says(
      /^INFO Switched to the feed \(frames arrived\)$/,
      /^INFO Switched to the fallback \(end of stream\)$/,
    );

    // The camera quotes the password in its refusal, which GStreamer makes the error's text.
    using camera = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const uri = `http://me:${SECRET}@127.0.0.1:${camera.addr.port}/${SECRET}`;
    await using refused = new Logged("feedswitch", pipeline(`uridecodebin uri=${uri}`), 9);
    const reply = `HTTP/1.1 500 Wrong password ${SECRET}\r\nContent-Length: 0\r\n\r\n`;
    // Some releases ask several times before they give up.
    const answering = (async () => {
      for await (using call of camera) {
        await call.read(new Uint8Array(4096));
        await call.write(new TextEncoder().encode(reply));
      }
    })().catch(() => {});
    await refused.says(/^WARN Cannot open the feed \(error: Wrong password \*\*\*/);
    await refused.stop();
    camera.close();
    await answering;
  },

  async radiosrc() {
    await using run = new Logged(
      "radiosrc",
      'radiosrc feed="audiotestsrc num-buffers=9" ! fakesink',
    );
    await run.says(
      /^INFO Opening the radio, attempt 1$/,
      /^INFO The radio's audio is not live/,
      /^WARN Lost the radio \(end of stream\)$/,
      /^INFO Opening the radio, attempt 2$/,
    );
    await run.says(/^INFO The radio is heard$/, /^INFO The radio is silent$/);
  },

  async rtspserversink() {
    const port = freePort();
    await using run = new Logged(
      "rtspserversink",
      `${LIVE} ! rtspserversink port=${port} user=me password=${SECRET}`,
      9,
    );
    await run.says(/^INFO Listening at rtsp:\/\/127\.0\.0\.1:\d+\/live, for viewers that log in$/);
    {
      const url = `rtsp://me:${SECRET}@127.0.0.1:${port}/live`;
      await using viewer = new Viewer("-rtsp_transport", "tcp", url);
      await viewer.seesMore(1);
    }
    await run.says(
      /^DEBUG Starting a reader with the \d+ packets/,
      /^INFO A viewer joined from 127\.0\.0\.1:\d+$/,
      /^INFO The viewer from 127\.0\.0\.1:\d+ left$/,
    );
    await run.stop();
    await run.says(/^INFO Stopped$/);
  },

  async retrysink() {
    const url = `rtmp://127.0.0.1:${freePort()}/live/${SECRET}`;
    await using rtmp = new Logged("retrysink", `${LIVE} ! retrysink uri=${url}`, 9);
    await rtmp.says(
      /^INFO Connecting to rtmp:\/\/127\.0\.0\.1:\d+ with rtmp2?sink$/,
      /^WARN Cannot reach rtmp:.* Reconnecting in 0\.5 s$/,
    );
    await rtmp.says(/^INFO No audio comes, so silence is sent$/);
    {
      await using _server = new Viewer("-listen", "1", url);
      await rtmp.says(/^INFO Connected to rtmp:\/\/127\.0\.0\.1:\d+$/);
    }
    await rtmp.says(/^WARN Lost rtmp:.* Reconnecting in /);
    await rtmp.stop();

    const uri = `srt://127.0.0.1:${freePort()}?mode=listener&passphrase=${SECRET}`;
    await using srt = new Logged("retrysink", `${LIVE} ! retrysink uri=${uri}`, 9);
    await srt.says(/^INFO Connecting to srt:\/\/127\.0\.0\.1:\d+ with srtsink$/);
    await srt.stop();
  },

  async hlswindowsink(files) {
    Deno.writeTextFileSync(files("index-0123456789ab-00000.ts"), "");
    await using run = new Logged(
      "hlswindowsink",
      `${LIVE} ! hlswindowsink location=${files("index.m3u8")} target-duration=1`,
    );
    await run.says(
      /^INFO Removed the segments of an earlier run: 1$/,
      /^INFO Writing ".*index\.m3u8", which lists 6 segments of 1 s$/,
      /^INFO Wrote a segment that ends at 0:00:0\d/,
    );
  },

  async mp4header(files) {
    await using run = new Logged(
      "mp4header",
      `videotestsrc num-buffers=10 ! ${SMALL} ! x264enc ! mp4mux ! mp4header orientation=rotate-90
       ! filesink location=${files("a.mp4")}`,
    );
    await run.says(
      /^INFO Marking the video as rotate-90$/,
      /^INFO The video was put off by 0:00:00\.0+$/,
    );
  },

  async mp4tail() {
    await using run = new Logged(
      "mp4tail",
      `videotestsrc num-buffers=10 ! ${SMALL} ! x264enc bframes=1 ! mp4tail ! fakesink`,
    );
    await run.says(/^INFO Frames are shown \+0:00:00\.040+ after their decoding$/);
  },

  async splitrecordsink(files) {
    await using run = new Logged(
      "splitrecordsink",
      `videotestsrc num-buffers=50 ! ${SMALL} ! jpegenc ! splitrecordsink location=${files("a.mkv")}
       writer="matroskamux ! filesink" duration=1000000000 keep-count=1`,
    );
    await run.says(/^INFO Recording to ".*Z\.mkv"$/, /^INFO Closed ".*"$/, /^INFO Removed ".*"$/);
  },

  async h264filler() {
    await using run = new Logged(
      "h264filler",
      `videotestsrc num-buffers=2 ! ${SMALL} ! ${H264} ! h264filler bitrate=99 ! fakesink`,
    );
    await run.says(/^INFO Padding to 99 kbit\/s$/);
  },

  async mp4recordsink(files) {
    await using run = new Logged(
      "mp4recordsink",
      `videotestsrc num-buffers=50 ! ${SMALL} ! ${H264}
       ! mp4mux fragment-duration=500 ! mp4recordsink location=${files("a.mp4")}`,
    );
    await run.says(
      /^INFO Recording to ".*a\.mp4"$/,
      /^DEBUG Wrote \d+ bytes at \d+: a fragment$/,
      /^INFO Finished ".*a\.mp4" as an ordinary MP4/,
    );
  },
};

async function twoStills(files: Files): Promise<string> {
  const slides = `75:${await picture(files("a"))};75:${await draw(files("b"), "color")}`;
  return `slideshowsrc slides=${slides} hold=75 ! ${SMALL} ! stillgate ! ${H264} ! stillrepeat
    ! fakesink`;
}

for (const [element, run] of Object.entries(RUNS)) {
  Deno.test(`${element} logs its decisions`, async () => {
    await using files = await scratch();
    await run(files);
  });
}

Deno.test("every element has a debug category, and a run above", async () => {
  assertEquals(Object.keys(RUNS).sort(), [...OWN_ELEMENTS].sort());
  const { stdout } = await succeed("gst-inspect-1.0", ["--gst-debug-help"], { env: ENV });
  for (const element of OWN_ELEMENTS) assertMatch(stdout, new RegExp(`^${element} `, "m"));
});

Deno.test("a long still logs no more than a short one", async () => {
  await using files = await scratch();
  const path = await picture(files("a"));
  const count = async (frames: number) => {
    const pipeline = `staticimagesrc location=${path} num-buffers=${frames} ! fakesink`;
    await using run = new Logged("staticimagesrc", pipeline, 9);
    await run.done;
    return run.lines.length;
  };
  const short = await count(1);
  assert(short > 0);
  assertEquals(await count(1000), short);
});
