# Scaling by properties: with a width alone, the height keeps the shape.
#   gstpipe run examples/scaled.yaml
from:
  image: media/slate.png
  width: 320
to:
  file: thumbnail.jpg
