/* The thread that writes a merger's packets into one file after another. Trouble with a file is a
 * warning, and the next keyframe starts another. It posts the messages of splitrecordsink. */
#pragma once

#include "archive.h"
#include "merger.h"

typedef struct Recorder Recorder;

/* Takes `archive`. `element` and `merger` must outlive it. */
Recorder *recorder_start(GstElement *element, Merger *merger, Archive *archive,
                         const gchar *writer);

/* Waits until the last file is finished, which needs the merger to have ended. Gives the first
 * trouble that there was, if any, and tells whether any file was written. Thread-safe. */
const GError *recorder_finish(Recorder *self, gboolean *has_files);

void recorder_free(Recorder *self);
