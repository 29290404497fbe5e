extends "suite.gd"
## Puppets, bodies and NPC nodes, through deaths, restarts, loads and rollbacks.

const SCENE := """(world: (size: (2000, 600), edges: Walls),
	agents: [(kind: "runner", name: "ann", at: (100, 200), velocity: (30, 0))])"""
const EMPTY := "(world: (size: (2000, 600), edges: Walls), agents: [])"
const KINDS := {
	"runner":
	"""return agent { params = { pace = { 60, min = 0, max = 200 } }, personalities = { quick = { pace = 120 } },
		body = { max_speed = param "pace", max_force = 2000 }, steer = go_to(vec(1900, 200)),
		on = { hit = function(me) me:send("died", { to = "game" }) me:remove() end,
			again = function() world:restart() end } }""",
	"actor":
	"""local animate = require "lib.animate"
	return agent { routine = function(me)
		await(animate "bow") me.memory.done = world.time await(wait(100))
	end }"""
}


func test_a_puppet_is_there_for_its_last_message_and_can_stay() -> void:
	var world := _world({"rotates_puppets": false}, with(Node2D.new(), {"rotation": 1.0}))
	var seen := []
	start(world, SCENE, KINDS)
	var other := world.simulation.spawn("runner", null)
	world.message_received.connect(
		func(_message: String, _data: Variant, from: int) -> void:
			seen.append(world.keep_puppet(from) if from == 1 else world.get_puppet(from))
			holds(seen[-1].is_inside_tree() and is_equal_approx(seen[-1].rotation, 1), "it is there, and not turned")
	)
	await frames(5)
	var snapshot := world.simulation.snapshot()
	world.simulation.broadcast("runner", "hit", null)
	await frames(5)
	holds(seen.size() == 2 and is_instance_valid(seen[0]) and not is_instance_valid(seen[1]), "only the kept one stays")
	holds(world.restore(snapshot) and world.get_puppet(1) and world.get_puppet(other), "a restore brings both back")
	holds(world.get_child_count() == 2, "the corpse has gone")


func test_a_key_that_is_no_kind_is_named() -> void:
	var world := _world({}, Node2D.new())
	for key: String in ["actor", "runer", "Actor"]:
		world.puppets[key] = world.puppets["runner"]
	start(world, SCENE, KINDS)
	warns("`runer` in the `puppets`*Did you mean `runner`")
	warns("`Actor` in the `puppets`*Did you mean `actor`")
	world.puppets = {"watchman": null, "wachman": null}
	world.start("res://../npc/scenes/yard.ron")
	warns("`wachman`*Did you mean `watchman`")


func test_a_character_that_is_wider_than_its_agent_says_where_it_is_stuck() -> void:
	var map := add(stage, StaticBody2D.new(), {"name": "Posts"})
	for y: float in [170.0, 230.0]:
		add(map, CollisionShape2D.new(), {"shape": CircleShape2D.new(), "position": Vector2(160, y)})
	var character := CharacterBody2D.new()
	add(character, CollisionShape2D.new(), {"shape": with(CircleShape2D.new(), {"radius": 30})})
	add(character, EthogramBody.new(), {"moves_parent": true})
	start(_world({"map": map, "size": Vector2(2000, 600)}, character), SCENE, KINDS)
	await frames(200)
	warns("is stuck against*Posts*`radius` of 6")


func test_an_npc_on_a_sprite_says_that_it_cannot_move_it() -> void:
	add(add(stage, Sprite2D.new(), {"position": Vector2(50, 50)}), EthogramNPC.new(), {"kind": "runner"})
	start(_world({}), EMPTY, KINDS)
	warns("shows nothing")


func test_a_character_follows_a_load_and_each_sort_of_restart() -> void:
	var world := _world({}, _character())
	start(world, SCENE, KINDS)
	await frames(60)
	var save := world.simulation.save()
	var saved := world.simulation.get_agent(1)
	var hash_then := world.simulation.get_hash()
	near(saved.position, Vector2(160, 200), 4, "a second's run")
	await frames(60)
	paused = true
	start(world, SCENE, KINDS, {"save": save})
	for count: int in [0, 3]:
		await frames(count)
		near(_mover(world).global_position, saved.position, 0.01, "its place after a load")
		near(_mover(world).velocity, Vector2(60, 0), 0.01, "its velocity after a load")
	holds(world.simulation.get_hash() == hash_then, "loading changes nothing")
	paused = false
	await frames(30)
	near(_mover(world).global_position, saved.position + Vector2(30, 0), 1.5, "its place half a second later")
	for restart: Callable in [world.restart, world.simulation.restart, world.simulation.send.bind(1, "again", null)]:
		await frames(30)
		restart.call()
		await frames(3)
		near(_mover(world).global_position, Vector2(100, 200), 3, "its place after %s" % restart)
	world.restart()
	near(_mover(world).velocity, Vector2(30, 0), 0.01, "its velocity after a restart")


func test_a_named_body_follows_a_restore_and_loads_only_if_asked() -> void:
	var world := _world({})
	var player: CharacterBody2D = add(stage, CharacterBody2D.new(), {"position": Vector2(50, 60)})
	var body := add(add(player, Node.new()), EthogramBody.new(), {"agent_name": "ann"})
	start(world, SCENE, KINDS)
	await frames(3)
	var snapshot := world.simulation.snapshot()
	var save := world.simulation.save()
	player.position = Vector2(300, 300)
	start(world, SCENE, KINDS, {"save": save})
	world.restart()
	await frames(2)
	holds(player.position == Vector2(300, 300), "it stays")
	body.follows_loads = true
	start(world, SCENE, KINDS, {"save": save})
	holds(player.position == Vector2(50, 60), "it follows a load")
	body.follows_loads = false
	snapshot = world.simulation.snapshot()
	player.position = Vector2(300, 300)
	await frames(2)
	world.simulation.restore(snapshot)
	await frames(2)
	holds(player.position == Vector2(50, 60), "it follows a restore")


func test_a_rollback_runs_again_to_the_same_hash() -> void:
	var runner := CharacterBody2D.new()
	runner.add_child(EthogramBody.new())
	var world := _world({}, runner)
	world.puppets["actor"] = pack(_actor(true))
	world.set_process(false)
	start(world, SCENE, KINDS)
	world.simulation.spawn("actor", null)
	var run := func(from: int, to: int) -> String:
		for tick: int in range(from, to):
			var mover: CharacterBody2D = world.get_puppet(1)
			mover.velocity = (mover.get_child(0) as EthogramBody).get_wanted_velocity().rotated(tick / 90.0)
			mover.position += mover.velocity / 60
			world.advance(1.0 / 60)
		return world.simulation.get_hash()
	world.advance(0)
	run.call(0, 20)
	var snapshot := world.simulation.snapshot()
	var first: String = run.call(20, 80)
	for again: int in 3:
		holds(world.restore(snapshot) and run.call(20, 80) == first, "the run repeats")


func test_a_body_crosses_a_link_through_a_wall() -> void:
	var map := add(stage, StaticBody2D.new())
	var wall := with(RectangleShape2D.new(), {"size": Vector2(40, 2000)})
	add(map, CollisionShape2D.new(), {"shape": wall, "position": Vector2(200, 0)})
	add(
		map,
		NavigationLink2D.new(),
		{"name": "Hatch", "start_position": Vector2(160, 200), "end_position": Vector2(240, 200)}
	)
	var world := _world({"map": map, "size": Vector2(2000, 600)}, _character())
	for is_automatic: bool in [true, false]:
		var reached := []
		start(world, SCENE, KINDS)
		await frames(2)
		var body: EthogramBody = _mover(world).get_child(-1).get_child(0)
		body.crosses_links = is_automatic
		body.link_reached.connect(func(link: Dictionary) -> void: reached.append(link.name))
		await frames(180)
		holds(reached == ["Hatch"] and (_mover(world).global_position.x > 250) == is_automatic, "it is carried, or not")
	_mover(world).global_position = Vector2(240, 200)
	await frames(30)
	holds(_mover(world).global_position.x > 255, "the game can carry it")


func test_npc_nodes_spawn_die_and_come_back() -> void:
	var world := _world({"position": Vector2(-50, 0)}, Node2D.new())
	var npcs: Array[Node] = []
	for properties: Dictionary in [{"personality": "quick"}, {"params": {"pace": 30}}, {}]:
		npcs.append(with(EthogramNPC.new(), properties.merged({"kind": "runner", "name": "Guard"})))
		npcs[-1].position = Vector2(100 * npcs.size(), 200)
		if properties:
			npcs[-1].add_child(Sprite2D.new())
		add(stage, Node2D.new()).add_child(npcs[-1])
	var home := npcs[1].get_parent()
	start(world, EMPTY, KINDS)
	await frames(61)
	# Each takes about a twelfth of a second to reach its pace.
	near(npcs[0].position, Vector2(210, 200), 3, "the quick one")
	near(npcs[1].position, Vector2(227, 200), 2, "the slow one")
	near(world.get_puppet(npcs[2].get_id()).global_position, Vector2(355, 200), 3, "the one with the world's puppet")
	var alive := world.simulation.save()
	world.simulation.send(npcs[1].get_id(), "hit", null)
	await frames(3)
	var dead := world.simulation.save()
	holds(home.get_child_count() == 0, "the dead one is freed")
	start(world, EMPTY, KINDS, {"save": alive})
	near(home.get_child(0).position, Vector2(227, 200), 2, "the one that a load brings back")
	start(world, EMPTY, KINDS, {"save": dead})
	holds(home.get_child_count() == 0 and world.simulation.get_ids("").size() == 2, "it is dead in the later save")
	world.simulation.send(1, "again", null)
	await frames(3)
	near(home.get_child(0).position, Vector2(200, 200), 2, "the one that a restart brings back")
	near(npcs[0].position, Vector2(100, 200), 3, "the one that has been there all along")
	npcs[0].free()
	var late := add(stage, EthogramNPC.new(), {"kind": "runner", "position": Vector2(5, 5)})
	await frames(3)
	holds(not world.simulation.find("Guard") and late.get_id() == 4, "agents come and go with their nodes")


func test_an_npc_that_is_a_parents_child_survives_a_rollback_of_its_death() -> void:
	var world := _world({})
	var guard: CharacterBody2D = with(CharacterBody2D.new(), {"position": Vector2(100, 200), "name": "Guard"})
	add(guard, EthogramNPC.new(), {"kind": "runner"})
	add(guard, EthogramBody.new(), {"moves_parent": true})
	var level := add(stage, Node2D.new())
	level.add_child(guard)
	world.agent_removed.connect(world.keep_puppet)
	start(world, EMPTY, KINDS)
	await frames(10)
	var snapshot := world.simulation.snapshot()
	var then := world.simulation.get_agent(1)
	for wait: int in [1, 2, 3, 10]:
		world.simulation.send(1, "hit", null)
		await frames(wait)
		world.restore(snapshot)
		near(world.get_puppet(1).position, then.position, 0.01, "its place")
		await frames(10)
		holds(level.get_children() == [world.get_puppet(1)], "it has one puppet")
		near(world.get_puppet(1).position, then.position + Vector2(10, 0), 2, "its place later")
	level.add_child(world.get_puppet(1).duplicate())
	await frames(3)
	holds(world.get_puppet(2) == level.get_child(1), "a duplicate is another NPC")


func test_npcs_go_and_come_with_their_level() -> void:
	var world := _world({})
	var levels := [Node2D.new(), Node2D.new()]
	for nth: int in 2:
		add(levels[nth], EthogramNPC.new(), {"kind": "runner", "name": "Guard", "position": Vector2(50 + nth, 9)})
	for nth: int in [0, 1, 0, 1]:
		stage.add_child(levels[nth])
		start(world, EMPTY, KINDS)
		holds(world.simulation.get_ids("").size() == 1, "there is one")
		near(world.simulation.get_agent(world.simulation.find("Guard")).position, Vector2(50 + nth, 9), 0, "its place")
		await frames(5)
		stage.remove_child(levels[nth])
	for level: Node in levels:
		level.free()
	await frames(3)
	holds(world.simulation.get_ids("").is_empty(), "none is left")


func test_an_agent_takes_its_params_to_another_world() -> void:
	var worlds := [_world({}, _character()), _world({}, _character())]
	start(worlds[0], SCENE, KINDS)
	start(worlds[1], EMPTY, KINDS)
	worlds[0].simulation.set_param(1, "pace", 90)
	await frames(5)
	var id: int = worlds[1].simulation.put(worlds[0].simulation.take(1), {"at": Vector2(700, 200)})
	await frames(61)
	holds(worlds[0].get_child_count() == 0, "its old puppet has gone")
	near(worlds[1].get_puppet(id).get_child(0).global_position, Vector2(785, 200), 5, "its new puppet")


func test_a_script_waits_for_an_animation_even_across_a_load() -> void:
	for is_a_sprite: bool in [false, true]:
		var world := _world({})
		world.puppets["actor"] = pack(_actor(is_a_sprite))
		start(world, '(agents: [(kind: "actor")])', KINDS)
		await frames(31)
		start(world, '(agents: [(kind: "actor")])', KINDS, {"save": world.simulation.save()})
		await frames(4)
		var player := world.get_puppet(1).get_child(0)
		var shown: float = (
			(player.frame + player.frame_progress) / 5 if is_a_sprite else player.current_animation_position
		)
		near(shown, 0.55, 0.06, "the time that the new puppet shows")
		holds(world.is_animating(1) and player.is_playing(), "it plays")
		await frames(30)
		near(world.simulation.get_memory(1, "done"), 0.8, 0.04, "the time that it ends")
		holds(not world.is_animating(1), "it has ended")


func test_a_typed_function_is_told_when_an_animation_ends() -> void:
	var titles := []
	var animate := func(_me: Dictionary, title: String, elapsed: float) -> bool:
		titles.append(title)
		return elapsed > 0
	start(_world({"functions": {"animate": animate}}), '(agents: [(kind: "actor")])', KINDS)
	await frames(10)
	holds(titles.front() == "bow" and titles.back() == "" and titles.count("") == 1, "the last name is empty")


func test_mistakes_name_their_nodes() -> void:
	var world := _world({})
	world.puppets["actor"] = pack(with(Node2D.new(), {"name": "Mime"}))
	add(add(stage, Node2D.new()), EthogramBody.new(), {"name": "Lost", "agent_name": "anne", "world": world})
	add(add(stage, Node2D.new()), EthogramBody.new(), {"name": "Nameless", "world": world})
	add(stage, EthogramNPC.new(), {"name": "Blank"})
	add(stage, EthogramNPC3D.new(), {"name": "Deep", "kind": "runner"})
	start(world, SCENE, KINDS)
	world.simulation.spawn("actor", null)
	await frames(5)
	for pattern: String in [
		"Lost*`anne`*`ann`", "Nameless", "Blank*`kind`", "Deep*world", "Mime has no animation `bow`"
	]:
		warns(pattern)


func _world(properties: Dictionary, runner: Node = null) -> EthogramWorld:
	var world: EthogramWorld = add(stage, EthogramWorld.new(), properties)
	if runner:
		world.puppets["runner"] = pack(runner)
	return world


## Neither the character nor its body is where the simplest puppet has it.
func _character() -> Node:
	var puppet := Node2D.new()
	var character := add(puppet, CharacterBody2D.new(), {"motion_mode": CharacterBody2D.MOTION_MODE_FLOATING})
	add(character, CollisionShape2D.new(), {"shape": with(CircleShape2D.new(), {"radius": 5})})
	add(add(character, Node2D.new()), EthogramBody.new(), {"moves_parent": true})
	return puppet


func _mover(world: EthogramWorld) -> CharacterBody2D:
	return world.get_puppet(1).get_child(0)


## Its "bow" takes 0.8 seconds.
func _actor(is_a_sprite: bool) -> Node:
	var puppet := Node2D.new()
	if is_a_sprite:
		var sheet := SpriteFrames.new()
		sheet.add_animation("bow")
		for frame: int in 4:
			sheet.add_frame("bow", PlaceholderTexture2D.new())
		add(puppet, AnimatedSprite2D.new(), {"sprite_frames": sheet})
	else:
		var library := AnimationLibrary.new()
		library.add_animation("bow", with(Animation.new(), {"length": 0.8}))
		add(puppet, AnimationPlayer.new()).add_animation_library("", library)
	return puppet
