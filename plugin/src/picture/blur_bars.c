/* The blur is done on a coarse grid of each component, which is then stretched over the bars. */
#include "picture.h"

#define CELLS 64 /* along the frame's longer side */
#define BLUR_PASSES 10

typedef struct {
  guint8 *data;
  gsize step, stride;
  gint width, height;
  gint left, top, right, bottom; /* of the picture */
} Component;

typedef struct {
  gint columns, rows;
  gfloat cells[CELLS][CELLS];
} Grid;

/* The samples that cell `nth` of `count` covers, in the middle `share` of those from `first` to
 * `end`. */
static void cell_range(gint first, gint end, gdouble share, gint nth, gint count, gint range[2]) {
  gdouble length = (end - first) * share, start = (first + end - length) / 2;
  range[0] = MIN((gint)(start + length * nth / count), end - 1);
  range[1] = CLAMP((gint)(start + length * (nth + 1) / count), range[0] + 1, end);
}

/* Averages the part of the picture that has the frame's shape. */
static void gather(Grid *grid, const Component *c) {
  gdouble across = (gdouble)(c->right - c->left) / c->width,
          down = (gdouble)(c->bottom - c->top) / c->height;
  for (gint row = 0; row < grid->rows; row++) {
    for (gint column = 0; column < grid->columns; column++) {
      gint xs[2], ys[2];
      cell_range(c->left, c->right, MIN(down / across, 1), column, grid->columns, xs);
      cell_range(c->top, c->bottom, MIN(across / down, 1), row, grid->rows, ys);
      guint64 sum = 0;
      for (gint y = ys[0]; y < ys[1]; y++)
        for (gint x = xs[0]; x < xs[1]; x++)
          sum += c->data[y * c->stride + x * c->step];
      grid->cells[row][column] = (gdouble)sum / (xs[1] - xs[0]) / (ys[1] - ys[0]);
    }
  }
}

static void smooth(gfloat *cell, gint count, gsize step) {
  gfloat before = *cell;
  for (gint i = 0; i < count; i++, cell += step) {
    gfloat here = *cell;
    *cell = (before + 2 * here + (i + 1 < count ? cell[step] : here)) / 4;
    before = here;
  }
}

static void blur(Grid *grid) {
  gfloat *cells = (gfloat *)grid->cells;
  for (gint pass = 0; pass < BLUR_PASSES; pass++) {
    for (gint row = 0; row < grid->rows; row++)
      smooth(cells + row * CELLS, grid->columns, 1);
    for (gint column = 0; column < grid->columns; column++)
      smooth(cells + column, grid->rows, CELLS);
  }
}

/* A sample lies `part` of the way from one cell to the next. */
typedef struct {
  gint cell, next;
  gfloat part;
} Between;

static Between locate(gint sample, gint samples, gint cells) {
  gfloat place = CLAMP((sample + 0.5f) * cells / samples - 0.5f, 0, cells - 1);
  gint cell = place;
  return (Between){cell, MIN(cell + 1, cells - 1), place - cell};
}

static void paint(guint8 *restrict row, gsize step, const gfloat *line, const Between *columns,
                  gint from, gint to) {
  for (gint x = from; x < to; x++) {
    Between at = columns[x];
    row[x * step] = line[at.cell] + (line[at.next] - line[at.cell]) * at.part + 0.5f;
  }
}

static void spread(const Grid *grid, const Component *c) {
  g_autofree Between *columns = g_new(Between, c->width);
  for (gint x = 0; x < c->width; x++)
    columns[x] = locate(x, c->width, grid->columns);
  for (gint y = 0; y < c->height; y++) {
    Between at = locate(y, c->height, grid->rows);
    const gfloat *upper = grid->cells[at.cell], *lower = grid->cells[at.next];
    gfloat line[CELLS];
    for (gint i = 0; i < grid->columns; i++)
      line[i] = upper[i] + (lower[i] - upper[i]) * at.part;
    gboolean is_bar = y < c->top || y >= c->bottom;
    paint(c->data + y * c->stride, c->step, line, columns, 0, is_bar ? c->right : c->left);
    paint(c->data + y * c->stride, c->step, line, columns, c->right, c->width);
  }
}

/* The samples that lie wholly in the picture, or else the one that it touches. */
static void find_inside(gint start, gint length, gint frame, gint shift, gint *first, gint *end) {
  *end = start + length == frame ? GST_VIDEO_SUB_SCALE(shift, frame) : (start + length) >> shift;
  *end = MAX(*end, 1);
  *first = MIN(GST_VIDEO_SUB_SCALE(shift, start), *end - 1);
}

void picture_blur_bars(guint8 *pixels, const GstVideoInfo *video, GstVideoRectangle area) {
  if (area.w == video->width && area.h == video->height)
    return;
  gint64 longer = MAX(video->width, video->height);
  Grid grid = {.columns = MAX((gint64)CELLS * video->width / longer, 1),
               .rows = MAX((gint64)CELLS * video->height / longer, 1)};
  for (guint i = 0; i < GST_VIDEO_INFO_N_COMPONENTS(video); i++) {
    Component c = {.data = pixels + GST_VIDEO_INFO_COMP_OFFSET(video, i),
                   .step = GST_VIDEO_INFO_COMP_PSTRIDE(video, i),
                   .stride = GST_VIDEO_INFO_COMP_STRIDE(video, i),
                   .width = GST_VIDEO_INFO_COMP_WIDTH(video, i),
                   .height = GST_VIDEO_INFO_COMP_HEIGHT(video, i)};
    find_inside(area.x, area.w, video->width, video->finfo->w_sub[i], &c.left, &c.right);
    find_inside(area.y, area.h, video->height, video->finfo->h_sub[i], &c.top, &c.bottom);
    gather(&grid, &c);
    blur(&grid);
    spread(&grid, &c);
  }
}
