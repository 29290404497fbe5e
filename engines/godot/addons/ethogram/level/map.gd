extends RefCounted
## What reading a 2D map and a 3D map have in common.

## The values of a world node's [code]level_source[/code].
enum Source { AUTOMATIC, COLLISION, NAVIGATION, BOTH }

const Draft := preload("draft.gd")
const Groups := preload("groups.gd")

var draft := Draft.new()
## The nodes from which doors were read, by name.
var door_nodes: Dictionary[String, Node] = {}

var _map: Node
var _source: Source
var _collision_mask: int
var _navigation_layers: int
## Nodes that belong to agents, as a set.
var _agents: Dictionary[Node, bool] = {}
var _kept_doors: Dictionary


## [param kept_doors] has outlines by name, which are used in place of those doors' nodes.
func _init(world: Node, agents: Array[Node], kept_doors: Dictionary = {}) -> void:
	_kept_doors = kept_doors
	for title: String in kept_doors:
		for outline: PackedVector2Array in kept_doors[title]:
			draft.add_shape(Draft.Role.DOOR, title, outline)
	_map = world.get("map")
	_source = world.get("level_source")
	_collision_mask = world.get("collision_mask")
	_navigation_layers = world.get("navigation_layers")
	for node: Node in agents:
		_agents[node] = true


## Takes what one node adds to the level.
func _read(_node: Node) -> void:
	pass


func _walk(node: Node) -> void:
	if node.is_queued_for_deletion() or _agents.has(node):
		return
	var mistake := Groups.find_misspelt(node)
	mistake = mistake if mistake else Groups.find_misplaced(node)
	if mistake:
		draft.warn(node, mistake)
	var is_door := not mistake and Draft.role_of(node) == Draft.Role.DOOR
	var is_kept := is_door and _kept_doors.has(str(node.name))
	if not is_kept:
		_read(node)
	# The layers of a TileMap are internal children.
	for child: Node in node.get_children(node is TileMap and not is_kept):
		_walk(child)
	if is_door and not is_kept:
		door_nodes[node.name] = node
		if not draft.doors.has(node.name):
			draft.warn(node, "is not a door, because it has no enabled shape. To start it open, call `set_door`")


## Whether the shapes on these physics layers are used. A group or an area is used on any layer.
func _is_wanted(node: Node, layers: int) -> bool:
	var is_in_the_mask := layers & _collision_mask != 0 or node.is_in_group(Draft.WALLS)
	return Draft.role_of(node) != Draft.Role.WALL or (_source != Source.NAVIGATION and is_in_the_mask)


## Whether a CollisionObject2D or a CollisionObject3D is part of the level.
func _is_fixed(body: Node) -> bool:
	var role := Draft.role_of(body)
	if not _is_wanted(body, body.get("collision_layer")) or body is CharacterBody2D or body is CharacterBody3D:
		return false
	if role == Draft.Role.WALL and body.get("disable_mode") == CollisionObject2D.DISABLE_MODE_REMOVE:
		if _is_disabled(body):
			return false
	if (body is RigidBody2D or body is RigidBody3D) and not body.get("freeze"):
		draft.warn(body, "is left out, because it can move. Use `set_obstacle`, or take its layer out of the mask")
		return false
	return body is not PhysicalBone3D


## Whether a navigation region or link is used.
func _is_navigable(node: Node) -> bool:
	return node.get("enabled") and node.get("navigation_layers") & _navigation_layers != 0


func _check_cost(region: Node) -> void:
	if region.get("travel_cost") != 1.0 or region.get("enter_cost") != 0.0:
		draft.warn(region, "has costs that are ignored. Cover it with an area, and give that zone a cost in `ways`")


## How long a link takes at this speed, so that it costs about as much as in Godot's own search.
static func _seconds_of(link: Node, length: float, speed: float) -> float:
	return (length * link.get("travel_cost") + link.get("enter_cost")) / speed


static func _is_disabled(node: Node) -> bool:
	while node and node.process_mode == Node.PROCESS_MODE_INHERIT:
		node = node.get_parent()
	return node != null and node.process_mode == Node.PROCESS_MODE_DISABLED
