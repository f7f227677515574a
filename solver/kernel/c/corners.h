/* The places where a minimum tends to end: toes, crests, outcrops, loads and limits. */
#ifndef CORNERS_H
#define CORNERS_H

#include "space.h"

/* Fills in the space's corners, and the rows at which a coarse slicing breaks. */
void find_corners(Space *space);

/* A place along the ground, moved to the sharpest corner within reach if there is one. */
double snap(const Space *space, double along, double reach);

#endif
