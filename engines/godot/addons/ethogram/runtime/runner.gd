extends RefCounted
## Runs a simulation for an [EthogramWorld] or an [EthogramWorld3D], and keeps the game's nodes in step with it.

const Animator := preload("animator.gd")
const Body := preload("body.gd")
const Files := preload("../files.gd")
const Npcs := preload("npcs.gd")
const Overlay := preload("overlay.gd")
const Puppets := preload("puppets.gd")
const Roster := preload("roster.gd")
const Space := preload("space.gd")
const UnknownKinds := preload("unknown_kinds.gd")

const NOT_PACKED := (
	"Ethogram: the export has no list of the files of %s. Enable the Ethogram plugin under Project Settings, Plugins,"
	+ " check that the exclude filter leaves the scene in, and export again."
)
## In metres. The default radius is 6, and few characters are half as wide.
const HUGE := 4.0
const UNSCALED := (
	"Ethogram: the kind `%s` has a radius of %s m in %s. For scripts in pixels, set the world's `units_per_meter` to"
	+ " about 20. To work in metres, give each kind `body = { scale = 0.05 }`."
)

var space: Space
var puppets: Puppets
var npcs: Npcs
var roster: Roster
var animator: Animator
var bodies: Array[Node] = []

var _world: Node
var _overlay: CanvasLayer
var _scene := ""
var _checked_scene := ""
## By an agent's name and a map.
var _player_homes := {}
## Events yet to be signalled, last first. A handler that starts another scene drops them.
var _waiting: Array[Array] = []
## The simulation's count of starts, restarts and restores, when the nodes last followed one.
var _jumps := 0
## Whether agents have been spawned for a run that has just begun, and have not been signalled.
var _has_news := false
var _has_listened := true
var _has_warned_of_scale := false
var _is_restoring := false
var _is_signalling := false


func _init(world: Node, world_space: Space) -> void:
	_world = world
	space = world_space
	puppets = Puppets.new(world, space)
	animator = Animator.new(puppets)
	roster = Roster.new(world)
	npcs = Npcs.new(world, space, puppets, roster)


## Starts the world's own scene. The world calls it when it is ready.
func start_when_ready() -> void:
	if not _world.get_tree().process_frame.is_connected(_follow_while_paused):
		_world.get_tree().process_frame.connect(_follow_while_paused)
	var above := _world.get_parent()
	while above and not ((above is TileMapLayer or above is TileMap) and not above.is_node_ready()):
		above = above.get_parent()
	# A layer cannot add its scene tiles while its children are getting ready.
	if above:
		await above.ready
	if _world.scene:
		_world.start(_world.scene)


func start(path: String, options: Dictionary) -> bool:
	var simulation: EthogramSimulation = _world.simulation
	var was_running := simulation.is_running()
	var all := options.merged({"functions": _world.functions})
	if all.functions is Dictionary:
		all.functions = {"animate": animator.animate}.merged(all.functions, true)
	if not _world.is_inside_tree() and (_world.map or _world is Node3D):
		push_error("Ethogram: add the world `%s` to the tree before it starts." % _world.name)
		return false
	if _world.is_inside_tree():
		_world.get_tree().call_group(Body.GROUP, "_join_the_nearest")
	var is_resumed := all.get("save") != null
	if is_instance_valid(_world.map) and not all.has("level"):
		all.level = _make_level(is_resumed and Files.resolve(path) == _scene)
	var located := Files.locate(path, all)
	if not simulation.start(located, all):
		if not options.has("files") and Files.is_missing_from_pack(path):
			push_error(NOT_PACKED % path)
		return false
	# A pack leaves out the built-in kinds, so its files cannot show that a key is wrong.
	if path != _checked_scene and (options.has("files") or not all.has("files")):
		_checked_scene = path
		UnknownKinds.warn(_world, located, all.files if all.get("files") else {})
	_scene = Files.resolve(path)
	_jumps = simulation.get_jumps()
	_has_news = true
	_has_listened = false
	_waiting.clear()
	animator.stop_all()
	animator.last_known = 0
	for body: Body in bodies:
		body._reported = Vector2.INF
		body._home = body._home if is_resumed else null
	npcs.let_go_of_leavers()
	puppets.clear()
	npcs.begin(is_resumed)
	roster.is_checking = is_resumed
	# The first scene's puppets wait for the first frame, when the rest of the game is ready for them.
	for kind: String in _world.puppets if was_running else {}:
		for id: int in simulation.get_ids(kind) if kind else PackedInt32Array():
			if not puppets.has(id, kind):
				puppets.create(id, kind)
	if is_resumed:
		_follow_named(false, false)
	return not _world.records or simulation.start_recording()


func advance(seconds: float) -> void:
	var simulation: EthogramSimulation = _world.simulation
	if _is_behind():
		_signal_events()
	npcs.update()
	for body: Variant in bodies.duplicate():
		if is_instance_valid(body) and body._world == _world and body.is_inside_tree():
			body._advance(seconds)
			body.report()
	simulation.poll_reload()
	simulation.update(seconds)
	_signal_events()
	if not _is_behind():
		roster.warn_of_missing_nodes()
	_draw()


func restart() -> void:
	_world.simulation.restart()
	_catch_up()


func restore(snapshot: EthogramSnapshot) -> bool:
	if not _world.simulation.restore(snapshot):
		return false
	_is_restoring = true
	_catch_up()
	return true


func update_level() -> bool:
	if not is_instance_valid(_world.map) or not _world.is_inside_tree():
		push_error("Ethogram: the world `%s` must be in the tree, and have a `map`." % _world.name)
		return false
	return _world.simulation.set_level(_make_level(true))


func write_replay(path: String) -> bool:
	var replay: PackedByteArray = _world.simulation.get_replay()
	if replay.is_empty():
		return false
	var file := FileAccess.open(path, FileAccess.WRITE)
	if file and file.store_buffer(replay):
		return true
	var why := error_string(ERR_FILE_CANT_WRITE if file else FileAccess.get_open_error())
	push_error("Ethogram: the replay cannot be written to %s: %s." % [path, why])
	return false


func show_overlay(is_shown: bool) -> void:
	if is_shown and not _overlay:
		_overlay = Overlay.add_to(_world, space)
	elif _overlay and not is_shown:
		_overlay.queue_free()
		_overlay = null


func _make_level(is_same_level: bool) -> EthogramLevel:
	var agents := puppets.get_nodes() + npcs.get_nodes()
	var homes := npcs.get_homes()
	for body: Body in bodies:
		var mover := body._get_mover()
		if space.is_moving_body(mover):
			agents.append(mover)
		# Where the player starts helps to choose a storey. It must be the same storey after a load.
		if body.agent_name and mover is Node3D:
			homes.append(
				_player_homes.get_or_add([body.agent_name, _world.map.get_instance_id()], mover.global_position)
			)
	var states: Dictionary = _world.simulation.get_doors() if _world.simulation.is_running() else {}
	return space.make_level(agents, homes, space.doors.get_kept(_world.map, states, is_same_level))


func _is_behind() -> bool:
	return _has_news or _jumps != _world.simulation.get_jumps()


func _follow_while_paused() -> void:
	if is_instance_valid(_world) and _world.is_inside_tree() and not _world.can_process() and _is_behind():
		_catch_up()


## In a signal's handler, it is left to the loop that is running.
func _catch_up() -> void:
	if _world.simulation.is_running() and not _is_signalling:
		_signal_events()
		_draw()


func _signal_events() -> void:
	var was_signalling := _is_signalling
	_is_signalling = true
	_signal_batch()
	# A handler may restart, restore or start again, even on every signal.
	for attempt: int in 8:
		if _is_behind():
			_signal_batch()
	_is_signalling = was_signalling


func _signal_batch() -> void:
	npcs.let_go_of_leavers()
	var has_jumped: bool = _jumps != _world.simulation.get_jumps()
	var is_restored := _is_restoring
	_waiting = _world.simulation.take_events()
	# A simulation reports no restart until its events have been taken once.
	if has_jumped and not _has_listened and not is_restored and _world.simulation.get_tick() == 0:
		_waiting.push_front(["restarted"])
	if _is_behind():
		_waiting.append_array(space.doors.get_missing_signals(_world.simulation.get_doors(), _waiting))
	_jumps = _world.simulation.get_jumps()
	_has_listened = true
	_has_news = false
	_is_restoring = false
	var has_restarted := _waiting.has(["restarted"])
	if has_jumped:
		animator.stop_all()
	if has_jumped and not has_restarted:
		puppets.follow_all()
	if has_restarted or has_jumped:
		_follow_named(is_restored or not has_restarted, has_restarted and not is_restored)
	_waiting.reverse()
	while _waiting:
		var event: Array = _waiting.pop_back()
		_apply(event, is_restored)
		_world.callv("emit_signal", event)
	if not _is_behind():
		puppets.drop_retired(has_jumped)


func _apply(event: Array, is_restored: bool) -> void:
	match event[0]:
		"agent_spawned":
			animator.last_known = maxi(animator.last_known, event[1])
			if _world is Node3D and not _has_warned_of_scale:
				_check_scale(event[1])
			if not puppets.has(event[1], event[2]):
				npcs.show_agent(event[1])
			if not puppets.has(event[1], event[2]):
				puppets.create(event[1], event[2])
		"agent_removed":
			animator.forget(event[1])
			puppets.retire(event[1])
			npcs.forget_agent(event[1])
		"door_moved":
			space.doors.note_signal(event[1], event[2])
		"restarted":
			animator.last_known = 0
			puppets.clear()
			# A restore to an earlier round is reported as a restart, but its NPCs are there already.
			npcs.begin(is_restored or npcs.has_any_agent())
			_has_news = true


func _check_scale(id: int) -> void:
	var agent: Dictionary = _world.simulation.get_agent(id)
	var radius: float = agent.get("radius", 0.0) / _world.units_per_meter
	if radius >= HUGE:
		_has_warned_of_scale = true
		push_warning(UNSCALED % [agent.kind, String.num(radius, 1), _world.get_path()])


func _follow_named(is_everyone: bool, is_restart: bool) -> void:
	for body: Node in bodies.filter(func(it: Node) -> bool: return not it.agent_name.is_empty()):
		body._reported = Vector2.INF
		if body.follows_loads and is_restart:
			body._go_home()
		elif is_everyone or body.follows_loads:
			body._follow()


func _draw() -> void:
	var simulation: EthogramSimulation = _world.simulation
	var fraction := simulation.get_tick_fraction()
	for kind: String in _world.crowds:
		space.draw_crowd(_world.crowds[kind], simulation.get_transforms(kind, fraction))
	puppets.draw(fraction)
