extends RefCounted
## What NPC nodes do before a world has taken them, and between one world and the next.

const Worlds := preload("worlds.gd")

const ALL := &"_ethogram_all_npcs"
## Those that no world has taken since they entered the tree, or were given a world.
const WAITING := &"_ethogram_npcs"


## A copy of a puppet from before the game changed it, which is freed along with whatever holds it.
class Spare:
	var node: Node

	func _notification(what: int) -> void:
		if what == NOTIFICATION_PREDELETE and is_instance_valid(node):
			node.free()


## What an NPC node knows of the last world that took it.
class Tie:
	var spare := Spare.new()
	## The game may free either at any time.
	var world: Variant
	var parent: Variant
	## Its agent's name there.
	var title := ""
	## Its agent, if that was alive when the node left.
	var taken := PackedByteArray()


## The node that an NPC node moves: a parent that is a character or a rigid body, or else itself.
static func puppet_of(npc: Node) -> Node:
	var parent := npc.get_parent()
	var is_body := parent is CharacterBody2D or parent is CharacterBody3D or parent is RigidBody2D
	return parent if is_body or parent is RigidBody3D else npc


## The NPC nodes whose puppet a node is.
static func find_in(puppet: Node) -> Array:
	var is_its := func(node: Node) -> bool: return "_tie" in node and puppet_of(node) == puppet
	return ([puppet] + puppet.get_children()).filter(is_its)


static func is_in_a_puppet(node: Node) -> bool:
	while node and not node.has_meta("agent") and find_in(node).is_empty():
		node = node.get_parent()
	return node != null


## An NPC node calls this as it enters the tree, and when it is given a world.
static func announce(npc: Node) -> void:
	var puppet := puppet_of(npc)
	npc.add_to_group(ALL)
	if not npc._tie:
		# A world may have instantiated it for an agent that it already has. A duplicate of that has the metadata too.
		if puppet.has_meta("agent") and world_of(npc) and world_of(npc).get_puppet(puppet.get_meta("agent")) == puppet:
			return
		puppet.remove_meta("agent")
		npc._tie = Tie.new()
		npc._tie.spare.node = puppet.duplicate()
		_check_world.call_deferred(npc)
	npc.add_to_group(WAITING)


## Offers the NPC nodes that have outlived their worlds to the next.
static func announce_orphans(tree: SceneTree) -> void:
	for npc: Node in tree.get_nodes_in_group(ALL):
		if npc._tie and npc._tie.title and not _is_present(npc._tie.world):
			npc.add_to_group(WAITING)


static func world_of(npc: Node) -> Node:
	if not Worlds.is_gone(npc.world):
		return npc.world
	var tie: Tie = npc._tie
	if tie and _is_present(tie.world) and is_instance_valid(tie.parent) and tie.parent == puppet_of(npc).get_parent():
		return tie.world
	return Worlds.nearest(npc, npc is Node3D)


static func id_of(npc: Node) -> int:
	var world := world_of(npc) if npc.is_inside_tree() else null
	if not world:
		return 0
	if npc._tie:
		return world._runner.npcs.get_id(puppet_of(npc))
	var id: int = puppet_of(npc).get_meta("agent", 0)
	return id if id and world.simulation.get_agent(id) else 0


static func _is_present(world: Variant) -> bool:
	return not Worlds.is_gone(world) and world.is_inside_tree()


static func _check_world(npc: Variant) -> void:
	if not Worlds.is_gone(npc) and npc.is_inside_tree() and not world_of(npc):
		push_warning("Ethogram: %s does nothing until there is a world node for it." % npc.get_path())
