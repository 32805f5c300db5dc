/* State changes, seeks, swaps and queries from several threads at once. A hang ends in the runner's
 * timeout, and the sanitized build finds bad accesses and leaks. */
#include "support/image_rig.h"
#include "support/init.h"

/* Rounds of each kind of action; `-m thorough` runs ten times as many. */
#define ROUNDS (g_test_thorough() ? 25000 : 2500)

typedef void (*Action)(Rig *rig, GRand *random);

#define PICK(random, options) options[g_rand_int_range(random, 0, G_N_ELEMENTS(options))]

static void change_state(Rig *rig, GRand *random) {
  static const GstState states[] = {GST_STATE_NULL,   GST_STATE_READY,   GST_STATE_PAUSED,
                                    GST_STATE_PAUSED, GST_STATE_PLAYING, GST_STATE_PLAYING};
  g_assert_cmpint(gst_element_set_state(rig->pipeline, PICK(random, states)), !=,
                  GST_STATE_CHANGE_FAILURE);
}

static void seek(Rig *rig, GRand *random) {
  static const gdouble rates[] = {1, 2, -1};
  GstClockTime start = g_rand_int_range(random, 0, 1000) * GST_MSECOND;
  gst_element_seek(rig->pipeline, PICK(random, rates), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                   GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET, start + GST_SECOND);
}

static void set_properties(Rig *rig, GRand *random) {
  static const gchar *const locations[] = {"1.png", "2.png"};
  g_object_set(rig->src, "width", g_rand_int_range(random, 0, 40), "fit",
               g_rand_int_range(random, 0, 3), "hold", g_rand_int_range(random, 1, 4), NULL);
  gst_util_set_object_arg(G_OBJECT(rig->src), "fps", g_rand_boolean(random) ? "1000/1" : "30/1");
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(rig->src), "location"))
    g_object_set(rig->src, "location", PICK(random, locations), "watch", g_rand_boolean(random),
                 NULL);
}

static void consume(Rig *rig, G_GNUC_UNUSED GRand *random) {
  gint64 answer;
  gst_element_query_duration(rig->src, GST_FORMAT_DEFAULT, &answer);
  gst_element_query_position(rig->src, GST_FORMAT_TIME, &answer);
  g_autoptr(GstSample) sample = NULL;
  g_signal_emit_by_name(rig->sink, "try-pull-sample", (GstClockTime)0, &sample);
  if (sample)
    g_assert_cmpuint(rig_level(gst_sample_get_buffer(sample)), <=, 2);
}

typedef struct {
  Rig *rig;
  Action action;
  guint32 seed;
} Worker;

static gpointer work(gpointer data) {
  Worker *worker = data;
  g_autoptr(GRand) random = g_rand_new_with_seed(worker->seed);
  for (guint i = 0; i < ROUNDS; i++) {
    worker->action(worker->rig, random);
    g_usleep(g_rand_int_range(random, 0, 400));
  }
  return NULL;
}

static GstBusSyncReply forbid_errors(G_GNUC_UNUSED GstBus *bus, GstMessage *message,
                                     G_GNUC_UNUSED gpointer data) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR)
    g_error("%s", gst_structure_to_string(gst_message_get_structure(message)));
  gst_message_unref(message);
  return GST_BUS_DROP;
}

static void test_stress(gconstpointer description) {
  rig_write_png("1.png", 16, 16, 1);
  rig_write_png("2.png", 90, 70, 2);
  g_autoptr(Rig) rig = rig_new(description);
  /* An appsink that waits to be emptied can block a state change, whatever the source. */
  g_object_set(rig->sink, "drop", TRUE, "wait-on-eos", FALSE, NULL);
  rig_set_state(rig, GST_STATE_PLAYING);
  gst_bus_set_sync_handler(GST_ELEMENT_BUS(rig->pipeline), forbid_errors, NULL, NULL);
  Worker workers[] = {
      {rig, change_state, 1}, {rig, seek, 2}, {rig, set_properties, 3}, {rig, consume, 4}};
  GThread *threads[G_N_ELEMENTS(workers)];
  for (gsize i = 0; i < G_N_ELEMENTS(workers); i++)
    threads[i] = g_thread_new("stress", work, &workers[i]);
  for (gsize i = 0; i < G_N_ELEMENTS(workers); i++)
    g_thread_join(threads[i]);

  rig_set_state(rig, GST_STATE_NULL);
  rig_set_state(rig, GST_STATE_PLAYING);
  g_autoptr(GstSample) sample = rig_pull(rig);
  g_assert_nonnull(sample);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_data_func("/sources/stress/still", "staticimagesrc location=1.png", test_stress);
  g_test_add_data_func("/sources/stress/live", "staticimagesrc location=1.png is-live=true",
                       test_stress);
  g_test_add_data_func("/sources/stress/slideshow",
                       "slideshowsrc slides=3:1.png;4:2.png crossfade=2 loop=true", test_stress);
  return rig_run_tests();
}
