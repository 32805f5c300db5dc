# A logo and a caption on moving video, as WebM.
#   gstpipe run examples/watermark.yaml
from:
  test: { pattern: ball, width: 640, height: 360, duration: 2s }
steps:
  - overlay: media/logo.png
    position: top-right
    x: 16
    y: 16
    width: 64
    opacity: 0.8
  - text: Q&A at <noon>
    size: 28
    color: "#ffd166"
to:
  file: watermark.webm
  quality: 60
