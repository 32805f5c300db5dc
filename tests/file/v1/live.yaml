from:
  uri: rtsp://camera.invalid/main
  audio: true
steps:
  - fallback:
      from:
        slides:
          - { image: a.png, duration: 2s }
          - { image: /pictures/b.jpg, duration: 500ms }
        crossfade: 200ms
        loop: true
      steps:
        - text: Back soon
    width: 1280
    height: 720
    timeout: 3s
  - overlay: art/logo.png
    x: 24
    y: 24
  - tee:
      - file: archive.mkv
        codec: h265
      - steps:
          - resize: { height: 180 }
          - convert: { fps: 5 }
        to:
          device: /dev/video9
to:
  - hls: live/index.m3u8
    bitrate: 2500
  - rtmp: rtmp://host.invalid/app/stream-name
  - srt: srt://host.invalid:7001
