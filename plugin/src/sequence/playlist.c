#include "playlist.h"

#include "common/lock.h"
#include "common/log.h"
#include "format.h"
#include "layout.h"
#include "part.h"

/* Needs the lock, and lets go of it meanwhile. */
static void free_past_parts(Sequence *self) {
  for (GList *item = self->parts.head; item;) {
    Part *part = item->data;
    if (part->pipeline || !layout_is_past(part) || !item->next) {
      item = item->next;
      continue;
    }
    g_queue_delete_link(&self->parts, item);
    g_mutex_unlock(&self->lock);
    part_free(part);
    g_mutex_lock(&self->lock);
    item = self->parts.head;
  }
}

static gboolean has_format(const Part *part) {
  if (part->inlets[MEDIA_VIDEO].ended)
    format_settle(part->sequence, NULL);
  return part->sequence->has_format;
}

static gboolean has_ended(const Part *part) {
  return part->ended;
}

/* Short parts could otherwise pile up, since each is read whole as soon as it is opened. */
static gboolean is_wanted(const Part *part) {
  return layout_is_hungry(part->sequence);
}

/* FALSE if the sequence is closing. */
static gboolean wait_until(gboolean (*condition)(const Part *), Part *part) {
  Sequence *self = part->sequence;
  LOCKED(self);
  for (free_past_parts(self); !self->closing && !condition(part); free_past_parts(self))
    g_cond_wait(&self->changed, &self->lock);
  layout_update(part);
  return !self->closing;
}

static void warn_if_short(const Part *part) {
  const Sequence *self = part->sequence;
  guint64 fades = part->fade + (layout_has_next(part) ? layout_crossfade(self) : 0);
  if (part->length > 0 && part->length + (part->length > part->fade) <= fades)
    GST_ELEMENT_WARNING(self->element, STREAM, FAILED,
                        ("%s is too short for its crossfades, which are cut short there. Make it "
                         "longer, or crossfade shorter.",
                         part->label),
                        (NULL));
}

/* Whether to go on. `empty` counts the parts in a row that have given nothing. */
static gboolean judge(const Part *part, guint *empty) {
  Sequence *self = part->sequence;
  log_info(self->element, "Part %u lasts %" GST_TIME_FORMAT " from %" GST_TIME_FORMAT,
           part->index + 1, GST_TIME_ARGS(layout_time_of(self, sequence_lead(self), part->length)),
           GST_TIME_ARGS(layout_time_of(self, sequence_lead(self), part->start)));
  warn_if_short(part);
  *empty = part->length > 0 ? 0 : *empty + 1;
  gboolean may_skip = self->settings.live && self->settings.loop;
  if (*empty == 0 || (may_skip && *empty < g_strv_length(self->settings.parts)))
    return TRUE;
  GST_ELEMENT_ERROR(self->element, STREAM, FAILED,
                    ("%s gave nothing to play%s. Check its source, or leave it out.", part->label,
                     *empty > 1 ? ", and neither did any other" : ""),
                    (NULL));
  return FALSE;
}

static void place(Part *part, Part *next) {
  LOCKED(next->sequence);
  g_queue_push_tail(&next->sequence->parts, next);
  layout_place(part, next);
}

gpointer playlist_run(gpointer sequence) {
  Sequence *self = sequence;
  guint count = g_strv_length(self->settings.parts), empty = 0;
  Part *part = part_open(self, 0), *next = NULL;
  place(NULL, part);
  gboolean complete = FALSE;
  for (;; part = g_steal_pointer(&next)) {
    part_play(part);
    if (!wait_until(has_format, part))
      break;
    if (layout_has_next(part))
      next = part_open(self, (part->index + 1) % count);
    if (!wait_until(has_ended, part) || !judge(part, &empty))
      break;
    complete = !next;
    if (complete || !wait_until(is_wanted, part))
      break;
    place(part, next);
    part_close(part);
  }
  part_close(part);
  g_clear_pointer(&next, part_free);
  LOCKED(self);
  self->complete = complete;
  g_cond_broadcast(&self->changed);
  return NULL;
}
