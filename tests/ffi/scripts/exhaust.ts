// Starts pipelines until no descriptor is left, and prints the error.
import { GstError, parseLaunch, type Pipeline } from "gstpipe/gst";

const started: Pipeline[] = [];
try {
  while (started.length < 200) {
    started.push(parseLaunch("fakesrc ! fakesink"));
    await started.at(-1)!.setState("paused");
  }
} catch (error) {
  if (!(error instanceof GstError)) throw error;
  console.log(error.message);
} finally {
  await Promise.all(started.map((pipeline) => pipeline.close()));
}
