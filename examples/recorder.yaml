# Records a camera round the clock, without encoding it, and keeps the last week. Ctrl-C stops it.
# A lost camera finishes the file and fails the run, so have a service manager restart it.
#   gstpipe run examples/recorder.yaml --set uri=rtsp://camera.local/main --set output=/srv/door.mp4
vars:
  uri: # has no default, so it must be set
  output: archive.mp4
from:
  uri: ${uri}
to:
  file: ${output}
  codec: copy
  segment: 10m
  keep: 7d
