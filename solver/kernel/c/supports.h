/* The force of a support, where the slip surface cuts it. */
#ifndef SUPPORTS_H
#define SUPPORTS_H

#include "point_loads.h"

typedef struct {
    Lanes level, run, rise;
} BaseUnder;

/* The base of the slice that lies under x. */
BaseUnder base_under(const Edges *edges, Lanes x);

Push support_force(const Space *space, const Edges *edges, const Member *member);

#endif
