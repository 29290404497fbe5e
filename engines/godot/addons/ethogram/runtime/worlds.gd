@tool
extends RefCounted
## Finds the world for a node that has not been given one.

const GROUPS: Dictionary[bool, StringName] = {false: &"_ethogram_worlds", true: &"_ethogram_worlds_3d"}
## In metres: how far a character's origin may be below the world node of its storey.
const SUNK := 0.5
const WARNED := &"_ethogram_is_between_worlds"


## The one that shares the closest ancestor with the node, or null.
static func nearest(node: Node, is_3d: bool) -> Node:
	var worlds := node.get_tree().get_nodes_in_group(GROUPS[is_3d])
	if Engine.is_editor_hint() and node.get_tree().edited_scene_root:
		# A world's script does not run in the editor, so it is in no group.
		var root := node.get_tree().edited_scene_root
		worlds = root.find_children("*", "EthogramWorld3D" if is_3d else "EthogramWorld", true, false)
		if "puppets" in root and "scene" in root:
			worlds.append(root)
	var above := node
	while above:
		var found := worlds.filter(
			func(world: Node) -> bool: return (above == world or above.is_ancestor_of(world)) and not is_gone(world)
		)
		if found:
			return above if above in found else found[0] if found.size() == 1 else _choose(node, found)
		above = above.get_parent()
	return null


## Whether a node has been freed, or is about to be with one of its ancestors.
static func is_gone(node: Variant) -> bool:
	if not is_instance_valid(node):
		return true
	while node and not node.is_queued_for_deletion():
		node = node.get_parent()
	return node != null


## Of worlds that are equally near in the tree: the one whose map holds the node, or else the highest that is under it.
static func _choose(node: Node, worlds: Array) -> Node:
	var best := worlds.filter(
		func(world: Node) -> bool: return is_instance_valid(world.map) and world.map.is_ancestor_of(node)
	)
	best = best if best else worlds
	var placed := node
	while placed and placed is not Node3D:
		placed = placed.get_parent()
	if placed and best[0] is Node3D:
		var heights := best.map(func(world: Node3D) -> float: return world.global_position.y)
		var under := heights.filter(func(height: float) -> bool: return height <= placed.global_position.y + SUNK)
		var storey: float = under.max() if under else heights.min()
		best = best.filter(func(world: Node3D) -> bool: return absf(world.global_position.y - storey) < SUNK)
	if best.size() > 1 and not Engine.is_editor_hint() and not node.has_meta(WARNED):
		node.set_meta(WARNED, true)
		var names := [node.get_path(), best[0].get_path(), best[1].get_path()]
		push_warning("Ethogram: %s uses %s, but %s is as near. Set its `world`." % names)
	return best[0]
