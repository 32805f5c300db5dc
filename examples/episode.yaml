# A title card, a clip with a lower third and a closing picture, over music, with thumbnails.
#   gstpipe run examples/episode.yaml
from:
  sequence:
    - from: { color: navy, duration: 2s }
      steps: { text: Episode 12, position: center }
    - from: { test: { pattern: ball, width: 640, height: 360, fps: 30, duration: 3s } }
      steps: { text: Our guest, start: 1s, end: 2.5s, fade: 300ms, background: "#000a" }
    - { image: media/cover.jpg, duration: 2s }
  crossfade: 500ms
steps:
  - { mix: media/tune.mp3, volume: 0.5, loop: true }
  - fade: { out: 1s }
to:
  - file: episode.mp4
  - { pictures: "episode-{n}.jpg", every: 3s }
