@tool
extends RefCounted
## Finds the world for a node that has not been given one.

const GROUPS: Dictionary[bool, StringName] = {false: &"_ethogram_worlds", true: &"_ethogram_worlds_3d"}


## The one that shares the closest ancestor with the node, or null.
static func nearest(node: Node, is_3d: bool) -> Node:
	var worlds := node.get_tree().get_nodes_in_group(GROUPS[is_3d])
	if Engine.is_editor_hint() and node.get_tree().edited_scene_root:
		# A world's script does not run in the editor, so it is in no group.
		var root := node.get_tree().edited_scene_root
		worlds = root.find_children("*", "EthogramWorld3D" if is_3d else "EthogramWorld", true, false)
		if "puppets" in root and "scene" in root:
			worlds.append(root)
	while node:
		for world: Node in worlds:
			if node == world or node.is_ancestor_of(world):
				return world
		node = node.get_parent()
	return null


## Whether a node has been freed, or is about to be with one of its ancestors.
static func is_gone(node: Variant) -> bool:
	if not is_instance_valid(node):
		return true
	while node and not node.is_queued_for_deletion():
		node = node.get_parent()
	return node != null
