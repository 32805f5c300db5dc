# Streams music under a cover until Ctrl-C. A file is looped, and an internet radio is reconnected.
#   gstpipe run examples/radio.yaml --set sound=http://radio.local:8000/live.mp3
#   ffplay examples/radio/index.m3u8
vars:
  sound: media/music.mp3
  playlist: radio/index.m3u8
from:
  image: media/cover.jpg
  width: 1280
  height: 720
  fit: blur
  fps: 29.97
steps:
  - audio: ${sound} # or a list, such as [one.mp3, two.flac]
    loop: true
to:
  hls: ${playlist}
