extends Node
## What [EthogramBody] and [EthogramBody3D] have in common.

## Its agent has started across an off-mesh link. [param link] has its [code]name[/code], and its ends
## [code]from[/code] and [code]to[/code] in the simulation's coordinates.
signal link_reached(link: Dictionary)

const NpcNodes := preload("npc_nodes.gd")
const Space := preload("space.gd")
const Stall := preload("stall.gd")
const Worlds := preload("worlds.gd")

const GROUP := &"_ethogram_bodies"
## In seconds: the most that one frame runs.
const CATCH_UP := 0.25
## The share of a link within which a body that started beside it comes into line.
const LINK_EASE := 0.2
const NAMELESS := "has no `agent_name`, and is not in a puppet"
const PLACED := "stays where it is, although its agent was placed elsewhere. To move it, turn on `follows_loads`"
const STUCK := (
	"is stuck against %s, although its agent has a path. Check that the level has that node, and that the agent's"
	+ " `radius` of %s covers the character's collision shapes"
)

## The agent's name, from the scene or from spawning. Leave it empty in a puppet.
@export var agent_name := ""
## Whether the agent faces the way that its parent does: along x in 2D, and along -z in 3D. Otherwise it turns as its
## script has it.
@export var aims := false
## Whether it moves its character body at the wanted velocity on every physics frame, with gravity in 3D. In a rollback,
## or if the world is not processing, the world's [code]advance[/code] moves it.
@export var moves_parent := false
## Whether it carries its parent along an off-mesh link. Otherwise the game must move the parent to the link's end.
@export var crosses_links := true
## With an [member agent_name], whether a load, a restart or [code]place[/code] moves the parent, as it does a puppet.
@export var follows_loads := false

var _id := 0
var _world: Node
## Whether it was given no world, and found the nearest.
var _has_found_its_world := false
var _has_been_found := false
var _has_warned := false
## The link that its agent was on at the last report.
var _link := {}
## Where it last left its agent. One that is anywhere else has been placed.
var _reported := Vector2.INF
## The global position of a named body's character when the run began.
var _home: Variant
## Whether it has jumped to its agent since the last physics frame, as it has while a rollback runs its ticks again.
var _is_catching_up := false
var _stall := Stall.new()


func _enter_tree() -> void:
	add_to_group(GROUP)
	if _has_found_its_world:
		set("world", null)
	_join(_world)
	_check_world.call_deferred()


func _exit_tree() -> void:
	_leave()


func _notification(what: int) -> void:
	# A script that extends this one may have a _physics_process of its own.
	if what == NOTIFICATION_READY:
		set_physics_process_internal(true)
	elif what == NOTIFICATION_INTERNAL_PHYSICS_PROCESS:
		_is_catching_up = false
		if moves_parent and is_instance_valid(_world) and _world.is_processing():
			_move(get_physics_process_delta_time())


## Tells the simulation where its parent is. The world calls it on every frame.
func report() -> void:
	var agent := _find_agent()
	if agent.is_empty():
		return
	_follow_if_placed(agent)
	_note_home()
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
		_reported = _get_agent().get("position", Vector2.INF)


## Does a frame's move, if no physics frame will. The world calls it before [method report].
func _advance(seconds: float) -> void:
	if moves_parent and seconds > 0 and (_is_catching_up or not _world.is_processing()):
		_move(minf(seconds, CATCH_UP))


## [param world] may have been freed.
func _join(world: Variant) -> void:
	var next: Node = world if is_instance_valid(world) else null
	if not is_instance_valid(_world) or next != _world:
		_leave()
		_id = 0
		_home = null
	_world = next
	_has_found_its_world = false
	if _world and is_inside_tree():
		_world._runner.bodies.erase(self)
		_world._runner.bodies.append(self)


func _leave() -> void:
	_reported = Vector2.INF
	if is_instance_valid(_world):
		_world._runner.bodies.erase(self)
		if _id and _world.simulation.is_running() and _world.simulation.get_agent(_id):
			_world.simulation.release(_id)


## Gives it the nearest world of its own sort.
func _find_world() -> void:
	pass


func _join_the_nearest() -> void:
	var is_lost := Worlds.is_gone(_world) or (_has_found_its_world and not _world.is_inside_tree())
	if agent_name and is_lost and is_inside_tree():
		_find_world()
		_has_found_its_world = _world != null


func _check_world() -> void:
	_join_the_nearest()
	if is_instance_valid(_world) or not is_inside_tree() or Worlds.is_gone(self):
		return
	if agent_name:
		_warn("does nothing until there is a world node for it")
	elif not NpcNodes.is_in_a_puppet(self):
		_warn(NAMELESS)


func _get_wanted() -> Vector2:
	return _get_agent().get("wanted_velocity", Vector2.ZERO)


func _get_agent() -> Dictionary:
	return _world.simulation.get_agent(_id) if _id and is_instance_valid(_world) else {}


func _find_agent() -> Dictionary:
	var holder := get_parent()
	while holder and not holder.has_meta("agent"):
		holder = holder.get_parent()
	var before := _id
	_id = _world.simulation.find(agent_name) if agent_name else holder.get_meta("agent") if holder else 0
	if _id != before:
		_reported = Vector2.INF
	if not _get_node():
		_id = 0
		_warn("must be under a %s" % ("Node3D" if _world is Node3D else "Node2D"))
	elif not _id and not _has_been_found:
		_warn(_why_it_has_no_agent())
	_has_been_found = _has_been_found or _id != 0
	return _get_agent()


func _why_it_has_no_agent() -> String:
	if agent_name.is_empty():
		return NAMELESS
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
	_is_catching_up = true
	if agent:
		_note_home()
		_jump_to(agent)


## For a named body, whose agent a restart puts where the scene's file has it.
func _go_home() -> void:
	_link = {}
	if _home != null and _get_node():
		_get_mover().global_position = _home
		_world._runner.space.set_velocity(_get_mover(), Vector2.ZERO)
		_get_mover().reset_physics_interpolation()
	report()


func _note_home() -> void:
	if _home == null and agent_name:
		_home = _get_mover().global_position


func _follow_if_placed(agent: Dictionary) -> void:
	if not _reported.is_finite() or agent.position == _reported:
		return
	if agent_name and not follows_loads:
		_warn(PLACED)
	else:
		_jump_to(agent)


func _jump_to(agent: Dictionary) -> void:
	_reported = agent.position
	var space: Space = _world._runner.space
	var mover := _get_mover()
	if aims:
		space.place(mover, space.get_point(mover), agent.heading)
	# A game that has rolled its own nodes back has them more exactly, and in 3D it has their heights.
	if space.get_point(_get_node()) != agent.position:
		var offset := space.get_point(mover) - space.get_point(_get_node())
		if agent.link and crosses_links:
			space.place_between(mover, agent.position + offset, agent.link.from + offset, agent.link.to + offset)
		else:
			space.place(mover, agent.position + offset, Vector2.ZERO)
		space.set_velocity(mover, agent.velocity)
	elif space.get_velocity(mover) != agent.velocity:
		space.set_velocity(mover, agent.velocity)
	mover.reset_physics_interpolation()


func _cross(link: Dictionary, space: Space, node: Node, mover: Node) -> void:
	var is_new: bool = link and (_link.is_empty() or [link.name, link.from] != [_link.name, _link.from])
	_link = link
	if is_new:
		link_reached.emit(link)
	if link and crosses_links and is_inside_tree():
		var offset := space.get_point(mover) - space.get_point(node)
		# It follows from what a save holds, so that a load carries on from the same place.
		var at := space.get_point(node).lerp(link.from.lerp(link.to, link.progress), minf(link.progress / LINK_EASE, 1))
		space.place_between(mover, at + offset, link.from + offset, link.to + offset)
		space.set_velocity(mover, Vector2.ZERO)


func _move(seconds: float) -> void:
	var agent := _get_agent()
	if agent.is_empty() or (agent.link and (crosses_links or agent.link.progress < 1)):
		return
	_follow_if_placed(agent)
	var mover := _get_mover()
	if mover is CharacterBody2D or mover is CharacterBody3D:
		var turns: bool = not aims and _world._runner.puppets.turns(mover)
		turns = turns and (not _world.get_puppet(_id) or _world._runner.puppets.turns(_world.get_puppet(_id)))
		var heading: Vector2 = agent.heading if turns else Vector2.ZERO
		_world._runner.space.slide(mover, agent.wanted_velocity, heading, seconds)
	else:
		_warn("has `moves_parent` on, but is not under a character body")


func _warn(problem: String) -> void:
	if not _has_warned:
		_has_warned = true
		push_warning("Ethogram: %s %s." % [get_path(), problem])
