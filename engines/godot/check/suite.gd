extends SceneTree
## Runs each method whose name starts with test_, or those named after "--". A warning that no test expects fails it.

const PROBE := """return agent { body = { radius = 0.01 }, think = function(me)
	local to = me.memory.to
	if to then
		me.memory.free = math.min(world:ray(me.position, to), me:distance(to))
		me.memory.sees = world:can_see(me.position, to)
		me.memory.length = math.min(me:way(to), 1e9)
	end
end }"""


class Listener:
	extends Logger

	var heard := PackedStringArray()

	func _log_error(
		_function: String,
		_file: String,
		_line: int,
		code: String,
		rationale: String,
		_notifies: bool,
		_type: int,
		_traces: Array[ScriptBacktrace]
	) -> void:
		heard.append(code + rationale)


## It is freed after each test.
var stage: Node
var random := RandomNumberGenerator.new()

var _listener := Listener.new()
var _test := ""
var _has_failed := false


func _initialize() -> void:
	OS.add_logger(_listener)
	await process_frame
	for method: Dictionary in get_method_list():
		_test = method.name
		if _test.begins_with("test_") and (_test in OS.get_cmdline_user_args() or not OS.get_cmdline_user_args()):
			var started := Time.get_ticks_msec()
			random.seed = 1
			stage = Node.new()
			stage.name = "Stage"
			root.add_child(stage)
			await call(_test)
			paused = false
			stage.free()
			holds(_listener.heard.is_empty(), "nothing else is logged: %s" % _listener.heard)
			_listener.heard.clear()
			print("%s: %d ms" % [_test, Time.get_ticks_msec() - started])
	OS.remove_logger(_listener)
	quit(1 if _has_failed else 0)


func holds(is_so: bool, promise: String) -> void:
	if not is_so:
		_has_failed = true
		printerr("FAILED: %s: %s" % [_test, promise])


func near(found: Variant, expected: Variant, slack: float, what: String) -> void:
	var distance: float = absf(found - expected) if found is float else found.distance_to(expected)
	holds(distance <= slack, "%s is %s, and not %s" % [what, expected, found])


## Expects exactly one warning that matches a pattern.
func warns(pattern: String) -> void:
	var others := Array(_listener.heard).filter(func(line: String) -> bool: return not line.match("*%s*" % pattern))
	holds(others.size() == _listener.heard.size() - 1, "one warning has `%s`" % pattern)
	_listener.heard = others


func frames(count: int) -> void:
	for frame: int in count:
		await process_frame


## Gives a node its properties, and adds it to a parent.
func add(parent: Node, node: Node, properties: Dictionary = {}) -> Node:
	with(node, properties)
	parent.add_child(node)
	return node


func with(object: Object, properties: Dictionary) -> Object:
	for property: String in properties:
		holds(property in object, "%s has a %s" % [object, property])
		object.set(property, properties[property])
	return object


## Frees the node.
func pack(node: Node) -> PackedScene:
	var packed := PackedScene.new()
	for inner: Node in node.find_children("*", "", true, false):
		inner.owner = node
	packed.pack(node)
	node.free()
	return packed


## Starts a scene from its text, and the scripts of its kinds.
func start(world: Node, scene: String, kinds: Dictionary, options: Dictionary = {}) -> void:
	var files := {"s.ron": scene.to_utf8_buffer()}
	for kind: String in kinds:
		files[kind + ".lua"] = (kinds[kind] as String).to_utf8_buffer()
	holds(world.start("s.ron", options.merged({"files": files})), "it starts")


## Starts a scene for [method probe], and lets Godot's physics take in the map.
func start_probe(world: Node, radius: float = 0.01) -> void:
	world.set_process(false)
	start(world, '(agents: [(kind: "probe")])', {"probe": PROBE.replace("0.01", str(radius))})
	await frames(3)


## What a script finds between two points: the free distance, whether it sees, and the length of the path.
func probe(world: Node, from: Vector2, to: Vector2) -> Dictionary:
	var simulation: EthogramSimulation = world.simulation
	simulation.move_body(1, from, Vector2.ZERO, Vector2.ZERO)
	simulation.set_memory(1, "to", to)
	simulation.step()
	var found := {}
	for key: String in ["free", "sees", "length"]:
		found[key] = simulation.get_memory(1, key)
	return found


func point_in(area: Rect2) -> Vector2:
	return area.position + area.size * Vector2(random.randf(), random.randf())
