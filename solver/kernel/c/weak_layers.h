/* The bases of weak layers, which a critical surface is likely to follow. */
#ifndef WEAK_LAYERS_H
#define WEAK_LAYERS_H

#include "model.h"

enum { MOST_WEAK_LAYERS = 8 };

/* A floor for each contact that has weaker ground above than below, the sharpest first, as in
 * solver/geometry/weak_layers.py. Each lies `clearance` above its contact. Returns how many. */
int weak_layer_floors(const Model *model, double clearance, Profile floors[MOST_WEAK_LAYERS]);

#endif
