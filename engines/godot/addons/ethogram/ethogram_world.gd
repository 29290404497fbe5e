class_name EthogramWorld
extends Node2D
## Runs an Ethogram scene in this node's coordinates. Its scripts reload as they are saved.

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
const Space := preload("runtime/space_2d.gd")
const Worlds := preload("runtime/worlds.gd")

## It starts when this node is ready. Leave it empty to call [method start] yourself.
@export_file("*.ron") var scene := ""

@export_group("Level")
## If set, the tiles, shapes, navigation, markers and paths under this node are used in place of the scene's level.
@export var map: Node
## The size of that level, from this node. It grows to hold a map that lies outside it. Zero fits it to the map.
@export var size := Vector2(1152, 648)
## Automatic uses the map's collision shapes if it has any, and otherwise its navigation polygons.
@export var level_source := Map.Source.AUTOMATIC
## The physics layers whose shapes are walls.
@export_flags_2d_physics var collision_mask := 0xFFFFFFFF
## The navigation layers whose regions, tiles and links are used.
@export_flags_2d_navigation var navigation_layers := 0xFFFFFFFF

@export_group("Agents")
## By kind, a 2D scene to show for each agent. It is moved for you, unless it holds an [EthogramBody].
@export var puppets: Dictionary[String, PackedScene] = {}
## Whether puppets are turned to their headings. Those in the group [code]ethogram_upright[/code] never are.
@export var rotates_puppets := true
## By kind, a node that draws all such agents at once. It is far cheaper than puppets.
@export var crowds: Dictionary[String, MultiMeshInstance2D] = {}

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
		add_to_group(Worlds.GROUPS[false])
		# Otherwise its puppets would all be sorted at this node's position.
		if puppets and get_parent() is CanvasItem and (get_parent() as CanvasItem).y_sort_enabled:
			y_sort_enabled = true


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
func get_puppet(id: int) -> Node2D:
	return _runner.puppets.get_node(id)


## Returns an agent's puppet, and leaves it in the tree when the agent is removed. Free it when it has played its death.
func keep_puppet(id: int) -> Node2D:
	return _runner.puppets.keep(id)


## Whether an agent's script is showing an animation on its puppet, which the game should then leave alone.
func is_animating(id: int) -> bool:
	return _runner.animator.is_animating(id)


## Writes what has been recorded. [code]ethogram FILE.replay[/code] opens it in the studio.
func write_replay(path: String) -> bool:
	return _runner.write_replay(path)
