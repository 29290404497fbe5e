extends "suite.gd"
## Plays the small games as they are.


func test_the_orchard() -> void:
	var orchard := add(stage, (load("res://games/orchard/orchard.tscn") as PackedScene).instantiate())
	var world: EthogramWorld = orchard.get_node("World")
	var picker: CharacterBody2D = orchard.get_node("Brisk/Character")
	var heard := _listen(world)
	var stiles := []
	var highest := 0.0
	var stuck := 0
	picker.get_node("Body").link_reached.connect(stiles.append)
	await frames(2)
	var wasp := world.get_puppet(world.simulation.get_ids("wasp")[0])
	orchard.get_node("Farmer").position = wasp.position
	await frames(20)
	holds(is_instance_valid(wasp) and "died" in heard.values(), "a swatted wasp stays to fall")
	orchard.get_node("Farmer").position = Vector2(0, 190)
	for frame: int in 900:
		await process_frame
		highest = minf(highest, picker.get_node("Sprite").position.y)
		stuck += picker.get_slide_collision_count()
	holds(not is_instance_valid(wasp), "the wasp has faded")
	holds(heard.get(world.simulation.find("Brisk")) == "delivered", "one picker delivers")
	holds(heard.get(world.simulation.find("Steady")) == "delivered", "the other picker delivers")
	holds(stiles.size() >= 2 and highest < -26, "it crosses the stile both ways, and jumps for apples")
	holds(stuck < 20, "its paths keep clear of what Godot's physics has, but it touched on %d frames" % stuck)
	holds(world.y_sort_enabled, "the wasps are sorted with the trees")
	world.shows_overlay = true
	await frames(2)


func test_the_depot() -> void:
	var depot := add(stage, (load("res://games/depot/depot.tscn") as PackedScene).instantiate())
	var world: EthogramWorld3D = depot.get_node("World")
	var porter: CharacterBody3D = depot.get_node("HastyPorter")
	var heard := _listen(world)
	var jumps := []
	var cat_heights := []
	var save := PackedByteArray()
	var saved := Vector3.ZERO
	porter.get_node("Body").link_reached.connect(jumps.append)
	await frames(2)
	for frame: int in 1080:
		await process_frame
		cat_heights.append(world.get_puppet(2).position.y)
		holds(porter.position.y > 0.75 and porter.position.y < 2.4, "it is on a floor at %s" % porter.position)
		if not save and porter.position.y > 1.5:
			save = world.simulation.save()
			saved = porter.position
	holds(heard.size() == 2 and jumps.size() >= 1, "both porters deliver, by the ramp and the jump")
	near(cat_heights.max(), 1.5, 0.02, "the cat's height on the platform")
	near(cat_heights.min(), 0.0, 0.02, "the cat's height on the floor")
	holds(world.start(world.scene, {"save": save}), "it loads")
	near(porter.position, saved, 0.1, "its place on the ramp after a load")
	holds(porter.velocity.z < -2, "it is still going up")
	world.shows_overlay = true
	await frames(2)


## The last message from each agent.
func _listen(world: Node) -> Dictionary:
	var heard := {}
	world.message_received.connect(func(message: String, _data: Variant, from: int) -> void: heard[from] = message)
	return heard
