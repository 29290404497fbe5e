extends RefCounted
## Reads the collision and navigation polygons of a [TileMapLayer].

const Draft := preload("draft.gd")
const ONE_WAY := "has one-way collision, which becomes a wall from both sides. To leave it out, use the mask"
## By tile shape, how much of a tile's height each of its pointed ends takes up.
const POINTED: Dictionary[int, float] = {TileSet.TILE_SHAPE_ISOMETRIC: 0.5, TileSet.TILE_SHAPE_HEXAGON: 0.25}

var _layer: TileMapLayer
var _placing: Transform2D


func _init(layer: TileMapLayer, placing: Transform2D) -> void:
	_layer = layer
	_placing = placing


## The node that the user sees, which for a layer of a [TileMap] is its parent.
func get_holder() -> Node:
	return _layer.get_parent() if _layer.get_parent() is TileMap else _layer


## Whether each tile is an obstacle that fills its cell, as in a game that moves on a grid with no physics.
func are_whole() -> bool:
	var has_role := Draft.role_of(get_holder()) != Draft.Role.WALL
	return get_holder().is_in_group(Draft.WALLS) or (has_role and _layer.tile_set.get_physics_layers_count() == 0)


func add_whole(draft: Draft) -> void:
	if _layer.tile_set.tile_shape == TileSet.TILE_SHAPE_SQUARE:
		_add_squares(draft, _layer.get_used_cells())
		return
	var outline := _outline_of(_layer.tile_set)
	for cell: Vector2i in _layer.get_used_cells():
		var placing := _placing.translated_local(_layer.map_to_local(cell))
		draft.add_shape(Draft.role_of(get_holder()), get_holder().name, placing * outline)


## Adds the polygons of these physics layers of the tile set.
func add_collision(draft: Draft, physics_layers: Array) -> void:
	var holder := get_holder()
	var role := Draft.role_of(holder)
	var tile := Vector2(_layer.tile_set.tile_size)
	var is_square := _layer.tile_set.tile_shape == TileSet.TILE_SHAPE_SQUARE
	var whole: Array[Vector2i] = []
	for cell: Vector2i in _layer.get_used_cells():
		var data := _layer.get_cell_tile_data(cell)
		for physics: int in physics_layers if data else []:
			for nth: int in data.get_collision_polygons_count(physics):
				var points := data.get_collision_polygon_points(physics, nth)
				if data.is_collision_polygon_one_way(physics, nth):
					draft.warn(holder, ONE_WAY)
				if is_square and _fills(points, tile) and (tile.x == tile.y or not _layer.is_cell_transposed(cell)):
					whole.append(cell)
				elif points.size() > 2:
					draft.add_shape(role, holder.name, _placing_of(cell) * points)
	_add_squares(draft, whole)


## The polygons on those navigation layers of the tile set that share a bit with [param mask].
func get_floor(mask: int) -> Array[PackedVector2Array]:
	var polygons: Array[PackedVector2Array] = []
	for navigation: int in _layer.tile_set.get_navigation_layers_count():
		if _layer.tile_set.get_navigation_layer_layers(navigation) & mask == 0:
			continue
		for cell: Vector2i in _layer.get_used_cells():
			var data := _layer.get_cell_tile_data(cell)
			if data and data.get_navigation_polygon(navigation):
				polygons.append_array(polygons_of(data.get_navigation_polygon(navigation), _placing_of(cell)))
	return polygons


static func polygons_of(mesh: NavigationPolygon, placing: Transform2D) -> Array[PackedVector2Array]:
	var polygons: Array[PackedVector2Array] = []
	var vertices := placing * mesh.vertices
	for nth: int in mesh.get_polygon_count():
		var polygon := PackedVector2Array()
		for index: int in mesh.get_polygon(nth):
			if index >= 0 and index < vertices.size():
				polygon.append(vertices[index])
		if polygon.size() > 2:
			polygons.append(polygon)
	return polygons


## Whole squares are joined, which makes far fewer walls.
func _add_squares(draft: Draft, cells: Array[Vector2i]) -> void:
	var role := Draft.role_of(get_holder())
	var tile := Vector2(_layer.tile_set.tile_size)
	if role == Draft.Role.WALL and _placing == Transform2D.IDENTITY:
		draft.add_tiles(tile, cells)
		return
	for box: Rect2 in _joined(cells):
		draft.add_shape(role, get_holder().name, _placing.scaled_local(tile) * Draft.corners_of(box))


func _placing_of(cell: Vector2i) -> Transform2D:
	var flip := Vector2(-1 if _layer.is_cell_flipped_h(cell) else 1, -1 if _layer.is_cell_flipped_v(cell) else 1)
	var turn := Transform2D.IDENTITY
	if _layer.is_cell_transposed(cell):
		turn = Transform2D(Vector2.DOWN, Vector2.RIGHT, Vector2.ZERO)
	return _placing * turn.scaled(flip).translated(_layer.map_to_local(cell))


## Of a cell that is not square.
static func _outline_of(tiles: TileSet) -> PackedVector2Array:
	var side: float = 0.5 - POINTED.get(tiles.tile_shape, 0.0)
	var is_vertical := tiles.tile_offset_axis == TileSet.TILE_OFFSET_AXIS_VERTICAL
	var outline := PackedVector2Array()
	for half: float in [1.0, -1.0]:
		for corner: Vector2 in [Vector2(0, -0.5), Vector2(0.5, -side), Vector2(0.5, side)]:
			var point := half * (Vector2(corner.y, corner.x) if is_vertical else corner) * Vector2(tiles.tile_size)
			if point not in outline:
				outline.append(point)
	return outline


static func _fills(points: PackedVector2Array, tile: Vector2) -> bool:
	return points.size() == 4 and Array(Draft.corners_of(Rect2(-tile / 2, tile))).all(points.has)


## Rectangles that cover exactly these cells.
static func _joined(cells: Array[Vector2i]) -> Array[Rect2]:
	var left: Dictionary[Vector2i, bool] = {}
	cells.sort()
	for cell: Vector2i in cells:
		left[cell] = true
	var boxes: Array[Rect2] = []
	for first: Vector2i in cells:
		var size := Vector2i(1, 0)
		while left.erase(first + Vector2i(0, size.y)):
			size.y += 1
		while size.y and range(size.y).all(func(row: int) -> bool: return left.has(first + Vector2i(size.x, row))):
			for row: int in size.y:
				left.erase(first + Vector2i(size.x, row))
			size.x += 1
		if size.y:
			boxes.append(Rect2(first, size))
	return boxes
