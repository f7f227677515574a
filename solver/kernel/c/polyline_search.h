/* The search for the critical polyline, as in solver/search/noncircular/search.py. */
#ifndef POLYLINE_SEARCH_H
#define POLYLINE_SEARCH_H

#include "task.h"

/* Reads the rest of its task, and replies with the first target's minima. */
void search_polylines(Task *task);

#endif
