// The least script there can be, in the language.
import { sink, src } from "../../mod.ts";

await src.fake({ count: 1 }).to(sink.fake()).run();
