#include "init.h"

GST_PLUGIN_STATIC_DECLARE(staticimagesrc);

void test_init(int *argc, char ***argv) {
  g_test_init(argc, argv, NULL);
  gst_init(NULL, NULL);
  GST_PLUGIN_STATIC_REGISTER(staticimagesrc);
}
