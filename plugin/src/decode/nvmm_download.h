#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstNvmmDownload, nvmm_download, GST, NVMM_DOWNLOAD, GstBin)
