extends RefCounted
## Chooses the triangles of 3D navmeshes that fit on one ground plane.
##
## A bake also finds the tops of walls, roofs and the insides of boxes, which are left out with no warning. Floors that
## agents could use, and that lie over each other, draw one.

const Draft := preload("draft.gd")
const Ground := preload("ground.gd")
const Ledges := preload("ledges.gd")
const Solid := preload("solid.gd")

## In metres. Floors that differ by more are on different levels.
const STEP := 0.45
## In square metres. An island this small that lies over the floor is furniture.
const FURNITURE := 6.0
const OVERLAP := (
	"has floors that lie over each other, at x = %.1f, z = %.1f, with heights of %.1f and %.1f. A world has one ground"
	+ " plane, so the floor at %.1f is left out there. Give each storey its own world, with its own `map` or layers"
)


## Triangles that are joined to each other.
class Island:
	var node: Node
	var triangles: Array[PackedVector3Array] = []
	var area := 0.0
	var lowest := INF
	## How many agents, markers and links are on it.
	var uses := 0
	## How many of those have a floor beneath them, and how many have one overhead.
	var uses_above := 0
	var uses_below := 0


class Overlap:
	## Of the triangle that has been taken.
	var outline: PackedVector2Array
	var area: float
	var at: Vector2
	## The heights there.
	var taken: float
	var own: float


var ground: Ground

var _draft: Draft
var _cell: float
var _reach: float
var _all: Ground
var _nodes: Array[Node] = []


## [param reach] is how far the floor may be from something that stands on it.
func _init(draft: Draft, extent: float, reach: float) -> void:
	_draft = draft
	_cell = maxf(extent / 48, 1.0)
	_reach = reach
	_all = Ground.new(_cell)
	ground = Ground.new(_cell)


func add(node: Node, triangle: PackedVector3Array) -> void:
	if Ground.area_of(Ground.flatten(triangle)) > 1e-6:
		_all.add(triangle)
		_nodes.append(node)


## Fills [member ground]. [param places] are where the map has agents, markers and the ends of links.
func choose(places: PackedVector3Array, solids: Array[Solid]) -> void:
	var island_of := _find_islands()
	for place: Vector3 in places:
		var under := _triangle_under(place)
		if under >= 0:
			var own := _all.nearest_on(under, Ground.flat(place)).y
			var heights := _all.heights_near([Ground.flat(place)], 0)
			island_of[under].uses += 1
			island_of[under].uses_above += int(heights.x < own - STEP)
			island_of[under].uses_below += int(heights.y > own + STEP)
	var distinct := {}
	for island: Island in island_of:
		distinct[island] = true
	var waiting := distinct.keys().filter(func(it: Island) -> bool: return it.uses or not _is_buried(it, solids))
	waiting.sort_custom(func(one: Island, other: Island) -> bool: return _rank(one) > _rank(other))
	# A raised island may be joined to the floor by one that comes after it.
	var before := -1
	while waiting.size() != before:
		before = waiting.size()
		waiting = waiting.filter(func(island: Island) -> bool: return not _settle(island))


## The island of each triangle.
func _find_islands() -> Array[Island]:
	var sharing: Dictionary[Vector3i, Array] = {}
	for nth: int in _all.triangles.size():
		for corner: Vector3 in _all.triangles[nth]:
			sharing.get_or_add(Ledges.key_of(corner), []).append(nth)
	var island_of: Array[Island] = []
	island_of.resize(_nodes.size())
	for first: int in island_of.size():
		var island := Island.new()
		var open := [first]
		island.node = _nodes[first]
		while open:
			var nth: int = open.pop_back()
			if island_of[nth]:
				continue
			island_of[nth] = island
			island.triangles.append(_all.triangles[nth])
			island.area += Ground.area_of(_all.outlines[nth])
			for corner: Vector3 in _all.triangles[nth]:
				island.lowest = minf(island.lowest, corner.y)
				open.append_array(sharing[Ledges.key_of(corner)])
	return island_of


func _triangle_under(place: Vector3) -> int:
	var best := -1
	var least := INF
	for nth: int in _all.near(Rect2(Ground.flat(place), Vector2.ZERO).grow(_reach)):
		var offset := place - _all.nearest_on(nth, Ground.flat(place))
		var distance := Ground.flat(offset).length() * 4 + absf(offset.y)
		if Ground.flat(offset).length() <= _reach and offset.y > -1 and distance < least:
			best = nth
			least = distance
	return best


## A floor comes before the roof over it, even if the roof is a little larger.
func _rank(island: Island) -> Vector2:
	return Vector2(island.uses, island.area / (1 + island.lowest - _all.lowest))


func _is_buried(island: Island, solids: Array[Solid]) -> bool:
	for triangle: PackedVector3Array in [island.triangles[0], island.triangles[-1]]:
		var point := _centre_of(triangle) + Vector3(0, 0.2, 0)
		# An open mesh, such as a quad, has no inside.
		var holds := func(it: Solid) -> bool: return it.box.has_point(point) and it.face_above(point).y > 0
		if not solids.any(holds):
			return false
	return true


## With no collision shapes to say so, floor that is all beneath other floor is taken for the inside of a platform.
func _is_covered(island: Island) -> bool:
	for triangle: PackedVector3Array in island.triangles:
		var centre := _centre_of(triangle)
		if not ground.height_near(Ground.flat(centre), _reach) > centre.y + STEP:
			return false
	return true


## Takes or rejects an island. It is false for one that is perched above the floor that has been taken so far.
func _settle(island: Island) -> bool:
	for triangle: PackedVector3Array in island.triangles:
		var overlaps := _overlaps_of(triangle).filter(_is_large)
		if overlaps:
			if island.uses or (island.area > FURNITURE and not _is_covered(island)):
				_warn(island, overlaps[0])
			return true
	if not island.uses and _is_perched(island):
		return false
	# Where it lies over itself, the side that has more on it is kept. With neither, a ramp matters more than its shadow.
	var upward := 1.0 if island.uses_below > island.uses_above else -1.0
	var is_sooner := func(one: PackedVector3Array, other: PackedVector3Array) -> bool:
		return upward * _centre_of(one).y < upward * _centre_of(other).y
	island.triangles.sort_custom(is_sooner)
	var has_warned := false
	for triangle: PackedVector3Array in island.triangles:
		var overlaps := _overlaps_of(triangle)
		if overlaps.any(_is_large) and not has_warned:
			has_warned = true
			_warn(island, overlaps.filter(_is_large)[0])
		_take(triangle, overlaps)
	return true


func _warn(island: Island, overlap: Overlap) -> void:
	_draft.warn(island.node, OVERLAP % [overlap.at.x, overlap.at.y, overlap.taken, overlap.own, overlap.own])


## Takes the parts of a triangle that are clear of the floor so far.
func _take(triangle: PackedVector3Array, overlaps: Array[Overlap]) -> void:
	if overlaps.is_empty():
		ground.add(triangle)
		return
	var pieces: Array[PackedVector2Array] = [Ground.flatten(triangle)]
	for overlap: Overlap in overlaps:
		pieces = _without(pieces, overlap.outline)
	for piece: PackedVector2Array in pieces:
		for last: int in range(2, piece.size()):
			var part := PackedVector3Array()
			for at: Vector2 in [piece[0], piece[last - 1], piece[last]]:
				part.append(Vector3(at.x, Ground.height_on(triangle, at), at.y))
			if Ground.area_of(Ground.flatten(part)) > 1e-4:
				ground.add(part)


func _is_perched(island: Island) -> bool:
	var is_above := false
	for triangle: PackedVector3Array in island.triangles:
		for corner: Vector3 in triangle:
			var beside := ground.heights_near([Ground.flat(corner)], 2 * _reach).y
			if beside > corner.y - STEP:
				return false
			is_above = is_above or is_finite(beside)
	return is_above


## Where a triangle lies over or under the floor that has been taken.
func _overlaps_of(triangle: PackedVector3Array) -> Array[Overlap]:
	var overlaps: Array[Overlap] = []
	var box := Solid.box_of(triangle)
	if maxf(box.end.y, ground.highest) - minf(box.position.y, ground.lowest) < STEP:
		return overlaps
	var outline := Ground.flatten(triangle)
	var around := Draft.box_of(outline)
	for nth: int in ground.near(around):
		if not around.intersects(ground.boxes[nth]):
			continue
		for shared: PackedVector2Array in Geometry2D.intersect_polygons(outline, ground.outlines[nth]):
			if Ground.area_of(shared) < 1e-5:
				continue
			var overlap := Overlap.new()
			overlap.outline = ground.outlines[nth]
			overlap.area = Ground.area_of(shared)
			overlap.at = (shared[0] + shared[1] + shared[2]) / 3
			overlap.taken = Ground.height_on(ground.triangles[nth], overlap.at)
			overlap.own = Ground.height_on(triangle, overlap.at)
			if absf(overlap.taken - overlap.own) > 2 * STEP:
				overlaps.append(overlap)
	return overlaps


## Convex polygons that cover what is left of others without a triangle.
static func _without(pieces: Array[PackedVector2Array], triangle: PackedVector2Array) -> Array[PackedVector2Array]:
	var left: Array[PackedVector2Array] = []
	for piece: PackedVector2Array in pieces:
		if Geometry2D.intersect_polygons(piece, triangle).is_empty():
			left.append(piece)
			continue
		var area := Draft.box_of(piece)
		for side: int in 3:
			var along := (triangle[side] - triangle[side - 1]).normalized()
			along *= signf(along.cross(triangle[side - 2] - triangle[side]))
			for outside: PackedVector2Array in Draft.half_plane(triangle[side], along, area):
				left.append_array(Geometry2D.intersect_polygons(piece, outside))
				var rest := Geometry2D.clip_polygons(piece, outside)
				piece = rest.reduce(_larger, PackedVector2Array())
	return left


## A sliver is cut away too, but it is no reason to warn or to reject an island.
static func _is_large(overlap: Overlap) -> bool:
	return overlap.area >= 0.01


static func _larger(one: PackedVector2Array, other: PackedVector2Array) -> PackedVector2Array:
	return one if Ground.area_of(one) > Ground.area_of(other) else other


static func _centre_of(triangle: PackedVector3Array) -> Vector3:
	return (triangle[0] + triangle[1] + triangle[2]) / 3
