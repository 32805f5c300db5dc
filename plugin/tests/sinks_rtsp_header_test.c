/* Holds what rtsp_library.h declares again to the RTSP server library's own header. */
#include "sinks/rtsp/rtsp_library.h"
#include "support/init.h"

#include <gst/rtsp-server/rtsp-server.h>

#define SAME_TYPE(a, b) __builtin_types_compatible_p(a, b)
#define FIELD_TYPE(type, field) __typeof__(((type *)NULL)->field)

/* From here on a stand-in is the library's type, if the two are of one size. If they are not, it is
 * a type that matches nothing of the library's. */
#undef RTSP_AS
#define RTSP_AS(ours, theirs)                                                                      \
  __typeof__(__builtin_choose_expr(sizeof(ours) == sizeof(theirs), (theirs)0, (long double)0))

static void test_functions(void) {
#define X(result, name, parameters)                                                                \
  if (!SAME_TYPE(__typeof__(gst_rtsp_##name), result parameters))                                  \
    g_error("gst_rtsp_" #name "() has another signature");
  RTSP_FUNCTIONS(X)
#undef X
}

static void test_filters(void) {
  g_assert_true(SAME_TYPE(RtspFilter, RtspFilterResult(*)(GObject *, GObject *, gpointer)));
  g_assert_true(SAME_TYPE(GstRTSPServerClientFilterFunc,
                          GstRTSPFilterResult(*)(GstRTSPServer *, GstRTSPClient *, gpointer)));
  g_assert_true(
      SAME_TYPE(GstRTSPSessionPoolFilterFunc,
                GstRTSPFilterResult(*)(GstRTSPSessionPool *, GstRTSPSession *, gpointer)));
  g_assert_cmpuint(sizeof(RtspFilterResult), ==, sizeof(GstRTSPFilterResult));
}

static void test_layouts(void) {
  g_assert_cmpuint(offsetof(RtspMediaFactoryClass, create_element), ==,
                   offsetof(GstRTSPMediaFactoryClass, create_element));
  g_assert_true(SAME_TYPE(FIELD_TYPE(RtspMediaFactoryClass, create_element),
                          GstElement * (*)(GObject *, gconstpointer)));
  g_assert_true(SAME_TYPE(FIELD_TYPE(GstRTSPMediaFactoryClass, create_element),
                          GstElement * (*)(GstRTSPMediaFactory *, const GstRTSPUrl *)));
  /* A token is let go of as a GstMiniObject. */
  g_assert_cmpuint(offsetof(GstRTSPToken, mini_object), ==, 0);
}

static void test_constants(void) {
  g_assert_cmpint(RTSP_FILTER_REMOVE, ==, GST_RTSP_FILTER_REMOVE);
  g_assert_cmpint(RTSP_FILTER_KEEP, ==, GST_RTSP_FILTER_KEEP);
  g_assert_cmpint(RTSP_FILTER_REF, ==, GST_RTSP_FILTER_REF);
  g_assert_cmpint(RTSP_TRANSPORT_UDP, ==, GST_RTSP_LOWER_TRANS_UDP);
  g_assert_cmpint(RTSP_TRANSPORT_TCP, ==, GST_RTSP_LOWER_TRANS_TCP);
  g_assert_cmpint(RTSP_AUTH_DIGEST, ==, GST_RTSP_AUTH_DIGEST);
  g_assert_cmpstr(RTSP_TOKEN_ROLE, ==, GST_RTSP_TOKEN_MEDIA_FACTORY_ROLE);
  g_assert_cmpstr(RTSP_MAY_ACCESS, ==, GST_RTSP_PERM_MEDIA_FACTORY_ACCESS);
  g_assert_cmpstr(RTSP_MAY_CONSTRUCT, ==, GST_RTSP_PERM_MEDIA_FACTORY_CONSTRUCT);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/sinks/rtsp-header/functions", test_functions);
  g_test_add_func("/sinks/rtsp-header/filters", test_filters);
  g_test_add_func("/sinks/rtsp-header/layouts", test_layouts);
  g_test_add_func("/sinks/rtsp-header/constants", test_constants);
  return g_test_run();
}
