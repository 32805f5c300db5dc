vars:
  title: Back soon
from:
  image: slate.png
  fps: 30
  duration: 5s
steps:
  - caps: { format: I420, width: 1280, height: 720 }
  - text: ${title}
  - element: videoflip
    method: horizontal-flip
to: # one sink, or a list
  file: slate.mp4
