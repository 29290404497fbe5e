extends RefCounted
## Bakes a navmesh from 3D collision shapes, for a map that has none of its own.

const Draft := preload("draft.gd")
const Ground := preload("ground.gd")
const Solid := preload("solid.gd")

## In metres. The bake's time grows with the square of the width, so a wider map gets larger cells.
const FINEST_CELL := 0.1
const MOST_CELLS := 800
## A floor wider than this is a backdrop, and only the part near the rest of the map is baked.
const WIDEST := 200.0
const SURROUND := 20.0
const HEADROOM := 1.5


## The part of the map to bake.
static func bounds_of(solids: Array[Solid], places: PackedVector3Array, has_planes: bool) -> AABB:
	var all := places.duplicate()
	var small := places.duplicate()
	for solid: Solid in solids:
		all.append_array([solid.box.position, solid.box.end])
		if solid.box.get_longest_axis_size() <= WIDEST:
			small.append_array([solid.box.position, solid.box.end])
	var whole := Solid.box_of(all)
	if not has_planes and (small.size() == all.size() or small.is_empty()):
		return whole.grow(1)
	var near := Solid.box_of(small).grow(SURROUND)
	return near if has_planes else near.intersection(whole.grow(1))


## A square that covers the bounds, in a plane that is not upright.
static func faces_in(plane: Plane, bounds: AABB) -> PackedVector3Array:
	var faces := PackedVector3Array()
	var corners := Draft.corners_of(Rect2(Ground.flat(bounds.position), Ground.flat(bounds.size)))
	for nth: int in [0, 1, 2, 0, 2, 3]:
		var at := corners[nth]
		faces.append(Vector3(at.x, (plane.d - plane.x * at.x - plane.z * at.y) / plane.y, at.y))
	return faces


## Whether there is anything to stand on. A game whose characters have no gravity may have only walls.
static func has_floor(solids: Array[Solid], places: PackedVector3Array) -> bool:
	for place: Vector3 in places:
		if solids.any(
			func(solid: Solid) -> bool: return solid.box.intersects_ray(place + Vector3.UP, Vector3.DOWN) != null
		):
			return true
	return places.is_empty() and not solids.is_empty()


static func bake(solids: Array[Solid], bounds: AABB) -> NavigationMesh:
	var source := NavigationMeshSourceGeometryData3D.new()
	for solid: Solid in solids:
		source.add_faces(solid.faces, Transform3D.IDENTITY)
	var mesh := NavigationMesh.new()
	# Godot warns of lengths that are not whole numbers of cells, and these fractions are exact in binary.
	var cell := ceilf(maxf(FINEST_CELL, maxf(bounds.size.x, bounds.size.z) / MOST_CELLS) * 32) / 32
	mesh.cell_size = cell
	mesh.cell_height = 1.0 / 32
	mesh.agent_radius = cell
	mesh.agent_height = HEADROOM
	mesh.agent_max_climb = cell + 1.0 / 32
	mesh.edge_max_error = 1.0
	mesh.detail_sample_distance = 12.0
	mesh.detail_sample_max_error = 5.0
	mesh.filter_baking_aabb = AABB(bounds.position, bounds.size + Vector3.UP * HEADROOM)
	NavigationServer3D.bake_from_source_geometry_data(mesh, source)
	return mesh
