extends Node2D
## Draws a world's debug overlay on the screen, and the explanation of the agent that is nearest to the mouse.

const Space := preload("space.gd")

const LEVEL_COLOUR := Color(0.5, 0.8, 1.0, 0.35)
const FONT_SIZE := 11
## In pixels.
const MOUSE_REACH := 40.0

var _world: Node
var _space: Space


## Returns the layer that holds it, on which the game's lights and camera have no effect.
static func add_to(world: Node, space: Space) -> CanvasLayer:
	var layer := CanvasLayer.new()
	var overlay := new()
	overlay._world = world
	overlay._space = space
	layer.layer = 100
	layer.process_mode = Node.PROCESS_MODE_ALWAYS
	layer.add_child(overlay)
	world.add_child(layer, false, Node.INTERNAL_MODE_BACK)
	return layer


func _process(_delta: float) -> void:
	queue_redraw()


func _draw() -> void:
	var simulation: EthogramSimulation = _world.simulation
	if not simulation.is_running():
		return
	var overlay := simulation.get_overlay(0)
	var font := ThemeDB.fallback_font
	_draw_lines(_space.level_lines, [LEVEL_COLOUR])
	_draw_lines(overlay.lines, overlay.colors)
	for entry: Dictionary in overlay.texts:
		var at := _space.to_screen([entry.position])[0]
		if at.is_finite():
			var size := font.get_multiline_string_size(entry.text, HORIZONTAL_ALIGNMENT_LEFT, -1, FONT_SIZE)
			_draw_text(at - size / 2, entry.text, entry.color)
	var id := _agent_at(get_local_mouse_position())
	if id:
		_draw_explanation(simulation.explain(id).strip_edges().split("\n"))


## In as many columns as it takes.
func _draw_explanation(lines: PackedStringArray) -> void:
	var font := ThemeDB.fallback_font
	var rows := maxi(1, int((get_viewport_rect().size.y - 16) / font.get_height(FONT_SIZE)))
	var corner := Vector2(4, 4)
	for first: int in range(0, lines.size(), rows):
		var text := "\n".join(lines.slice(first, first + rows))
		var size := font.get_multiline_string_size(text, HORIZONTAL_ALIGNMENT_LEFT, -1, FONT_SIZE) + Vector2(12, 8)
		draw_rect(Rect2(corner, size), Color(0, 0, 0, 0.6))
		_draw_text(corner + Vector2(6, 4), text, Color.WHITE)
		corner.x += size.x


## There is a colour for each line, or one for all.
func _draw_lines(points: PackedVector2Array, colours: PackedColorArray) -> void:
	var ends := _space.to_screen(points)
	var shown := PackedVector2Array()
	var shown_colours := PackedColorArray()
	for nth: int in range(1, ends.size(), 2):
		if ends[nth - 1].is_finite() and ends[nth].is_finite():
			shown.append_array([ends[nth - 1], ends[nth]])
			shown_colours.append(colours[mini(nth >> 1, colours.size() - 1)])
	if shown:
		draw_multiline_colors(shown, shown_colours)


func _draw_text(corner: Vector2, text: String, colour: Color) -> void:
	var font := ThemeDB.fallback_font
	var at := (corner + Vector2(0, font.get_ascent(FONT_SIZE))).round()
	draw_multiline_string_outline(font, at, text, HORIZONTAL_ALIGNMENT_LEFT, -1, FONT_SIZE, -1, 4, Color(0, 0, 0, 0.8))
	draw_multiline_string(font, at, text, HORIZONTAL_ALIGNMENT_LEFT, -1, FONT_SIZE, -1, colour)


func _agent_at(mouse: Vector2) -> int:
	var rows: PackedFloat32Array = _world.simulation.get_transforms("", 1.0)
	var points := PackedVector2Array()
	for at: int in range(0, rows.size(), 8):
		points.append(Vector2(rows[at + 3], rows[at + 7]))
	points = _space.to_screen(points)
	var best := -1
	var reach := MOUSE_REACH
	for nth: int in points.size():
		if points[nth].distance_to(mouse) < reach:
			reach = points[nth].distance_to(mouse)
			best = nth
	return _world.simulation.get_ids("")[best] if best >= 0 else 0
