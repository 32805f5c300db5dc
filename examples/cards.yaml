# A welcome card for each guest, in the folder cards/ beside this file.
#   gstpipe batch examples/cards.yaml examples/cards.csv
vars:
  name: # no default, so every row gives it
  ticket:
  color: navy # for a row whose cell is empty
from: { color: "${color}", width: 1280, height: 720, duration: 10s }
steps:
  - text: Welcome, ${name}
    position: center
  - overlay: media/logo.png
to:
  file: cards/${ticket}.mp4
