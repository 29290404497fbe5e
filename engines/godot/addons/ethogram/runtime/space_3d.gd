extends "space.gd"
## The ground plane is the world node's x and z. Heights come from the level, and from Godot's physics.

const Ground := preload("../level/ground.gd")
const Map := preload("../level/map_3d.gd")

## In metres. A navmesh stops short of walls, and is only roughly at the height of the floor.
const REACH := 1.5
const ABOVE := 0.8
const BELOW := 1.0
## How many heights the overlay looks up along a metre.
const DRAWN_HEIGHTS := 4.0

var _world: Node3D
var _ground := Ground.new()
var _drawn_heights: Dictionary[Vector2i, float] = {}


func _init(world: Node3D) -> void:
	_world = world


func holds(node: Node) -> bool:
	return node is Node3D


func is_moving_body(node: Node) -> bool:
	return node is CharacterBody3D or node is RigidBody3D


func make_level(agents: Array[Node], homes: Array, kept_doors: Dictionary) -> EthogramLevel:
	var map := Map.new(_world, agents, kept_doors)
	var level := map.make(_world, homes)
	level_lines = map.draft.lines
	doors.remember(map.draft.doors, map.door_nodes)
	_ground = map.ground
	_drawn_heights.clear()
	return level


func get_point(node: Node) -> Vector2:
	return from_global((node as Node3D).global_position)


func get_facing(node: Node) -> Vector2:
	return Ground.flat(_world.global_basis.inverse() * -(node as Node3D).global_basis.z)


func get_velocity(node: Node) -> Vector2:
	var moving: Variant = node.get(velocity_property(node))
	return Ground.flat(_world.global_basis.inverse() * moving) * _units() if moving is Vector3 else Vector2.ZERO


func set_velocity(node: Node, velocity: Vector2) -> void:
	if node.get(velocity_property(node)) is Vector3:
		node.set(velocity_property(node), to_global_vector(velocity))


func place(node: Node, at: Vector2, heading: Vector2) -> void:
	var moved := node as Node3D
	if moved.is_inside_tree():
		var level := _world.to_local(moved.global_position).y - _lift_of(moved)
		moved.global_position = to_global(at, level) + Vector3.UP * _lift_of(moved)
	elif _world.is_inside_tree():
		moved.position = _world.to_local(to_global(at)) + Vector3.UP * _lift_of(moved)
	_turn(moved, heading)


func place_all(ids: PackedInt32Array, nodes: Dictionary, rows: PackedFloat32Array, rotates: bool) -> void:
	for nth: int in ids.size():
		var node: Variant = nodes.get(ids[nth])
		var at := 8 * nth
		if is_instance_valid(node):
			var turns: bool = rotates and not node.is_in_group(UPRIGHT)
			place(node, Vector2(rows[at + 3], rows[at + 7]), Vector2(rows[at], rows[at + 4]) if turns else Vector2.ZERO)


func place_between(node: Node, at: Vector2, from: Vector2, to: Vector2) -> void:
	var share := clampf((at - from).dot(to - from) / maxf(from.distance_squared_to(to), 1e-9), 0, 1)
	var height := _world.to_local(to_global(from).lerp(to_global(to), share)).y
	var point := _world.to_global(Vector3(at.x / _units(), height, at.y / _units()))
	(node as Node3D).global_position = point + Vector3.UP * _lift_of(node)


func slide(body: Node, velocity: Vector2, heading: Vector2, seconds: float) -> void:
	var character := body as CharacterBody3D
	var fall := Vector3.ZERO
	if character.motion_mode == CharacterBody3D.MOTION_MODE_GROUNDED and not character.is_on_floor():
		fall = character.velocity.project(character.up_direction) + character.get_gravity() * seconds
	character.velocity = to_global_vector(velocity) + fall
	_turn(character, heading)
	slide_for(character, seconds)


func draw_crowd(crowd: Node, rows: PackedFloat32Array) -> void:
	var mesh := (crowd as MultiMeshInstance3D).multimesh
	var is_upright := crowd.is_in_group(UPRIGHT)
	if mesh.instance_count != rows.size() >> 3:
		mesh.instance_count = rows.size() >> 3
	for at: int in range(0, rows.size(), 8):
		var turn := Basis.IDENTITY if is_upright else Basis(Vector3.UP, atan2(-rows[at], -rows[at + 4]))
		mesh.set_instance_transform(at >> 3, Transform3D(turn, _on_the_navmesh(Vector2(rows[at + 3], rows[at + 7]))))


func to_screen(points: PackedVector2Array) -> PackedVector2Array:
	var camera := _world.get_viewport().get_camera_3d()
	var pixels := PackedVector2Array()
	var height := 0.0
	var placing := _world.global_transform
	var units := _units()
	for point: Vector2 in points:
		var at := point / units
		var cell := Vector2i((at * DRAWN_HEIGHTS).round())
		if not _drawn_heights.has(cell):
			_drawn_heights[cell] = _ground.height_near(Vector2(cell) / DRAWN_HEIGHTS, REACH)
		height = height if is_nan(_drawn_heights[cell]) else _drawn_heights[cell]
		var global := placing * Vector3(at.x, height, at.y)
		pixels.append(
			camera.unproject_position(global) if camera and not camera.is_position_behind(global) else Vector2.INF
		)
	return pixels


func from_global(point: Vector3) -> Vector2:
	return Ground.flat(_world.to_local(point)) * _units()


## The floor at a point. Where the level has none, it is looked for near [param height].
func to_global(point: Vector2, height: float = 0.0) -> Vector3:
	var rough := _world.to_global(_on_the_navmesh(point, height))
	var physics := _world.get_world_3d().direct_space_state
	var ray := PhysicsRayQueryParameters3D.create(rough + Vector3.UP * ABOVE, rough + Vector3.DOWN * BELOW)
	ray.collision_mask = _world.get("collision_mask")
	for attempt: int in 8 if physics else 0:
		var hit := physics.intersect_ray(ray)
		if hit.is_empty():
			break
		if not _is_an_agent(hit.collider):
			return hit.position
		ray.exclude += [hit.rid]
	return rough


func to_global_vector(vector: Vector2) -> Vector3:
	return _world.global_basis * Vector3(vector.x, 0, vector.y) / _units()


func _units() -> float:
	return _world.get("units_per_meter")


func _on_the_navmesh(point: Vector2, otherwise: float = 0.0) -> Vector3:
	var at := point / _units()
	var height := _ground.height_near(at, REACH)
	return Vector3(at.x, otherwise if is_nan(height) else height, at.y)


func _turn(node: Node3D, heading: Vector2) -> void:
	if heading and node.is_inside_tree():
		var forward := to_global_vector(heading)
		node.global_rotation.y = atan2(-forward.x, -forward.z)


func _is_an_agent(collider: Object) -> bool:
	var node := collider as Node
	while node and not is_moving_body(node) and not node.has_meta("agent"):
		node = node.get_parent()
	return node != null


## How far a node's origin is above its feet.
static func _lift_of(node: Node) -> float:
	var body := node as PhysicsBody3D
	var lowest := INF
	for id: int in body.get_shape_owners() if body else PackedInt32Array():
		for nth: int in 0 if body.is_shape_owner_disabled(id) else body.shape_owner_get_shape_count(id):
			var box := body.shape_owner_get_shape(id, nth).get_debug_mesh().get_aabb()
			lowest = minf(lowest, (body.shape_owner_get_transform(id) * box).position.y * body.scale.y)
	return -lowest if is_finite(lowest) else 0.0
