extends RefCounted
## What a world knows of its doors. A game opens a door by disabling, moving or freeing its node, so the map cannot
## show where a door is once it has opened.


class Door:
	## The game may free either at any time.
	var node: Variant
	var parent: Variant
	var outlines: Array
	var has_opened := false


var _doors: Dictionary[String, Door] = {}
## Those that the game was last told are open, as a set.
var _told_open: Dictionary[String, bool] = {}


## By name, the outlines of the doors that must not be read from the map again. A new level keeps no freed door.
func get_kept(map: Node, states: Dictionary, is_same_level: bool) -> Dictionary:
	var kept := {}
	for title: String in _doors:
		var door := _doors[title]
		door.has_opened = door.has_opened or states.get(title, false)
		var is_missed: bool = is_same_level and _is_in(map, door.parent) and not _has_successor(door, title)
		if door.has_opened and (_is_in(map, door.node) or is_missed):
			kept[title] = door.outlines
	return kept


## Takes the outlines and the nodes that have just been read from the map, by name.
func remember(outlines: Dictionary, nodes: Dictionary) -> void:
	for title: String in nodes:
		if outlines.has(title):
			_doors[title] = Door.new()
			_doors[title].node = nodes[title]
			_doors[title].parent = nodes[title].get_parent()
			_doors[title].outlines = outlines[title]


func note_signal(title: String, is_open: bool) -> void:
	_told_open.erase(title)
	if is_open:
		_told_open[title] = true
		if _doors.has(title):
			_doors[title].has_opened = true


## A new simulation reports only its open doors. These are the signals for those that the game wrongly has open.
func get_missing_signals(states: Dictionary, events: Array[Array]) -> Array[Array]:
	var missing: Array[Array] = []
	for title: String in _told_open:
		if not states.get(title, true) and not events.has(["door_moved", title, false]):
			missing.append(["door_moved", title, false])
	return missing


static func _has_successor(door: Door, title: String) -> bool:
	return _is_in(door.parent, door.parent.get_node_or_null(title))


static func _is_in(map: Node, node: Variant) -> bool:
	if not is_instance_valid(node):
		return false
	while node and node != map and not node.is_queued_for_deletion():
		node = node.get_parent()
	return node == map
