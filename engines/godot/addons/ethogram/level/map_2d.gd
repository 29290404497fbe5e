extends "map.gd"
## Makes an [EthogramLevel] of the 2D nodes under one. The manual's page says what each becomes.

const Tiles := preload("tiles.gd")

## A world node's [code]size[/code] until the user sets it.
const DEFAULT_SIZE := Vector2(1152, 648)
## Sides of the polygon that stands for a round shape.
const ROUND_SIDES := 16
## The default speed of an agent, in pixels per second.
const SPEED := 100.0
## In pixels. The floor grows by this much less than its bake shrank it, so that a wall with no thickness remains. It
## always grows by this much, so that regions join across the gaps that Godot joins them across.
const SEAM := 0.5
const NO_WALLS := "has no walls: it has no collision shapes in the `collision_mask`, and no navigation polygons"

var _to_world: Transform2D
## Walkable polygons, by how far a bake has shrunk them.
var _floors: Dictionary[float, Array] = {}
var _floor_node: Node
var _has_tiles := false
## Each is a body, a point on the edge of its solid half-plane, and the direction of that edge.
var _boundaries: Array[Array] = []


## [param homes] are the global positions at which NPCs start.
func make(world: Node2D, homes: Array) -> EthogramLevel:
	_to_world = world.global_transform.affine_inverse()
	draft.places = _to_world * PackedVector2Array(homes)
	_walk(_map)
	var has_floor := _add_floor()
	var area := _area(world.get("size"), has_floor)
	for boundary: Array in _boundaries:
		for piece: PackedVector2Array in Draft.half_plane(boundary[1], boundary[2], area):
			draft.add_shape(Draft.role_of(boundary[0]), boundary[0].name, piece)
	if not has_floor and _source in [Source.NAVIGATION, Source.BOTH]:
		draft.warn(_map, "has no navigation polygons on the world's `navigation_layers`")
	elif not has_floor and not draft.has_obstacles:
		var hint := ". To make every tile of a layer a wall, add the layer to the group `%s`" % Draft.WALLS
		draft.warn(_map, NO_WALLS + (hint if _has_tiles else ""))
	return draft.finish(area)


func _read(node: Node) -> void:
	if node is CollisionObject3D or node is NavigationRegion3D or node is GridMap:
		draft.warn(node, "is left out, because it is 3D. Use an EthogramWorld3D")
	if node is not Node2D:
		return
	var placing := _to_world * (node as Node2D).global_transform
	if node is TileMap:
		# Its layers add their scene tiles to it.
		(node as TileMap).update_internals()
	elif node is TileMapLayer:
		_add_tiles(node as TileMapLayer, placing)
	elif node is CollisionObject2D and _is_fixed(node):
		_add_body(node as CollisionObject2D, placing)
	elif node is Marker2D:
		draft.add_marker(node, placing.origin)
	elif node is Path2D:
		var curve := (node as Path2D).curve
		draft.add_path(node, placing * curve.tessellate() if curve else PackedVector2Array())
	elif node is NavigationRegion2D and _source != Source.COLLISION and _is_navigable(node):
		_add_region(node as NavigationRegion2D, placing)
	elif node is NavigationLink2D and _is_navigable(node):
		var from := placing * (node as NavigationLink2D).start_position
		var to := placing * (node as NavigationLink2D).end_position
		draft.add_link(node, from, to, _seconds_of(node, from.distance_to(to), SPEED))


func _add_tiles(layer: TileMapLayer, placing: Transform2D) -> void:
	if not layer.tile_set or not layer.enabled:
		return
	# Scene tiles are not instantiated until the end of the frame.
	layer.update_internals()
	var tiles := Tiles.new(layer, placing)
	var holder := tiles.get_holder()
	if holder.get_script() and holder.has_method("_tile_data_runtime_update"):
		draft.warn(holder, "changes its tiles' data at run time, but the level has the data of its tile set")
	_has_tiles = true
	if tiles.are_whole():
		if _source != Source.NAVIGATION or Draft.role_of(holder) != Draft.Role.WALL:
			tiles.add_whole(draft)
	elif layer.collision_enabled:
		var is_wanted := func(nth: int) -> bool:
			return _is_wanted(holder, layer.tile_set.get_physics_layer_collision_layer(nth))
		tiles.add_collision(draft, range(layer.tile_set.get_physics_layers_count()).filter(is_wanted))
	if layer.navigation_enabled and _source != Source.COLLISION:
		_note_floor(holder, tiles.get_floor(_navigation_layers), 0.0)


func _add_body(body: CollisionObject2D, placing: Transform2D) -> void:
	for id: int in body.get_shape_owners():
		if body.is_shape_owner_disabled(id):
			continue
		var holder := body.shape_owner_get_owner(id) as Node
		var named := holder if holder and holder.is_inside_tree() else body
		var inner := placing * body.shape_owner_get_transform(id)
		if body.shape_owner_get_shape_count(id) == 0:
			draft.warn(named, "is left out, because it has no valid shape")
			continue
		if body.is_shape_owner_one_way_collision_enabled(id) and body is not Area2D:
			draft.warn(named, Tiles.ONE_WAY)
		var polygon := holder as CollisionPolygon2D
		if polygon and (polygon.build_mode == CollisionPolygon2D.BUILD_SOLIDS or body is Area2D):
			draft.add_shape(Draft.role_of(body), body.name, inner * polygon.polygon)
			continue
		for nth: int in body.shape_owner_get_shape_count(id):
			_add_shape(body, named, body.shape_owner_get_shape(id, nth), inner)


func _add_shape(body: Node, named: Node, shape: Shape2D, placing: Transform2D) -> void:
	var role := Draft.role_of(body)
	if shape is WorldBoundaryShape2D:
		var normal := (shape as WorldBoundaryShape2D).normal.normalized()
		var point := placing * (normal * (shape as WorldBoundaryShape2D).distance)
		var along := placing.basis_xform(normal.orthogonal()).normalized() * signf(placing.determinant())
		_boundaries.append([body, point, along])
		draft.places.append(point)
	elif shape is ConcavePolygonShape2D and role != Draft.Role.ZONE:
		var ends := placing * (shape as ConcavePolygonShape2D).segments
		for nth: int in range(1, ends.size(), 2):
			draft.add_shape(role, body.name, [ends[nth - 1], ends[nth]])
	elif _outline_of(shape):
		draft.add_shape(role, body.name, placing * _outline_of(shape))
	else:
		draft.warn(named, "is left out, because its %s encloses nothing" % shape.get_class())


func _add_region(region: NavigationRegion2D, placing: Transform2D) -> void:
	var mesh := region.navigation_polygon
	if not mesh or mesh.get_polygon_count() == 0:
		draft.warn(region, "is left out, because it has no polygons. Bake it before the world starts")
		return
	_check_cost(region)
	var scale := placing.get_scale().abs()
	var margin := mesh.agent_radius * minf(scale.x, scale.y) if _is_shrunk(mesh) else 0.0
	_note_floor(region, Tiles.polygons_of(mesh, placing), margin)


func _note_floor(node: Node, polygons: Array[PackedVector2Array], margin: float) -> void:
	if polygons:
		_floors.get_or_add(maxf(margin - SEAM, SEAM), []).append_array(polygons)
		_floor_node = node


func _add_floor() -> bool:
	if _floors.is_empty():
		return false
	if _source == Source.AUTOMATIC and (draft.has_obstacles or _boundaries):
		draft.warn(_floor_node, "has navigation that is not used, because the map has walls. Set `level_source`")
		return false
	var least: float = _floors.keys().min()
	var polygons: Array[PackedVector2Array] = []
	for margin: float in _floors:
		for polygon: PackedVector2Array in _floors[margin]:
			if margin == least:
				polygons.append(polygon)
			else:
				polygons.append_array(Geometry2D.offset_polygon(polygon, margin - least, Geometry2D.JOIN_ROUND))
	draft.add_floor(polygons, least, _source != Source.BOTH)
	return true


## A level is as large as the world's size says, unless that would cut off a part of the map.
func _area(size: Vector2, has_floor: bool) -> Rect2:
	var bounds := draft.get_bounds()
	var area := Rect2(Vector2.ZERO, size if size else DEFAULT_SIZE)
	if bounds.has_area() and (not size or (has_floor and size == DEFAULT_SIZE)):
		return bounds
	if not area.has_area() or _holds_the_map(area):
		return area
	if size == DEFAULT_SIZE:
		return area.merge(bounds)
	area = area.expand(bounds.position.min(Vector2.ZERO))
	if not _holds_the_map(area):
		draft.warn(
			_map, "reaches %s, which is outside the world's `size`. Set that to zero to fit the map" % bounds.end
		)
	return area


## Walls may stick out, as those around a screen do.
func _holds_the_map(area: Rect2) -> bool:
	var near := area.grow(SEAM)
	return Array(draft.places).all(near.has_point) and draft.boxes.all(near.intersects.bind(true))


## A polygon that was made without a bake has an agent radius too, but its vertices are on its outlines.
static func _is_shrunk(mesh: NavigationPolygon) -> bool:
	var vertices := mesh.vertices
	for nth: int in mesh.get_outline_count():
		if Array(mesh.get_outline(nth)).any(vertices.has):
			return false
	return mesh.get_outline_count() > 0


static func _outline_of(shape: Shape2D) -> PackedVector2Array:
	var points := PackedVector2Array()
	if shape is RectangleShape2D:
		points = Draft.corners_of(shape.get_rect())
	elif shape is SegmentShape2D:
		points = [(shape as SegmentShape2D).a, (shape as SegmentShape2D).b]
	elif shape is ConvexPolygonShape2D:
		points = (shape as ConvexPolygonShape2D).points
	elif shape is CircleShape2D or shape is CapsuleShape2D:
		var half := shape.get_rect().size / 2
		# The polygon encloses the shape, or a path would lead through gaps that a character cannot pass.
		var radius := half.x / cos(PI / ROUND_SIDES)
		for side: int in ROUND_SIDES:
			var rim := Vector2.from_angle(TAU * (side + 0.5) / ROUND_SIDES) * radius
			points.append(rim + Vector2(0, signf(rim.y) * (half.y - half.x)))
	return points
