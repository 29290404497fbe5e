@tool
extends EditorPlugin
## Godot exports only what it imports. This adds each folder that holds [code]behaviours[/code], as it is.

var _exporter := Exporter.new()


class Exporter:
	extends EditorExportPlugin

	const Files := preload("files.gd")

	func _get_name() -> String:
		return "Ethogram"

	func _export_begin(_features: PackedStringArray, _is_debug: bool, _path: String, _flags: int) -> void:
		_add_projects_in("res://")

	func _add_projects_in(folder: String) -> void:
		if Files.is_a_root(folder):
			for path: String in Files.all_in(folder):
				add_file(path, FileAccess.get_file_as_bytes(path), false)
			return
		for inner: String in DirAccess.get_directories_at(folder):
			_add_projects_in(folder.path_join(inner))


func _enter_tree() -> void:
	add_export_plugin(_exporter)


func _exit_tree() -> void:
	remove_export_plugin(_exporter)
