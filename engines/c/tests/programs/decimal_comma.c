// A host whose locale has a decimal comma. It prints a half, as that locale writes it, and the hash after three ticks.

#include <assert.h>
#include <inttypes.h>
#include <locale.h>
#include <stdio.h>

#include "ethogram.h"

int main(int count, char **words) {
  assert(count == 2 && setlocale(LC_NUMERIC, "comma"));
  EthogramSimulation *simulation = ethogram_load(words[1]);
  assert(simulation);
  for (int tick = 0; tick < 3; tick++) ethogram_step(simulation);
  printf("%.1f %016" PRIx64 "\n", 0.5, ethogram_hash(simulation));
  ethogram_free(simulation);
}
