#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstM4aEdit, m4a_edit, GST, M4A_EDIT, GstBaseTransform)
