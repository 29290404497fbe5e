extends RefCounted
## The NPC nodes of a world. Each is known by its agent's name, which lasts through restarts and saved games.

const Puppets := preload("puppets.gd")
const Space := preload("space.gd")
const Worlds := preload("worlds.gd")

## NPC nodes that no world has taken yet.
const WAITING := &"_ethogram_npcs"
const NOT_A_BODY := "shows nothing, because its parent is not a body. To move that node, put it under the NPC node"


## A copy of a puppet from before the game changed it, which is freed along with whatever holds it.
class Spare:
	var node: Node

	func _notification(what: int) -> void:
		if what == NOTIFICATION_PREDELETE and is_instance_valid(node):
			node.free()


class Entry:
	var path: NodePath
	var kind: String
	var options: Dictionary
	var facing: Vector2
	## Its global position.
	var home: Variant
	## The puppet, or an NPC node that only marks a place. The game may free either at any time.
	var node: Variant
	var parent: Variant
	var is_marker := false
	var spare: Spare
	## One that was added while the scene ran is like any spawned agent, and does not come back.
	var is_late := false
	var id := 0


var _world: Node
var _space: Space
var _puppets: Puppets
var _entries: Dictionary[String, Entry] = {}
## Those of levels that the game has taken out of the tree, and may put back.
var _shelved: Array[Entry] = []


func _init(world: Node, space: Space, puppets: Puppets) -> void:
	_world = world
	_space = space
	_puppets = puppets


## The node that an NPC node moves: a parent that is a character or a rigid body, or else itself.
static func puppet_of(npc: Node) -> Node:
	var parent := npc.get_parent()
	var is_body := parent is CharacterBody2D or parent is CharacterBody3D or parent is RigidBody2D
	return parent if is_body or parent is RigidBody3D else npc


## An NPC node calls this as it enters the tree.
static func announce(npc: Node) -> void:
	var puppet := puppet_of(npc)
	if npc._spare:
		return
	npc._spare = Spare.new()
	# A world may have instantiated it for an agent that it already has. A duplicate of that has the metadata too.
	if puppet.has_meta("agent") and _world_of(npc) and _world_of(npc).get_puppet(puppet.get_meta("agent")) == puppet:
		return
	puppet.remove_meta("agent")
	npc._spare.node = puppet.duplicate()
	npc.add_to_group(WAITING)
	_check_world.call_deferred(npc)


static func id_of(npc: Node) -> int:
	var world := _world_of(npc) if npc.is_inside_tree() else null
	for entry: Entry in world._runner.npcs._entries.values() if world else []:
		if is_instance_valid(entry.node) and entry.node == puppet_of(npc):
			return entry.id
	var id: int = puppet_of(npc).get_meta("agent", 0)
	return id if world and id and world.simulation.get_agent(id) else 0


## The nodes of all that it has or is about to take.
func get_nodes() -> Array[Node]:
	var nodes: Array[Node] = []
	nodes.assign(_get_waiting().map(puppet_of))
	for entry: Entry in _entries.values():
		if not Worlds.is_gone(entry.node):
			nodes.append(entry.node)
	return nodes


## The global positions at which the NPCs of the next run start.
func get_homes() -> Array:
	_shelve()
	var homes := _get_waiting().map(func(npc: Node) -> Variant: return puppet_of(npc).global_position)
	for entry: Entry in _entries.values():
		if not entry.is_late:
			homes.append(entry.home)
	return homes


## For a run that has just begun. Agents that a saved game lacks have died, so they are not spawned.
func begin(is_resumed: bool) -> void:
	_shelve()
	for entry: Entry in _entries.values():
		entry.id = 0
	for npc: Node in _get_waiting():
		_take(npc)
	for title: String in _entries.keys():
		var entry := _entries[title]
		if is_resumed or not entry.is_late:
			_attach(title, not is_resumed)
		if not entry.id and not entry.is_marker and is_instance_valid(entry.node):
			Puppets.discard(entry.node)
		if not entry.id and entry.is_late:
			_entries.erase(title)


## Takes the nodes that have been added, and removes the agents of those that have been freed.
func update() -> void:
	for title: String in _entries.keys():
		var entry := _entries[title]
		if entry.id and not is_instance_valid(entry.node) and _world.simulation.find(title) == entry.id:
			_world.simulation.remove(entry.id)
		if entry.is_late and not entry.id:
			_entries.erase(title)
	for npc: Node in _get_waiting():
		var title := _take(npc)
		if title:
			_entries[title].is_late = true
			_attach(title, true)


func has_any_agent() -> bool:
	return _entries.keys().any(_world.simulation.find)


## Gives an agent that has appeared its NPC node, if it has one.
func show_agent(id: int) -> void:
	var title: String = _world.simulation.get_agent(id).get("name", "") if _entries else ""
	if _entries.has(title) and not Worlds.is_gone(_entries[title].parent):
		_attach(title, false)


func forget_agent(id: int) -> void:
	for entry: Entry in _entries.values():
		if entry.id == id:
			entry.id = 0


static func _check_world(npc: Variant) -> void:
	if is_instance_valid(npc) and npc.is_inside_tree() and not _world_of(npc):
		push_warning("Ethogram: %s does nothing until there is a world node for it." % npc.get_path())


static func _world_of(npc: Node) -> Node:
	return npc.world if is_instance_valid(npc.world) else Worlds.nearest(npc, npc is Node3D)


func _shelve() -> void:
	var all := _entries.values() + _shelved
	_entries.clear()
	_shelved.clear()
	for entry: Entry in all.filter(func(it: Entry) -> bool: return not Worlds.is_gone(it.parent)):
		if entry.parent.is_inside_tree() and not _entries.has(entry.options.name):
			_entries[entry.options.name] = entry
		else:
			_shelved.append(entry)


func _get_waiting() -> Array[Node]:
	var all := _world.get_tree().get_nodes_in_group(WAITING) if _world.is_inside_tree() else ([] as Array[Node])
	return all.filter(func(npc: Node) -> bool: return _world_of(npc) == _world and not Worlds.is_gone(npc))


## Returns its agent's name, or nothing if it cannot have one.
func _take(npc: Node) -> String:
	var entry := Entry.new()
	npc.remove_from_group(WAITING)
	entry.node = puppet_of(npc)
	if npc.kind.is_empty() or entry.node.is_ancestor_of(_world):
		var problem := "holds its own world" if npc.kind else "has no `kind`"
		push_warning("Ethogram: %s is left out, because it %s." % [npc.get_path(), problem])
		return ""
	entry.path = npc.get_path()
	entry.kind = npc.kind.to_lower()
	entry.parent = entry.node.get_parent()
	entry.spare = npc._spare
	entry.home = entry.node.global_position
	entry.facing = _space.get_facing(entry.node)
	var is_drawn: bool = _world.puppets.has(entry.kind) or _world.crowds.has(entry.kind)
	entry.is_marker = is_drawn and entry.node.get_child_count() == 0
	if not is_drawn and _seems_to_mean_its_parent(npc):
		push_warning("Ethogram: %s %s." % [entry.path, NOT_A_BODY])
	var stem: String = npc.agent_name if npc.agent_name else str(entry.node.name)
	var title := stem
	var count := 1
	while _is_taken(title, entry):
		count += 1
		title = "%s %d" % [stem, count]
	if npc.agent_name and title != stem:
		push_warning("Ethogram: %s is called `%s`, because another NPC is called `%s`." % [entry.path, title, stem])
	entry.options = {"at": _space.get_point(entry.node), "name": title, "params": npc.params.duplicate()}
	if npc.personality:
		entry.options.personality = npc.personality
	_entries[title] = entry
	return title


## Whether an NPC node sits on a character that it cannot move, such as a sprite.
func _seems_to_mean_its_parent(npc: Node) -> bool:
	var parent := npc.get_parent()
	if puppet_of(npc) != npc or npc.get_child_count() > 0 or npc.position or not _space.holds(parent):
		return false
	return parent != _world and not parent.is_ancestor_of(_world)


## A node takes the place of one that has been freed from the same path.
func _is_taken(title: String, by: Entry) -> bool:
	var other: Entry = _entries.get(title)
	return other != null and not (other.path == by.path and not other.id and Worlds.is_gone(other.node))


## Joins an entry to the agent of its name. The scene itself may have one.
func _attach(title: String, may_spawn: bool) -> void:
	var entry := _entries[title]
	var simulation: EthogramSimulation = _world.simulation
	var id := simulation.find(title)
	if id and simulation.get_agent(id).kind != entry.kind:
		push_warning("Ethogram: %s is left out, because `%s` is an agent of another kind." % [entry.path, title])
		return
	if not id and may_spawn:
		id = simulation.spawn(entry.kind, entry.options)
		if not id:
			push_error("Ethogram: %s is left out: %s" % [entry.path, simulation.error])
			return
		# A spawn takes no heading.
		simulation.move_body(id, simulation.get_agent(id).position, Vector2.ZERO, entry.facing)
		simulation.release(id)
	entry.id = id
	if (
		not id
		or (is_instance_valid(entry.node) and _puppets.get_node(id) == entry.node and _puppets.has(id, entry.kind))
	):
		return
	if entry.is_marker:
		entry.node = entry.node if is_instance_valid(entry.node) else entry.parent
		return
	if Worlds.is_gone(entry.node) or _puppets.is_kept(entry.node):
		entry.node = entry.spare.node.duplicate()
	_puppets.adopt(id, entry.kind, entry.node, entry.parent)
