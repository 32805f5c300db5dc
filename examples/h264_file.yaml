# Five seconds of a picture as an MP4 that browsers and phones play.
#   gstpipe run examples/h264_file.yaml --set output="$PWD/slate.mp4"
vars:
  output: slate.mp4
from:
  image: media/slate.png
  fps: 30
  numBuffers: 150
steps:
  - caps: { format: I420, width: 1280, height: 720 }
to:
  file: ${output}
