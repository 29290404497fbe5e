extends "suite.gd"
## Levels from 2D nodes, against Godot's own physics and navigation.

const AREA := Rect2(-400, -400, 800, 800)
const BORDER: PackedVector2Array = [Vector2(-450, -450), Vector2(450, -460), Vector2(460, 450), Vector2(-450, 450)]


func test_shapes_agree_with_physics() -> void:
	var map := _bordered_map()
	var zigzag := PackedVector2Array([Vector2(0, 0), Vector2(90, 40), Vector2(90, 40), Vector2(20, 130)])
	_body(map, with(ConcavePolygonShape2D.new(), {"segments": zigzag}), {"position": Vector2(-300, -200)})
	_body(map, with(WorldBoundaryShape2D.new(), {"distance": 20}), {"position": Vector2(0, 380), "rotation": 0.2})
	_body(map, with(SegmentShape2D.new(), {"b": Vector2(150, 60)}), {"position": Vector2(100, -300)})
	var inner := add(map, Node2D.new(), {"rotation": 0.7, "scale": Vector2(2, 2), "position": Vector2(-90, 40)})
	_body(inner, _box(), {"position": Vector2(30, 0)})
	_body(map, _box(), {"position": Vector2(200, 0), "collision_layer": 0})
	_body(map, _box(), {"position": Vector2(200, 150), "collision_layer": 2})
	_body(map, _box(), {"position": Vector2(-200, 150), "collision_layer": 6})
	_body(map, _box(), {"position": Vector2(0, -150), "process_mode": Node.PROCESS_MODE_DISABLED})
	_body(map, _box(), {"position": Vector2(-300, 0)}).get_child(0).disabled = true
	await _compare_rays(_world({"map": map, "collision_mask": 5}))


func test_tiles_of_each_shape_agree_with_physics() -> void:
	for shape: int in [TileSet.TILE_SHAPE_SQUARE, TileSet.TILE_SHAPE_ISOMETRIC, TileSet.TILE_SHAPE_HEXAGON]:
		var map := _bordered_map()
		var tiles := _tile_set(shape)
		for properties: Dictionary in [
			{}, {"scale": Vector2(1.5, 1.5)}, {"enabled": false}, {"collision_enabled": false}
		]:
			var layer: TileMapLayer = add(
				map, TileMapLayer.new(), properties.merged({"tile_set": tiles, "navigation_enabled": false})
			)
			for nth: int in 60:
				var cell := Vector2i(random.randi_range(-8, 7), random.randi_range(-8, 7))
				var turn := random.randi_range(0, 7) * TileSetAtlasSource.TRANSFORM_FLIP_H
				layer.set_cell(cell, 0, Vector2i(nth % 3, 0), turn)
			layer.set_cell(Vector2i(random.randi_range(-8, 7), 2), 1, Vector2i.ZERO, 1)
		var world := _world({"map": map, "collision_mask": 1, "level_source": 1})
		await _compare_rays(world)
		map.free()
		world.free()


func test_an_old_tile_map_agrees_with_physics() -> void:
	var map := _bordered_map()
	var old: TileMap = add(map, TileMap.new(), {"tile_set": _tile_set(0), "position": Vector2(5, -9)})
	old.add_layer(1)
	old.add_layer(2)
	old.set_layer_enabled(2, false)
	for nth: int in 120:
		old.set_cell(nth % 3, Vector2i(random.randi_range(-9, 9), random.randi_range(-9, 9)), 0, Vector2i(nth % 2, 0))
	old.set_cell(1, Vector2i(1, 1), 1, Vector2i.ZERO, 1)
	await _compare_rays(_world({"map": map, "collision_mask": 1, "level_source": 1}))


func test_a_layer_in_a_group_fills_its_cells() -> void:
	for nth: int in 8:
		var tiles: TileSet = with(_tile_set(nth >> 1), {"tile_offset_axis": nth % 2, "tile_size": Vector2i(64, 40)})
		var layer: TileMapLayer = add(stage, TileMapLayer.new(), {"tile_set": tiles, "navigation_enabled": false})
		while nth % 2 and tiles.get_physics_layers_count():
			tiles.remove_physics_layer(0)
		layer.add_to_group("ethogram_pits" if nth % 2 else "ethogram_walls")
		for cell: int in 25:
			layer.set_cell(Vector2i(random.randi_range(-6, 6), random.randi_range(-6, 6)), 0, Vector2i(2, 0))
		var world := _world({"map": layer})
		await start_probe(world)
		var is_filled := func(at: Vector2) -> bool: return layer.get_cell_source_id(layer.local_to_map(at)) == 0
		for trial: int in 30:
			var from := point_in(Rect2(-50, -50, 100, 100))
			var along := Vector2.from_angle(random.randf() * TAU)
			var free := 0.0
			while free < 50 and not is_filled.call(from + along * free):
				free += 0.1
			if free > 0:
				near(probe(world, from, from + along * 50).free, free, 0.3, "ray %d of layer %d" % [trial, nth])
		layer.free()
		world.free()


func test_a_round_shape_is_no_smaller_than_in_physics() -> void:
	var map := _bordered_map()
	_body(map, with(CircleShape2D.new(), {"radius": 100}), {})
	var world := _world({"map": map})
	await start_probe(world)
	for trial: int in 20:
		var from := Vector2.from_angle(random.randf() * TAU) * 200
		near(probe(world, from, Vector2.ZERO).free, 99.0, 1.05, "the way to the circle")


func test_a_baked_region_gives_back_the_walls_that_it_was_baked_from() -> void:
	var mesh: NavigationPolygon = with(NavigationPolygon.new(), {"agent_radius": 12})
	var source := NavigationMeshSourceGeometryData2D.new()
	mesh.add_outline(_corners(Rect2(-300, -200, 600, 400)))
	source.add_obstruction_outline(_corners(Rect2(-50, -200, 100, 300)))
	source.add_obstruction_outline(_corners(Rect2(150, -100, 0.1, 300)))
	NavigationServer2D.bake_from_source_geometry_data(mesh, source)
	var world := _world({"map": add(stage, NavigationRegion2D.new(), {"navigation_polygon": mesh})})
	await start_probe(world)
	near(probe(world, Vector2(-200, 0), Vector2(100, 0)).free, 150.0, 1, "the way to the block")
	near(probe(world, Vector2(100, 0), Vector2(200, 0)).free, 50.0, 1, "the way to the thin wall")
	holds(not probe(world, Vector2(-200, 0), Vector2(100, 0)).sees, "the block hides")
	var around := Vector2(150, 100).length() + 100 + Vector2(50, 100).length()
	near(probe(world, Vector2(-200, 0), Vector2(100, 0)).length, around, 8, "the path round the block")


func test_paths_over_tiles_are_as_short_as_godots() -> void:
	var layer: TileMapLayer = add(stage, TileMapLayer.new(), {"tile_set": _tile_set(TileSet.TILE_SHAPE_ISOMETRIC)})
	layer.tile_set.tile_layout = TileSet.TILE_LAYOUT_DIAMOND_DOWN
	# A winding corridor has one route, so Godot's path is the shortest.
	for x: int in range(-5, 6):
		for y: int in range(-5, 6):
			if y % 2 != 0 or x == (5 if y % 4 == 0 else -5):
				layer.set_cell(Vector2i(x, y), 0, Vector2i(2, 0))
	var world := _world({"map": layer, "collision_mask": 1})
	await start_probe(world)
	var navigation := world.get_world_2d().navigation_map
	var cells := layer.get_used_cells()
	var is_on_it := func(cell: Vector2i) -> bool:
		var centre := layer.map_to_local(cell)
		var path := NavigationServer2D.map_get_path(navigation, layer.map_to_local(cells[0]), centre, true)
		return path.size() > 0 and path[-1].is_equal_approx(centre)
	# Godot builds its map on other threads, and until then it has the last test's.
	while not cells.all(is_on_it) or is_on_it.call(Vector2i(0, 2)):
		await physics_frame
	for trial: int in 20:
		var from := layer.map_to_local(cells[random.randi() % cells.size()])
		var to := layer.map_to_local(cells[random.randi() % cells.size()])
		var path := NavigationServer2D.map_get_path(navigation, from, to, true)
		var length := 0.0
		for nth: int in range(1, path.size()):
			length += path[nth - 1].distance_to(path[nth])
		near(probe(world, from, to).length, length, 0.02 * length + 0.1, "the path from %s to %s" % [from, to])


func test_regions_and_links_count_only_if_enabled_and_on_a_layer() -> void:
	var map := add(stage, Node2D.new())
	for nth: int in 5:
		var mesh: NavigationPolygon = with(NavigationPolygon.new(), {"vertices": _corners(Rect2(0, 0, 100, 100))})
		mesh.add_polygon([0, 1, 2, 3])
		add(map, NavigationRegion2D.new(), {"navigation_polygon": mesh, "position": Vector2(100 * nth - 250, -50)})
	map.get_child(1).enabled = false
	map.get_child(3).navigation_layers = 2
	var ends := {"start_position": Vector2(-200, 0), "end_position": Vector2.ZERO, "bidirectional": false}
	add(map, NavigationLink2D.new(), ends)
	add(map, NavigationLink2D.new(), {"end_position": Vector2(200, 0), "enabled": false})
	add(map, NavigationLink2D.new(), {"end_position": Vector2(200, 0), "navigation_layers": 2})
	var world := _world({"map": map, "navigation_layers": 1})
	await start_probe(world)
	near(probe(world, Vector2(-220, 0), Vector2(20, 0)).length, 240.0, 1, "the path over the link")
	holds(probe(world, Vector2(20, 0), Vector2(-220, 0)).length == 1e9, "the link is one way")
	holds(probe(world, Vector2(20, 0), Vector2(220, 0)).length == 1e9, "the last region is cut off")
	near(probe(world, Vector2(0, 20), Vector2(200, 20)).free, 50.0, 0.6, "the edge of a region that was not baked")
	map.get_child(3).navigation_layers = 1
	holds(world.update_level() and probe(world, Vector2(0, 20), Vector2(220, 20)).free == 220, "the map is read again")


func test_what_cannot_be_used_is_named() -> void:
	var map := add(stage, Node2D.new(), {"name": "Map"})
	add(map, Path2D.new(), {"name": "Bare"})
	add(map, Path2D.new(), {"name": "Empty", "curve": Curve2D.new()})
	add(map, NavigationRegion2D.new(), {"name": "Unbaked"})
	add(map, RigidBody2D.new(), {"name": "Ball"})
	add(add(map, StaticBody2D.new()), CollisionShape2D.new(), {"name": "Shapeless"})
	var world := _world({"map": map})
	await start_probe(world)
	for pattern: String in ["Bare*two points*Empty", "Unbaked*Bake", "Ball*can move", "Shapeless", "Map has no walls"]:
		warns(pattern)
	holds(world.simulation.get_size() == Vector2(1152, 648), "the level has the default size")
	world.map = add(stage, Node2D.new())
	_body(world.map, _box(), {"name": "Ledge"}).get_child(0).one_way_collision = true
	_body(world.map, _box(), {"position": Vector2(900, 0)})
	add(world.map, TileMapLayer.new(), {"name": "Lawn", "tile_set": _tile_set(0)}).set_cell(
		Vector2i.ONE, 0, Vector2i(2, 0)
	)
	world.size = Vector2(500, 500)
	await start_probe(world)
	for pattern: String in ["Ledge*one-way", "Lawn*level_source", "outside the world's `size`"]:
		warns(pattern)


func test_a_world_under_a_tile_layer_has_its_scene_tiles() -> void:
	var layer: TileMapLayer = with(TileMapLayer.new(), {"tile_set": _tile_set(0), "y_sort_enabled": true})
	var file := FileAccess.open("user://empty.ron", FileAccess.WRITE)
	file.store_string("(agents: [])")
	file.close()
	layer.set_cell(Vector2i.ONE, 1, Vector2i.ZERO, 1)
	var world: EthogramWorld = add(layer, EthogramWorld.new(), {"map": layer, "scene": "user://empty.ron"})
	stage.add_child(layer)
	holds(world.simulation.is_running(), "it starts, and has walls")


func _compare_rays(world: EthogramWorld) -> void:
	await start_probe(world)
	var space := world.get_world_2d().direct_space_state
	var hits := 0
	for trial: int in 300:
		var query: PhysicsPointQueryParameters2D = with(
			PhysicsPointQueryParameters2D.new(), {"position": point_in(AREA), "collision_mask": world.collision_mask}
		)
		var from := query.position
		var to := from + Vector2.from_angle(random.randf() * TAU) * 250
		if space.intersect_point(query).is_empty():
			var hit := space.intersect_ray(PhysicsRayQueryParameters2D.create(from, to, world.collision_mask))
			var free: float = probe(world, world.to_local(from), world.to_local(to)).free
			near(free, from.distance_to(hit.position) if hit else 250.0, 0.2, "the ray from %s to %s" % [from, to])
			hits += int(not hit.is_empty())
	holds(hits > 50 and hits < 290, "some rays hit and some miss")


func _world(properties: Dictionary) -> EthogramWorld:
	return add(stage, EthogramWorld.new(), properties)


func _bordered_map() -> Node:
	var map := add(stage, Node2D.new())
	var border := {"polygon": BORDER, "build_mode": CollisionPolygon2D.BUILD_SEGMENTS}
	add(add(map, StaticBody2D.new()), CollisionPolygon2D.new(), border)
	return map


func _body(parent: Node, shape: Shape2D, properties: Dictionary) -> Node:
	var body := add(parent, StaticBody2D.new(), properties)
	add(body, CollisionShape2D.new(), {"shape": shape})
	return body


func _box() -> Shape2D:
	return with(RectangleShape2D.new(), {"size": Vector2(70, 40)})


## Its tiles are whole, a triangle, and floor that is solid only on physics layer 2. Source 1 is a scene of a box.
func _tile_set(shape: int) -> TileSet:
	var tiles: TileSet = with(TileSet.new(), {"tile_size": Vector2i(32, 32), "tile_shape": shape})
	var atlas := TileSetAtlasSource.new()
	var whole := _corners(Rect2(-16, -16, 32, 32))
	if shape != TileSet.TILE_SHAPE_SQUARE:
		whole = [Vector2(-16, 0), Vector2(0, -16), Vector2(16, 0), Vector2(0, 16)]
	tiles.add_physics_layer()
	tiles.add_physics_layer()
	tiles.set_physics_layer_collision_layer(1, 2)
	tiles.add_navigation_layer()
	atlas.texture = ImageTexture.create_from_image(Image.create_empty(48, 16, false, Image.FORMAT_L8))
	tiles.add_source(atlas, 0)
	for column: int in 3:
		atlas.create_tile(Vector2i(column, 0))
		var data := atlas.get_tile_data(Vector2i(column, 0), 0)
		data.add_collision_polygon(column >> 1)
		data.set_collision_polygon_points(
			column >> 1, 0, [whole[0], whole[1], Vector2(16, 5)] if column == 1 else whole
		)
	var mesh: NavigationPolygon = with(NavigationPolygon.new(), {"vertices": whole})
	mesh.add_polygon([0, 1, 2, 3])
	atlas.get_tile_data(Vector2i(2, 0), 0).set_navigation_polygon(0, mesh)
	var scenes := TileSetScenesCollectionSource.new()
	var crate := StaticBody2D.new()
	add(crate, CollisionShape2D.new(), {"shape": _box()})
	scenes.create_scene_tile(pack(crate), 1)
	tiles.add_source(scenes, 1)
	return tiles


func _corners(box: Rect2) -> PackedVector2Array:
	return [box.position, Vector2(box.end.x, box.position.y), box.end, Vector2(box.position.x, box.end.y)]
