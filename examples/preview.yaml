# Shows a picture in a window for five seconds.
#   gstpipe run examples/preview.yaml
from:
  image: media/slate.png
  duration: 5s
to: display
