// The calls that end a chain. Those that code does not read have a method in builders/sink.ts.
export { device } from "./device.ts";
export { display } from "./display.ts";
export { fake } from "./fake.ts";
export { file } from "./file.ts";
export { frames } from "./frames.ts";
export { hls } from "./hls.ts";
export { pictures } from "./pictures.ts";
export { rtmp, srt } from "./push.ts";
export { rtsp } from "./rtsp.ts";
export { snapshot } from "./snapshot.ts";
export { stream } from "./stream.ts";
