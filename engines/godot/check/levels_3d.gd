extends "suite.gd"
## Levels from 3D nodes, against Godot's own physics and navigation.

const AREA := Rect2(-9, -9, 18, 18)
const WALKER := """return agent { body = { scale = 0.05 }, steer = go_to "Goal" }"""


func test_shapes_agree_with_physics() -> void:
	var map := _floored_map()
	var points := BoxMesh.new().get_faces()
	_box(map, Vector3(0.2, 3, 7), Vector3(-4, 1.5, 0)).rotation.y = 0.4
	_box(map, Vector3(3, 0.7, 3), Vector3(4, 0.35, 4))
	_box(map, Vector3(4, 0.5, 1), Vector3(0, 2.5, 0))
	_box(map, Vector3(2, 2, 2), Vector3(0, 1, 4)).collision_layer = 2
	_body(map, with(ConvexPolygonShape3D.new(), {"points": points}), Vector3(5, 1, -5)).scale = Vector3.ONE * 2
	_body(map, BoxMesh.new().create_trimesh_shape(), Vector3(-6, 1, -6)).scale = Vector3.ONE * 2
	_body(map, with(WorldBoundaryShape3D.new(), {"plane": Plane(Vector3.RIGHT, -9.5)}), Vector3.ZERO)
	add(map, CSGBox3D.new(), {"size": Vector3(1, 4, 3), "position": Vector3(1, 0, -5), "use_collision": true})
	add(map, CSGBox3D.new(), {"size": Vector3(1, 4, 3), "position": Vector3(7, 0, 0)})
	var grid: GridMap = add(map, GridMap.new(), {"mesh_library": _library(), "cell_size": Vector3(1, 2, 1)})
	grid.set_cell_item(Vector3i(-7, 0, 6), 1)
	grid.set_cell_item(Vector3i(-3, 0, 7), 1, 16)
	var world := _world({"map": map, "collision_mask": 1, "units_per_meter": 20})
	await start_probe(world)
	var hits := 0
	for trial: int in 400:
		var from := point_in(AREA)
		var to := point_in(AREA)
		var above := _ray(world, Vector3(from.x, 3.1, from.y), Vector3(from.x, -1, from.y))
		if above.position.y > 0.01 or _is_grazing(world, from, to):
			continue
		var low := _ray(world, Vector3(from.x, 0.3, from.y), Vector3(to.x, 0.3, to.y))
		var high := _ray(world, Vector3(from.x, 1.2, from.y), Vector3(to.x, 1.2, to.y))
		var found := probe(world, from * 20, to * 20)
		var stop := Vector2(low.position.x, low.position.z) if low else to
		var slack: float = (
			0.15 / maxf(absf(low.normal.dot(Vector3(to.x - from.x, 0, to.y - from.y).normalized())), 0.01)
			if low
			else 0.01
		)
		near(found.free / 20, from.distance_to(stop), slack, "the ray from %s to %s" % [from, to])
		holds(found.sees == high.is_empty(), "sight from %s to %s" % [from, to])
		hits += int(not low.is_empty())
	holds(hits > 50, "some rays hit")


func test_a_path_goes_up_the_ramp_and_not_its_side() -> void:
	for is_baked: bool in [false, true]:
		var map := _floored_map()
		_box(map, Vector3(6, 2, 6), Vector3(0, 1, -6))
		_box(map, Vector3(3, 0.1, Vector2(6, 2).length()), Vector3(0, 0.95, 0)).rotation.x = atan2(2, 6)
		if is_baked:
			_bake(map)
		var world := _world({"map": map})
		await start_probe(world, 0.3)
		# There is headroom under the top of the ramp, although too little of it for a coarse bake.
		if not is_baked:
			warns("floors that lie over each other")
		# From beside the platform to the foot of the ramp and back, which is 3 m away in a straight line.
		var length: float = probe(world, Vector2(4, -6), Vector2(1, -6)).length
		holds(length > 13 and length < 21, "the path is %s m long" % length)
		for at: Vector3 in [Vector3(0, 1, 0), Vector3(0.5, 1.5, -1.5), Vector3(0, 2, -6), Vector3(6, 0, 0)]:
			near(world.from_plane(world.to_plane(at)), at, 0.02, "the floor")
		map.free()
		world.free()


func test_a_character_climbs_a_ramp_at_any_angle() -> void:
	for trial: int in 8:
		var map := _floored_map()
		var turned: Node3D = add(map, Node3D.new(), {"rotation": Vector3.UP * random.randf() * TAU})
		var height := random.randf_range(0.8, 2.4)
		var wedge := PackedVector3Array()
		for x: float in [-1.2, 1.2]:
			wedge.append_array([Vector3(x, 0, 3), Vector3(x, 0, -2), Vector3(x, height, -2)])
		_box(turned, Vector3(5, height, 4), Vector3(0, height / 2, -4))
		_body(turned, with(ConvexPolygonShape3D.new(), {"points": wedge}), Vector3.ZERO)
		var goal: Node3D = add(turned, Marker3D.new(), {"name": "Goal", "position": Vector3(1.5, height, -4.5)})
		var region := _bake(map) if trial > 1 else map
		if trial > 4:
			goal.reparent(region)
		var world := _world({"map": region if trial > 4 else map})
		var walker := _character("walker", turned.to_global(Vector3(3.5, 1, -4)))
		start(world, "(agents: [])", {"walker": WALKER})
		await frames(300)
		near(walker.position, goal.global_position + Vector3.UP, 0.5, "where it ends")
		for node: Node in [walker, world, map]:
			node.free()


func test_a_baked_region_keeps_a_thin_wall_and_a_door_that_fits() -> void:
	var map := _floored_map()
	_box(map, Vector3(0.05, 3, 12), Vector3(0, 1.5, -4))
	_box(map, Vector3(0.05, 3, 6), Vector3(0, 1.5, 7))
	_bake(map)
	var world := _world({"map": map, "level_source": 2})
	await start_probe(world, 0.5)
	near(
		probe(world, Vector2(-3, -5), Vector2(3, -5)).length, 2 * Vector2(3, 7.5).length(), 1.5, "the path by the door"
	)
	holds(not probe(world, Vector2(-3, -5), Vector2(3, -5)).sees, "the wall hides")


func test_a_modelled_navmesh_is_not_grown_or_lowered() -> void:
	var mesh := NavigationMesh.new()
	mesh.vertices = [Vector3(-3.1, 1, -2.2), Vector3(4.3, 1, -2.2), Vector3(4.3, 1, 2.9), Vector3(-3.1, 1, 2.9)]
	mesh.add_polygon([0, 1, 2, 3])
	var world := _world({"map": add(stage, NavigationRegion3D.new(), {"navigation_mesh": mesh})})
	await start_probe(world)
	near(probe(world, Vector2.ZERO, Vector2(9, 0)).free, 4.3, 0.15, "the way to the edge")
	near(world.from_plane(Vector2.ZERO).y, 1.0, 0.01, "the floor")


func test_baked_terrain_is_grown_back() -> void:
	var heights := PackedFloat32Array()
	for nth: int in 41 * 41:
		heights.append(sin(nth % 41 / 2.5) * cos(nth / 123.0))
	var map := add(stage, Node3D.new())
	_body(map, with(HeightMapShape3D.new(), {"map_width": 41, "map_depth": 41, "map_data": heights}), Vector3.ZERO)
	var world := _world({"map": _bake(map)})
	await start_probe(world)
	near(world.simulation.get_size(), Vector2(40, 40), 0.4, "the level's size")


func test_a_puppet_walks_on_a_height_map() -> void:
	var heights := PackedFloat32Array()
	for nth: int in 21 * 21:
		heights.append(sin((nth % 21 - 10) / 3.0))
	var map := add(stage, Node3D.new(), {"position": Vector3(-30, 5, 0)})
	_body(map, with(HeightMapShape3D.new(), {"map_width": 21, "map_depth": 21, "map_data": heights}), Vector3.ZERO)
	add(map, Marker3D.new(), {"name": "Goal", "position": Vector3(8, 1, 3)})
	var world := _world({"map": map})
	world.puppets["walker"] = pack(Node3D.new())
	start(world, '(agents: [(kind: "walker", at: (-38, 3))])', {"walker": WALKER})
	await frames(3)
	for frame: int in 300:
		var at := world.get_puppet(1).position
		near(at.y, 5 + sin((at.x + 30) / 3), 0.03, "its height")
		if frame == 60:
			near(-world.get_puppet(1).basis.z, Vector3.RIGHT, 0.05, "its front")
		await process_frame
	near(world.get_puppet(1).position.x, -22.0, 0.5, "where it ends")


func test_a_grid_maps_own_navigation_is_a_floor() -> void:
	var grid: GridMap = add(stage, GridMap.new(), {"mesh_library": _library(), "bake_navigation": true})
	for cell: Vector3i in [Vector3i(-1, 0, -1), Vector3i(0, 0, -1), Vector3i(0, 0, 0), Vector3i(0, 0, 1)]:
		grid.set_cell_item(cell, 0)
	var world := _world({"map": grid})
	await start_probe(world)
	near(probe(world, Vector2(-1, -1), Vector2(0.5, 3)).length, sqrt(2) + Vector2(0.5, 3).length(), 0.2, "the path")


func test_floors_over_each_other_are_named() -> void:
	for has_stairs: bool in [false, true]:
		var map := _floored_map()
		_box(map, Vector3(8, 0.2, 6), Vector3(0, 2.9, -6))
		if has_stairs:
			_box(map, Vector3(3, 0.1, Vector2(7, 3).length()), Vector3(0, 1.45, 0.5)).rotation.x = atan2(3, 7)
		add(map, Marker3D.new(), {"position": Vector3(0, 0, -7)})
		_bake(map).name = "House"
		var world := _world({"map": map})
		await start_probe(world)
		warns("House has floors that lie over each other")
		near(world.from_plane(Vector2(3, -7)).y, 0.0, 0.01, "the floor that is kept")
		near(probe(world, Vector2(-8, -7), Vector2(8, -7)).length, 16.0, 0.1, "the path beneath")
		map.free()
		world.free()


func test_the_tip_of_an_upper_floor_leaves_no_obstacle_below() -> void:
	var mesh := NavigationMesh.new()
	mesh.vertices = [
		Vector3(0, 0, -4),
		Vector3(-9.1, 0, 0),
		Vector3(0, 0, 4),
		Vector3(5, 3, 0),
		Vector3(5, 3, 0.1),
		Vector3(-1, 3, 0)
	]
	for polygon: PackedInt32Array in [[0, 1, 2], [0, 3, 4], [3, 4, 5]]:
		mesh.add_polygon(polygon)
	var region := add(stage, NavigationRegion3D.new(), {"navigation_mesh": mesh})
	add(region, Marker3D.new(), {"position": Vector3(-0.5, 0, 0.004)})
	var world := _world({"map": region})
	await start_probe(world)
	near(probe(world, Vector2(-0.5, -2), Vector2(-0.5, 2)).free, 4.0, 0.01, "the way under the tip")


func test_an_endless_floor_and_a_missing_one_both_give_a_level() -> void:
	var map := add(stage, Node3D.new(), {"name": "Map"})
	var world := _world({"map": map})
	add(map, Marker3D.new(), {"position": Vector3(3, 0, 0)})
	await start_probe(world)
	warns("Map has no floor and no walls")
	_box(map, Vector3(1, 2, 8), Vector3(0, 1, 0))
	await start_probe(world)
	warns("Map has no floor with collision")
	near(probe(world, Vector2(3.5, 0), Vector2(-3.5, 0)).length, 11.0, 0.3, "the path round the wall")
	_body(map, WorldBoundaryShape3D.new(), Vector3.ZERO)
	await start_probe(world)
	near(probe(world, Vector2(3.5, 0), Vector2(-3.5, 0)).length, 11.0, 0.3, "the path round the wall")


func test_the_yards_scripts_in_pixels_drive_a_character_in_metres() -> void:
	var map := _floored_map()
	var curve := Curve3D.new()
	for point: Vector3 in [Vector3(-8, 0, -8), Vector3(8, 0, -8)]:
		curve.add_point(point)
	add(map, Path3D.new(), {"name": "round", "curve": curve})
	var world := _world({"map": map, "units_per_meter": 20})
	var watchman := _character("watchman", Vector3(-8, 1, -8))
	var script := FileAccess.get_file_as_string("res://../npc/behaviours/watchman.lua")
	start(world, "(agents: [])", {"watchman": script, "player": "return agent {}"})
	await frames(60)
	var before := watchman.position
	await frames(60)
	near(watchman.position - before, Vector3(60.0 / 20, 0, 0), 0.1, "a second's patrol")


## The floor's edge is only within a cell of a shape, so a ray that nearly touches one may hit or miss.
func _is_grazing(world: Node3D, from: Vector2, to: Vector2) -> bool:
	var ends := []
	for shift: float in [-0.2, 0.0, 0.2]:
		var side := (to - from).orthogonal().normalized() * shift
		var past := to + side + (to - from).normalized() * absf(shift)
		var hit := _ray(world, Vector3(from.x + side.x, 0.3, from.y + side.y), Vector3(past.x, 0.3, past.y))
		ends.append([hit.get("collider"), hit.get("normal", Vector3.ZERO).snappedf(0.1)])
	return ends.count(ends[0]) < 3


func _ray(world: Node3D, from: Vector3, to: Vector3) -> Dictionary:
	return world.get_world_3d().direct_space_state.intersect_ray(PhysicsRayQueryParameters3D.create(from, to, 1))


func _world(properties: Dictionary) -> EthogramWorld3D:
	return add(stage, EthogramWorld3D.new(), properties)


## It is 2 m tall, with its origin in the middle.
func _character(kind: String, at: Vector3) -> CharacterBody3D:
	var character := CharacterBody3D.new()
	add(character, CollisionShape3D.new(), {"shape": with(CapsuleShape3D.new(), {"radius": 0.3})})
	add(character, EthogramBody3D.new(), {"moves_parent": true})
	add(character, EthogramNPC3D.new(), {"kind": kind})
	return add(stage, character, {"position": at})


func _floored_map() -> Node3D:
	var map := add(stage, Node3D.new())
	_box(map, Vector3(20, 1, 20), Vector3(0, -0.5, 0))
	return map


func _bake(map: Node) -> Node:
	var mesh: NavigationMesh = with(NavigationMesh.new(), {"geometry_parsed_geometry_type": 1})
	var source := NavigationMeshSourceGeometryData3D.new()
	NavigationServer3D.parse_source_geometry_data(mesh, source, map)
	NavigationServer3D.bake_from_source_geometry_data(mesh, source)
	return add(map, NavigationRegion3D.new(), {"navigation_mesh": mesh})


func _box(parent: Node, size: Vector3, at: Vector3) -> StaticBody3D:
	return _body(parent, with(BoxShape3D.new(), {"size": size}), at)


func _body(parent: Node, shape: Shape3D, at: Vector3) -> StaticBody3D:
	var body := add(parent, StaticBody3D.new(), {"position": at})
	add(body, CollisionShape3D.new(), {"shape": shape})
	return body


## Item 0 is a square of navmesh, and item 1 is a wall.
func _library() -> MeshLibrary:
	var library := MeshLibrary.new()
	var square := NavigationMesh.new()
	square.vertices = [Vector3(-1, 0, -1), Vector3(1, 0, -1), Vector3(1, 0, 1), Vector3(-1, 0, 1)]
	square.add_polygon([0, 1, 2, 3])
	library.create_item(0)
	library.set_item_navigation_mesh(0, square)
	library.create_item(1)
	var aside := Transform3D.IDENTITY.translated(Vector3(0.3, 0, 0))
	library.set_item_shapes(1, [with(BoxShape3D.new(), {"size": Vector3(0.5, 2, 2)}), aside])
	return library
