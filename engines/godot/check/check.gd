extends SceneTree
## For engines/check.py, which runs it in a copy of this project, with the gallery inside that and npc beside it.

const ECHO := """return agent { on = {
	poke = function(me, it) me:send("echo", { to = "game", data = game.twice(it.data) }) end } }"""
const RAYS := """return agent { body = { radius = 0.1 }, think = function(me)
	me.memory.free = world:ray(me.position, me.memory.to)
end }"""

var _has_failed := false


func _initialize() -> void:
	var words := OS.get_cmdline_user_args()
	await process_frame
	await callv(words[0], Array(words.slice(1)))
	quit(1 if _has_failed else 0)


func measure(scene: String, ticks: String) -> void:
	var world := _world()
	world.crowds[""] = MultiMeshInstance2D.new()
	world.crowds[""].multimesh = MultiMesh.new()
	world.add_child(world.crowds[""])
	_holds(world.start(scene, {"threads": 1}), "it starts")
	var lines := PackedStringArray()
	for tick: int in int(ticks):
		var started := Time.get_ticks_usec()
		world.advance(1 / world.simulation.get_tick_rate())
		lines.append("frame %f" % ((Time.get_ticks_usec() - started) / 1e6))
	print("\n".join(lines), "\nhash ", world.simulation.get_hash())


## Walks the example's player through the geese until it is caught.
func play(replay: String) -> void:
	var yard: Node = (load("res://example/yard.tscn") as PackedScene).instantiate()
	root.add_child(yard)
	var world: EthogramWorld = yard.get_node("World")
	var player: Node2D = yard.get_node("Player")
	while (yard.get_node("News") as Label).text == "" and world.simulation.get_time() < 60:
		Input.action_press("ui_up", player.position.y > 200)
		Input.action_press("ui_right", player.position.y <= 200 and player.position.x < 330)
		await physics_frame
	var watchman := world.simulation.get_ids("watchman")[0]
	var at: Vector2 = world.simulation.get_agent(watchman).position
	_holds(world.simulation.get_time() < 60 and world.write_replay(replay), "the player is caught")
	_holds(world.get_puppet(watchman).position.distance_to(at) < 5, "the puppet follows")
	_holds(world.crowds["goose"].multimesh.instance_count == 24, "the crowd is drawn")
	print("hash ", world.simulation.get_hash())


## In a pack, with no files on disk.
func packed() -> void:
	var world := _world()
	_holds(world.start("res://../npc/scenes/yard.ron"), "a scene from outside the project starts")
	_holds(world.start("res://games/orchard/orchard.ron"), "a scene with its scripts beside it starts")
	_holds(world.simulation.spawn("picker", null) != 0, "a kind that the scene does not list is spawned")
	_holds(world.start("res://loose/scenes/hall.ron"), "a scene with a distant level starts")
	_holds(world.simulation.get_size() == Vector2(48, 32), "it has that level")


func api() -> void:
	var world := _world()
	var run := world.simulation
	var heard := {}
	world.functions["twice"] = func(value: Variant) -> Array: return [value, value]
	world.message_received.connect(func(message: String, data: Variant, _from: int) -> void: heard[message] = data)
	world.puppets["echo"] = _puppet_with_a_body()
	var files := {"s.ron": "(agents: [])".to_utf8_buffer(), "echo.lua": ECHO.to_utf8_buffer()}
	_holds(world.start("s.ron", {"files": files}), "it starts from files")
	var id := run.spawn("echo", {"at": Vector2(300, 400), "name": "écho"})
	var typed: Array[int] = [1]
	run.send(
		id, "poke", {"at": Vector2i(1, 2), "who": {"agent": id}, &"all": [true, "é", typed, PackedStringArray(["a"])]}
	)
	world.advance(2.5 / 60)
	var sent := {"at": Vector2(1, 2), "who": {"agent": id}, "all": [true, "é", [1.0], ["a"]]}
	_holds(heard.get("echo") == [sent, sent], "values go both ways")

	_holds(world.get_puppet(id).position == Vector2(300, 400), "a puppet starts at its agent")
	world.get_puppet(id).position = Vector2(5, 6)
	run.set_file("echo.lua", "return agent { params = { p = 1 }, steer = seek(vec(5, 99)) }".to_utf8_buffer())
	world.advance(1.0 / 60)
	var wish := (world.get_puppet(id).get_child(0) as EthogramBody).get_wanted_velocity()
	_holds(run.get_agent(id).position == Vector2(5, 6) and wish.normalized().is_equal_approx(Vector2.DOWN), "it wishes")
	_holds(run.set_param(id, "p", 2) and run.get_param(id, "p") == 2, "a param is set")
	var before := run.get_hash()
	_holds(world.start("s.ron", {"files": files, "save": run.save()}) and run.get_hash() == before, "it resumes")

	var empty := {"files": {"s.ron": "(agents: [])".to_utf8_buffer()}}
	var echoes := [run.spawn("echo", null), run.spawn("echo", null)]
	world.agent_spawned.connect(func(_id: int, _kind: String) -> void: world.start("s.ron", empty), CONNECT_ONE_SHOT)
	world.advance(0)
	_holds(echoes == [2, 3] and world.get_child_count() == 0, "a handler starts another scene")
	before = run.get_hash()

	Engine.print_error_messages = false
	sent["all"] = sent
	_holds(not run.send(id, "m", sent) and "tables deep" in run.error, "a value that holds itself is refused")
	sent.clear()
	_holds(not run.send(id, "m", world) and not run.remove(99) and "no agent 99" in run.error, "mistakes are errors")
	_holds(not world.start("none.ron") and "none.ron" in run.error and run.get_hash() == before, "what ran goes on")
	_holds(not world.start("s.ron", {"sead": 1}) and "no option `sead`" in run.error, "a slip is found")
	Engine.print_error_messages = true


## Rays through the level that is made of nodes, against rays through Godot's own physics.
func level() -> void:
	var world := _world()
	var random := RandomNumberGenerator.new()
	random.seed = 1
	world.size = Vector2(640, 640)
	world.map = _map(random)
	root.add_child(world.map)
	var scene := '(world: (edges: Open), agents: [(kind: "a", at: "Spot")])'
	_holds(
		world.start("s.ron", {"files": {"s.ron": scene.to_utf8_buffer(), "a.lua": RAYS.to_utf8_buffer()}}), "it starts"
	)
	_holds(world.simulation.get_agent(1).position == Vector2(630, 630), "a marker is a marker")
	_holds(world.simulation.get_doors() == {"Gate": false}, "a door is a door")
	for frame: int in 3:
		await physics_frame
	var space := world.get_world_2d().direct_space_state
	for trial: int in 400:
		var inside := PhysicsPointQueryParameters2D.new()
		inside.position = Vector2(random.randf(), random.randf()) * 640
		var to := inside.position + Vector2.from_angle(random.randf() * TAU) * 200
		if space.intersect_point(inside):
			continue
		var hit := space.intersect_ray(PhysicsRayQueryParameters2D.create(inside.position, to))
		world.simulation.move_body(1, inside.position, Vector2.ZERO, Vector2.ZERO)
		world.simulation.set_memory(1, "to", to)
		world.simulation.step()
		var free: float = world.simulation.get_memory(1, "free")
		var expected := inside.position.distance_to(hit.position) if hit else 200.0
		_holds(absf(minf(free, 200) - expected) < 0.1, "from %s to %s: %s, %s" % [inside.position, to, free, expected])


func _map(random: RandomNumberGenerator) -> Node2D:
	var tiles := TileSet.new()
	var atlas := TileSetAtlasSource.new()
	tiles.tile_size = Vector2i(32, 32)
	tiles.add_physics_layer()
	atlas.texture = ImageTexture.create_from_image(Image.create_empty(48, 16, false, Image.FORMAT_L8))
	tiles.add_source(atlas, 0)
	var square := [Vector2(-16, -16), Vector2(16, -16), Vector2(16, 16), Vector2(-16, 16)]
	for column: int in 3:
		atlas.create_tile(Vector2i(column, 0))
	for column: int in 2:
		var data := atlas.get_tile_data(Vector2i(column, 0), 0)
		data.add_collision_polygon(0)
		data.set_collision_polygon_points(0, 0, [square, [square[0], square[1], Vector2(16, 5)]][column])
	var map := Node2D.new()
	for offset: Vector2 in [Vector2.ZERO, Vector2(7, 9)]:
		var layer := TileMapLayer.new()
		layer.tile_set = tiles
		layer.position = offset
		for nth: int in 60:
			var cell := Vector2i(random.randi_range(0, 17), random.randi_range(0, 17))
			layer.set_cell(
				cell, 0, Vector2i(nth % 3, 0), random.randi_range(0, 7) * TileSetAtlasSource.TRANSFORM_FLIP_H
			)
		map.add_child(layer)
	for title: String in ["Crate", "Gate"]:
		var body := StaticBody2D.new()
		var shape := CollisionShape2D.new()
		shape.shape = RectangleShape2D.new()
		shape.shape.set("size", Vector2(120, 30))
		body.name = title
		body.transform = Transform2D(random.randf(), Vector2(150 + 250 * random.randf(), 300))
		body.add_to_group("ethogram_doors" if title == "Gate" else "crates")
		body.add_child(shape)
		map.add_child(body)
	var spot := Marker2D.new()
	spot.name = "Spot"
	spot.position = Vector2(630, 630)
	map.add_child(spot)
	return map


func _world() -> EthogramWorld:
	var world := EthogramWorld.new()
	root.add_child(world)
	world.set_process(false)
	return world


func _puppet_with_a_body() -> PackedScene:
	var puppet := CharacterBody2D.new()
	var packed := PackedScene.new()
	puppet.add_child(EthogramBody.new())
	puppet.get_child(0).owner = puppet
	packed.pack(puppet)
	puppet.free()
	return packed


func _holds(holds: bool, promise: String) -> void:
	if not holds:
		_has_failed = true
		printerr("FAILED: ", promise)
