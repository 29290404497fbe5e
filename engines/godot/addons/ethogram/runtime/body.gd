extends Node
## What [EthogramBody] and [EthogramBody3D] have in common.

## Its agent has started across an off-mesh link. [param link] has its [code]name[/code], and its ends
## [code]from[/code] and [code]to[/code] in the simulation's coordinates.
signal link_reached(link: Dictionary)

const Space := preload("space.gd")
const Stall := preload("stall.gd")

const GROUP := &"_ethogram_bodies"
const STUCK := (
	"is stuck against %s, although its agent has a path. Check that the level has that node, and that the agent's"
	+ " `radius` of %s covers the character's collision shapes"
)

## The agent's name, from the scene or from spawning. Leave it empty in a puppet.
@export var agent_name := ""
## Whether the agent faces the way that its parent does: along x in 2D, and along -z in 3D. Otherwise it turns as its
## script has it.
@export var aims := false
## Whether it moves its character body at the wanted velocity on every physics frame, with gravity in 3D.
@export var moves_parent := false
## Whether it carries its parent along an off-mesh link. Otherwise the game must move the parent to the link's end.
@export var crosses_links := true
## With an [member agent_name], whether a load or a restart moves the parent to its agent, as it does a puppet.
@export var follows_loads := false

var _id := 0
var _world: Node
var _has_been_found := false
var _has_warned := false
## The link that its agent was on at the last report.
var _link := {}
## How far from the start of that link it was on reaching it.
var _link_offset := Vector2.ZERO
var _stall := Stall.new()


func _enter_tree() -> void:
	add_to_group(GROUP)
	_join(_world)
	_check_world.call_deferred()


func _exit_tree() -> void:
	if is_instance_valid(_world):
		_world._runner.bodies.erase(self)
		if _id and _world.simulation.is_running() and _world.simulation.get_agent(_id):
			_world.simulation.release(_id)


func _notification(what: int) -> void:
	# A script that extends this one may have a _physics_process of its own.
	if what == NOTIFICATION_READY:
		set_physics_process_internal(true)
	elif what == NOTIFICATION_INTERNAL_PHYSICS_PROCESS and moves_parent:
		_move()


## Tells the simulation where its parent is. The world calls it on every frame.
func report() -> void:
	var agent := _find_agent()
	if agent.is_empty():
		return
	var space: Space = _world._runner.space
	var node := _get_node()
	var mover := _get_mover()
	var velocity := space.get_velocity(mover)
	if not _has_warned and (mover is CharacterBody2D or mover is CharacterBody3D):
		var wall := _stall.find_wall(mover, agent, space, _world.simulation.get_time())
		if wall and _world.simulation.get_path(_id):
			_warn(STUCK % [wall.get_path(), String.num(agent.radius, 2)])
	_cross(agent.link, space, node, mover)
	if _id and is_inside_tree():
		_world.simulation.move_body(
			_id, space.get_point(node), velocity, space.get_facing(node) if aims else Vector2.ZERO
		)


func _join(world: Node) -> void:
	if is_instance_valid(_world):
		_world._runner.bodies.erase(self)
	_world = world if is_instance_valid(world) else null
	if _world and is_inside_tree():
		_world._runner.bodies.append(self)


## Gives it the nearest world of its own sort.
func _find_world() -> void:
	pass


func _join_the_nearest() -> void:
	if agent_name and not is_instance_valid(_world) and is_inside_tree():
		_find_world()


func _check_world() -> void:
	_join_the_nearest()
	if agent_name and not is_instance_valid(_world) and is_inside_tree():
		_warn("does nothing until there is a world node for it")


func _get_wanted() -> Vector2:
	return _get_agent().get("wanted_velocity", Vector2.ZERO)


func _get_agent() -> Dictionary:
	return _world.simulation.get_agent(_id) if _id and is_instance_valid(_world) else {}


func _find_agent() -> Dictionary:
	var holder := get_parent()
	while holder and not holder.has_meta("agent"):
		holder = holder.get_parent()
	_id = _world.simulation.find(agent_name) if agent_name else holder.get_meta("agent") if holder else 0
	if not _get_node():
		_id = 0
		_warn("must be under a %s" % ("Node3D" if _world is Node3D else "Node2D"))
	elif not _id and not _has_been_found:
		_warn(_why_it_has_no_agent())
	_has_been_found = _has_been_found or _id != 0
	return _get_agent()


func _why_it_has_no_agent() -> String:
	if agent_name.is_empty():
		return "has no `agent_name`, and is not in a puppet"
	var nearest := ""
	for id: int in PackedInt32Array() if _has_warned else _world.simulation.get_ids(""):
		var other: String = _world.simulation.get_agent(id).name
		if other and (not nearest or other.similarity(agent_name) > nearest.similarity(agent_name)):
			nearest = other
	var hint := ". The closest name is `%s`" % nearest if nearest else ""
	return "does nothing until there is an agent called `%s`%s" % [agent_name, hint]


## The node whose position is the agent's.
func _get_node() -> Node:
	var node := get_parent()
	while node and not _world._runner.space.holds(node):
		node = node.get_parent()
	return node


## The node that has the velocity, which may be further up in the same character.
func _get_mover() -> Node:
	var node := _get_node()
	while node:
		if _world._runner.space.is_moving_body(node) or "velocity" in node or node.has_meta("agent"):
			return node
		node = node.get_parent() if node != owner or not agent_name else null
	return _get_node()


## Moves its parent to where the simulation has its agent, and gives it the agent's velocity.
func _follow() -> void:
	var agent := _find_agent()
	_link = {}
	if agent.is_empty():
		return
	var space: Space = _world._runner.space
	var mover := _get_mover()
	if aims:
		space.place(mover, space.get_point(mover), agent.heading)
	# A game that has rolled its own nodes back has them more exactly, and in 3D it has their heights.
	if space.get_point(_get_node()) != agent.position:
		var offset := space.get_point(mover) - space.get_point(_get_node())
		space.place(mover, agent.position + offset, Vector2.ZERO)
		space.set_velocity(mover, agent.velocity)
	elif space.get_velocity(mover) != agent.velocity:
		space.set_velocity(mover, agent.velocity)
	mover.reset_physics_interpolation()


func _cross(link: Dictionary, space: Space, node: Node, mover: Node) -> void:
	var is_new: bool = link and (_link.is_empty() or [link.name, link.from] != [_link.name, _link.from])
	_link = link
	if is_new:
		_link_offset = space.get_point(node) - link.from if link.progress < 0.5 else Vector2.ZERO
		link_reached.emit(link)
	if link and crosses_links and is_inside_tree():
		var offset := space.get_point(mover) - space.get_point(node)
		space.place_between(mover, link.from + _link_offset + offset, link.to + offset, link.progress)
		space.set_velocity(mover, Vector2.ZERO)


func _move() -> void:
	var agent := _get_agent()
	if agent.is_empty() or (agent.link and (crosses_links or agent.link.progress < 1)):
		return
	var mover := _get_mover()
	if mover is CharacterBody2D or mover is CharacterBody3D:
		var turns: bool = not aims and _world._runner.puppets.turns(mover)
		turns = turns and (not _world.get_puppet(_id) or _world._runner.puppets.turns(_world.get_puppet(_id)))
		var heading: Vector2 = agent.heading if turns else Vector2.ZERO
		_world._runner.space.slide(mover, agent.wanted_velocity, heading, get_physics_process_delta_time())
	else:
		_warn("has `moves_parent` on, but is not under a character body")


func _warn(problem: String) -> void:
	if not _has_warned:
		_has_warned = true
		push_warning("Ethogram: %s %s." % [get_path(), problem])
