extends RefCounted
## Converts between a world's nodes and the simulation's ground plane. It is all that differs between 2D and 3D.

const Doors := preload("../level/doors.gd")
const Groups := preload("../level/groups.gd")

const UPRIGHT := Groups.UPRIGHT

## The outlines of the level, as pairs of points.
var level_lines := PackedVector2Array()
var doors := Doors.new()


## Whether a node has a place in this space.
func holds(_node: Node) -> bool:
	return false


## Whether Godot's physics can move a node.
func is_moving_body(_node: Node) -> bool:
	return false


## Reads the world's map, without the nodes of these agents. [param _homes] are the global positions where they start.
func make_level(_agents: Array[Node], _homes: Array, _kept_doors: Dictionary) -> EthogramLevel:
	return null


func get_point(_node: Node) -> Vector2:
	return Vector2.ZERO


func get_facing(_node: Node) -> Vector2:
	return Vector2.ZERO


func get_velocity(_node: Node) -> Vector2:
	return Vector2.ZERO


func set_velocity(_node: Node, _velocity: Vector2) -> void:
	pass


## Moves a node, and turns it unless the heading is zero.
func place(_node: Node, _at: Vector2, _heading: Vector2) -> void:
	pass


## Moves the nodes that these agents have, by id, to their rows from [method EthogramSimulation.get_transforms].
func place_all(_ids: PackedInt32Array, _nodes: Dictionary, _rows: PackedFloat32Array, _rotates: bool) -> void:
	pass


## Puts a node at a point, at the height of the straight line between two points of the floor.
func place_between(node: Node, at: Vector2, _from: Vector2, _to: Vector2) -> void:
	place(node, at, Vector2.ZERO)


## Moves a character body for some seconds.
func slide(_body: Node, _velocity: Vector2, _heading: Vector2, _seconds: float) -> void:
	pass


## [param rows] are from [method EthogramSimulation.get_transforms].
func draw_crowd(_crowd: Node, _rows: PackedFloat32Array) -> void:
	pass


## In the viewport's pixels. A point that is behind the camera is not finite.
func to_screen(points: PackedVector2Array) -> PackedVector2Array:
	return points


## Godot slides a character for the time of the current frame, so its velocity is scaled for any other.
static func slide_for(character: Node, seconds: float) -> void:
	var is_physics := Engine.is_in_physics_frame()
	var frame := character.get_physics_process_delta_time() if is_physics else character.get_process_delta_time()
	if frame > 0 and seconds > 0:
		character.velocity *= seconds / frame
		character.move_and_slide()
		character.velocity /= seconds / frame


static func velocity_property(node: Node) -> StringName:
	return &"linear_velocity" if node is RigidBody2D or node is RigidBody3D else &"velocity"
