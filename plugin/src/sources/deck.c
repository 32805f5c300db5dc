#include "deck.h"

#include "common/element_picture.h"
#include "common/lock.h"
#include "common/log.h"

typedef struct {
  Deck *deck;
  gchar *path; /* NULL for an empty slot */
  PictureLayout layout;
  guint64 max_pixels;
  GThread *loader;
  gint cancelled;  /* atomic */
  gboolean loaded; /* under the lock; the two below are the loader's until then */
  GstMemory *pixels;
  GError *error;
} Slot;

struct Deck {
  GstElement *owner;
  GMutex lock;
  GCond changed;
  Slot slots[DECK_SIZE];
};

Deck *deck_new(GstElement *owner) {
  Deck *deck = g_new0(Deck, 1);
  deck->owner = owner;
  g_mutex_init(&deck->lock);
  g_cond_init(&deck->changed);
  return deck;
}

void deck_free(Deck *deck) {
  deck_clear(deck);
  g_mutex_clear(&deck->lock);
  g_cond_clear(&deck->changed);
  g_free(deck);
}

static gpointer load(gpointer data) {
  Slot *slot = data;
  g_autoptr(Picture) picture = picture_open(slot->path, slot->max_pixels, &slot->error);
  if (picture)
    slot->pixels = element_render_picture(slot->deck->owner, picture, &slot->layout,
                                          &slot->cancelled, &slot->error);
  if (slot->pixels)
    log_debug(slot->deck->owner, "Loaded \"%s\"", slot->path);
  g_mutex_lock(&slot->deck->lock);
  slot->loaded = TRUE;
  g_cond_broadcast(&slot->deck->changed);
  g_mutex_unlock(&slot->deck->lock);
  return NULL;
}

static void slot_clear(Slot *slot) {
  g_atomic_int_set(&slot->cancelled, TRUE);
  if (slot->loader)
    g_thread_join(slot->loader);
  g_free(slot->path);
  g_clear_pointer(&slot->pixels, gst_memory_unref);
  g_clear_error(&slot->error);
  *slot = (Slot){0};
}

void deck_clear(Deck *deck) {
  for (guint i = 0; i < DECK_SIZE; i++)
    slot_clear(&deck->slots[i]);
}

/* A NULL path finds an empty slot. */
static Slot *find_slot(Deck *deck, const gchar *path) {
  for (guint i = 0; i < DECK_SIZE; i++)
    if (g_strcmp0(deck->slots[i].path, path) == 0)
      return &deck->slots[i];
  return NULL;
}

static gboolean is_among(const gchar *path, const gchar *const paths[DECK_SIZE]) {
  for (guint i = 0; i < DECK_SIZE; i++)
    if (g_strcmp0(path, paths[i]) == 0)
      return TRUE;
  return FALSE;
}

void deck_keep(Deck *deck, const gchar *const paths[DECK_SIZE], const PictureLayout *layout,
               guint64 max_pixels) {
  for (guint i = 0; i < DECK_SIZE; i++) {
    Slot *slot = &deck->slots[i];
    if (slot->path && !(is_among(slot->path, paths) && picture_layout_equal(&slot->layout, layout)))
      slot_clear(slot);
  }
  for (guint i = 0; i < DECK_SIZE; i++) {
    if (!paths[i] || find_slot(deck, paths[i]))
      continue;
    Slot *slot = find_slot(deck, NULL);
    *slot = (Slot){
        .deck = deck, .path = g_strdup(paths[i]), .layout = *layout, .max_pixels = max_pixels};
    slot->loader = g_thread_try_new("slide-loader", load, slot, NULL);
    if (!slot->loader)
      load(slot);
  }
}

GstMemory *deck_get(Deck *deck, const gchar *path, const gint *interrupted, GError **error) {
  Slot *slot = find_slot(deck, path);
  LOCKED(deck);
  while (!slot->loaded) {
    if (g_atomic_int_get(interrupted))
      return NULL;
    g_cond_wait(&deck->changed, &deck->lock);
  }
  if (slot->pixels)
    return gst_memory_ref(slot->pixels);
  g_propagate_error(error, g_error_copy(slot->error));
  return NULL;
}

void deck_interrupt(Deck *deck) {
  LOCKED(deck);
  g_cond_broadcast(&deck->changed);
}
