extends RefCounted
## Finds the sides of ramps in 3D collision shapes.
##
## A navmesh lets agents step onto the low part of a side, but a character body cannot climb a step.

const Ground := preload("ground.gd")
const Ledges := preload("ledges.gd")
const Solid := preload("solid.gd")

## In metres: the step that a capsule slides over.
const LIP := 0.06
## A mesh with more corners than this is terrain.
const MOST_CORNERS := 6000


## [param reach] is how far the floor may be from a shape that carries it.
static func find_sides(solids: Array[Solid], ground: Ground, reach: float) -> Array[PackedVector2Array]:
	var segments: Array[PackedVector2Array] = []
	if ground.highest - ground.lowest < Ledges.SEAM:
		return segments
	var widest := 0.0
	for solid: Solid in solids:
		widest = maxf(widest, solid.box.get_longest_axis_size())
	var surfaces := Ground.new(maxf(4.0, widest / 48))
	var edges := []
	for solid: Solid in solids:
		var tops := _tops_of(solid)
		for top: PackedVector3Array in tops:
			surfaces.add(top)
		edges.append_array(Ledges.edges_of(tops).filter(_slopes))
	for edge: Ledges.Edge in edges:
		var middle: Vector3 = (edge.from + edge.to) / 2
		var heights := ground.heights_near([Ground.flat(middle)], reach + 0.3)
		if middle.y < heights.y + 0.5 and middle.y > heights.x - 0.5:
			segments.append_array(_drops_along(edge, surfaces))
	return segments


static func _slopes(edge: Ledges.Edge) -> bool:
	return absf(edge.from.y - edge.to.y) > LIP


static func _tops_of(solid: Solid) -> Array[PackedVector3Array]:
	var tops: Array[PackedVector3Array] = []
	for nth: int in range(2, solid.faces.size(), 3) if solid.faces.size() <= MOST_CORNERS else []:
		if Plane(solid.faces[nth - 2], solid.faces[nth - 1], solid.faces[nth]).y > 0.7:
			tops.append(solid.faces.slice(nth - 2, nth + 1))
	return tops


## The stretches of an edge that stand above what is beside them. One that is never more than a kerb is passed over.
static func _drops_along(edge: Ledges.Edge, surfaces: Ground) -> Array[PackedVector2Array]:
	var segments: Array[PackedVector2Array] = []
	var steps := ceili(Ground.flat(edge.to - edge.from).length() / 0.1)
	var run := PackedVector2Array()
	var deepest := 0.0
	for step: int in steps + 2:
		var point: Vector3 = edge.from.lerp(edge.to, clampf(float(step) / steps, 0.001, 0.999))
		var drop := _drop_at(surfaces, Ground.flat(point) + edge.outward * 0.05, point.y) if step <= steps else 0.0
		if drop > LIP:
			run.append(Ground.flat(point))
			deepest = maxf(deepest, drop)
			continue
		if deepest > Ledges.SEAM:
			segments.append([run[0], run[-1]])
		run.clear()
		deepest = 0.0
	return segments


## How far the highest surface at a point is below a height. A ceiling does not count, and with no surface it is 0.
static func _drop_at(surfaces: Ground, point: Vector2, height: float) -> float:
	var least := INF
	for nth: int in surfaces.near(Rect2(point, Vector2.ZERO)):
		var nearest := surfaces.nearest_on(nth, point)
		if Ground.flat(nearest).is_equal_approx(point) and nearest.y < height + 1:
			least = minf(least, height - nearest.y)
	return least if is_finite(least) else 0.0
