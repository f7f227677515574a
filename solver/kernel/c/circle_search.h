/* The stages of the search for the critical circle, as in solver/search/circular/search.py. */
#ifndef CIRCLE_SEARCH_H
#define CIRCLE_SEARCH_H

#include "seeds.h"

/* Reads the rest of its task, and replies with each target's minima. */
void search_circles(Task *task);

/* Low, distinct circles of the first target, for the noncircular search. Returns how many. */
int starting_circles(Space *const spaces[2], Method method, bool is_thorough,
                     Circle found[MOST_STARTS]);

/* Reads the rest of its task, and replies with the lowest circle that starts at each place. */
void search_cells(Task *task);

#endif
