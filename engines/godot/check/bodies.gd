extends "suite.gd"
## Characters that Godot moves, through rollbacks, teleports, loads and changes of world.

const SCENE := '(world: (size: (2000, 600), edges: Walls), agents: [(kind: "idler", name: "hero", at: (9, 9))])'
const KINDS := {
	"idler": "return agent { body = { scale = 0.05 } }",
	"giant": "return agent {}",
	"runner":
	"""return agent { body = { max_speed = 60, max_force = 200 }, steer = go_to(vec(1900, 200)),
		on = { warp = function(me) me:place(vec(700, 400)) end } }""",
}
const TICK := 1.0 / 60


func test_a_rollback_repeats_in_frames_and_in_a_loop() -> void:
	var level := _level()
	var world := _start(level, [_runner()])
	await frames(10)
	var snapshot := world.simulation.snapshot()
	await frames(40)
	var first := world.simulation.get_hash()
	world.restore(snapshot)
	await frames(40)
	holds(world.simulation.get_hash() == first, "the frames repeat")
	for is_processing: bool in [true, false]:
		world.set_process(is_processing)
		world.restore(snapshot)
		for tick: int in 40:
			world.advance(TICK)
			await frames(0 if is_processing else tick % 3)
		holds(world.simulation.get_hash() == first, "the loop repeats")


func test_a_link_carries_on_from_a_load_or_a_restore() -> void:
	var level := _level()
	var map := add(level, StaticBody2D.new())
	var wall := with(RectangleShape2D.new(), {"size": Vector2(40, 2000)})
	add(map, CollisionShape2D.new(), {"shape": wall, "position": Vector2(200, 0)})
	add(map, NavigationLink2D.new(), {"start_position": Vector2(150, 220), "end_position": Vector2(250, 200)})
	with(level.get_child(0), {"map": map, "size": Vector2(2000, 600)})
	var runner := _runner()
	var world := _start(level, [runner])
	for progress: float in [0.05, 0.6]:
		while world.simulation.get_agent(2).link.get("progress", 0) < progress and world.simulation.get_time() < 9:
			await frames(1)
		var snapshot := world.simulation.snapshot()
		var save := world.simulation.save()
		var first := await _trace(runner)
		world.restore(snapshot)
		holds(await _trace(runner) == first and first[0] != first[-1], "it goes the same way after a restore")
		start(world, SCENE, KINDS, {"save": save})
		holds(await _trace(runner) == first, "it goes the same way after a load")


func test_a_character_goes_where_its_agent_is_placed() -> void:
	var runner := _runner()
	var player := _player()
	var world := _start(_level(), [runner, player])
	await frames(5)
	world.simulation.send(2, "warp", null)
	await frames(3)
	near(runner.position, Vector2(700, 400), 2, "its place after `me:place`")
	for id: int in [1, 2]:
		world.simulation.place(id, Vector2(300, 100 * id))
	await frames(2)
	near(runner.position, Vector2(300, 200), 2, "its place after `place`")
	warns("stays where it is*`follows_loads`")
	player.get_child(0).follows_loads = true
	world.simulation.place(1, Vector2(400, 100))
	await frames(2)
	near(player.position, Vector2(400, 100), 0.0, "the player's place")
	world.restart()
	near(world.simulation.get_agent(1).position, Vector2(50, 60), 0.0, "its agent's place after a restart")
	near(player.position, Vector2(50, 60), 0.0, "the player's place after a restart")


func test_characters_are_carried_to_the_next_level() -> void:
	for way: String in ["held", "autoload", "return"]:
		var level := _level()
		var nodes: Array[Node] = [_runner(), _player()]
		var world := _start(level, nodes)
		await frames(3)
		world.simulation.set_memory(2, "bones", 3)
		var taken := world.simulation.take(2)
		for node: Node in nodes:
			level.remove_child(node)
			if way == "autoload":
				stage.add_child(node)
		await frames(0 if way == "autoload" else 4)
		level.free()
		level = _level()
		world = _start(level, [_runner()] if way == "return" else [])
		var id := world.simulation.put(taken, {"at": Vector2(500, 200)})
		for node: Node in [] if way == "autoload" else nodes:
			level.add_child(node)
		nodes[1].position = Vector2(77, 88)
		await frames(30)
		holds(world.get_puppet(id) == nodes[0] and nodes[0].position.x > 505, way + ": the node shows its agent")
		holds(world.simulation.get_ids("") == PackedInt32Array([1, id]), way + ": there is no other")
		holds(level.get_child_count() == (1 if way == "autoload" else 3), way + ": nor any other node")
		holds(world.simulation.get_memory(id, "bones") == 3, way + ": it remembers")
		near(world.simulation.get_agent(1).position, Vector2(77, 88), 0.0, way + ": the player's agent")
		for node: Node in nodes + [level]:
			node.free()


func test_an_agent_that_is_put_back_keeps_its_node() -> void:
	var runner := _runner()
	var world := _start(_level(), [runner])
	await frames(3)
	var taken := world.simulation.take(2)
	for again: int in 2:
		var id := world.simulation.put(taken, {"at": Vector2(500, 200)})
		await frames(5)
		holds(world.get_puppet(id) == runner and runner.get_child(0).get_id() == id, "the node shows it")
		near(runner.position, Vector2(500, 200), 3, "its place")


func test_a_character_changes_storey() -> void:
	for way: String in ["reparent", "put", "world", "keep"]:
		var house := add(stage, Node3D.new())
		var worlds: Array[EthogramWorld3D] = []
		for height: float in [0.0, 5.0]:
			worlds.append(add(house, EthogramWorld3D.new(), {"position": Vector3(0, height, 0)}))
		var lodger := add(house, _lodger("Lodger", Vector3(3, 5, 3)))
		var guest := add(house, _lodger("Guest", Vector3(4, 0, 4)))
		for world: EthogramWorld3D in worlds:
			start(world, "(agents: [])", KINDS)
		await frames(3)
		holds(worlds[0].get_puppet(1) == guest and worlds[1].get_puppet(1) == lodger, "each is on its own storey")
		worlds[0].simulation.set_memory(1, "keys", 2)
		var taken := worlds[0].simulation.take(1) if way != "reparent" else PackedByteArray()
		if way == "keep":
			worlds[0].keep_puppet(1)
			await frames(4)
		if way == "world":
			guest.get_child(0).world = worlds[1]
		else:
			guest.reparent(worlds[1])
		guest.global_position = Vector3(6, 5, 7)
		if taken:
			worlds[1].simulation.put(taken, {"at": Vector2(6, 7)})
		await frames(5)
		holds(worlds[1].get_puppet(2) == guest and worlds[0].simulation.get_ids("").is_empty(), way + ": it has moved")
		holds(worlds[1].simulation.get_memory(2, "keys") == 2, way + ": it remembers")
		worlds[0].restart()
		await frames(3)
		near(guest.global_position, Vector3(6, 5, 7), 0.01, way + ": its place")
		near(worlds[0].get_puppet(1).global_position, Vector3(4, 0, 4), 0.01, way + ": its copy after a restart")
		house.free()


func test_a_node_that_was_added_late_comes_back_with_its_agent() -> void:
	var level := _level()
	var world := _start(level, [])
	level.add_child(_runner())
	await frames(3)
	var snapshot := world.simulation.snapshot()
	var save := world.simulation.save()
	for go_back: Callable in [world.restore.bind(snapshot), start.bind(world, SCENE, KINDS, {"save": save})]:
		world.simulation.remove(2)
		await frames(5)
		go_back.call()
		await frames(3)
		holds(level.get_child_count() == 2 and world.get_puppet(2) == level.get_child(1), "it is back")


func test_a_save_with_other_nodes_names_them() -> void:
	var level := _level()
	var save := _start(level, [_runner(), _runner("Old")]).simulation.save()
	level.free()
	start(_start(_level(), [_runner(), _runner("New")]), SCENE, KINDS, {"save": save})
	await frames(2)
	warns("no agent for `New`")
	warns("nothing shows `Old`")


func test_mistakes_are_named() -> void:
	var level := _level()
	var player := _player()
	player.get_child(0).agent_name = ""
	_start(level, [with(_runner(), {"position": Vector2(-100, 50)}), player])
	await frames(2)
	warns("Rex/* is outside the level")
	warns("has no `agent_name`")
	add(level, EthogramWorld.new())
	level.add_child(_runner("Torn"))
	var deep := add(stage, EthogramWorld3D.new())
	start(deep, '(agents: [(kind: "giant", count: 2)])', KINDS)
	await frames(2)
	warns("Torn/* is as near")
	warns("`giant` has a radius of 6*`units_per_meter`*`body = { scale")


## They run in another process, because an error in this one's output counts as a failure.
func test_errors_are_reported() -> void:
	# The executable may be a dynamic linker that was given Godot to run, so the start of the command is repeated.
	var bytes := Array(FileAccess.open("/proc/self/cmdline", FileAccess.READ).get_buffer(1 << 16))
	var text := PackedByteArray(bytes.map(func(byte: int) -> int: return byte if byte else 10)).get_string_from_utf8()
	var words := text.get_slice("\n--headless", 0).split("\n", false).slice(1)
	words.append_array(["--headless", "--path", ProjectSettings.globalize_path("res://"), "-s", "check/errors.gd"])
	var output := []
	var code := OS.execute(OS.get_executable_path(), words, output, true)
	holds(code == 0 and "test_" in output[0], "errors.gd passes: %s" % output[0])


func _trace(node: Node2D) -> Array[Vector2]:
	var places: Array[Vector2] = []
	for frame: int in 6:
		await frames(1)
		places.append(node.position)
	return places


## Its first child is its world.
func _level() -> Node:
	var level := add(stage, Node2D.new())
	add(level, EthogramWorld.new())
	return level


func _start(level: Node, nodes: Array) -> EthogramWorld:
	for node: Node in nodes:
		level.add_child(node)
	start(level.get_child(0), SCENE, KINDS)
	return level.get_child(0)


func _runner(title: String = "Rex") -> CharacterBody2D:
	var runner: CharacterBody2D = with(CharacterBody2D.new(), {"name": title, "position": Vector2(100, 200)})
	add(runner, EthogramNPC.new(), {"kind": "runner"})
	add(runner, EthogramBody.new(), {"moves_parent": true})
	add(runner, CollisionShape2D.new(), {"shape": with(CircleShape2D.new(), {"radius": 5})})
	return runner


func _player() -> CharacterBody2D:
	var player: CharacterBody2D = with(CharacterBody2D.new(), {"position": Vector2(50, 60)})
	add(player, EthogramBody.new(), {"agent_name": "hero"})
	return player


func _lodger(title: String, at: Vector3) -> CharacterBody3D:
	var lodger: CharacterBody3D = with(CharacterBody3D.new(), {"name": title, "position": at})
	add(lodger, EthogramNPC3D.new(), {"kind": "idler"})
	add(lodger, EthogramBody3D.new())
	return lodger
