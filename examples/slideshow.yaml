# Pictures of different shapes in turn, with crossfades and music.
#   gstpipe run examples/slideshow.yaml
from:
  slides:
    - { image: media/slate.png, duration: 1.5s }
    - { image: media/cover.jpg, duration: 2.5s }
  width: 1280
  height: 720
  fps: 30
  crossfade: 500ms
steps:
  - audio: media/tune.mp3
to:
  file: show.mp4
