import { init, keepResident } from "../core/init.ts";
import { bind, blocking, fn, type Library } from "../core/library.ts";
import { GLIB } from "./glib.ts";

/** GStreamer's core, initialised before any of it is called. */
export const GST: Library = { ...GLIB, prepare: init };

/** One of the libraries of gst-plugins-base. */
export function baseLibrary(file: string): Library {
  const prepare = () => {
    init();
    keepResident(file);
  };
  return { file, debianPackage: "libgstreamer-plugins-base1.0-0", prepare };
}

/** The core of GStreamer 1.14. Functions that were inline then are spelt as their expansions. */
export const gst = bind(GST, {
  gst_bin_add: fn("i32", "pointer", "pointer"),
  gst_bin_get_by_name: fn("pointer", "pointer", "buffer"),
  gst_bin_iterate_elements: fn("pointer", "pointer"),
  gst_bin_iterate_recurse: fn("pointer", "pointer"),
  gst_bin_new: fn("pointer", "buffer"),
  gst_bin_recalculate_latency: blocking("i32", "pointer"),
  gst_bin_remove: fn("i32", "pointer", "pointer"),

  gst_buffer_extract: fn("usize", "pointer", "usize", "buffer", "usize"),
  gst_buffer_fill: fn("usize", "pointer", "usize", "buffer", "usize"),
  gst_buffer_get_size: fn("usize", "pointer"),
  gst_buffer_map: fn("i32", "pointer", "buffer", "i32"),
  gst_buffer_new_allocate: fn("pointer", "pointer", "usize", "pointer"),
  gst_buffer_unmap: fn("void", "pointer", "buffer"),

  gst_bus_get_pollfd: fn("void", "pointer", "buffer"),
  gst_bus_pop: fn("pointer", "pointer"),
  gst_bus_set_flushing: fn("void", "pointer", "i32"),

  gst_caps_can_intersect: fn("i32", "pointer", "pointer"),
  gst_caps_from_string: fn("pointer", "buffer"),
  gst_caps_get_features: fn("pointer", "pointer", "u32"),
  gst_caps_get_size: fn("u32", "pointer"),
  gst_caps_get_structure: fn("pointer", "pointer", "u32"),
  gst_caps_intersect: fn("pointer", "pointer", "pointer"),
  gst_caps_is_any: fn("i32", "pointer"),
  gst_caps_is_empty: fn("i32", "pointer"),
  gst_caps_is_equal: fn("i32", "pointer", "pointer"),
  gst_caps_is_fixed: fn("i32", "pointer"),
  gst_caps_is_subset: fn("i32", "pointer", "pointer"),
  gst_caps_set_value: fn("void", "pointer", "buffer", "pointer"),
  gst_caps_to_string: fn("pointer", "pointer"),
  gst_caps_features_to_string: fn("pointer", "pointer"),
  gst_static_caps_get: fn("pointer", "pointer"),

  gst_child_proxy_get_child_by_name: fn("pointer", "pointer", "buffer"),
  gst_child_proxy_lookup: fn("i32", "pointer", "buffer", "buffer", "buffer"),
  gst_debug_bin_to_dot_data: fn("pointer", "pointer", "u32"),

  gst_element_call_async: fn("void", "pointer", "pointer", "pointer", "pointer"),
  gst_element_get_bus: fn("pointer", "pointer"),
  gst_element_get_factory: fn("pointer", "pointer"),
  gst_element_get_request_pad: fn("pointer", "pointer", "buffer"),
  gst_element_get_state: fn("i32", "pointer", "buffer", "buffer", "u64"),
  gst_element_get_static_pad: fn("pointer", "pointer", "buffer"),
  gst_element_iterate_pads: fn("pointer", "pointer"),
  gst_element_iterate_sink_pads: fn("pointer", "pointer"),
  gst_element_make_from_uri: fn("pointer", "i32", "buffer", "buffer", "buffer"),
  gst_element_query_duration: blocking("i32", "pointer", "i32", "buffer"),
  gst_element_query_position: blocking("i32", "pointer", "i32", "buffer"),
  gst_element_release_request_pad: blocking("void", "pointer", "pointer"),
  gst_element_seek_simple: blocking("i32", "pointer", "i32", "i32", "i64"),
  gst_element_set_state: blocking("i32", "pointer", "i32"),

  gst_element_factory_find: fn("pointer", "buffer"),
  gst_element_factory_get_metadata: fn("pointer", "pointer", "buffer"),
  gst_element_factory_get_metadata_keys: fn("pointer", "pointer"),
  gst_element_factory_get_static_pad_templates: fn("pointer", "pointer"),
  gst_element_factory_get_type: fn("usize"),
  gst_element_factory_get_uri_protocols: fn("pointer", "pointer"),
  gst_element_factory_get_uri_type: fn("i32", "pointer"),
  gst_element_factory_can_sink_any_caps: fn("i32", "pointer", "pointer"),
  gst_element_factory_can_src_any_caps: fn("i32", "pointer", "pointer"),
  gst_element_factory_make: fn("pointer", "buffer", "buffer"),

  gst_event_new_eos: fn("pointer"),
  gst_event_new_flush_start: fn("pointer"),
  gst_event_new_flush_stop: fn("pointer", "i32"),
  gst_event_new_reconfigure: fn("pointer"),
  gst_flow_get_name: fn("pointer", "i32"),

  gst_iterator_free: fn("void", "pointer"),
  gst_iterator_next: fn("i32", "pointer", "pointer"),
  gst_iterator_resync: fn("void", "pointer"),

  gst_message_get_structure: fn("pointer", "pointer"),
  gst_message_parse_buffering: fn("void", "pointer", "buffer"),
  gst_message_parse_error: fn("void", "pointer", "buffer", "buffer"),
  gst_message_parse_info: fn("void", "pointer", "buffer", "buffer"),
  gst_message_parse_progress: fn("void", "pointer", "buffer", "buffer", "buffer"),
  gst_message_parse_state_changed: fn("void", "pointer", "buffer", "buffer", "buffer"),
  gst_message_parse_stream_status: fn("void", "pointer", "buffer", "buffer"),
  gst_message_parse_tag: fn("void", "pointer", "buffer"),
  gst_message_parse_warning: fn("void", "pointer", "buffer", "buffer"),
  gst_message_type_get_name: fn("pointer", "i32"),

  gst_mini_object_is_writable: fn("i32", "pointer"),
  gst_mini_object_make_writable: fn("pointer", "pointer"),
  gst_mini_object_ref: fn("pointer", "pointer"),
  gst_mini_object_unref: fn("void", "pointer"),
  gst_object_get_name: fn("pointer", "pointer"),
  gst_object_get_parent: fn("pointer", "pointer"),
  gst_object_has_as_ancestor: fn("i32", "pointer", "pointer"),
  gst_object_has_as_parent: fn("i32", "pointer", "pointer"),

  gst_pad_activate_mode: blocking("i32", "pointer", "i32", "i32"),
  gst_pad_add_probe: fn("u64", "pointer", "i32", "pointer", "pointer", "pointer"),
  gst_pad_get_allowed_caps: fn("pointer", "pointer"),
  gst_pad_get_current_caps: fn("pointer", "pointer"),
  gst_pad_get_direction: fn("i32", "pointer"),
  gst_pad_get_offset: fn("i64", "pointer"),
  gst_pad_get_peer: fn("pointer", "pointer"),
  gst_pad_get_range: blocking("i32", "pointer", "u64", "u32", "buffer"),
  gst_pad_get_sticky_event: fn("pointer", "pointer", "i32", "u32"),
  gst_pad_get_task_state: fn("i32", "pointer"),
  gst_pad_is_active: fn("i32", "pointer"),
  gst_pad_is_blocking: fn("i32", "pointer"),
  gst_pad_link: fn("i32", "pointer", "pointer"),
  gst_pad_push_event: blocking("i32", "pointer", "pointer"),
  gst_pad_query_caps: fn("pointer", "pointer", "pointer"),
  gst_pad_remove_probe: fn("void", "pointer", "u64"),
  gst_pad_send_event: blocking("i32", "pointer", "pointer"),
  gst_pad_set_offset: fn("void", "pointer", "i64"),
  gst_pad_unlink: fn("i32", "pointer", "pointer"),

  gst_parse_bin_from_description_full: fn("pointer", "buffer", "i32", "pointer", "i32", "buffer"),
  gst_parse_launch_full: fn("pointer", "buffer", "pointer", "i32", "buffer"),
  gst_pipeline_new: fn("pointer", "buffer"),
  gst_pipeline_set_auto_flush_bus: fn("void", "pointer", "i32"),

  gst_plugin_feature_check_version: fn("i32", "pointer", "u32", "u32", "u32"),
  gst_plugin_feature_get_plugin_name: fn("pointer", "pointer"),
  gst_plugin_feature_get_rank: fn("u32", "pointer"),
  gst_plugin_feature_set_rank: fn("void", "pointer", "u32"),
  gst_plugin_get_description: fn("pointer", "pointer"),
  gst_plugin_get_filename: fn("pointer", "pointer"),
  gst_plugin_get_license: fn("pointer", "pointer"),
  gst_plugin_get_name: fn("pointer", "pointer"),
  gst_plugin_get_origin: fn("pointer", "pointer"),
  gst_plugin_get_package: fn("pointer", "pointer"),
  gst_plugin_get_source: fn("pointer", "pointer"),
  gst_plugin_get_version: fn("pointer", "pointer"),
  gst_plugin_is_loaded: fn("i32", "pointer"),
  gst_plugin_load_by_name: fn("pointer", "buffer"),
  gst_plugin_load_file: fn("pointer", "buffer", "buffer"),

  gst_registry_feature_filter: fn("pointer", "pointer", "pointer", "i32", "pointer"),
  gst_registry_find_plugin: fn("pointer", "pointer", "buffer"),
  gst_registry_get: fn("pointer"),
  gst_registry_get_feature_list: fn("pointer", "pointer", "usize"),
  gst_registry_get_feature_list_by_plugin: fn("pointer", "pointer", "buffer"),
  gst_registry_get_plugin_list: fn("pointer", "pointer"),
  gst_registry_lookup_feature: fn("pointer", "pointer", "buffer"),
  gst_registry_scan_path: fn("i32", "pointer", "buffer"),

  gst_sample_get_buffer: fn("pointer", "pointer"),
  gst_sample_get_caps: fn("pointer", "pointer"),
  gst_sample_get_segment: fn("pointer", "pointer"),
  gst_sample_new: fn("pointer", "pointer", "pointer", "pointer", "pointer"),

  gst_segment_to_stream_time: fn("u64", "pointer", "i32", "u64"),

  gst_structure_get_name: fn("pointer", "pointer"),
  gst_structure_get_value: fn("pointer", "pointer", "pointer"),
  gst_structure_n_fields: fn("i32", "pointer"),
  gst_structure_nth_field_name: fn("pointer", "pointer", "u32"),

  gst_tag_list_get_tag_size: fn("u32", "pointer", "pointer"),
  gst_tag_list_get_value_index: fn("pointer", "pointer", "pointer", "u32"),
  gst_tag_list_n_tags: fn("i32", "pointer"),
  gst_tag_list_nth_tag_name: fn("pointer", "pointer", "u32"),

  gst_uri_is_valid: fn("i32", "buffer"),

  gst_value_array_get_size: fn("u32", "pointer"),
  gst_value_array_get_value: fn("pointer", "pointer", "u32"),
  gst_value_deserialize: fn("i32", "pointer", "buffer"),
  /** From 1.20; null before that. */
  gst_value_deserialize_with_pspec: {
    ...fn("i32", "pointer", "buffer", "pointer"),
    optional: true,
  },
  gst_value_list_get_size: fn("u32", "pointer"),
  gst_value_list_get_value: fn("pointer", "pointer", "u32"),
  gst_value_serialize: fn("pointer", "pointer"),
});
