/* The packets that stand for one unchanging picture: a keyframe and the frames up to the next one.
 * For H.264 and VP9 the keyframe is enough, and the rest are written here. For other codecs whose
 * packets carry no time, a whole group is recorded from the encoder. */
#pragma once

#include <gst/gst.h>

typedef struct Group Group;

Group *group_new(void);
void group_free(Group *group);

/* FALSE for a format whose packets cannot be repeated. */
gboolean group_set_caps(Group *group, const GstCaps *caps);

/* Whether a packet of the encoder's can follow written ones. It may be changed so that it can.
 * Being flagged as a keyframe is not enough: parsers flag every I picture of H.264 and H.265, and
 * one that is no IDR counts on from the encoder's earlier pictures, which later ones may refer to.
 */
gboolean group_resume_at(const Group *group, GstBuffer **packet);

/* Forgets the picture. */
void group_clear(Group *group);

/* Whether the encoder can go on after written frames with no keyframe, provided that none of its
 * packets was dropped, and that the pictures are numbered anew. Then a group may also start with a
 * "patch": a picture that is coded as its difference from the one before. */
gboolean group_takes_patches(const Group *group);

/* Takes the encoder's packet for the picture's next frame. `length` is the number of frames from
 * one keyframe to the next. */
void group_record(Group *group, GstBuffer *packet, guint length, gboolean may_be_patch);

/* Whether the group started with a patch, so that it cannot start again. */
gboolean group_is_patch(const Group *group);

/* Whether group_next() can go on for ever from the last packet that was recorded. */
gboolean group_is_complete(const Group *group);

/* In words for the log, how group_next() makes the frames of a complete group. */
const char *group_method(const Group *group);

/* The next packet, without timestamps. `keyframe` starts the group again. */
GstBuffer *group_next(Group *group, gboolean keyframe);

/* Every packet that leaves, whatever its origin, goes through here, to be made fit to follow the
 * one before. Takes the packet, and returns it or its replacement. */
GstBuffer *group_join(Group *group, GstBuffer *packet);
