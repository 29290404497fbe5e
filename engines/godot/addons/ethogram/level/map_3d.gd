extends "map.gd"
## Makes an [EthogramLevel] of the 3D nodes under one, as seen from above. It works in metres until it adds a part.

const Bake := preload("bake.gd")
const Ground := preload("ground.gd")
const Ledges := preload("ledges.gd")
const Ramps := preload("ramps.gd")
const Solid := preload("solid.gd")
const Storey := preload("storey.gd")

## In metres above the floor. A shape that reaches the first blocks movement, and the second sight too.
const KNEE := 0.35
const EYE := 1.2
## In metres per second, for the time that a link takes.
const SPEED := 3.0

var ground := Ground.new()

var _world: Node3D
var _to_world: Transform3D
var _to_units: Transform2D
var _places := PackedVector3Array()
var _solids: Array[Solid] = []
## Each is a body, and the plane of its WorldBoundaryShape3D.
var _planes: Array[Array] = []
## Each is a node, a navmesh, its transform, and how far its bake has shrunk it.
var _meshes: Array[Array] = []
var _faces: Dictionary[Shape3D, PackedVector3Array] = {}


## [param homes] are the global positions at which NPCs and the player start.
func make(world: Node3D, homes: Array) -> EthogramLevel:
	_world = world
	_to_world = world.global_transform.affine_inverse()
	_to_units = Transform2D.IDENTITY.scaled(Vector2.ONE * world.get("units_per_meter"))
	_places = _to_world * PackedVector3Array(homes)
	_walk(_map)
	if _meshes.is_empty() and _source in [Source.NAVIGATION, Source.BOTH]:
		draft.warn(_map, "has no navigation mesh on the world's `navigation_layers`")
	if _meshes.is_empty() and (_solids or _planes):
		_bake()
	var margin := _add_floor()
	for solid: Solid in _solids:
		_add_obstacle(solid, margin + 0.3)
	for segment: PackedVector2Array in Ramps.find_sides(
		_solids if _solids else _find_other_solids(), ground, margin + 0.3
	):
		draft.add_shape(Draft.Role.PIT, "", _to_units * segment)
	draft.places.append_array(_to_units * Ground.flatten(_places))
	var area := draft.get_bounds()
	if ground.triangles.is_empty():
		draft.warn(_map, "has no floor and no walls: it has no navigation mesh, and no shapes in the `collision_mask`")
		area = area.grow(Bake.SURROUND * _to_units.x.x)
	for entry: Array in _planes:
		_add_boundary(entry[1], _to_units.affine_inverse() * area)
	return draft.finish(area)


func _read(node: Node) -> void:
	if node is CollisionObject2D or node is NavigationRegion2D or node is TileMapLayer:
		draft.warn(node, "is left out, because it is 2D. Use an EthogramWorld")
	if node is not Node3D:
		return
	var placing := _to_world * (node as Node3D).global_transform
	if node is CollisionObject3D and _is_fixed(node):
		_add_body(node as CollisionObject3D, placing)
	elif node is GridMap:
		_add_grid(node as GridMap, placing)
	elif node is CSGShape3D:
		_add_csg(node as CSGShape3D, placing)
	elif node is Marker3D:
		draft.add_marker(node, _to_units * Ground.flat(placing.origin))
		_places.append(placing.origin)
	elif node is Path3D:
		var curve := (node as Path3D).curve
		draft.add_path(
			node, _to_units * Ground.flatten(placing * curve.tessellate() if curve else PackedVector3Array())
		)
	elif node is NavigationRegion3D and _source != Source.COLLISION and _is_navigable(node):
		_add_region(node as NavigationRegion3D, placing)
	elif node is NavigationLink3D and _is_navigable(node):
		var ends := placing * PackedVector3Array([node.get("start_position"), node.get("end_position")])
		var flat := _to_units * Ground.flatten(ends)
		draft.add_link(node, flat[0], flat[1], _seconds_of(node, ends[0].distance_to(ends[1]), SPEED))
		_places.append_array(ends)


## The collision shapes at the floor, wherever they are in the tree. A bake joins the low part of a ramp's side to the
## ground, so a navmesh alone cannot show where a character would meet a step.
func _find_other_solids() -> Array[Solid]:
	if ground.highest - ground.lowest < Ledges.SEAM:
		return []
	var reader: RefCounted = get_script().new(_world, [] as Array[Node])
	reader._agents = _agents
	reader._source = Source.COLLISION
	reader._world = _world
	reader._to_world = _to_world
	reader._walk(_world.get_viewport())
	var area := _to_units.affine_inverse() * draft.get_bounds()
	var is_near := func(solid: Solid) -> bool:
		var box := Rect2(Ground.flat(solid.box.position), Ground.flat(solid.box.size))
		return box.intersects(area) and solid.node.get_world_3d() == _world.get_world_3d()
	return reader._solids.filter(is_near)


func _add_body(body: CollisionObject3D, placing: Transform3D) -> void:
	for id: int in body.get_shape_owners():
		if body.is_shape_owner_disabled(id):
			continue
		if body.shape_owner_get_shape_count(id) == 0:
			draft.warn(body, "has a collision shape that is left out, because it is empty")
		for nth: int in body.shape_owner_get_shape_count(id):
			_add_shape(body, body.shape_owner_get_shape(id, nth), placing * body.shape_owner_get_transform(id))


func _add_grid(grid: GridMap, placing: Transform3D) -> void:
	var library := grid.mesh_library
	var items := library.get_item_list() if library else PackedInt32Array()
	var is_solid := _is_wanted(grid, grid.collision_layer)
	var is_navigable := grid.bake_navigation and _source != Source.COLLISION
	for item: int in items:
		var shapes := library.get_item_shapes(item) if is_solid else []
		var mesh := library.get_item_navigation_mesh(item) if is_navigable else null
		for cell: Vector3i in grid.get_used_cells_by_item(item):
			var turn := grid.get_cell_item_basis(cell).scaled(Vector3.ONE * grid.cell_scale)
			var inner := placing * Transform3D(turn, grid.map_to_local(cell))
			for nth: int in range(1, shapes.size(), 2):
				_add_shape(grid, shapes[nth - 1], inner * shapes[nth])
			if mesh and library.get_item_navigation_layers(item) & _navigation_layers:
				_meshes.append([grid, mesh, inner * library.get_item_navigation_mesh_transform(item), 0.0])


func _add_csg(csg: CSGShape3D, placing: Transform3D) -> void:
	if csg.is_root_shape() and csg.use_collision and _is_wanted(csg, csg.collision_layer):
		# It is not built until the end of the frame.
		if csg.has_method("_update_shape"):
			csg.call("_update_shape")
		_add_shape(csg, csg.bake_collision_shape(), placing)


func _add_shape(node: Node, shape: Shape3D, placing: Transform3D) -> void:
	var role := Draft.role_of(node)
	if shape is WorldBoundaryShape3D and role == Draft.Role.WALL:
		_planes.append([node, placing * (shape as WorldBoundaryShape3D).plane.normalized()])
		return
	if shape and not _faces.has(shape):
		_faces[shape] = Solid.faces_of(shape, _world)
	if not shape or _faces[shape].is_empty():
		draft.warn(node, "has a shape that is left out, because it has no faces")
		return
	var is_convex := not (shape is ConcavePolygonShape3D or shape is HeightMapShape3D)
	var solid := Solid.new(node, _faces[shape], placing, is_convex)
	if role == Draft.Role.WALL:
		_solids.append(solid)
	else:
		draft.add_shape(role, node.name, _to_units * solid.get_footprint())


func _add_region(region: NavigationRegion3D, placing: Transform3D) -> void:
	var mesh := region.navigation_mesh
	if not mesh or mesh.get_polygon_count() == 0:
		draft.warn(region, "is left out, because it has no polygons. Bake it before the world starts")
		return
	_check_cost(region)
	var scale := placing.basis.get_scale().abs()
	if _is_baked(mesh):
		_meshes.append([region, mesh, placing * _lowering(mesh), mesh.agent_radius * minf(scale.x, scale.z)])
	else:
		_meshes.append([region, mesh, placing, 0.0])


func _bake() -> void:
	var floors := _planes.filter(func(entry: Array) -> bool: return entry[1].y > 0.7)
	if floors.is_empty() and not Bake.has_floor(_solids, _places):
		draft.warn(_map, "has no floor with collision under its agents, so they walk at the height of the world node")
		floors.append([_map, Plane.PLANE_XZ])
	var bounds := Bake.bounds_of(_solids, _places, not floors.is_empty())
	var all := _solids.duplicate()
	for solid: Solid in _solids:
		if not bounds.grow(0.01).encloses(solid.box):
			draft.warn(solid.node, "is so wide that only %s is used. For all of it, bake a NavigationRegion3D" % bounds)
	for entry: Array in floors:
		all.append(Solid.new(entry[0], Bake.faces_in(entry[1], bounds), Transform3D.IDENTITY, false))
	var mesh := Bake.bake(all, bounds)
	if mesh.cell_size > 0.3:
		draft.warn(
			_map, "is so wide that gaps under %.1f m may be shut. Bake a NavigationRegion3D" % (4 * mesh.cell_size)
		)
	# An obstacle also takes up the whole of each cell that it touches.
	_meshes.append([_map, mesh, _lowering(mesh), 1.5 * mesh.cell_size])


## A modelled mesh has an agent radius too. But a bake's extent and heights are whole numbers of cells.
static func _is_baked(mesh: NavigationMesh) -> bool:
	var box := Solid.box_of(mesh.vertices)
	var counts := [box.size.x / mesh.cell_size, box.size.z / mesh.cell_size]
	for corner: Vector3 in mesh.vertices:
		counts.append((corner.y - box.position.y) / mesh.cell_height)
	return counts.all(func(count: float) -> bool: return absf(count - roundf(count)) < 0.02)


## A bake leaves its mesh about two cells above the floor.
static func _lowering(mesh: NavigationMesh) -> Transform3D:
	return Transform3D.IDENTITY.translated(Vector3.DOWN * (2 * mesh.cell_height if mesh.agent_radius > 0 else 0.0))


## Returns how far the floor has grown.
func _add_floor() -> float:
	var margin := INF
	var corners := PackedVector3Array()
	for entry: Array in _meshes:
		margin = minf(margin, maxf(entry[3], Ledges.SEAM / 2))
		corners.append_array(entry[2] * entry[1].vertices)
	var storey := Storey.new(draft, Solid.box_of(corners).get_longest_axis_size(), margin + 0.3)
	for entry: Array in _meshes:
		var mesh: NavigationMesh = entry[1]
		var vertices: PackedVector3Array = entry[2] * mesh.vertices
		for nth: int in mesh.get_polygon_count():
			var polygon := mesh.get_polygon(nth)
			for last: int in range(2, polygon.size()):
				storey.add(entry[0], [vertices[polygon[0]], vertices[polygon[last - 1]], vertices[polygon[last]]])
	if corners:
		storey.choose(_places, _solids)
	ground = storey.ground
	if ground.triangles.is_empty():
		_solids.clear()
		return 0.0
	var polygons: Array[PackedVector2Array] = []
	for outline: PackedVector2Array in ground.outlines:
		polygons.append(_to_units * outline)
	draft.add_floor(polygons, margin * _to_units.x.x, _source != Source.BOTH and _solids.is_empty())
	for segment: PackedVector2Array in Ledges.find(ground, margin, _solids.is_empty()):
		draft.add_shape(Draft.Role.PIT, "", _to_units * segment)
	return margin


## The floor's edge only approximates an obstacle, and says nothing of sight.
func _add_obstacle(solid: Solid, reach: float) -> void:
	if solid.box.end.y < ground.lowest + KNEE:
		return
	if solid.is_convex:
		_add_section(solid.faces, solid.get_footprint(), reach)
		return
	for nth: int in range(0, solid.faces.size() - 2, 3):
		if absf(Plane(solid.faces[nth], solid.faces[nth + 1], solid.faces[nth + 2]).y) < 0.5:
			var face := solid.faces.slice(nth, nth + 3)
			_add_section(face, Ground.flatten(face), reach)


## Cuts a convex shape, or one face, above the highest floor beside it. So nothing that carries a floor is cut.
func _add_section(faces: PackedVector3Array, outline: PackedVector2Array, reach: float) -> void:
	var heights := Vector2(ground.lowest, ground.highest)
	if heights.y - heights.x > KNEE / 2:
		var samples := PackedVector2Array()
		for nth: int in outline.size():
			var steps := clampi(ceili(outline[nth - 1].distance_to(outline[nth]) / 2), 1, 16)
			for step: int in steps:
				samples.append(outline[nth - 1].lerp(outline[nth], float(step) / steps))
		heights = ground.heights_near(samples, reach)
	var box := Solid.box_of(faces)
	if box.position.y <= heights.x + EYE:
		var is_tall := box.end.y > heights.y + EYE
		var points := Solid.crossings(faces, heights.y + (EYE if is_tall else KNEE))
		var section := points if faces.size() == 3 else Solid.hull_of(points)
		draft.add_shape(Draft.Role.WALL if is_tall else Draft.Role.PIT, "", _to_units * section)


## An upright WorldBoundaryShape3D is a wall that covers everything behind it.
func _add_boundary(plane: Plane, area: Rect2) -> void:
	if absf(plane.y) > 0.7:
		return
	var normal := Ground.flat(plane.normal)
	var point := normal * plane.d / normal.length_squared()
	for piece: PackedVector2Array in Draft.half_plane(point, normal.normalized().orthogonal(), area):
		draft.add_shape(Draft.Role.WALL, "", _to_units * piece)
