#include "relay.h"

#include <string.h>

/* Rows travel in batches, since waking a thread for each would cost more than its work. */
#define BATCH_SIZE (512 * 1024)
#define BATCHES 4

typedef struct {
  guint8 *rows;
  gsize count; /* a batch that is not full is the last */
} Batch;

struct Relay {
  RelayOutput output;
  gpointer user_data;
  gsize row_size, rows_per_batch;
  guint8 *memory;
  Batch batches[BATCHES], *filling;
  GAsyncQueue *filled, *emptied;
  GThread *thread;
};

static gpointer run(gpointer data) {
  Relay *relay = data;
  for (gboolean is_full = TRUE; is_full;) {
    Batch *batch = g_async_queue_pop(relay->filled);
    for (gsize i = 0; i < batch->count; i++)
      relay->output(relay->user_data, batch->rows + i * relay->row_size);
    is_full = batch->count == relay->rows_per_batch;
    batch->count = 0;
    g_async_queue_push(relay->emptied, batch);
  }
  return NULL;
}

Relay *relay_new(gsize row_size, RelayOutput output, gpointer user_data) {
  if (g_get_num_processors() < 2)
    return NULL;
  gsize rows = MAX(BATCH_SIZE / row_size, 1);
  g_autoptr(Relay) relay = g_new(Relay, 1);
  *relay = (Relay){.output = output,
                   .user_data = user_data,
                   .row_size = row_size,
                   .rows_per_batch = rows,
                   .memory = g_try_malloc_n(BATCHES * rows, row_size),
                   .filled = g_async_queue_new(),
                   .emptied = g_async_queue_new()};
  if (!relay->memory)
    return NULL;
  for (gsize i = 0; i < BATCHES; i++) {
    relay->batches[i].rows = relay->memory + i * rows * row_size;
    g_async_queue_push(relay->emptied, &relay->batches[i]);
  }
  relay->filling = g_async_queue_pop(relay->emptied);
  relay->thread = g_thread_try_new("picture-rows", run, relay, NULL);
  return relay->thread ? g_steal_pointer(&relay) : NULL;
}

void relay_take_row(gpointer data, const guint8 *row) {
  Relay *relay = data;
  Batch *batch = relay->filling;
  memcpy(batch->rows + batch->count++ * relay->row_size, row, relay->row_size);
  if (batch->count < relay->rows_per_batch)
    return;
  g_async_queue_push(relay->filled, batch);
  relay->filling = g_async_queue_pop(relay->emptied);
}

void relay_free(Relay *relay) {
  if (relay->thread) {
    g_async_queue_push(relay->filled, relay->filling);
    g_thread_join(relay->thread);
  }
  g_async_queue_unref(relay->filled);
  g_async_queue_unref(relay->emptied);
  g_free(relay->memory);
  g_free(relay);
}
