extends RefCounted
## Finds mistakes in the groups that the addon reads.

const Draft := preload("draft.gd")

const PREFIX := "ethogram_"
## A puppet or a crowd in this group is not turned to its heading.
const UPRIGHT := &"ethogram_upright"
const SOLID_CLASSES: Array[String] = [
	"CollisionObject2D", "CollisionObject3D", "TileMapLayer", "TileMap", "GridMap", "CSGShape3D"
]


## The rest of a sentence that starts with the node's path, or nothing.
static func find_misspelt(node: Node) -> String:
	for group: String in node.get_groups():
		if group.to_lower().begins_with(PREFIX) and group != UPRIGHT and not Draft.GROUPS.has(group):
			var closest: String = UPRIGHT
			for known: String in Draft.GROUPS:
				closest = known if known.similarity(group) > closest.similarity(group) else closest
			return "is in the group `%s`, which is not one of Ethogram's. The closest is `%s`" % [group, closest]
	return ""


## The same, for a node of the map.
static func find_misplaced(node: Node) -> String:
	for group: StringName in Draft.GROUPS:
		if not node.is_in_group(group):
			continue
		if node is CharacterBody2D or node is CharacterBody3D or not SOLID_CLASSES.any(node.is_class):
			return "is in the group `%s`, which works only on a static body, an area or a layer of tiles" % group
	return ""
