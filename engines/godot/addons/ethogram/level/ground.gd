extends RefCounted
## Walkable triangles in 3D, in a grid, so that heights can be looked up from points on the ground plane.

const Draft := preload("draft.gd")

var triangles: Array[PackedVector3Array] = []
## The same triangles, from above.
var outlines: Array[PackedVector2Array] = []
var boxes: Array[Rect2] = []
var lowest := INF
var highest := -INF

var _cell: float
var _planes: Array[Plane] = []
var _grid: Dictionary[Vector2i, Array] = {}


func _init(cell: float = 1.0) -> void:
	_cell = cell


static func flat(point: Vector3) -> Vector2:
	return Vector2(point.x, point.z)


static func flatten(points: PackedVector3Array) -> PackedVector2Array:
	var outline := PackedVector2Array()
	for point: Vector3 in points:
		outline.append(Vector2(point.x, point.z))
	return outline


static func area_of(polygon: PackedVector2Array) -> float:
	var twice := 0.0
	for nth: int in range(2, polygon.size()):
		twice += (polygon[nth - 1] - polygon[0]).cross(polygon[nth] - polygon[0])
	return absf(twice) / 2


## The height of a triangle's plane.
static func height_on(triangle: PackedVector3Array, point: Vector2) -> float:
	return _height_in(Plane(triangle[0], triangle[1], triangle[2]), point)


## The triangle must not be upright.
func add(triangle: PackedVector3Array) -> void:
	var outline := flatten(triangle)
	for cell: Vector2i in _cells_in(Draft.box_of(outline)):
		_grid.get_or_add(cell, []).append(triangles.size())
	triangles.append(triangle)
	outlines.append(outline)
	boxes.append(Draft.box_of(outline))
	_planes.append(Plane(triangle[0], triangle[1], triangle[2]))
	for corner: Vector3 in triangle:
		lowest = minf(lowest, corner.y)
		highest = maxf(highest, corner.y)


## The indices of the triangles that may touch a box.
func near(box: Rect2) -> Array:
	var found := {}
	for cell: Vector2i in _cells_in(box):
		for nth: int in _grid.get(cell, []):
			found[nth] = true
	return found.keys()


## NAN where there is no floor.
func height_at(point: Vector2) -> float:
	for nth: int in _grid.get(Vector2i((point / _cell).floor()), []):
		if Geometry2D.is_point_in_polygon(point, outlines[nth]):
			return _height_in(_planes[nth], point)
	return NAN


## The height of the nearest floor within reach, or NAN.
func height_near(point: Vector2, reach: float) -> float:
	var height := lowest if lowest == highest else height_at(point)
	for nth: int in near(Rect2(point, Vector2.ZERO).grow(reach)) if is_nan(height) else []:
		var nearest := nearest_on(nth, point)
		if flat(nearest).distance_to(point) <= reach:
			reach = flat(nearest).distance_to(point)
			height = nearest.y
	return height


## The least and the greatest height of the floor within reach of these points. With no floor, the least is INF.
func heights_near(points: PackedVector2Array, reach: float) -> Vector2:
	var heights := Vector2(INF, -INF)
	for point: Vector2 in points:
		for nth: int in near(Rect2(point, Vector2.ZERO).grow(reach)):
			var nearest := nearest_on(nth, point)
			if flat(nearest).distance_to(point) <= reach:
				heights = Vector2(minf(heights.x, nearest.y), maxf(heights.y, nearest.y))
	return heights


## The point of a triangle that is nearest when seen from above.
func nearest_on(nth: int, point: Vector2) -> Vector3:
	var outline := outlines[nth]
	var best := point
	if not Geometry2D.is_point_in_polygon(point, outline):
		best = outline[0]
		for side: int in 3:
			var on_side := Geometry2D.get_closest_point_to_segment(point, outline[side - 1], outline[side])
			best = on_side if on_side.distance_squared_to(point) < best.distance_squared_to(point) else best
	return Vector3(best.x, _height_in(_planes[nth], best), best.y)


static func _height_in(plane: Plane, point: Vector2) -> float:
	return (plane.d - plane.x * point.x - plane.z * point.y) / plane.y


func _cells_in(box: Rect2) -> Array[Vector2i]:
	var cells: Array[Vector2i] = []
	for x: int in range(floori(box.position.x / _cell), floori(box.end.x / _cell) + 1):
		for y: int in range(floori(box.position.y / _cell), floori(box.end.y / _cell) + 1):
			cells.append(Vector2i(x, y))
	return cells
