#include "text_fit.h"

#include <math.h>

/* With auto-resize, a font has its own size on a frame this wide. */
#define BASIS 640
/* A background's padding, in sizes of the font. */
#define PADDING_X 0.6
#define PADDING_Y 0.3
#define SMALLEST 0.01
#define HALVINGS 9
/* Pango counts a 1024th of a pixel in an int. */
#define WIDEST 1000000

typedef enum { NEAR, MIDDLE, FAR, CLAMPED, FREE } Anchor;

/* What is asked of the text along one side of the frame. */
typedef struct {
  Anchor anchor;
  gdouble frame, pad, part, delta;
  gdouble home;     /* How far inwards it is moved at the start. */
  gboolean outside; /* That takes it out of the frame. */
} Axis;

/* A length along an axis, from the layout's origin. */
typedef struct {
  gdouble start, size;
} Span;

static Axis axis_of(Anchor anchor, gint frame, gint pad, gdouble part, gint delta, gint home) {
  gboolean is_edge = anchor == NEAR || anchor == FAR;
  Axis axis = {anchor, frame, is_edge ? pad : 0, part, delta, 0, FALSE};
  /* A frame too small for the pad would have no room at all. */
  if (axis.pad >= frame)
    axis.pad = 0;
  if (is_edge)
    axis.home = MAX(anchor == NEAR ? home : -(gdouble)home, 0);
  else if (anchor == MIDDLE)
    axis.home = fabs((gdouble)home);
  axis.outside = axis.pad + axis.home * (is_edge ? 1 : 2) >= frame;
  if (axis.outside)
    axis.home = 0;
  return axis;
}

static gdouble room_on(Axis axis, gdouble margin) {
  gboolean is_edge = axis.anchor == NEAR || axis.anchor == FAR;
  gdouble room = axis.frame - axis.pad - axis.home * (is_edge ? 1 : 2);
  return MAX(room - axis.frame * margin * (is_edge ? 1 : 2), room / 2);
}

/* Where the ink starts, before any delta. It is the box that is set against an edge. */
static gdouble place_on(Axis axis, Span box, Span ink) {
  gdouble inset = ink.start - box.start, last = axis.frame - ink.size;
  switch (axis.anchor) {
  case NEAR:
    return MAX(axis.pad + inset, 0);
  case FAR:
    return MIN(axis.frame - axis.pad - box.size + inset, last);
  case MIDDLE:
    return trunc((axis.frame - box.size) / 2) + inset;
  case CLAMPED:
    return MAX(MIN(trunc(axis.frame * axis.part) - trunc(box.size / 2) + inset, last), 0);
  default:
    return trunc(CLAMP(last * axis.part, -WIDEST, WIDEST));
  }
}

static gboolean fits_on(Axis axis, gdouble start, gdouble size) {
  gdouble before = axis.anchor == NEAR ? 0 : axis.home, after = axis.anchor == FAR ? 0 : axis.home;
  if (axis.anchor == FREE)
    return size <= axis.frame;
  return start - before >= -1 && start + size + after <= axis.frame + 1;
}

typedef struct {
  PangoLayout *layout;
  const TextStyle *style;
  gint size;
  Axis across, down;
} Job;

/* Lays the text out at the fit's scale, and fills in the rest. Says whether it fits. */
static gboolean attempt(const Job *job, Fit *fit) {
  const TextStyle *style = job->style;
  gboolean boxed = style->background >> 24 != 0;
  gdouble sx = fit->scale, sy = fit->scale * fit->stretch;
  gdouble reach = ceil(ceil(fit->edge) / 2), grown = ceil(fit->edge) + ceil(fit->shadow);
  gdouble pad_x = boxed ? PADDING_X * job->size : 0, pad_y = boxed ? PADDING_Y * job->size : 0;
  gdouble extra = boxed ? 2 * pad_x : grown;

  Axis along = style->vertical ? job->down : job->across;
  gdouble room =
      style->width ? MIN(style->width, room_on(along, 0)) : room_on(along, style->margin);
  gdouble line = CLAMP(floor(room / sx) - extra, 1, WIDEST);
  Extents ink, lines;
  pango.pango_layout_set_width(job->layout, -1);
  pango.pango_layout_get_pixel_extents(job->layout, &ink, &lines);
  gboolean wraps = style->wrap != WRAP_NONE;
  if (wraps && (style->width || ((boxed ? lines.width : ink.width) + extra) * sx > room)) {
    pango.pango_layout_set_width(job->layout, (gint)line * UNITS_PER_PIXEL);
    pango.pango_layout_get_pixel_extents(job->layout, &ink, &lines);
  }

  Span ink_x = {(ink.x - reach) * sx, ceil((ink.width + grown) * sx)};
  Span ink_y = {(ink.y - reach) * sy, ceil((ink.height + grown) * sy)};
  Span box_x = {(lines.x - (boxed ? pad_x : reach)) * sx, ceil((lines.width + extra) * sx)};
  Span box_y = {(lines.y - (boxed ? pad_y : reach)) * sy,
                ceil((lines.height + (boxed ? 2 * pad_y : grown)) * sy)};
  if (style->width && wraps)
    box_x = (Span){-(boxed ? pad_x : reach) * sx, room};
  if (style->vertical) {
    Span turned_ink = {-ink_y.start - ink_y.size, ink_y.size};
    Span turned_box = {-box_y.start - box_y.size, box_y.size};
    ink_y = ink_x, box_y = box_x, ink_x = turned_ink, box_x = turned_box;
  }

  /* What must be in the frame. Away from the top and the bottom, textoverlay puts the top of the
   * letters where that of the lines would be. */
  Span seen_x = boxed ? box_x : ink_x, seen_y = boxed ? box_y : ink_y;
  gboolean is_raised = !boxed && job->down.anchor != NEAR && job->down.anchor != FAR;
  gdouble x = round(place_on(job->across, box_x, seen_x));
  gdouble y =
      round(place_on(job->down, is_raised ? (Span){ink_y.start, box_y.size} : box_y, seen_y));
  fit->x = x + job->across.delta - seen_x.start;
  fit->y = y + job->down.delta - seen_y.start;
  fit->ink = (Area){fit->x + ink_x.start, fit->y + ink_y.start, ink_x.size, ink_y.size};
  fit->box = (Area){fit->x + box_x.start, fit->y + box_y.start, box_x.size, box_y.size};

  gboolean fits_x = fits_on(job->across, x, seen_x.size);
  gboolean fits_y = fits_on(job->down, y, seen_y.size);
  gboolean fits_along = style->vertical ? fits_y : fits_x;
  gboolean fits_width = !style->width || lines.width <= line + 1;
  return (style->vertical ? fits_x : fits_y) && (!wraps || (fits_along && fits_width));
}

static gdouble stretch_of(const TextStyle *style, const GstVideoInfo *video) {
  gdouble stretch = style->stretch_mode == STRETCH_USER
                        ? (gdouble)style->stretch[0] / style->stretch[1]
                    : style->stretch_mode == STRETCH_PAR ? (gdouble)video->par_n / video->par_d
                                                         : 1;
  return style->vertical ? 1 / stretch : stretch;
}

Fit text_fit(PangoLayout *layout, gint size, const TextStyle *style, const GstVideoInfo *video) {
  static const Anchor ACROSS[] = {[ACROSS_LEFT] = NEAR,
                                  [ACROSS_CENTER] = MIDDLE,
                                  [ACROSS_RIGHT] = FAR,
                                  [ACROSS_POSITION] = CLAMPED,
                                  [ACROSS_ABSOLUTE] = FREE};
  static const Anchor DOWN[] = {
      [DOWN_BASELINE] = FAR,     [DOWN_BOTTOM] = FAR,    [DOWN_TOP] = NEAR,
      [DOWN_POSITION] = CLAMPED, [DOWN_CENTER] = MIDDLE, [DOWN_ABSOLUTE] = FREE};
  Job job = {layout, style, size,
             axis_of(ACROSS[style->across], video->width, style->xpad, style->xpos, style->deltax,
                     style->homex),
             axis_of(DOWN[style->down], video->height, style->ypad, style->ypos, style->deltay,
                     style->homey)};
  gdouble asked = style->auto_resize ? (gdouble)video->width / BASIS : 1;
  Fit fit = {.scale = asked, .stretch = stretch_of(style, video), .shrunk = 1};
  fit.edge = style->outline ? MAX(size / 15.0, 1) : 0;
  fit.shadow = style->shadow ? size / 13.0 : 0;
  fit.is_cut = job.across.outside || job.down.outside;
  if (attempt(&job, &fit))
    return fit;

  gdouble fitting = SMALLEST, too_large = 1;
  for (gint i = 0; i < HALVINGS; i++) {
    gdouble between = sqrt(fitting * too_large);
    fit.scale = asked * between;
    *(attempt(&job, &fit) ? &fitting : &too_large) = between;
  }
  fit.shrunk = fitting;
  fit.scale = asked * fitting;
  fit.is_cut |= !attempt(&job, &fit);
  return fit;
}
