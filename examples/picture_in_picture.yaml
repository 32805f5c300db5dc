# Two sources into a compositor, and its output to a video and a poster.
#   gstpipe run examples/picture_in_picture.yaml
from:
  merge:
    - { image: media/slate.png, width: 640, height: 360, fps: 30, duration: 2s }
    - from:
        test: { width: 160, height: 90, fps: 30, duration: 2s }
      pad: { xpos: 464, ypos: 16 }
  into: compositor
to:
  - file: inset.mp4
  - steps:
      - resize: { width: 320 }
    to:
      file: poster.png
