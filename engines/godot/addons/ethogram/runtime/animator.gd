extends RefCounted
## The default [code]game.animate[/code], which shows an animation on an agent's puppet.
##
## Whether an animation has finished follows from its length and not from its player, so that a run repeats.

const Puppets := preload("puppets.gd")

## In seconds. A player that is further than this from the script is moved to it.
const DRIFT := 0.1
## In seconds: the most that one frame runs, and so the longest that a new agent can be without its puppet.
const CATCH_UP := 0.25


## An animation that a script is showing.
class Showing:
	var player: Variant
	var title: String
	var length: float
	var elapsed: float
	## What the player was playing before.
	var previous: String


## The highest id whose puppet, if it has one, has been made.
var last_known := 0

var _puppets: Puppets
var _showing: Dictionary[int, Showing] = {}
var _warned: Dictionary[String, bool] = {}


func _init(puppets: Puppets) -> void:
	_puppets = puppets


## Returns whether the animation has finished, or null if there is none of that name. With an empty name, it stops.
func animate(me: Variant = null, title: Variant = null, elapsed: Variant = 0.0) -> Variant:
	var id: int = me.get("agent", 0) if me is Dictionary else 0
	if title is not String or title.is_empty() or elapsed is not float:
		stop(id)
		return null
	var puppet := _puppets.get_node(id)
	if not puppet and id > last_known and elapsed <= CATCH_UP:
		return false
	if not puppet:
		return null
	var showing: Showing = _showing.get(id)
	if not showing or showing.title != title or not is_instance_valid(showing.player):
		stop(id)
		showing = _begin(puppet, title)
		if not showing:
			return null
		_showing[id] = showing
		showing.player.play(title)
	showing.elapsed = minf(elapsed, showing.length)
	if showing.player is AnimationPlayer:
		_show_on_player(showing)
	else:
		_show_on_sprite(showing)
	# The length has been through a 32-bit float.
	return elapsed >= showing.length - 1e-4


func is_animating(id: int) -> bool:
	return _showing.has(id)


## Goes back to the looping animation that was playing before. With none, a finished one keeps its last frame.
func stop(id: int) -> void:
	var showing: Showing = _showing.get(id)
	_showing.erase(id)
	if not showing or not is_instance_valid(showing.player) or _title_on(showing.player) != showing.title:
		return
	if showing.previous:
		showing.player.play(showing.previous)
	elif showing.elapsed < showing.length - DRIFT or _loops(showing.player, showing.title):
		showing.player.stop()


func stop_all() -> void:
	for id: int in _showing.keys():
		stop(id)


## For an agent that has gone. Its puppet may stay to play the animation out.
func forget(id: int) -> void:
	_showing.erase(id)


func _begin(puppet: Node, title: String) -> Showing:
	var nodes := [puppet] + puppet.find_children("*", "", true, false)
	# An AnimationPlayer may be what drives a sprite's animation of the same name.
	for node: Node in nodes.filter(func(it: Node) -> bool: return it is AnimationPlayer) + nodes:
		var length := _length_of(node, title)
		if is_nan(length):
			continue
		if node is AnimationPlayer and nodes.any(func(it: Node) -> bool: return it is AnimationTree and it.active):
			_warn(puppet, "has an AnimationTree, which may hide `%s`. Give the world an `animate` function" % title)
		var showing := Showing.new()
		var before := _title_on(node)
		showing.player = node
		showing.title = title
		showing.length = length
		showing.previous = before if node.is_playing() and before != title and _loops(node, before) else ""
		return showing
	_warn(puppet, "has no animation `%s`, so its script waits for `seconds`" % title)
	return null


func _show_on_player(showing: Showing) -> void:
	var player: AnimationPlayer = showing.player
	var speed := _speed_of(player)
	var is_over := showing.elapsed >= showing.length - DRIFT
	if player.assigned_animation != showing.title or not (player.is_playing() or is_over):
		player.play(showing.title)
	if player.is_playing() and absf(player.current_animation_position / speed - showing.elapsed) > DRIFT:
		player.seek(showing.elapsed * speed, true, true)


func _show_on_sprite(showing: Showing) -> void:
	var sprite: Node = showing.player
	var is_over := showing.elapsed >= showing.length - DRIFT
	if sprite.animation != showing.title or not (sprite.is_playing() or is_over):
		sprite.play(showing.title)
	var ends := _frame_ends(sprite, showing.title)
	var shown := lerpf(ends[sprite.frame], ends[sprite.frame + 1], sprite.frame_progress)
	if absf(shown - showing.elapsed) > DRIFT:
		var frame := clampi(ends.bsearch(showing.elapsed, false) - 1, 0, ends.size() - 2)
		sprite.set_frame_and_progress(frame, inverse_lerp(ends[frame], ends[frame + 1], showing.elapsed))


func _warn(puppet: Node, problem: String) -> void:
	if not _warned.has(puppet.scene_file_path + problem):
		_warned[puppet.scene_file_path + problem] = true
		push_warning(
			"Ethogram: %s %s." % [str(puppet.get_path()) if puppet.is_inside_tree() else str(puppet.name), problem]
		)


## In seconds, or NAN if the node cannot play it.
static func _length_of(node: Node, title: String) -> float:
	if node is AnimationPlayer and node.has_animation(title):
		return node.get_animation(title).length / _speed_of(node)
	if node is AnimatedSprite2D or node is AnimatedSprite3D:
		var frames: SpriteFrames = node.sprite_frames
		if (
			frames
			and frames.has_animation(title)
			and frames.get_frame_count(title)
			and frames.get_animation_speed(title)
		):
			return _frame_ends(node, title)[-1]
	return NAN


## Zero, and then the time at which each frame ends.
static func _frame_ends(sprite: Node, title: String) -> PackedFloat64Array:
	var frames: SpriteFrames = sprite.sprite_frames
	var ends: PackedFloat64Array = [0.0]
	for frame: int in frames.get_frame_count(title):
		ends.append(
			ends[-1] + frames.get_frame_duration(title, frame) / frames.get_animation_speed(title) / _speed_of(sprite)
		)
	return ends


static func _speed_of(player: Node) -> float:
	return player.speed_scale if player.speed_scale > 0 else 1.0


static func _title_on(player: Node) -> String:
	return player.assigned_animation if player is AnimationPlayer else player.animation


static func _loops(player: Node, title: String) -> bool:
	if player is AnimationPlayer:
		return player.has_animation(title) and player.get_animation(title).loop_mode != Animation.LOOP_NONE
	return player.sprite_frames.has_animation(title) and player.sprite_frames.get_animation_loop(title)
