@tool
extends RefCounted
## Finding the files of an Ethogram scene, on disk or in an exported game's pack.

const ENDINGS := (
	"lua ron keys svg png jpg jpeg ase aseprite "
	+ "txt map tmx tmj tsx tsj tx tj json xml world tiled-project ldtk ldtkl"
)
## In a pack, it holds a list of each scene's files, and those files that are outside the Godot project.
const PACKED := "res://.ethogram"


## A path that may be a UID or relative, as the one path by which its scene is known.
static func resolve(path: String) -> String:
	var id := ResourceUID.text_to_id(path) if path.begins_with("uid://") else ResourceUID.INVALID_ID
	return ResourceUID.get_id_path(id) if ResourceUID.has_id(id) else path


static func list_of(scene: String) -> String:
	var path := scene if scene.is_absolute_path() else "res://" + scene
	return PACKED.path_join(path.simplify_path().md5_text() + ".json")


## Returns the path to give to [method EthogramSimulation.start], and adds any files from the pack to its options.
static func locate(scene: String, options: Dictionary) -> String:
	var path := resolve(scene)
	var on_disk := ProjectSettings.globalize_path(path)
	if options.has("files"):
		return path.trim_prefix("res://")
	if FileAccess.file_exists(list_of(path)):
		var list: Dictionary = JSON.parse_string(FileAccess.get_file_as_string(list_of(path)))
		# Another pack may have added files since, as a mod does.
		options.files = _project_of(path) if list.is_inside else {}
		for title: String in list.files:
			options.files[title] = FileAccess.get_file_as_bytes(list.files[title])
		return list.scene
	if (on_disk.is_absolute_path() and FileAccess.file_exists(on_disk)) or not FileAccess.file_exists(path):
		return on_disk
	options.files = _project_of(path)
	return path.trim_prefix("res://")


## Whether this is an exported game, whose pack was made without the plugin's list of a scene's files.
static func is_missing_from_pack(scene: String) -> bool:
	return FileAccess.file_exists("res://project.binary") and not FileAccess.file_exists(list_of(resolve(scene)))


## The files with these endings in a folder, and in the folders within it that are not hidden.
static func find(folder: String, endings: PackedStringArray) -> PackedStringArray:
	var paths := PackedStringArray()
	for file: String in DirAccess.get_files_at(folder):
		if file.get_extension().to_lower() in endings:
			paths.append(folder.path_join(file))
	var listing := DirAccess.open(folder)
	for inner: String in DirAccess.get_directories_at(folder):
		# A link may lead back to a folder above it.
		if not inner.begins_with(".") and not (listing.is_link(inner) and folder.count("/" + inner) > 0):
			paths.append_array(find(folder.path_join(inner), endings))
	return paths


## The nearest folder at or above a scene that has [code]behaviours[/code], or else the scene's own.
static func root_of(scene: String) -> String:
	var root := scene.get_base_dir()
	while not _is_a_root(root) and root != root.get_base_dir():
		root = root.get_base_dir()
	return root if _is_a_root(root) else scene.get_base_dir()


static func _is_a_root(folder: String) -> bool:
	for inner: String in ["behaviours", "behaviors", "Behaviours", "Behaviors"]:
		if DirAccess.dir_exists_absolute(folder.path_join(inner)):
			return true
	return false


## The contents of every file that a scene in a pack might read, by path.
static func _project_of(scene: String) -> Dictionary:
	var files := {}
	for path: String in find(root_of(scene), ENDINGS.split(" ")):
		files[path.trim_prefix("res://")] = FileAccess.get_file_as_bytes(path)
	return files
