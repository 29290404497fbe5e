extends Node2D
## An isometric game. The arrows walk, F1 shows the overlay, F5 saves, F9 loads and R restarts.

var _save := PackedByteArray()

@onready var _world: EthogramWorld = $World
@onready var _farmer: CharacterBody2D = $Farmer


func _physics_process(_delta: float) -> void:
	_farmer.velocity = Input.get_vector("ui_left", "ui_right", "ui_up", "ui_down") * Vector2(140, 80)
	_farmer.move_and_slide()


func _unhandled_key_input(event: InputEvent) -> void:
	match event.as_text() if event.is_pressed() else "":
		"F1":
			_world.shows_overlay = not _world.shows_overlay
		"F5":
			_save = _world.simulation.save()
		"F9" when _save:
			_world.start(_world.scene, {"save": _save})
		"R":
			_world.restart()


func _on_message_received(message: String, _data: Variant, from: int) -> void:
	if message == "died":
		var wasp := _world.keep_puppet(from)
		var fall := wasp.create_tween()
		fall.tween_property(wasp.get_node("Sprite"), "position:y", 0, 0.3)
		fall.tween_property(wasp, "modulate:a", 0, 0.7)
		fall.tween_callback(wasp.queue_free)
