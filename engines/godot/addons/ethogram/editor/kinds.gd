@tool
extends RefCounted
## The lists and params that the inspector shows for an NPC node.

const Files := preload("../files.gd")
const Worlds := preload("../runtime/worlds.gd")

const PARAM := "params/"
## In milliseconds. The inspector asks many times as it is drawn, and each answer runs the project's scripts.
const FRESH_FOR := 2000

## By the path of a scene, or "" for the whole project: when it was described, and the description.
static var _known: Dictionary[String, Array] = {}


## Turns the kind and the personality into lists.
static func validate(npc: Node, property: Dictionary) -> void:
	if property.name == "params":
		property.usage &= ~PROPERTY_USAGE_EDITOR
	elif property.name == "kind" and _describe(npc).kinds:
		var kinds: Array = _describe(npc).kinds.keys()
		kinds.sort()
		property.hint = PROPERTY_HINT_ENUM_SUGGESTION
		property.hint_string = ",".join(kinds)
	elif property.name == "personality" and _kind_of(npc):
		# Several can be typed, with spaces between.
		property.hint = PROPERTY_HINT_ENUM_SUGGESTION
		property.hint_string = ",".join(_kind_of(npc).personalities)


## A property for each param of the kind, and for each that is set although the kind lacks it.
static func get_properties(npc: Node) -> Array[Dictionary]:
	var properties: Array[Dictionary] = []
	var params: Dictionary = _kind_of(npc).get("params", {}).duplicate()
	for title: String in npc.params if Engine.is_editor_hint() else {}:
		params.get_or_add(title, {"default": npc.params[title]})
	var titles := params.keys()
	titles.sort()
	for title: String in titles:
		var param: Dictionary = params[title]
		var property := {"name": PARAM + title, "type": typeof(param.get("default")), "usage": PROPERTY_USAGE_EDITOR}
		if property.type == TYPE_FLOAT and (param.has("min") or param.has("max")):
			property.hint = PROPERTY_HINT_RANGE
			property.hint_string = _range_of(param)
		properties.append(property)
	return properties


static func get_param(npc: Node, property: String) -> Variant:
	if not property.begins_with(PARAM):
		return null
	var title := property.trim_prefix(PARAM)
	return npc.params.get(title, _kind_of(npc).get("params", {}).get(title, {}).get("default"))


## Null gives the param back to the kind and its personality.
static func set_param(npc: Node, property: String, value: Variant) -> bool:
	if not property.begins_with(PARAM):
		return false
	# Instances of a scene may share its dictionary.
	var params: Dictionary = npc.params.duplicate()
	if value == null:
		params.erase(property.trim_prefix(PARAM))
	else:
		params[property.trim_prefix(PARAM)] = value
	npc.params = params
	npc.update_configuration_warnings()
	return true


static func is_set(npc: Node, property: String) -> bool:
	return property.begins_with(PARAM) and npc.params.has(property.trim_prefix(PARAM))


static func get_warnings(npc: Node) -> PackedStringArray:
	var warnings := PackedStringArray()
	var kind := _kind_of(npc)
	if _describe(npc).error:
		warnings.append(_describe(npc).error)
	if npc.kind.is_empty():
		warnings.append("Choose a kind.")
	elif kind.is_empty():
		warnings.append("The world's scene has no kind called `%s`." % npc.kind)
	if kind.is_empty():
		return warnings
	for title: String in [] if npc.personality in kind.personalities else npc.personality.split(" ", false):
		if title not in kind.personalities:
			warnings.append("`%s` has no personality called `%s`." % [npc.kind, title])
	for title: String in npc.params:
		if not kind.params.has(title):
			warnings.append("`%s` has no param called `%s`. Revert it." % [npc.kind, title])
	return warnings


static func _range_of(param: Dictionary) -> String:
	var least: float = param.get("min", floorf(minf(param.default, param.get("max", 0))) - 100)
	var most: float = param.get("max", ceilf(maxf(param.default, least)) + 100)
	var ends := ("" if param.has("min") else ",or_less") + ("" if param.has("max") else ",or_greater")
	return "%s,%s,0.001%s" % [least, most, ends]


static func _kind_of(npc: Node) -> Dictionary:
	return _describe(npc).kinds.get(npc.kind.to_lower(), {})


## Of its world's scene. An NPC in a Godot scene of its own has no world, so it may be of any scene's kinds.
static func _describe(npc: Node) -> Dictionary:
	var all := {"kinds": {}, "error": ""}
	if not Engine.is_editor_hint() or not npc.is_inside_tree():
		return all
	var world: Node = npc.world if is_instance_valid(npc.world) else Worlds.nearest(npc, npc is Node3D)
	var scene := Files.resolve(world.get("scene")) if world else ""
	if _known.has(scene) and Time.get_ticks_msec() - _known[scene][0] < FRESH_FOR:
		return _known[scene][1]
	for path: String in PackedStringArray([scene]) if scene else Files.find("res://", ["ron"]):
		var one: Dictionary = EthogramSimulation.describe(ProjectSettings.globalize_path(path))
		all.kinds.merge(one.kinds)
		all.error = one.error if scene else ""
	_known[scene] = [Time.get_ticks_msec(), all]
	return all
