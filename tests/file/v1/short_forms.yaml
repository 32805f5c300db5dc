version: 1
x-style: &style { size: "32", outline: no, color: "#ff8800" }
vars:
  width: 640
  city: Zürich
from:
  test:
  pattern: ball
  fps: 29.97
  duration: 1:30
steps:
  - queue
  - resize: { width: "${width}" }
    fit: contain
  - text: no
    <<: *style
  - text: 1.10
    <<: *style
    size: 12
  - text: ${city} costs $${price}
  - element: identity
    sleepTime: 0x10
    drop-probability: 0.25
to: [display, fake, { rtsp: { port: 0 }, path: /cam }]
