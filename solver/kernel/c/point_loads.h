/* Loads besides the ground's own weight: surcharges, line loads, water in a crack, and supports. */
#ifndef POINT_LOADS_H
#define POINT_LOADS_H

#include "slices.h"

/* Surcharges and ponded water, which add to the overburden. */
void add_surface_loads(const Space *space, const Edges *edges, Slices *slices);
void add_point_loads(const Space *space, const Edges *edges, Slices *slices);

/* One force on each surface, as in solver/push.py. */
typedef struct {
    Lanes x, z, forward, downward;
    bool passive;
} Push;

#endif
