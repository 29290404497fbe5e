// A game in C with no window. Its player walks through the geese, and the run is written out for the studio.
//
//     cc example.c -Iinclude -L../../target/release -lethogram_c -o example
//     LD_LIBRARY_PATH=../../target/release ./example ../npc/scenes/yard.ron

#include <stdio.h>

#include "ethogram.h"

int main(int count, char **words) {
    EthogramSimulation *yard = ethogram_load(count > 1 ? words[1] : "../npc/scenes/yard.ron");
    if (!yard) {
        fprintf(stderr, "%s\n", ethogram_last_error());
        return 1;
    }
    ethogram_start_recording(yard);
    EthogramPose player = {.id = ethogram_find(yard, "you"), .x = 80, .y = 200};

    for (int frame = 0; frame < 900; frame++) {
        player.velocity_x = player.x < 330 ? 80 : 0;
        player.x += player.velocity_x / 60;
        ethogram_move_body(yard, &player);
        ethogram_poll_reload(yard);
        ethogram_update(yard, 1.0 / 60);

        for (const EthogramEvent *event; (event = ethogram_next_event(yard));) {
            if (event->type == ETHOGRAM_MESSAGE) printf("%.1f s: %s\n", ethogram_time(yard), event->name);
            if (event->type == ETHOGRAM_ERROR || event->type == ETHOGRAM_WARNING) fprintf(stderr, "%s\n", event->name);
        }
        EthogramPose poses[64];
        ethogram_poses(yard, ethogram_tick_fraction(yard), poses, 64); // A game would draw these.
    }

    size_t length;
    const uint8_t *replay = ethogram_replay(yard, &length);
    FILE *file = replay ? fopen("yard.replay", "wb") : NULL;
    bool is_written = file && fwrite(replay, 1, length, file) == length;
    if (file) fclose(file);
    ethogram_free(yard);
    return !is_written;
}
