/* The weight above, and the pore pressure and strength at, the base of each slice.
 *
 * A base that crosses a contact is not split. It takes each soil's strength in proportion.
 */
#ifndef BASE_PROPERTIES_H
#define BASE_PROPERTIES_H

#include "slices.h"

/* Sets each slice's covers and stress. */
void weigh(const Space *space, const Edges *edges, Slices *slices);

/* Sets each slice's friction and intercept, from its overburden. */
void set_strength(const Space *space, const Edges *edges, Slices *slices);

#endif
