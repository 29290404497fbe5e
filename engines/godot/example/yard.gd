extends Node2D
## The arrows walk, and F5 writes the run out for the studio. Edit ../npc/behaviours/goose.lua while it runs.

@onready var _world: EthogramWorld = $World
@onready var _player: CharacterBody2D = $Player
@onready var _news: Label = $News


func _physics_process(_delta: float) -> void:
	_player.velocity = Input.get_vector("ui_left", "ui_right", "ui_up", "ui_down") * 150
	_player.move_and_slide()


func _unhandled_key_input(event: InputEvent) -> void:
	if event.is_pressed() and event.as_text() == "F5" and _world.write_replay("user://yard.replay"):
		_news.text = 'ethogram "%s"' % ProjectSettings.globalize_path("user://yard.replay")


func _on_message_received(message: String, _data: Variant, _from: int) -> void:
	if message == "caught":
		_player.position = Vector2(80, 400)
		_news.text = "Caught!"


func _on_state_entered(id: int, state: String) -> void:
	if _world.get_puppet(id):
		_world.get_puppet(id).modulate = Color.TOMATO if state == "chase" else Color.SKY_BLUE
