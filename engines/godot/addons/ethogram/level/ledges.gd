extends RefCounted
## Finds where floors would run together on the ground plane although they are not joined: along the side of a ramp,
## the edge of a platform, or a thin wall.

const Ground := preload("ground.gd")

## In metres, between the points of an edge that are tested.
const SPACING := 0.3
const PROBES := 8
## Godot joins regions across gaps and steps up to this size.
const SEAM := 0.25


## An edge that only one triangle has.
class Edge:
	var from: Vector3
	var to: Vector3
	## The direction away from the triangle.
	var outward: Vector2
	## Whether the floor would grow from it into floor that it is not joined to.
	var is_ledge := false
	## How far outside it the ledge is.
	var offset := INF
	## For each point that is tested, whether the floor goes on into another region there.
	var seams: Array[bool] = []


static func edges_of(triangles: Array[PackedVector3Array]) -> Array:
	var sides := {}
	for triangle: PackedVector3Array in triangles:
		for side: int in 3:
			var key := [key_of(triangle[side - 2]), key_of(triangle[side - 1])]
			key.sort()
			if not sides.erase(key):
				sides[key] = [triangle[side - 2], triangle[side - 1], triangle[side]]
	var edges := []
	for corners: Array in sides.values():
		var edge := Edge.new()
		edge.from = corners[0]
		edge.to = corners[1]
		edge.outward = Ground.flat(edge.to - edge.from).orthogonal().normalized()
		edge.outward *= signf(edge.outward.dot(Ground.flat(edge.from - corners[2])))
		edges.append(edge)
	return edges


## The same for corners that are meant to be one.
static func key_of(corner: Vector3) -> Vector3i:
	return Vector3i((corner * 50).round())


## Segments down the gaps that growing the floor by [param margin] would close. They follow the upper floor's outline,
## so that they meet at its corners. Thin walls are wanted only if the level has no collision shapes.
static func find(ground: Ground, margin: float, finds_walls: bool) -> Array[PackedVector2Array]:
	var edges := edges_of(ground.triangles)
	var meeting: Dictionary[Vector3i, Array] = {}
	for edge: Edge in edges:
		_probe(ground, edge, margin, finds_walls)
		for end: Vector3 in [edge.from, edge.to] if edge.seams.has(false) else []:
			meeting.get_or_add(key_of(end), []).append(edge)
	var segments: Array[PackedVector2Array] = []
	for edge: Edge in edges.filter(func(it: Edge) -> bool: return it.seams.has(false)):
		# A short edge at a corner may face nothing, and would leave a hole.
		if (meeting[key_of(edge.from)] + meeting[key_of(edge.to)]).any(func(it: Edge) -> bool: return it.is_ledge):
			var from := _corner(edge, edge.from, meeting[key_of(edge.from)])
			segments.append_array(_between_seams(edge, from, _corner(edge, edge.to, meeting[key_of(edge.to)])))
	return segments


static func _probe(ground: Ground, edge: Edge, margin: float, finds_walls: bool) -> void:
	var steps := ceili(Ground.flat(edge.to - edge.from).length() / SPACING)
	edge.offset = margin
	for step: int in steps:
		var gap := _gap_at(ground, edge.from.lerp(edge.to, (step + 0.5) / steps), edge.outward, margin)
		var is_level := absf(gap.y) <= SEAM
		edge.seams.append(gap != Vector2.ZERO and is_level and gap.x <= SEAM)
		if gap and not edge.seams[-1]:
			edge.offset = minf(edge.offset, gap.x / 2)
			edge.is_ledge = edge.is_ledge or gap.y < -SEAM or (is_level and finds_walls)


## Where an edge's ledge meets that of the next edge.
static func _corner(edge: Edge, end: Vector3, meeting: Array) -> Vector2:
	var other: Edge = meeting[int(meeting[0] == edge)] if meeting.size() == 2 else edge
	var mitre := (edge.outward + other.outward) / maxf(1 + edge.outward.dot(other.outward), 0.5)
	return Ground.flat(end) + mitre * minf(edge.offset, other.offset)


static func _between_seams(edge: Edge, from: Vector2, to: Vector2) -> Array[PackedVector2Array]:
	var segments: Array[PackedVector2Array] = []
	var count := float(edge.seams.size())
	var first := edge.seams.find(false)
	while first >= 0:
		var end := edge.seams.find(true, first)
		segments.append([from.lerp(to, first / count), to if end < 0 else from.lerp(to, end / count)])
		first = edge.seams.find(false, end) if end >= 0 else -1
	return segments


## How far it is to other floor, and how much higher that is. It is zero if there is none near.
static func _gap_at(ground: Ground, point: Vector3, outward: Vector2, margin: float) -> Vector2:
	for probe: int in PROBES + 1:
		var distance := 0.02 + 2.6 * margin * probe / PROBES
		var rise := ground.height_at(Ground.flat(point) + outward * distance) - point.y
		if not is_nan(rise):
			return Vector2(distance, rise)
	return Vector2.ZERO
