/* Hands rows to a thread of its own, so that making them and using them take a core each. */
#pragma once

#include <glib.h>

typedef struct Relay Relay;
typedef void (*RelayOutput)(gpointer user_data, const guint8 *row);

/* NULL where there is one core, or no thread or memory to be had. */
Relay *relay_new(gsize row_size, RelayOutput output, gpointer user_data);

/* Copies the row. Waits while the other thread is far behind. */
void relay_take_row(gpointer relay, const guint8 *row);

/* Returns once every row has been output. */
void relay_free(Relay *relay);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Relay, relay_free)
