extends "space.gd"
## The ground plane is the world node's own.

const Map := preload("../level/map_2d.gd")

var _world: Node2D


func _init(world: Node2D) -> void:
	_world = world


func holds(node: Node) -> bool:
	return node is Node2D


func is_moving_body(node: Node) -> bool:
	return node is CharacterBody2D or node is RigidBody2D


func make_level(agents: Array[Node], homes: Array, kept_doors: Dictionary) -> EthogramLevel:
	var map := Map.new(_world, agents, kept_doors)
	var level := map.make(_world, homes)
	level_lines = map.draft.lines
	doors.remember(map.draft.doors, map.door_nodes)
	return level


func get_point(node: Node) -> Vector2:
	return _world.to_local((node as Node2D).global_position)


func get_facing(node: Node) -> Vector2:
	return _world.global_transform.affine_inverse().basis_xform((node as Node2D).global_transform.x)


func get_velocity(node: Node) -> Vector2:
	var moving: Variant = node.get(velocity_property(node))
	return _world.global_transform.affine_inverse().basis_xform(moving) if moving is Vector2 else Vector2.ZERO


func set_velocity(node: Node, velocity: Vector2) -> void:
	if node.get(velocity_property(node)) is Vector2:
		node.set(velocity_property(node), to_global_vector(velocity))


func place(node: Node, at: Vector2, heading: Vector2) -> void:
	var moved := node as Node2D
	if moved.is_inside_tree() and moved.get_parent() != _world:
		moved.global_position = _world.to_global(at)
		if heading:
			moved.global_rotation = to_global_vector(heading).angle()
	else:
		moved.position = at
		if heading:
			moved.rotation = heading.angle()


func place_all(ids: PackedInt32Array, nodes: Dictionary, rows: PackedFloat32Array, rotates: bool) -> void:
	var at := -8
	for id: int in ids:
		at += 8
		if not is_instance_valid(nodes.get(id)):
			continue
		var node: Node2D = nodes[id]
		var turns := rotates and not node.is_in_group(UPRIGHT)
		# There may be thousands, so the usual case makes no call.
		if node.get_parent() == _world:
			node.position = Vector2(rows[at + 3], rows[at + 7])
			if turns:
				node.rotation = atan2(rows[at + 4], rows[at])
		else:
			place(node, Vector2(rows[at + 3], rows[at + 7]), Vector2(rows[at], rows[at + 4]) if turns else Vector2.ZERO)


func slide(body: Node, velocity: Vector2, heading: Vector2, seconds: float) -> void:
	set_velocity(body, velocity)
	if heading:
		(body as Node2D).global_rotation = to_global_vector(heading).angle()
	slide_for(body, seconds)


func draw_crowd(crowd: Node, rows: PackedFloat32Array) -> void:
	var mesh := (crowd as MultiMeshInstance2D).multimesh
	if mesh.instance_count != rows.size() >> 3:
		mesh.instance_count = rows.size() >> 3
	for at: int in range(0, rows.size(), 8) if crowd.is_in_group(UPRIGHT) else []:
		rows[at] = 1
		rows[at + 1] = 0
		rows[at + 4] = 0
		rows[at + 5] = 1
	if rows:
		mesh.buffer = rows


func to_screen(points: PackedVector2Array) -> PackedVector2Array:
	return _world.get_global_transform_with_canvas() * points


func to_global_vector(vector: Vector2) -> Vector2:
	return _world.global_transform.basis_xform(vector)
