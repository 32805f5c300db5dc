#include "recorder.h"

#include "common/lock.h"
#include "common/log.h"
#include "piece.h"

/* The least time from a failure to the next attempt, and between looks at a file that is well. */
#define LOOK_INTERVAL ((GstClockTimeDiff)GST_SECOND)
/* An encoder of sound starts up to this long before the picture. */
#define LONGEST_LEAD_IN ((GstClockTimeDiff)(100 * GST_MSECOND))
/* Where an OpusHead says how many samples a decoder is to leave out. */
#define OPUS_PRE_SKIP 10

struct Recorder {
  GstElement *element;
  Merger *merger;
  GMutex lock; /* for `thread` */
  GThread *thread;

  /* The thread's own, until it has ended. */
  Archive *archive;
  gchar *writer;
  Piece *piece, *closing;
  gboolean is_announced; /* `piece` */
  gboolean must_cut;     /* at the next entry point */
  gboolean has_files, is_failing, cannot_prune, loses_sound, loses_frames;
  GstClockTimeDiff now, next_look;
  GstClockTimeDiff early_sound; /* how much came before the first file */
  gboolean has_begun;
  GError *trouble;
};

static void post(Recorder *self, GstStructure *news) {
  gst_element_post_message(self->element, gst_message_new_element(GST_OBJECT(self->element), news));
}

static GstStructure *news_of(const gchar *name, const gchar *path) {
  g_autofree gchar *text = g_utf8_make_valid(path, -1);
  return gst_structure_new(name, "path", G_TYPE_STRING, text, NULL);
}

/* Warns unless `*is_known`, which it sets. */
static void warn_once(Recorder *self, gboolean *is_known, const gchar *text, const gchar *more) {
  if (!*is_known)
    GST_ELEMENT_WARNING(self->element, RESOURCE, WRITE, ("%s %s", text, more), (NULL));
  *is_known = TRUE;
}

static void report(Recorder *self, const GError *error) {
  gboolean is_full = g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT);
  log_warning(self->element, "%s", error->message);
  if (!self->trouble)
    self->trouble = g_error_copy(error);
  if (!self->is_failing)
    post(self, gst_structure_new("segment-failed", "reason", G_TYPE_STRING, error->message, NULL));
  warn_once(self, &self->is_failing, error->message,
            is_full ? "Free some space, or keep fewer files. The recording goes on in a new file "
                      "as soon as there is room."
                    : "The recording goes on in a new file as soon as one can be written.");
}

static void prune(Recorder *self) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) removed = archive_prune(self->archive, &error);
  for (guint i = 0; i < removed->len; i++) {
    log_info(self->element, "Removed \"%s\"", (gchar *)removed->pdata[i]);
    post(self, news_of("segment-removed", removed->pdata[i]));
  }
  if (error)
    warn_once(self, &self->cannot_prune, error->message, "The disk may fill up.");
  self->cannot_prune = error != NULL;
}

static void close_piece(Recorder *self, Piece *piece) {
  piece_is_on_disk(piece);
  if (piece_close(piece)) {
    GstStructure *news = news_of("segment-closed", piece->path);
    gst_structure_set(news, "duration", G_TYPE_DOUBLE,
                      (gdouble)(piece->end - piece->start) / GST_MSECOND, NULL);
    log_info(self->element, "Closed \"%s\"", piece->path);
    post(self, news);
    archive_note_end(self->archive, piece->path);
    self->has_files = TRUE;
  }
  if (piece->error)
    report(self, piece->error);
  piece_free(piece);
  prune(self);
}

static void settle_closing(Recorder *self, GstClockTime patience) {
  if (!self->closing)
    return;
  piece_poll(self->closing, patience);
  if (self->closing->has_ended)
    close_piece(self, g_steal_pointer(&self->closing));
}

/* A file is told of once something is in it, so a full disk does not seem to come and go. */
static void announce(Recorder *self) {
  if (self->is_announced)
    return;
  log_info(self->element, "Recording to \"%s\"", self->piece->path);
  post(self, news_of("segment-opened", self->piece->path));
  self->is_announced = TRUE;
  self->is_failing = FALSE;
}

/* The file is finished while the next is begun, since that takes a flush to the disk. */
static void end_piece(Recorder *self) {
  settle_closing(self, GST_CLOCK_TIME_NONE);
  if (!self->piece)
    return;
  for (MediaKind track = 0; track < MEDIA_KINDS; track++)
    piece_end_track(self->piece, track);
  /* A source that is not live can be through with a file before any of it is written. */
  if (!self->is_announced)
    piece_poll(self->piece, GST_CLOCK_TIME_NONE);
  if (piece_is_on_disk(self->piece) && !self->piece->error)
    announce(self);
  self->closing = g_steal_pointer(&self->piece);
}

/* Only the first file starts with the encoder's delay. A decoder would cut real sound off others.
 */
static GstCaps *without_delay(GstCaps *given) {
  GstCaps *caps = gst_caps_copy(given);
  GstStructure *fields = gst_caps_get_structure(caps, 0);
  const GValue *headers = gst_structure_get_value(fields, "streamheader");
  if (!gst_structure_has_name(fields, "audio/x-opus") || !headers)
    return caps;
  GValue *first = (GValue *)gst_value_array_get_value(headers, 0); /* of our own copy */
  GstBuffer *head = gst_buffer_copy_deep(gst_value_get_buffer(first));
  gst_buffer_memset(head, OPUS_PRE_SKIP, 0, 2);
  gst_value_take_buffer(first, head);
  return caps;
}

static void begin_piece(Recorder *self, const Cue *cue, const Packet *sound) {
  gboolean follows = self->piece != NULL;
  end_piece(self);
  self->must_cut = self->is_announced = FALSE;
  self->next_look = self->now + LOOK_INTERVAL;
  g_autoptr(GError) error = NULL;
  int fd;
  gchar *path = archive_add(self->archive, cue->date, &fd, &error);
  if (!path) {
    report(self, error);
    prune(self);
    return;
  }
  Packet first = cue->packet;
  g_autoptr(GstCaps) own = follows ? without_delay(first.caps) : gst_caps_ref(first.caps);
  g_autoptr(GstCaps) beside = !sound    ? NULL
                              : follows ? without_delay(sound->caps)
                                        : gst_caps_ref(sound->caps);
  first.caps = own;
  self->piece = piece_new(self->writer, path, fd, &first, beside);
}

static void look_at_piece(Recorder *self) {
  piece_poll(self->piece, 0);
  if (!self->piece->has_ended && (!self->is_announced || self->now >= self->next_look)) {
    self->next_look = self->now + LOOK_INTERVAL;
    if (piece_is_on_disk(self->piece))
      announce(self);
  }
  if (!self->piece->has_ended)
    return;
  settle_closing(self, GST_CLOCK_TIME_NONE);
  close_piece(self, g_steal_pointer(&self->piece));
  self->next_look = self->now + LOOK_INTERVAL / 2;
}

static void write_sound(Recorder *self, const Packet *packet) {
  if (piece_takes(self->piece, packet) && packet->pts >= self->piece->start) {
    piece_write(self->piece, packet);
    self->loses_sound = FALSE;
  } else if (packet->pts >= self->piece->start) {
    warn_once(self, &self->loses_sound, "The sound came back after a gap, or changed its format.",
              "It is left out until the next keyframe, which starts a new file.");
    piece_end_track(self->piece, MEDIA_AUDIO);
    self->must_cut = TRUE;
  }
}

static void write_leading(Recorder *self, const Packet *packet) {
  if (packet->pts >= self->piece->start)
    piece_write(self->piece, packet);
  else
    warn_once(self, &self->loses_frames,
              "Frames that follow a keyframe but are shown before it are left out of each file.",
              "Encode the video instead of copying it.");
}

/* A live source is joined wherever it is, but a file is meant to be there whole. */
static void await_first_keyframe(Recorder *self, const Cue *cue) {
  self->has_begun = cue->packet.entry;
  if (cue->packet.track == MEDIA_AUDIO && GST_BUFFER_DURATION_IS_VALID(cue->packet.buffer))
    self->early_sound += self->has_begun ? 0 : GST_BUFFER_DURATION(cue->packet.buffer);
  if (self->has_begun && !cue->is_live && self->early_sound > LONGEST_LEAD_IN)
    GST_ELEMENT_WARNING(self->element, STREAM, FORMAT,
                        ("Each file starts on a keyframe, so the %" G_GINT64_FORMAT
                         " ms of sound before the first are left out.",
                         self->early_sound / GST_MSECOND),
                        (NULL));
}

/* `sound` is as merger_take() gives it. */
static void record(Recorder *self, const Cue *cue, const Packet *sound) {
  const Packet *packet = &cue->packet;
  self->now = packet->dts;
  if (!self->has_begun)
    await_first_keyframe(self, cue);
  if (sound && sound->pts > packet->pts + (gint64)SOUND_PATIENCE)
    sound = NULL;
  gboolean is_due = self->piece ? self->must_cut || !piece_takes(self->piece, packet)
                                : self->now >= self->next_look;
  if (packet->entry && (cue->cuts || is_due))
    begin_piece(self, cue, sound && sound->pts < cue->until ? sound : NULL);
  if (self->piece && !self->piece->has_ended) {
    if (packet->track == MEDIA_VIDEO && !sound)
      piece_end_track(self->piece, MEDIA_AUDIO);
    (packet->track == self->piece->lead ? write_leading : write_sound)(self, packet);
  }
  settle_closing(self, 0);
  if (self->piece)
    look_at_piece(self);
}

static gpointer run(gpointer data) {
  Recorder *self = data;
  prune(self);
  const Packet *sound;
  for (Cue *cue; (cue = merger_take(self->merger, &sound)); cue_free(cue))
    record(self, cue, sound);
  end_piece(self);
  settle_closing(self, GST_CLOCK_TIME_NONE);
  return NULL;
}

Recorder *recorder_start(GstElement *element, Merger *merger, Archive *archive,
                         const gchar *writer) {
  Recorder *self = g_new(Recorder, 1);
  *self = (Recorder){element, merger, .archive = archive, .writer = g_strdup(writer)};
  g_mutex_init(&self->lock);
  self->thread = g_thread_new("splitrecordsink", run, self);
  return self;
}

const GError *recorder_finish(Recorder *self, gboolean *has_files) {
  LOCKED(self);
  if (self->thread)
    g_thread_join(g_steal_pointer(&self->thread));
  *has_files = self->has_files;
  return self->trouble;
}

void recorder_free(Recorder *self) {
  recorder_finish(self, &(gboolean){FALSE});
  archive_free(self->archive);
  g_clear_error(&self->trouble);
  g_mutex_clear(&self->lock);
  g_free(self->writer);
  g_free(self);
}
