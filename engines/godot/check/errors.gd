extends "suite.gd"
## Mistakes that are errors. bodies.gd runs it.

const CALLER := """return agent {
	think = function(me) game.bark(me) end }"""


func test_a_function_that_cannot_be_called_is_an_error_in_the_script() -> void:
	var node := Node.new()
	var functions := {"needs 2 arguments": func(_a: Variant, _b: Variant) -> void: pass, "has gone": node.set_meta}
	node.free()
	for problem: String in functions:
		var world := add(stage, EthogramWorld.new(), {"functions": {"bark": functions[problem]}})
		start(world, '(agents: [(kind: "caller")])', {"caller": CALLER})
		world.advance(0.25)
		warns(problem + "*caller.lua:2")


func test_a_replay_that_cannot_be_written_is_an_error() -> void:
	var world := add(stage, EthogramWorld.new(), {"records": true})
	start(world, "(agents: [])", {})
	holds(not world.write_replay("user://no/such/folder.replay"), "it is not written")
	warns("replay cannot be written to user://no/such")
