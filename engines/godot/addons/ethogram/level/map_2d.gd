extends RefCounted
## Makes an [EthogramLevel] of the nodes under one. The manual's page says what each becomes.

## Sides of the polygon that stands for a round shape.
const ROUND_SIDES := 16

var _level: EthogramLevel
var _to_world: Transform2D


static func make(map: Node, world: Node2D, size: Vector2) -> EthogramLevel:
	var maker := new()
	maker._level = EthogramLevel.create(size)
	maker._to_world = world.global_transform.affine_inverse()
	for node: Node in [map] + map.find_children("*", "", true, false):
		maker._add(node)
	return maker._level


func _add(node: Node) -> void:
	if node is not Node2D:
		return
	var placing := _to_world * (node as Node2D).global_transform
	if node is TileMapLayer:
		_add_tiles(node as TileMapLayer, placing)
	elif node is Marker2D:
		_level.add_marker(node.name, placing.origin)
	elif node is Path2D and (node as Path2D).curve:
		var points := placing * (node as Path2D).curve.tessellate()
		var is_looped := points.size() > 2 and points[0].is_equal_approx(points[-1])
		_level.add_path(node.name, points.slice(0, -1) if is_looped else points, is_looped)
	elif (node is CollisionShape2D or node is CollisionPolygon2D) and not node.get("disabled"):
		_add_shape(node.get_parent(), placing * _outline_of(node))


func _add_shape(holder: Node, points: PackedVector2Array) -> void:
	if points.is_empty() or not (holder is StaticBody2D or holder is Area2D):
		return
	if holder.is_in_group("ethogram_doors"):
		_level.add_door(holder.name, points)
	elif holder.is_in_group("ethogram_screens"):
		_level.add_screen(points)
	elif holder.is_in_group("ethogram_pits"):
		_level.add_pit(points)
	elif holder is Area2D:
		_level.add_zone(holder.name, points)
	else:
		_level.add_wall(points)


## Whole squares on the world's own grid are joined, which makes far fewer walls.
func _add_tiles(layer: TileMapLayer, placing: Transform2D) -> void:
	if not layer.tile_set or not layer.collision_enabled:
		return
	var tile := Vector2(layer.tile_set.tile_size)
	var is_on_the_grid := placing == Transform2D.IDENTITY and layer.tile_set.tile_shape == TileSet.TILE_SHAPE_SQUARE
	var cells: Array[Vector2i] = []
	for cell: Vector2i in layer.get_used_cells():
		var data := layer.get_cell_tile_data(cell)
		for physics: int in layer.tile_set.get_physics_layers_count() if data else 0:
			for nth: int in data.get_collision_polygons_count(physics):
				var points := data.get_collision_polygon_points(physics, nth)
				if is_on_the_grid and _fills(points, tile):
					cells.append(cell)
				elif points.size() > 2:
					_level.add_wall(placing * _placing_of(layer, cell) * points)
	_level.add_tiles(tile, cells)


static func _placing_of(layer: TileMapLayer, cell: Vector2i) -> Transform2D:
	var flip := Vector2(-1 if layer.is_cell_flipped_h(cell) else 1, -1 if layer.is_cell_flipped_v(cell) else 1)
	var turn := (
		Transform2D(Vector2.DOWN, Vector2.RIGHT, Vector2.ZERO) if layer.is_cell_transposed(cell) else Transform2D()
	)
	return turn.scaled(flip).translated(layer.map_to_local(cell))


static func _fills(points: PackedVector2Array, tile: Vector2) -> bool:
	return points.size() == 4 and Array(points).all(func(point: Vector2) -> bool: return point.abs() * 2 == tile)


static func _outline_of(node: Node) -> PackedVector2Array:
	if node is CollisionPolygon2D:
		return (node as CollisionPolygon2D).polygon
	var shape := (node as CollisionShape2D).shape
	var points := PackedVector2Array()
	if shape is RectangleShape2D:
		var box := shape.get_rect()
		points = [box.position, Vector2(box.end.x, box.position.y), box.end, Vector2(box.position.x, box.end.y)]
	elif shape is SegmentShape2D:
		points = [(shape as SegmentShape2D).a, (shape as SegmentShape2D).b]
	elif shape is ConvexPolygonShape2D:
		points = (shape as ConvexPolygonShape2D).points
	elif shape is CircleShape2D or shape is CapsuleShape2D:
		var half := shape.get_rect().size / 2
		for side: int in ROUND_SIDES:
			var rim := Vector2.from_angle(TAU * (side + 0.5) / ROUND_SIDES) * half.x
			points.append(rim + Vector2(0, signf(rim.y) * (half.y - half.x)))
	elif shape:
		push_warning("Ethogram passes over %s, since it cannot use a %s" % [node.get_path(), shape.get_class()])
	return points
