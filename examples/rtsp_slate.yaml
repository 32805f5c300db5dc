# Serves a picture at rtsp://127.0.0.1:8554/live. Replace the file, and viewers see the new one.
#   gstpipe run examples/rtsp_slate.yaml
vars:
  port: 8554
from:
  image: media/slate.png
  fps: 30
  watch: true
to:
  rtsp:
    host: 127.0.0.1 # 0.0.0.0 serves other machines too: add a user and a password
    port: ${port}
