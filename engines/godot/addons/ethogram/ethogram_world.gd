class_name EthogramWorld
extends Node2D
## Runs an Ethogram scene, with its top left at this node. Its scripts reload as they are saved.

signal agent_spawned(id: int, kind: String)
signal agent_removed(id: int)
signal state_entered(id: int, state: String)
signal door_moved(door: String, is_open: bool)
signal ended(is_win: bool, message: String)
signal restarted
## A script has sent this [code]to = "game"[/code]. [param from] is 0 for the director.
signal message_received(message: String, data: Variant, from: int)

const Files := preload("files.gd")
const LevelFromNodes := preload("level/map_2d.gd")

## It starts when this node is ready. Leave it empty to call [method start] yourself.
@export_file("*.ron") var scene := ""
## If set, the tiles, shapes, markers and paths under this node are used in place of the scene's level.
@export var map: Node
## The size of that level.
@export var size := Vector2(1152, 648)
## By kind, a 2D scene to show for each agent. It is moved for you, unless it holds an [EthogramBody].
@export var puppets: Dictionary[String, PackedScene] = {}
## By kind, a node that draws all such agents at once. It is far cheaper than puppets.
@export var crowds: Dictionary[String, MultiMeshInstance2D] = {}
## Whether to record from the start, for [method write_replay].
@export var records := false

## For spawning, sending, saving and all the rest.
var simulation := EthogramSimulation.new()
## Scripts call these as [code]game.name(...)[/code]. Set them before it starts. They cannot use [member simulation].
var functions: Dictionary = {}

var _puppets: Dictionary[int, Node2D] = {}
## Those that the game moves, as a set.
var _carried: Dictionary[int, bool] = {}
var _bodies: Array[EthogramBody] = []
## Events yet to be told, last first. A handler that starts another scene drops them.
var _waiting: Array[Array] = []


func _ready() -> void:
	if scene:
		start(scene)


func _process(delta: float) -> void:
	if simulation.is_running():
		advance(delta)


## Loads a scene. [param options] may have a [code]save[/code] to carry on from, or a [code]seed[/code].
func start(path: String, options: Dictionary = {}) -> bool:
	var all := options.merged({"functions": functions})
	if map:
		all.merge({"level": LevelFromNodes.make(map, self, size)})
	path = ResourceUID.get_id_path(ResourceUID.text_to_id(path)) if path.begins_with("uid://") else path
	var on_disk := ProjectSettings.globalize_path(path)
	if not (on_disk.is_absolute_path() and FileAccess.file_exists(on_disk)) and FileAccess.file_exists(path):
		all.merge({"files": Files.project_of(path)})
	if not simulation.start(path.trim_prefix("res://") if all.has("files") else on_disk, all):
		return false
	_waiting.clear()
	for id: int in _puppets.keys():
		_drop_puppet(id)
	return not records or simulation.start_recording()


## One frame's work. It is called for you.
func advance(seconds: float) -> void:
	for body: EthogramBody in _bodies:
		body.report()
	simulation.poll_reload()
	simulation.update(seconds)
	_waiting = simulation.take_events()
	_waiting.reverse()
	while _waiting:
		var event: Array = _waiting.pop_back()
		if event[0] == "agent_spawned" and puppets.has(event[2]):
			_add_puppet(event[1], puppets[event[2]])
		elif event[0] == "agent_removed":
			_drop_puppet(event[1])
		callv("emit_signal", event)
	_draw_agents(simulation.get_tick_fraction())


## An agent's puppet, or null.
func get_puppet(id: int) -> Node2D:
	return _puppets[id] if is_instance_valid(_puppets.get(id)) else null


## Writes what has been recorded. [code]ethogram FILE.replay[/code] opens it in the studio.
func write_replay(path: String) -> bool:
	var replay := simulation.get_replay()
	var file := FileAccess.open(path, FileAccess.WRITE) if replay else null
	return file != null and file.store_buffer(replay)


func _add_puppet(id: int, packed: PackedScene) -> void:
	var puppet := packed.instantiate() as Node2D
	puppet.position = simulation.get_agent(id).get("position", Vector2.ZERO)
	puppet.set_meta("agent", id)
	_puppets[id] = puppet
	add_child(puppet)
	for body: Node in puppet.get_children():
		if body is EthogramBody:
			(body as EthogramBody).world = self
			_carried[id] = true


func _drop_puppet(id: int) -> void:
	if get_puppet(id):
		remove_child(_puppets[id])
		_puppets[id].queue_free()
	_puppets.erase(id)
	_carried.erase(id)


func _draw_agents(fraction: float) -> void:
	for kind: String in crowds:
		var rows := simulation.get_transforms(kind, fraction)
		var mesh := crowds[kind].multimesh
		if mesh.instance_count != rows.size() >> 3:
			mesh.instance_count = rows.size() >> 3
		if rows:
			mesh.buffer = rows
	for kind: String in puppets:
		var rows := simulation.get_transforms(kind, fraction)
		var at := 0
		for id: int in simulation.get_ids(kind):
			var puppet := get_puppet(id)
			if puppet and not _carried.has(id):
				puppet.position = Vector2(rows[at + 3], rows[at + 7])
				puppet.rotation = atan2(rows[at + 4], rows[at])
			at += 8
