// Probes a URI as if a decoder were not installed, and prints what is said to be missing.
import { discover, type DiscoverError, ElementFactory } from "../../../gst.ts";

const [decoder, uri] = Deno.args;
ElementFactory.find(decoder)!.setRank("none");
const { missingPlugins } = await discover(uri).catch((error: DiscoverError) => error);
console.log(missingPlugins.join("\n"));
