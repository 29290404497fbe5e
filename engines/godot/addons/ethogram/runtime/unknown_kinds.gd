extends RefCounted
## Warns of keys in a world's [code]puppets[/code] and [code]crowds[/code] that no kind has.

const Files := preload("../files.gd")


## [param scene] and [param files] are what the simulation has just been started with.
static func warn(world: Node, scene: String, files: Dictionary) -> void:
	var kinds := []
	for property: String in ["puppets", "crowds"]:
		for key: String in world.get(property):
			if world.simulation.get_ids(key) or key.is_empty() or _has_script(key, scene, files):
				continue
			if kinds.is_empty():
				kinds = _kinds_of(scene, files)
			if key not in kinds:
				var problem := "Ethogram: `%s` in the `%s` of `%s` is not a kind." % [key, property, world.name]
				push_warning(problem + _suggest(key, kinds))


## Listing the kinds runs every script, so a key that has a file is taken on trust.
static func _has_script(key: String, scene: String, files: Dictionary) -> bool:
	if files or key != key.to_lower():
		return false
	var folder := scene.get_base_dir()
	var places := [folder, Files.root_of(scene).path_join("behaviours")]
	return places.any(func(place: String) -> bool: return FileAccess.file_exists(place.path_join(key + ".lua")))


static func _kinds_of(scene: String, files: Dictionary) -> Array:
	if files.is_empty():
		return EthogramSimulation.describe(scene).kinds.keys()
	var scripts := files.keys().filter(func(path: String) -> bool: return path.get_extension() == "lua")
	return scripts.map(func(path: String) -> String: return path.get_file().get_basename().to_lower())


static func _suggest(key: String, kinds: Array) -> String:
	var closest := ""
	var best := 0.2
	for kind: String in kinds:
		if kind.similarity(key.to_lower()) > best:
			best = kind.similarity(key.to_lower())
			closest = kind
	return " Did you mean `%s`?" % closest if closest else ""
