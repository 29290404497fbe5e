@tool
extends EditorExportPlugin
## Godot exports only what it imports. This adds the project's Ethogram scenes, and the files that they read.

const Files := preload("../files.gd")

## The paths that are in the pack, as a set.
var _added: Dictionary[String, bool] = {}


func _get_name() -> String:
	return "Ethogram"


func _export_begin(_features: PackedStringArray, _is_debug: bool, _path: String, _flags: int) -> void:
	_added.clear()
	var excluded := Array(get_export_preset().get_exclude_filter().split(",", false))
	for scene: String in _find_scenes():
		var matches := func(filter: String) -> bool:
			return scene.matchn(filter.strip_edges()) or scene.trim_prefix("res://").matchn(filter.strip_edges())
		if not excluded.any(matches):
			_add_scene(scene)


## Any in the project may be started from code. One that is outside it must be named by a scene or a script.
static func _find_scenes() -> PackedStringArray:
	var scenes := Files.find("res://", ["ron"])
	var outside := RegEx.create_from_string("[\"'](res://\\.\\./[^\"'\\n]*\\.ron)[\"']")
	for path: String in Files.find("res://", ["tscn", "tres", "gd", "cs"]):
		for found: RegExMatch in outside.search_all(FileAccess.get_file_as_string(path)):
			if found.get_string(1) not in scenes:
				scenes.append(found.get_string(1))
	return scenes


func _add_scene(scene: String) -> void:
	var project := ProjectSettings.globalize_path("res://").simplify_path().trim_suffix("/") + "/"
	var on_disk := ProjectSettings.globalize_path(scene).simplify_path()
	var description: Dictionary = EthogramSimulation.describe(on_disk)
	if description.error:
		var problem := "%s may not run in the exported game: %s" % [scene, description.error]
		get_export_platform().add_message(EditorExportPlatform.EXPORT_MESSAGE_WARNING, "Ethogram", problem)
	var paths := Array(description.files).map(func(path: String) -> String: return path.simplify_path())
	# The files keep their places relative to each other, under the nearest folder that holds them and the project.
	var top := project
	while not paths.all(func(path: String) -> bool: return path.begins_with(top)) and top.count("/") > 1:
		top = top.trim_suffix("/").get_base_dir().trim_suffix("/") + "/"
	var files := {}
	for path: String in paths:
		var title := path.trim_prefix(top)
		var outside := Files.PACKED.path_join("%d/%s" % [project.trim_prefix(top).count("/"), title])
		files[title] = "res://" + path.trim_prefix(project) if path.begins_with(project) else outside
		_add(files[title], FileAccess.get_file_as_bytes(path))
	if files:
		var list := {"scene": on_disk.trim_prefix(top), "files": files, "is_inside": top == project}
		_add(Files.list_of(scene), JSON.stringify(list).to_utf8_buffer())


func _add(path: String, bytes: PackedByteArray) -> void:
	if not _added.has(path):
		_added[path] = true
		add_file(path, bytes, false)
