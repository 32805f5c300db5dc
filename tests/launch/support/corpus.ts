/** Command lines in the style of manuals and forums. Tests build them and never play them. */
export const PASTED_LINES: readonly string[] = String.raw`
gst-launch-1.0 videotestsrc ! fakesink

gst-launch-1.0 -v videotestsrc pattern=snow ! video/x-raw,width=1280,height=720 ! fakesink

gst-launch-1.0 -e v4l2src device=/dev/video2 ! 'image/jpeg, width=1920, framerate=30/1' ! \
    jpegdec ! videoconvert ! x264enc tune=zerolatency+fastdecode bitrate=4000 ! \
    mp4mux ! filesink location="My Videos/take 1.mp4"

gst-launch-1.0 filesrc location=in.mkv ! matroskademux name=d \
  d.video_0 ! queue ! h264parse ! mux.  \
  d.audio_0 ! queue ! aacparse ! mux. \
  mp4mux name=mux faststart=TRUE ! filesink location=out.mp4

gst-launch-1.0 udpsrc port=5004 caps = "application/x-rtp, media=(string)video, \
clock-rate=(int)90000, encoding-name=(string)H264" ! rtph264depay ! avdec_h264 ! fakesink sync=false

gst-launch-1.0 udpsrc caps='application/x-rtp,sprop-parameter-sets=(string)"Z0LA\=\,aM4\="' ! fakesink

gst-launch-1.0 rtspsrc location='rtsp://admin:p!ss@camera.invalid:554/live?a=1&b=2' \
  protocols=tcp latency=0 ! rtph264depay ! h264parse config-interval=-1 ! fakesink

gst-launch-1.0 compositor name=mix background=1 sink_0::alpha=0.7 sink_1::xpos=320 ! fakesink \
  videotestsrc ! video/x-raw,format=\(string\)AYUV,width=320 ! mix.sink_0 \
  videotestsrc pattern=ball ! mix.sink_1

gst-launch-1.0 videotestsrc ! tee name=t ! queue leaky=2 ! fakesink t. ! queue ! fakesink  # two

gst-launch-1.0 fakesrc ! "video/x-raw(memory:NVMM), width=(int)[1,4096], format={NV12,I420}" ! fakesink

gst-launch-1.0 videotestsrc ! textoverlay text="It's 5 o'clock!" font-desc="Sans, 24" ! fakesink

gst-launch-1.0 videotestsrc ! clockoverlay time-format='"%H:%M \"%Z\""' ! fakesink -m --gst-debug-level 0

gst-launch-1.0 audiotestsrc ! audioconvert mix-matrix="<<(float)1.0, (float)-1.0>>" ! fakesink

gst-launch-1.0 audiotestsrc ! taginject tags='"title=\"A song\",artist=nobody"' ! vorbisenc ! fakesink

gst-launch-1.0 v4l2src extra-controls="c,exposure_auto=1,gain=20" ! fakesink -X last-message -v

gst-launch-1.0 playbin uri=file:///media/a%20b.ogv video-sink="videoconvert ! fakesink" flags=0x43

gst-launch-1.0 file:///media/a.ogg ! decodebin : fakesink

gst-launch-1.0 \( name=left fakesrc ! queue \) ! bin.\( queue ! fakesink \)

gst-launch-1.0 multifilesrc location=img.%04d.png caps="image/png,framerate=\(fraction\)12/1" ! pngdec ! fakesink

gst-launch-1.0 videotestsrc!queue!video/x-raw,width=64\;video/x-bayer!fakesink
`.trim().split("\n\n");
