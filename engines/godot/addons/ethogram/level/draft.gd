extends RefCounted
## The parts of a level, in the simulation's coordinates. They are collected first because they decide its area.

enum Role { WALL, PIT, SCREEN, DOOR, ZONE }

## A node in this group is a wall on any physics layer, or on none. So is every tile of a layer in it.
const WALLS := &"ethogram_walls"
const GROUPS: Dictionary[StringName, Role] = {
	&"ethogram_doors": Role.DOOR, &"ethogram_screens": Role.SCREEN, &"ethogram_pits": Role.PIT, WALLS: Role.WALL
}
## How many nodes one warning lists.
const MOST_NAMED := 5

## The box around each part.
var boxes: Array[Rect2] = []
## Places that agents must be able to reach.
var places := PackedVector2Array()
## The outlines of the parts, as pairs of points, for the overlay.
var lines := PackedVector2Array()
var has_obstacles := false
## The outlines of each door, by name.
var doors: Dictionary[String, Array] = {}

## Each is the name of a method of [EthogramLevel], and then its arguments.
var _calls: Array[Array] = []
## The paths of nodes, as a set, by what is wrong with them.
var _warnings: Dictionary[String, Dictionary] = {}


static func role_of(node: Node) -> Role:
	for group: StringName in GROUPS:
		if node.is_in_group(group):
			return GROUPS[group]
	return Role.ZONE if node is Area2D or node is Area3D else Role.WALL


static func box_of(points: PackedVector2Array) -> Rect2:
	var box := Rect2(points[0], Vector2.ZERO) if points else Rect2()
	for point: Vector2 in points:
		box = box.expand(point)
	return box


static func corners_of(box: Rect2) -> PackedVector2Array:
	return [box.position, Vector2(box.end.x, box.position.y), box.end, Vector2(box.position.x, box.end.y)]


## The part of an area that is to the left of a line, on the screen. It overlaps the area's edges.
static func half_plane(point: Vector2, along: Vector2, area: Rect2) -> Array[PackedVector2Array]:
	var reach := along * 2 * (area.size.length() + point.distance_to(area.position))
	var depth := reach.orthogonal()
	var solid: PackedVector2Array = [point - reach, point + reach, point + reach + depth, point - reach + depth]
	return Geometry2D.intersect_polygons(solid, corners_of(area.grow(1)))


## A polygon, or with two points a thin wall.
func add_shape(role: Role, title: String, points: PackedVector2Array) -> void:
	if points.size() < 2 or (points.size() == 2 and points[0] == points[1]):
		return
	var method := "add_" + str(Role.find_key(role)).to_lower()
	if role == Role.DOOR:
		doors.get_or_add(title, []).append(points)
	else:
		_calls.append([method, title, points] if role == Role.ZONE else [method, points])
	has_obstacles = has_obstacles or role in [Role.WALL, Role.PIT]
	_outline(points)


func add_tiles(tile: Vector2, cells: Array[Vector2i]) -> void:
	_calls.append(["add_tiles", tile, cells])
	for cell: Vector2i in cells:
		has_obstacles = true
		_outline(corners_of(Rect2(Vector2(cell) * tile, tile)))


func add_floor(polygons: Array[PackedVector2Array], margin: float, is_walled: bool) -> void:
	_calls.append(["add_floor", polygons, margin, is_walled])
	var edges := {}
	for polygon: PackedVector2Array in polygons:
		var box := box_of(polygon).grow(margin)
		places.append_array([box.position, box.end])
		for nth: int in polygon.size():
			# An edge that two polygons share is inside the floor.
			var middle := (polygon[nth - 1] + polygon[nth]).snappedf(1.0 / 64)
			if not edges.erase(middle):
				edges[middle] = [polygon[nth - 1], polygon[nth]]
	for edge: Array in edges.values():
		lines.append_array(edge)


func add_marker(node: Node, at: Vector2) -> void:
	_calls.append(["add_marker", node.name, at])
	places.append(at)


func add_path(node: Node, points: PackedVector2Array) -> void:
	if points.size() < 2:
		warn(node, "is left out, because a path needs two points")
		return
	var is_looped := points.size() > 2 and points[0].is_equal_approx(points[-1])
	_calls.append(["add_path", node.name, points.slice(0, -1) if is_looped else points, is_looped])
	places.append_array(points)


## [param seconds] is used unless the node has metadata of that name.
func add_link(node: Node, from: Vector2, to: Vector2, seconds: float) -> void:
	var given: Variant = node.get_meta("seconds", seconds)
	if not (given is float or given is int) or not (given >= 0 and is_finite(given)):
		warn(node, "has `seconds` metadata that is ignored, because it is not a number of 0 or more")
		given = seconds
	if from.is_equal_approx(to):
		warn(node, "is left out, because its ends are at the same place on the ground")
		return
	_calls.append(["add_link", node.name, from, to, given, not node.get("bidirectional")])
	places.append_array([from, to])
	lines.append_array([from, to])


## [param problem] finishes a sentence that starts with the node's path.
func warn(node: Node, problem: String) -> void:
	_warnings.get_or_add(problem, {})[str(node.get_path())] = true


func get_bounds() -> Rect2:
	var points := places.duplicate()
	for box: Rect2 in boxes:
		points.append_array([box.position, box.end])
	return box_of(points)


## Pushes the warnings too.
func finish(area: Rect2) -> EthogramLevel:
	for problem: String in _warnings:
		var paths := _warnings[problem].keys()
		var others := ", ".join(paths.slice(1, MOST_NAMED))
		if paths.size() > MOST_NAMED:
			others += " and %d more" % (paths.size() - MOST_NAMED)
		push_warning("Ethogram: %s %s.%s" % [paths[0], problem, " The same goes for %s." % others if others else ""])
	var level := EthogramLevel.create_in(area)
	for entry: Array in _calls:
		level.callv(entry[0], entry.slice(1))
	# The level must be the same whichever doors were read from the map, and whichever were kept.
	doors.sort()
	for title: String in doors:
		for points: PackedVector2Array in doors[title]:
			level.add_door(title, points)
	return level


func _outline(points: PackedVector2Array) -> void:
	boxes.append(box_of(points))
	for nth: int in points.size() if points.size() > 2 else 1:
		lines.append_array([points[nth - 1], points[nth]])
