# The source itself scales and converts to the caps that follow it.
#   gstpipe run examples/forced_caps.yaml
from:
  image: media/slate.png
  numBuffers: 30
steps:
  - caps: { format: BGRA, width: 640, height: 360 }
to: fake
