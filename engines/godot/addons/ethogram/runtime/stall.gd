extends RefCounted
## Notices a character body that Godot's physics holds back, although its agent has a path.

const Space := preload("space.gd")

const SECONDS := 2.0

## Where the agent last made progress, and the simulation's time then.
var _place := Vector2.INF
var _since := 0.0


## The wall that has held a character for some time, or null. Call it on every frame.
func find_wall(character: Node, agent: Dictionary, space: Space, time: float) -> Node:
	var is_trying: bool = agent.wanted_velocity.length() > agent.radius and agent.link.is_empty()
	if not is_trying or time < _since or _place.distance_to(agent.position) > agent.radius:
		_place = agent.position
		_since = time
	if time < _since + SECONDS:
		return null
	_since = time
	var wanted: Variant = space.call("to_global_vector", agent.wanted_velocity).normalized()
	for nth: int in character.get_slide_collision_count():
		var collision: RefCounted = character.get_slide_collision(nth)
		var collider := collision.get_collider() as Node
		if collider and not space.is_moving_body(collider) and collision.get_normal().dot(wanted) < -0.01:
			return collider if collider.is_inside_tree() else null
	return null
