extends RefCounted
## One 3D collision shape, as triangles in the world node's space.

const Ground := preload("ground.gd")

var node: Node
## Three corners for each, clockwise when seen from outside.
var faces: PackedVector3Array
var box: AABB
var is_convex: bool


func _init(holder: Node, local_faces: PackedVector3Array, placing: Transform3D, convex: bool) -> void:
	node = holder
	faces = placing * local_faces
	is_convex = convex
	if placing.basis.determinant() < 0:
		faces.reverse()
	box = box_of(faces)


static func box_of(points: PackedVector3Array) -> AABB:
	var around := AABB(points[0], Vector3.ZERO) if points else AABB()
	for point: Vector3 in points:
		around = around.expand(point)
	return around


## Only the navigation server's parser can triangulate every shape, and it takes only nodes that are in the tree.
static func faces_of(shape: Shape3D, parent: Node) -> PackedVector3Array:
	if shape is ConcavePolygonShape3D:
		return (shape as ConcavePolygonShape3D).get_faces()
	var body := StaticBody3D.new()
	body.shape_owner_add_shape(body.create_shape_owner(body), _simplified(shape))
	body.top_level = true
	parent.add_child(body, false, Node.INTERNAL_MODE_BACK)
	var settings := NavigationMesh.new()
	var parsed := NavigationMeshSourceGeometryData3D.new()
	settings.geometry_parsed_geometry_type = NavigationMesh.PARSED_GEOMETRY_STATIC_COLLIDERS
	NavigationServer3D.parse_source_geometry_data(settings, parsed, body)
	body.free()
	var numbers := parsed.get_vertices()
	var corners := PackedVector3Array()
	for index: int in parsed.get_indices():
		corners.append(Vector3(numbers[3 * index], numbers[3 * index + 1], numbers[3 * index + 2]))
	# The parser winds them anticlockwise.
	corners.reverse()
	return corners


## The convex polygon around some points.
static func hull_of(points: PackedVector2Array) -> PackedVector2Array:
	var distinct := {}
	for point: Vector2 in points:
		distinct[point.snappedf(0.001)] = true
	return Geometry2D.convex_hull(distinct.keys()).slice(0, -1) if distinct.size() > 2 else PackedVector2Array()


## Where the edges of some triangles cross a height.
static func crossings(corners: PackedVector3Array, height: float) -> PackedVector2Array:
	var points := PackedVector2Array()
	for nth: int in corners.size():
		var from := corners[nth]
		var to := corners[nth - 2 if nth % 3 == 2 else nth + 1]
		if (from.y < height) != (to.y < height):
			points.append(Ground.flat(from.lerp(to, (height - from.y) / (to.y - from.y))))
	return points


func get_footprint() -> PackedVector2Array:
	return hull_of(Ground.flatten(faces))


## The height of the first face above a point, and 1 if that face looks up, which means that the point is inside.
func face_above(point: Vector3) -> Vector2:
	var first := Vector2(INF, 0)
	if not box.intersects_ray(point, Vector3.UP):
		return first
	for nth: int in range(2, faces.size(), 3):
		var hit: Variant = Geometry3D.ray_intersects_triangle(
			point, Vector3.UP, faces[nth - 2], faces[nth - 1], faces[nth]
		)
		if hit != null and hit.y < first.x:
			first = Vector2(hit.y, signf(Plane(faces[nth - 2], faces[nth - 1], faces[nth]).y))
	return first


## The parser gives a round shape thousands of faces.
static func _simplified(shape: Shape3D) -> Shape3D:
	if not (shape is SphereShape3D or shape is CapsuleShape3D or shape is CylinderShape3D):
		return shape
	var radius: float = shape.get("radius")
	var half: float = radius if shape is SphereShape3D else shape.get("height") / 2
	var points := PackedVector3Array()
	for side: int in 16:
		for rise: float in [0.0] if shape is CylinderShape3D else [0.0, 0.5, 0.85, 1.0]:
			var rim := Vector2.from_angle(TAU * side / 16) * radius * sqrt(1 - rise * rise)
			var height := half if shape is CylinderShape3D else half - radius * (1 - rise)
			points.append_array([Vector3(rim.x, height, rim.y), Vector3(rim.x, -height, rim.y)])
	var hull := ConvexPolygonShape3D.new()
	hull.points = points
	return hull
