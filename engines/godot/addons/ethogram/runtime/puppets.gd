extends RefCounted
## The nodes that show a world's agents.

const Body := preload("body.gd")
const Space := preload("space.gd")


class Puppet:
	## The game may free it at any time.
	var node: Variant
	var kind: String
	var bodies: Array[Node] = []
	## Whether it came from the game's own tree, and not from the world's puppets.
	var is_placed := false
	var is_kept := false


var _world: Node
var _space: Space
var _puppets: Dictionary[int, Puppet] = {}
## The nodes that have no body, by kind and then by id.
var _moved: Dictionary[String, Dictionary] = {}
## The tick on which each agent was found to have gone. What it sent as it went arrives on the next.
var _leaving: Dictionary[int, int] = {}
## Those that have outlived their agents, by id.
var _kept: Dictionary[int, Node] = {}
var _warned: Dictionary[String, bool] = {}


func _init(world: Node, space: Space) -> void:
	_world = world
	_space = space


func get_node(id: int) -> Node:
	return _puppets[id].node if _puppets.has(id) and is_instance_valid(_puppets[id].node) else null


func get_nodes() -> Array[Node]:
	var nodes: Array[Node] = []
	nodes.assign((_puppets.keys().map(get_node) + _kept.values()).filter(is_instance_valid))
	return nodes


func has(id: int, kind: String) -> bool:
	return _puppets.has(id) and _puppets[id].kind == kind and not _leaving.has(id)


func is_kept(node: Node) -> bool:
	var puppet: Puppet = _puppets.get(node.get_meta("agent", 0))
	return _kept.values().has(node) or (puppet != null and puppet.is_kept and get_node(node.get_meta("agent")) == node)


func turns(node: Node) -> bool:
	return _world.rotates_puppets and not node.is_in_group(Space.UPRIGHT)


## Instantiates the world's scene for a kind, if it has one.
func create(id: int, kind: String) -> void:
	var packed: PackedScene = _world.puppets.get(kind)
	var node := packed.instantiate() if packed else null
	if node and not _space.holds(node):
		push_error("Ethogram: %s cannot use a %s as the puppet for `%s`." % [_world.get_path(), node.get_class(), kind])
		node.free()
	elif node:
		_space.place(node, _world.simulation.get_agent(id).get("position", Vector2.ZERO), Vector2.ZERO)
		_bind(id, kind, node)
		_world.add_child(node)
		_find_bodies(id)
		follow(id)


## Makes one of the game's nodes the puppet of an agent. It is added to [param parent] if it has none.
func adopt(id: int, kind: String, node: Node, parent: Node) -> void:
	if get_node(node.get_meta("agent", 0)) == node:
		_unbind(node.get_meta("agent"))
	_bind(id, kind, node)
	_puppets[id].is_placed = true
	if not node.get_parent():
		parent.add_child(node)
		_find_bodies(id)
	follow(id)


## Moves a puppet straight to its agent.
func follow(id: int) -> void:
	var node := get_node(id)
	var agent: Dictionary = _world.simulation.get_agent(id)
	if not node or not node.is_inside_tree() or agent.is_empty():
		return
	if _puppets[id].bodies.is_empty():
		_space.place(node, agent.position, agent.heading if turns(node) else Vector2.ZERO)
	for body: Variant in _puppets[id].bodies:
		if is_instance_valid(body):
			body._follow()


## After a restore. It has no effect on those whose agents have gone.
func follow_all() -> void:
	for id: int in _puppets.keys():
		if _world.simulation.get_agent(id).get("kind") == _puppets[id].kind:
			follow(id)
		else:
			retire(id)


func keep(id: int) -> Node:
	if get_node(id):
		_puppets[id].is_kept = true
	return get_node(id)


## Forgets a node that has moved to another world, and leaves it as it is.
func let_go(node: Node) -> void:
	var id: int = node.get_meta("agent", 0)
	if get_node(id) == node:
		_unbind(id)
	elif is_instance_valid(_kept.get(id)) and _kept[id] == node:
		_kept.erase(id)
	node.remove_meta("agent")


func retire(id: int) -> void:
	if _puppets.has(id):
		_leaving[id] = _world.simulation.get_tick()


## Drops those whose last messages have arrived, or after a restore all of them.
func drop_retired(is_restored: bool) -> void:
	for id: int in _leaving.keys():
		if _leaving.has(id) and (is_restored or _leaving[id] != _world.simulation.get_tick()):
			_drop(id)


## For another run. Placed puppets are let go, since their agents are likely to be in that run too.
func clear() -> void:
	for id: int in _puppets.keys():
		if _puppets[id].is_placed and not _puppets[id].is_kept:
			_unbind(id)
		else:
			_drop(id)
	for id: int in _kept.keys():
		_free_kept(id)


func draw(fraction: float) -> void:
	for kind: String in _moved:
		if _moved[kind]:
			var simulation: EthogramSimulation = _world.simulation
			var rows := simulation.get_transforms(kind, fraction)
			_space.place_all(simulation.get_ids(kind), _moved[kind], rows, _world.rotates_puppets)


func _bind(id: int, kind: String, node: Node) -> void:
	if _puppets.has(id):
		_drop(id)
	_free_kept(id)
	_puppets[id] = Puppet.new()
	_puppets[id].node = node
	_puppets[id].kind = kind
	node.set_meta("agent", id)
	var mistake := Space.Groups.find_misspelt(node)
	if mistake and not _warned.has(mistake):
		_warned[mistake] = true
		push_warning("Ethogram: the puppet `%s` %s." % [node.name, mistake])
	_find_bodies(id)


## It is called again once the puppet is ready, because its script may add a body then.
func _find_bodies(id: int) -> void:
	var node := get_node(id)
	if not node:
		return
	_puppets[id].bodies.clear()
	for child: Node in node.find_children("*", "", true, false):
		if child is not Body:
			continue
		if (child is EthogramBody) == (_world is Node2D):
			child.set("world", _world)
			child._id = id
			_puppets[id].bodies.append(child)
		else:
			push_warning(
				(
					"Ethogram: the body `%s` in the puppet `%s` is ignored, because 2D and 3D do not mix."
					% [child.name, node.name]
				)
			)
	_moved.get_or_add(_puppets[id].kind, {}).erase(id)
	if _puppets[id].bodies.is_empty() and node.get_parent():
		_moved[_puppets[id].kind][id] = node
		# It is already interpolated, between the simulation's ticks.
		node.physics_interpolation_mode = Node.PHYSICS_INTERPOLATION_MODE_OFF


## Its bodies must not release the id as they leave the tree, since another agent may have it by then.
func _unbind(id: int) -> void:
	for body: Variant in _puppets[id].bodies:
		if is_instance_valid(body):
			body._id = 0
			body.world = null
	_moved[_puppets[id].kind].erase(id)
	_puppets.erase(id)
	_leaving.erase(id)


func _drop(id: int) -> void:
	var node := get_node(id)
	var stays := _puppets[id].is_kept
	# The game has taken its own node out of the tree, to carry it to another world.
	var is_carried := node and _puppets[id].is_placed and not node.get_parent()
	_unbind(id)
	if is_carried:
		return
	if node and stays:
		for old: int in _kept.keys():
			if not is_instance_valid(_kept[old]):
				_kept.erase(old)
		_kept[id] = node
	elif node:
		discard(node)


func _free_kept(id: int) -> void:
	if is_instance_valid(_kept.get(id)) and _kept[id].get_parent():
		discard(_kept[id])
	_kept.erase(id)


static func discard(node: Node) -> void:
	# A parent that is still getting ready cannot give up a child.
	if node.get_parent() and node.get_parent().is_node_ready():
		node.get_parent().remove_child(node)
	node.queue_free()
