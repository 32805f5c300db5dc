"""The benchmarks' work through Python's GObject binding."""

import sys
import time

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst


def run_to_end(launch):
    pipeline = Gst.parse_launch(launch)
    pipeline.set_state(Gst.State.PLAYING)
    pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, Gst.MessageType.EOS)
    pipeline.set_state(Gst.State.NULL)


def read_frames(launch):
    """Reads a byte of each frame, and prints frames a second, counted from the first frame."""
    pipeline = Gst.parse_launch(launch)
    sink = pipeline.get_by_name("out")
    pipeline.set_state(Gst.State.PLAYING)
    start, count = None, 0
    while sample := sink.emit("pull-sample"):
        buffer = sample.get_buffer()
        _, mapped = buffer.map(Gst.MapFlags.READ)
        assert mapped.data[-1] == 255
        buffer.unmap(mapped)
        if start is None:
            start = time.perf_counter()
        else:
            count += 1
    print(count / (time.perf_counter() - start))
    pipeline.set_state(Gst.State.NULL)


Gst.init(None)
{"run": run_to_end, "frames": read_frames}[sys.argv[1]](sys.argv[2])
