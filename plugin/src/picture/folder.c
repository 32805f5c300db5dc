#include "folder.h"
#include "sniff.h"
#include "vips_library.h"

#include <errno.h>
#include <string.h>

#define READABLE " jpg jpeg jpe jfif png "
#define UNREADABLE " jxl jp2 psd dng cr2 cr3 nef arw orf raf rw2 "
#define MAX_NAMES_LISTED 10
#define DIGITS "0123456789"

static gboolean has_extension(const gchar *name, const gchar *extensions) {
  const gchar *dot = strrchr(name, '.');
  if (!dot || strchr(dot, ' '))
    return FALSE;
  g_autofree gchar *lower = g_ascii_strdown(dot + 1, -1), *word = g_strdup_printf(" %s ", lower);
  return strstr(extensions, word) != NULL;
}

typedef enum { NO_PICTURE, READABLE_PICTURE, LACKS_VIPS, UNREADABLE_PICTURE } Kind;

static Kind kind_of(const gchar *name) {
  if (*name == '.')
    return NO_PICTURE;
  for (const VipsFormat *format = VIPS_FORMATS; format->name; format++)
    if (has_extension(name, format->extensions))
      return vips_library(format->loader, format->kind, NULL) ? READABLE_PICTURE : LACKS_VIPS;
  return has_extension(name, READABLE)     ? READABLE_PICTURE
         : has_extension(name, UNREADABLE) ? UNREADABLE_PICTURE
                                           : NO_PICTURE;
}

/* Text that sorts byte by byte as the name does naturally, whatever the locale: with no extension
 * and no case, and with each number's length before it. */
static gchar *sort_key(const gchar *name) {
  g_autofree gchar *stem = g_utf8_make_valid(name, strrchr(name, '.') - name);
  g_autofree gchar *folded = g_utf8_casefold(stem, -1);
  g_autofree gchar *plain = g_utf8_normalize(folded, -1, G_NORMALIZE_ALL);
  GString *key = g_string_new(NULL);
  for (const gchar *at = plain; *at;) {
    if (!g_ascii_isdigit(*at)) {
      g_string_append_c(key, *at++);
      continue;
    }
    at += strspn(at, "0");
    int length = strspn(at, DIGITS);
    g_string_append_printf(key, "%04d%.*s", length, length, at);
    at += length;
  }
  return g_string_free(key, FALSE);
}

typedef struct {
  gchar *key, *path;
} Entry;

static gint compare_entries(gconstpointer a, gconstpointer b) {
  const Entry *first = a, *second = b;
  gint order = strcmp(first->key, second->key);
  return order ? order : strcmp(first->path, second->path);
}

static gint compare_names(gconstpointer a, gconstpointer b) {
  return strcmp(*(gchar **)a, *(gchar **)b);
}

static gchar *describe_loss(GPtrArray *names, gboolean lacks_vips) {
  g_ptr_array_sort(names, compare_names);
  GString *text = g_string_new("the format of ");
  for (guint i = 0; i < MIN(names->len, MAX_NAMES_LISTED); i++)
    g_string_append_printf(text, "%s\"%s\"", i ? ", " : "", (gchar *)names->pdata[i]);
  if (names->len > MAX_NAMES_LISTED)
    g_string_append_printf(text, " and %u more", names->len - MAX_NAMES_LISTED);
  g_string_append_printf(
      text, " cannot be read. Convert such files to PNG or JPEG%s",
      lacks_vips ? ", or install libvips (Debian and Ubuntu: apt install libvips42)" : "");
  return g_string_free(text, FALSE);
}

static gpointer fail(GError **error, const gchar *folder, const gchar *cause) {
  g_autofree gchar *name = g_utf8_make_valid(folder, -1);
  g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
              "Cannot show the folder \"%s\": %s.", name, cause);
  return NULL;
}

GPtrArray *folder_pictures(const gchar *folder, gchar **warning, GError **error) {
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  if (!listing)
    return fail(error, folder,
                errno == ENOENT    ? "there is no such folder. Check the path"
                : errno == ENOTDIR ? "it is a file. Name the folder that holds the pictures"
                                   : g_strerror(errno));
  g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(Entry));
  g_autoptr(GPtrArray) left_out = g_ptr_array_new_with_free_func(g_free);
  gboolean lacks_vips = FALSE;
  for (const gchar *name; (name = g_dir_read_name(listing));) {
    Kind kind = kind_of(name);
    g_autofree gchar *path = g_build_filename(folder, name, NULL);
    if (kind == NO_PICTURE || g_file_test(path, G_FILE_TEST_IS_DIR))
      continue;
    lacks_vips |= kind == LACKS_VIPS;
    if (kind == READABLE_PICTURE)
      g_array_append_vals(entries, &(Entry){sort_key(name), g_steal_pointer(&path)}, 1);
    else
      g_ptr_array_add(left_out, g_utf8_make_valid(name, -1));
  }
  g_autofree gchar *loss = left_out->len > 0 ? describe_loss(left_out, lacks_vips) : NULL;
  if (entries->len == 0)
    return fail(error, folder,
                loss ? loss : "it holds no pictures. Those in folders within it do not count");
  g_autofree gchar *folder_name = g_utf8_make_valid(folder, -1);
  if (loss && warning)
    *warning = g_strdup_printf("Some pictures of \"%s\" are left out: %s.", folder_name, loss);
  g_array_sort(entries, compare_entries);
  GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
  for (guint i = 0; i < entries->len; i++) {
    g_ptr_array_add(paths, g_array_index(entries, Entry, i).path);
    g_free(g_array_index(entries, Entry, i).key);
  }
  return paths;
}
