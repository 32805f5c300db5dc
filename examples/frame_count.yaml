# Exactly 100 frames at the NTSC rate.
#   gstpipe run examples/frame_count.yaml
from:
  image: media/slate.png
  fps: 29.97
  numBuffers: 100
to:
  file: hundred.mkv
