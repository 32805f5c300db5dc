#include "folder.h"

#include <errno.h>
#include <string.h>

#define READABLE " jpg jpeg jpe jfif png "
#define UNREADABLE                                                                                 \
  " heic heif hif avif webp gif bmp tif tiff svg jxl jp2 psd dng cr2 cr3 nef arw orf raf rw2 "
#define DIGITS "0123456789"

static gboolean has_extension(const gchar *name, const gchar *extensions) {
  const gchar *dot = strrchr(name, '.');
  if (!dot || strchr(dot, ' '))
    return FALSE;
  g_autofree gchar *lower = g_ascii_strdown(dot + 1, -1), *word = g_strdup_printf(" %s ", lower);
  return strstr(extensions, word) != NULL;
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

static gpointer fail(GError **error, const gchar *folder, const gchar *cause) {
  g_autofree gchar *name = g_utf8_make_valid(folder, -1);
  g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
              "Cannot show the folder \"%s\": %s.", name, cause);
  return NULL;
}

GPtrArray *folder_pictures(const gchar *folder, GPtrArray *unreadable, GError **error) {
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  if (!listing)
    return fail(error, folder,
                errno == ENOENT    ? "there is no such folder. Check the path"
                : errno == ENOTDIR ? "it is a file. Name the folder that holds the pictures"
                                   : g_strerror(errno));
  g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(Entry));
  gboolean has_unreadable = FALSE;
  for (const gchar *name; (name = g_dir_read_name(listing));) {
    gboolean is_readable = has_extension(name, READABLE);
    g_autofree gchar *path = g_build_filename(folder, name, NULL);
    if (*name == '.' || !(is_readable || has_extension(name, UNREADABLE)) ||
        g_file_test(path, G_FILE_TEST_IS_DIR))
      continue;
    has_unreadable |= !is_readable;
    if (is_readable)
      g_array_append_vals(entries, &(Entry){sort_key(name), g_steal_pointer(&path)}, 1);
    else if (unreadable)
      g_ptr_array_add(unreadable, g_utf8_make_valid(name, -1));
  }
  if (entries->len == 0)
    return fail(error, folder,
                has_unreadable ? "its pictures are in formats that cannot be read. Convert them to "
                                 "PNG or JPEG"
                               : "it holds no pictures. Those in folders within it do not count");
  g_array_sort(entries, compare_entries);
  GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
  for (guint i = 0; i < entries->len; i++) {
    g_ptr_array_add(paths, g_array_index(entries, Entry, i).path);
    g_free(g_array_index(entries, Entry, i).key);
  }
  return paths;
}
