/* GLib makes its quark table while it loads, and drops it once enough plugins have outgrown it. It
 * has no frame pointers for a suppression to match, so LeakSanitizer is off while libraries load.
 */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

__attribute__((used, section(".preinit_array"))) static void (*pause_checks)(void) = __lsan_disable;

__attribute__((constructor)) static void resume_checks(void) {
  __lsan_enable();
}
#endif
