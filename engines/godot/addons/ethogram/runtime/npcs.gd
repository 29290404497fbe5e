extends RefCounted
## The NPC nodes of a world. Each is known by its agent's name, which lasts through restarts and saved games.

const NpcNodes := preload("npc_nodes.gd")
const Puppets := preload("puppets.gd")
const Roster := preload("roster.gd")
const Space := preload("space.gd")
const Worlds := preload("worlds.gd")

## How many nodes that were added while the scene ran can be brought back after their agents have gone.
const MOST_DEPARTED := 256
const OUTSIDE := "is outside the level, so its agent starts at %s. Give the world a `map`, or the scene a larger `size`"
const NOT_A_BODY := "shows nothing, because its parent is not a body. To move that node, put it under the NPC node"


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
	var spare: NpcNodes.Spare
	## One that was added while the scene ran is like any spawned agent, so a restart does not bring it back.
	var is_late := false
	## Whether its node came from another world.
	var is_guest := false
	## An agent that came with the node, and is yet to be put in.
	var taken := PackedByteArray()
	var id := 0


var _world: Node
var _space: Space
var _puppets: Puppets
var _roster: Roster
var _entries: Dictionary[String, Entry] = {}
## Those of levels that the game has taken out of the tree, and may put back.
var _shelved: Array[Entry] = []
## Late ones whose agents have gone, oldest first.
var _departed: Dictionary[String, Entry] = {}


func _init(world: Node, space: Space, puppets: Puppets, roster: Roster) -> void:
	_world = world
	_space = space
	_puppets = puppets
	_roster = roster


## The id of the agent that an NPC node's puppet shows, or 0.
func get_id(puppet: Node) -> int:
	var entry := _entry_of(puppet)
	return entry.id if entry else 0


## The nodes of all that it has or is about to take.
func get_nodes() -> Array[Node]:
	var nodes: Array[Node] = []
	nodes.assign(_get_waiting().map(NpcNodes.puppet_of))
	for entry: Entry in _entries.values():
		if not Worlds.is_gone(entry.node):
			nodes.append(entry.node)
	return nodes


## The global positions at which the NPCs of the next run start.
func get_homes() -> Array:
	_shelve()
	var homes := _get_waiting().map(func(npc: Node) -> Variant: return NpcNodes.puppet_of(npc).global_position)
	for entry: Entry in _entries.values():
		if not entry.is_late:
			homes.append(entry.home)
	return homes


## For a run that has just begun. Agents that a saved game lacks have died, so they are not spawned.
func begin(is_resumed: bool) -> void:
	if _world.is_inside_tree():
		NpcNodes.announce_orphans(_world.get_tree())
	for title: String in _departed.keys() if is_resumed else []:
		_recall(title)
	for entry: Entry in _entries.values():
		entry.id = 0
	_shelve()
	for npc: Node in _get_waiting():
		_take(npc, false)
	var own := _entries.keys().filter(
		func(title: String) -> bool: return not (_entries[title].is_late or _entries[title].is_guest)
	)
	_roster.set_titles(own)
	if is_resumed:
		_roster.warn_of_missing_agents(own)
	for title: String in _entries.keys():
		var entry := _entries[title]
		if is_resumed or not entry.is_late:
			_attach(title, not is_resumed)
		if not entry.id and not entry.is_marker and is_instance_valid(entry.node) and entry.node.get_parent():
			Puppets.discard(entry.node)
		if not entry.id and entry.is_late:
			_retire(title)


## Takes the nodes that have been added, and removes the agents of those that have been freed.
func update() -> void:
	let_go_of_leavers()
	for title: String in _entries.keys():
		var entry := _entries[title]
		if entry.id and not is_instance_valid(entry.node) and _world.simulation.find(title) == entry.id:
			_world.simulation.remove(entry.id)
		if entry.is_late and not entry.id:
			_retire(title)
	for npc: Node in _get_waiting():
		var title := _take(npc, true)
		if title:
			_attach(title, true)


## Call it before any puppet is freed, since the next world may not have taken its node yet.
func let_go_of_leavers() -> void:
	for npc: Node in _world.get_tree().get_nodes_in_group(NpcNodes.WAITING) if _world.is_inside_tree() else []:
		if is_instance_valid(npc._tie.world) and npc._tie.world == _world and NpcNodes.world_of(npc) != _world:
			_let_go(npc)


func has_any_agent() -> bool:
	return _entries.keys().any(_world.simulation.find)


## Gives an agent that has appeared its NPC node, if it has one.
func show_agent(id: int) -> void:
	var title: String = _world.simulation.get_agent(id).get("name", "") if _entries or _departed else ""
	_recall(title)
	if _entries.has(title) and not Worlds.is_gone(_entries[title].parent):
		_attach(title, false)


func forget_agent(id: int) -> void:
	for entry: Entry in _entries.values():
		if entry.id == id:
			entry.id = 0


func _entry_of(puppet: Node) -> Entry:
	for entry: Entry in _entries.values() + _shelved:
		if is_instance_valid(entry.node) and entry.node == puppet:
			return entry
	return null


## Gives up a node that has moved on. Its entry stays, so that a restart or a load can add a copy.
func _let_go(npc: Node) -> void:
	var puppet := NpcNodes.puppet_of(npc)
	var entry := _entry_of(puppet)
	_puppets.let_go(puppet)
	npc._tie.world = null
	if not entry:
		return
	var id: int = _world.simulation.find(entry.options.name)
	if entry.id and id:
		npc._tie.taken = _world.simulation.take(id)
	entry.node = null
	entry.id = 0


func _retire(title: String) -> void:
	_departed.erase(title)
	_departed[title] = _entries[title]
	_entries.erase(title)
	if _departed.size() > MOST_DEPARTED:
		_departed.erase(_departed.keys()[0])


## Takes back the entry of a node that was added while the scene ran, if a load or a rollback has its agent.
func _recall(title: String) -> void:
	var id: int = _world.simulation.find(title) if _departed.has(title) and not _entries.has(title) else 0
	if id and _world.simulation.get_agent(id).kind == _departed[title].kind:
		_entries[title] = _departed[title]
		_departed.erase(title)


func _shelve() -> void:
	var all := _entries.values() + _shelved
	_entries.clear()
	_shelved.clear()
	for entry: Entry in all.filter(func(it: Entry) -> bool: return not Worlds.is_gone(it.parent)):
		if entry.parent.is_inside_tree() and not _entries.has(entry.options.name):
			_entries[entry.options.name] = entry
		else:
			_shelved.append(entry)


## Those from other worlds come last, so that they can take the place of this world's own.
func _get_waiting() -> Array[Node]:
	var own: Array[Node] = []
	var guests: Array[Node] = []
	for npc: Node in _world.get_tree().get_nodes_in_group(NpcNodes.WAITING) if _world.is_inside_tree() else []:
		if not Worlds.is_gone(npc) and NpcNodes.world_of(npc) == _world:
			(guests if npc._tie.title else own).append(npc)
	return own + guests


## Returns its agent's name, or nothing if it cannot have one or has one already.
func _take(npc: Node, is_late: bool) -> String:
	var tie: NpcNodes.Tie = npc._tie
	npc.remove_from_group(NpcNodes.WAITING)
	if is_instance_valid(tie.world):
		var known := _entry_of(NpcNodes.puppet_of(npc))
		if known and not Worlds.is_gone(known.parent) and known.parent.is_inside_tree():
			known.parent = known.node.get_parent()
			tie.parent = known.parent
			return ""
		tie.world._runner.npcs._let_go(npc)
	var entry := Entry.new()
	entry.node = NpcNodes.puppet_of(npc)
	if npc.kind.is_empty() or entry.node.is_ancestor_of(_world):
		var problem := "holds its own world" if npc.kind else "has no `kind`"
		push_warning("Ethogram: %s is left out, because it %s." % [npc.get_path(), problem])
		return ""
	if NpcNodes.find_in(entry.node)[0] != npc:
		push_warning("Ethogram: %s is left out, because its character has another NPC node." % npc.get_path())
		return ""
	entry.is_late = is_late
	entry.is_guest = not tie.title.is_empty()
	entry.path = npc.get_path()
	entry.kind = npc.kind.to_lower()
	entry.parent = entry.node.get_parent()
	entry.spare = tie.spare
	entry.home = entry.node.global_position
	entry.facing = _space.get_facing(entry.node)
	var is_drawn: bool = _world.puppets.has(entry.kind) or _world.crowds.has(entry.kind)
	entry.is_marker = is_drawn and entry.node.get_child_count() == 0
	if not is_drawn and _seems_to_mean_its_parent(npc):
		push_warning("Ethogram: %s %s." % [entry.path, NOT_A_BODY])
	var stem: String = tie.title if tie.title else npc.agent_name if npc.agent_name else str(entry.node.name)
	var title := stem
	var count := 1
	while _is_taken(title, entry, tie):
		count += 1
		title = "%s %d" % [stem, count]
	if npc.agent_name and title != stem:
		push_warning("Ethogram: %s is called `%s`, because another NPC is called `%s`." % [entry.path, title, stem])
	entry.options = {"at": _space.get_point(entry.node), "name": title, "params": npc.params.duplicate()}
	if npc.personality:
		entry.options.personality = npc.personality
	if entry.is_guest and _entries.has(title) and _entries[title].kind == entry.kind:
		entry = _take_over(_entries[title], entry.node)
	entry.taken = tie.taken
	_entries[title] = entry
	_tie(npc, entry)
	return title


## Gives an entry a node from another world in place of its own, as when a companion comes back.
func _take_over(entry: Entry, node: Node) -> Entry:
	if not entry.is_marker and not Worlds.is_gone(entry.node) and not _puppets.is_kept(entry.node):
		_puppets.let_go(entry.node)
		Puppets.discard(entry.node)
	entry.is_marker = entry.is_marker and node.get_child_count() == 0
	entry.node = node
	entry.parent = node.get_parent()
	return entry


func _tie(npc: Node, entry: Entry) -> void:
	npc._tie = NpcNodes.Tie.new()
	npc._tie.spare = entry.spare
	npc._tie.world = _world
	npc._tie.parent = entry.parent
	npc._tie.title = entry.options.name


## Whether an NPC node sits on a character that it cannot move, such as a sprite.
func _seems_to_mean_its_parent(npc: Node) -> bool:
	var parent := npc.get_parent()
	if NpcNodes.puppet_of(npc) != npc or npc.get_child_count() > 0 or npc.position or not _space.holds(parent):
		return false
	return parent != _world and not parent.is_ancestor_of(_world)


## A node takes the place of one that has been freed from the same path. One from another world shows the agent of
## its name, unless it has brought its own and that would replace another.
func _is_taken(title: String, by: Entry, tie: NpcNodes.Tie) -> bool:
	var other: Entry = _entries.get(title)
	if by.is_guest:
		var is_other_kind := other != null and other.kind != by.kind
		var has_a_node := other != null and not Worlds.is_gone(other.node) and not _puppets.is_kept(other.node)
		return is_other_kind or (has_a_node and not tie.taken.is_empty())
	return other != null and not (other.path == by.path and not other.id and Worlds.is_gone(other.node))


## Joins an entry to the agent of its name. The scene itself may have one.
func _attach(title: String, may_spawn: bool) -> void:
	var entry := _entries[title]
	var simulation: EthogramSimulation = _world.simulation
	var id := simulation.find(title)
	if id and simulation.get_agent(id).kind != entry.kind:
		push_warning("Ethogram: %s is left out, because `%s` is an agent of another kind." % [entry.path, title])
		return
	var taken := entry.taken
	entry.taken = PackedByteArray()
	if may_spawn and (taken or not id):
		var at: Vector2 = _space.get_point(entry.node) if taken else entry.options.at
		id = simulation.put(taken, {"at": at, "name": title}) if taken else simulation.spawn(entry.kind, entry.options)
		if not id:
			push_error("Ethogram: %s is left out: %s" % [entry.path, simulation.error])
			return
		var agent := simulation.get_agent(id)
		if agent.position.distance_to(at) > agent.radius and not _world.map:
			if not Rect2(Vector2.ZERO, simulation.get_size()).has_point(at):
				push_warning("Ethogram: %s %s." % [entry.path, OUTSIDE % agent.position])
		# A spawn takes no heading.
		simulation.move_body(id, agent.position, Vector2.ZERO, agent.heading if taken else entry.facing)
		simulation.release(id)
	entry.id = id
	if id:
		_roster.mark(id)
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
		for npc: Node in NpcNodes.find_in(entry.node):
			# The copy may have been made in another world.
			npc.world = _world if npc.world else null
			_tie(npc, entry)
	_puppets.adopt(id, entry.kind, entry.node, entry.parent)
