# Shows a card while a camera is down, and the camera again when it is back. Ctrl-C stops it.
#   gstpipe run examples/camera_fallback.yaml --set uri=rtsp://camera.local/main
vars:
  uri: # has no default, so it must be set
  output: archive.mp4
x-size: &size { width: 1280, height: 720 }
from:
  uri: ${uri}
steps:
  - fallback:
      from:
        test: { pattern: smpte75, fps: 1, <<: *size }
      steps:
        - text: Back soon
    <<: *size
    fps: 25
    timeout: 2s
to:
  file: ${output}
