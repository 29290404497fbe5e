@tool
extends RefCounted
## Finding the files of an Ethogram project, on disk or in an exported game's pack.

const ENDINGS := "lua ron keys svg png txt map tmx tmj tsx tsj tx tj json ldtk ldtkl"


static func is_a_root(folder: String) -> bool:
	for inner: String in DirAccess.get_directories_at(folder):
		if inner in ["behaviours", "behaviors", "Behaviours", "Behaviors"]:
			return true
	return false


static func all_in(folder: String) -> PackedStringArray:
	var paths := PackedStringArray()
	for file: String in DirAccess.get_files_at(folder):
		if file.get_extension().to_lower() in ENDINGS.split(" "):
			paths.append(folder.path_join(file))
	for inner: String in DirAccess.get_directories_at(folder):
		if not inner.begins_with("."):
			paths.append_array(all_in(folder.path_join(inner)))
	return paths


## The contents of a scene's whole project, by path, as [EthogramSimulation] takes them.
static func project_of(scene: String) -> Dictionary:
	var root := scene.get_base_dir()
	while not is_a_root(root) and root != root.get_base_dir():
		root = root.get_base_dir()
	var files := {}
	for path: String in all_in(root if is_a_root(root) else scene.get_base_dir()):
		files[path.trim_prefix("res://")] = FileAccess.get_file_as_bytes(path)
	return files
