# A song with its cover, as a video that ends when the song does.
#   gstpipe run examples/cover_art.yaml --set song="$PWD/my song.mp3"
vars:
  picture: media/cover.jpg
  song: media/tune.mp3
  output: song.mp4
from:
  image: ${picture}
  width: 1920
  height: 1080
  fit: contain
steps:
  - audio: ${song}
to:
  file: ${output}
