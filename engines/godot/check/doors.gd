extends "suite.gd"
## Doors that the game opens in each of the usual ways, and the groups that make a level.

const SCENE := '(agents: [(kind: "probe")])'
const KINDS := {"probe": PROBE}
const WEST := Vector2(100, 100)
const EAST := Vector2(300, 100)


func test_a_door_stays_a_door_and_the_game_knows_its_state() -> void:
	for way: String in ["disable", "layer", "slide", "free"]:
		var map := add(stage, Node2D.new())
		_block(map, "Wall", "stone", Vector2(500, 500))
		var gate := _block(map, "Gate", "ethogram_doors", Vector2(200, 100))
		var world: EthogramWorld = add(stage, EthogramWorld.new(), {"map": map})
		var told := {"Gate": false}
		world.door_moved.connect(_move_gate.bind(gate.get_instance_id(), way, told))
		await start_probe(world)
		var shut := world.simulation.save()
		world.simulation.set_door("Gate", true)
		world.advance(0)
		await frames(2)
		var open := world.simulation.save()
		var steps := [
			[world.update_level, true],
			[start.bind(world, SCENE, KINDS, {"save": shut}), false],
			[world.update_level, false],
			[start.bind(world, SCENE, KINDS, {"save": open}), true],
			[world.restart, false],
			[world.simulation.set_door.bind("Gate", true), true],
		]
		for step: Array in steps + ([] if way == "free" else [[start.bind(world, SCENE, KINDS), false]]):
			step[0].call()
			world.advance(0)
			holds(told == {"Gate": step[1]} and world.simulation.get_doors() == told, "%s: %s" % [way, step])
			near(probe(world, WEST, EAST).free, 200.0 if step[1] else 90.0, 0.1, "the ray through the door")
		start(world, SCENE, KINDS)
		holds(world.simulation.get_doors().is_empty() == (way == "free"), "a new level keeps no freed door")
		world.free()


func test_a_body_on_no_layer_is_a_wall_only_in_the_group() -> void:
	for group: String in ["stone", "ethogram_walls"]:
		var map := add(stage, Node2D.new())
		_block(map, "Wall", "stone", Vector2(500, 500))
		_block(map, "Fence", group, Vector2(200, 100)).collision_layer = 0
		var world := add(stage, EthogramWorld.new(), {"map": map})
		await start_probe(world)
		near(probe(world, WEST, EAST).free, 200.0 if group == "stone" else 90.0, 0.1, "the ray through " + group)


func test_tiles_on_no_layer_are_walls_only_in_the_group() -> void:
	var tiles: TileSet = with(TileSet.new(), {"tile_size": Vector2i(16, 16)})
	var atlas := TileSetAtlasSource.new()
	tiles.add_physics_layer()
	tiles.set_physics_layer_collision_layer(0, 0)
	atlas.texture = ImageTexture.create_from_image(Image.create_empty(16, 16, false, Image.FORMAT_L8))
	tiles.add_source(atlas, 0)
	atlas.create_tile(Vector2i.ZERO)
	var data := atlas.get_tile_data(Vector2i.ZERO, 0)
	data.add_collision_polygon(0)
	data.set_collision_polygon_points(0, 0, [Vector2(-8, -8), Vector2(8, -8), Vector2(8, 8), Vector2(-8, 8)])
	for group: String in ["stone", "ethogram_walls"]:
		var layer: TileMapLayer = add(stage, TileMapLayer.new(), {"tile_set": tiles})
		layer.add_to_group(group)
		layer.set_cell(Vector2i(12, 6), 0, Vector2i.ZERO)
		_block(layer, "Wall", "stone", Vector2(500, 500))
		var world := add(stage, EthogramWorld.new(), {"map": layer})
		await start_probe(world)
		near(probe(world, WEST, EAST).free, 200.0 if group == "stone" else 92.0, 0.1, "the ray through " + group)


func test_a_group_that_does_nothing_is_named() -> void:
	var map := add(stage, Node2D.new())
	_block(map, "Slip", "ethogram_door", WEST)
	_block(map, "Holder", "stone", EAST).get_child(0).add_to_group("ethogram_doors")
	_block(map, "Ajar", "ethogram_doors", EAST).get_child(0).disabled = true
	await start_probe(add(stage, EthogramWorld.new(), {"map": map}))
	warns("Slip is in the group `ethogram_door`*`ethogram_doors`")
	warns("Holder/* works only on a static body")
	warns("Ajar is not a door")


func _move_gate(door: String, is_open: bool, id: int, way: String, told: Dictionary) -> void:
	var gate: StaticBody2D = instance_from_id(id)
	told[door] = is_open
	match way if gate else "":
		"disable":
			gate.get_child(0).set_deferred("disabled", is_open)
		"layer":
			gate.collision_layer = 0 if is_open else 1
		"slide":
			gate.set_deferred("position", Vector2(200, 300 if is_open else 100))
		"free":
			gate.queue_free()


## It is 20 pixels square.
func _block(map: Node, title: String, group: String, at: Vector2) -> StaticBody2D:
	var body: StaticBody2D = add(map, StaticBody2D.new(), {"name": title, "position": at})
	body.add_to_group(group)
	add(body, CollisionShape2D.new(), {"shape": RectangleShape2D.new()})
	return body
