class_name EthogramWorld3D
extends Node3D
## Runs an Ethogram scene on a ground plane, whose x and y are this node's x and z.

@warning_ignore_start("unused_signal")
signal agent_spawned(id: int, kind: String)
## Its puppet stays for one more tick, for its last messages. See [method keep_puppet].
signal agent_removed(id: int)
signal state_entered(id: int, state: String)
signal door_moved(door: String, is_open: bool)
signal ended(is_win: bool, message: String)
signal restarted
## A script has sent this [code]to = "game"[/code]. [param from] is 0 for the director.
signal message_received(message: String, data: Variant, from: int)
@warning_ignore_restore("unused_signal")

const Map := preload("level/map.gd")
const Runner := preload("runtime/runner.gd")
const Space := preload("runtime/space_3d.gd")
const Worlds := preload("runtime/worlds.gd")

## It starts when this node is ready. Leave it empty to call [method start] yourself.
@export_file("*.ron") var scene := ""
## How many of the scripts' units make a metre. Leave it at 1 for scripts in metres, and try 20 for scripts in pixels.
@export_range(0.01, 100, 0.01, "or_greater") var units_per_meter := 1.0:
	set(value):
		if value > 0 and is_finite(value):
			units_per_meter = value
		else:
			push_error("Ethogram: `units_per_meter` must be more than 0.")

@export_group("Level")
## If set, the shapes, navigation, markers and paths under this node are used in place of the scene's level.
@export var map: Node
## Automatic uses both the map's navigation meshes and its collision shapes, or whichever it has.
@export var level_source := Map.Source.AUTOMATIC
## The physics layers whose shapes are floors and walls.
@export_flags_3d_physics var collision_mask := 0xFFFFFFFF
## The navigation layers whose regions, cells and links are used.
@export_flags_3d_navigation var navigation_layers := 0xFFFFFFFF

@export_group("Agents")
## By kind, a 3D scene to show for each agent. It is moved for you, unless it holds an [EthogramBody3D].
@export var puppets: Dictionary[String, PackedScene] = {}
## Whether puppets face their headings, along -z. Those in the group [code]ethogram_upright[/code] never do.
@export var rotates_puppets := true
## By kind, a node that draws all such agents at once. It is far cheaper than puppets.
@export var crowds: Dictionary[String, MultiMeshInstance3D] = {}

@export_group("Debugging")
## Whether to record from the start, for [method write_replay].
@export var records := false
## Whether to draw the level, each agent's path, view cone and state, and the explanation of the one under the mouse.
@export var shows_overlay := false:
	set(value):
		shows_overlay = value
		_runner.show_overlay(value)

## For spawning, sending, saving and all the rest.
var simulation := EthogramSimulation.new()
## Scripts call these as [code]game.name(...)[/code]. Set them before it starts. They cannot use [member simulation].
var functions: Dictionary = {}

var _runner := Runner.new(self, Space.new(self))


func _notification(what: int) -> void:
	if what == NOTIFICATION_ENTER_TREE:
		add_to_group(Worlds.GROUPS[true])


func _ready() -> void:
	_runner.start_when_ready()


func _process(delta: float) -> void:
	if simulation.is_running():
		advance(delta)


## Loads a scene. [param options] may have a [code]save[/code] to carry on from, or a [code]seed[/code].
func start(path: String, options: Dictionary = {}) -> bool:
	return _runner.start(path, options)


## One frame's work. It is called for you.
func advance(seconds: float) -> void:
	_runner.advance(seconds)


## Starts the scene again. Nodes follow at once, and not on the next frame as with [member simulation]'s method.
func restart() -> void:
	_runner.restart()


## Goes back to a snapshot from [member simulation]. Puppets and bodies follow at once.
func restore(snapshot: EthogramSnapshot) -> bool:
	return _runner.restore(snapshot)


## Reads [member map] again, and changes the level under the living agents.
func update_level() -> bool:
	return _runner.update_level()


## An agent's puppet, or null.
func get_puppet(id: int) -> Node3D:
	return _runner.puppets.get_node(id)


## Returns an agent's puppet, and leaves it in the tree when the agent is removed. Free it when it has played its death.
func keep_puppet(id: int) -> Node3D:
	return _runner.puppets.keep(id)


## Whether an agent's script is showing an animation on its puppet, which the game should then leave alone.
func is_animating(id: int) -> bool:
	return _runner.animator.is_animating(id)


## The point of the simulation that is under a global position.
func to_plane(point: Vector3) -> Vector2:
	return (_runner.space as Space).from_global(point)


## The global position of the floor at a point of the simulation.
func from_plane(point: Vector2) -> Vector3:
	return (_runner.space as Space).to_global(point)


## Writes what has been recorded. [code]ethogram FILE.replay[/code] opens it in the studio.
func write_replay(path: String) -> bool:
	return _runner.write_replay(path)
