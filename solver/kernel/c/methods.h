/* The limit-equilibrium methods. The files of the same names in solver/methods/ have the equations
 * and their sources. */
#ifndef METHODS_H
#define METHODS_H

#include "slices.h"

#define LOWEST_FOS 0.01f
#define HIGHEST_FOS 1e4f

typedef struct {
    Mask wanted;     /* the lanes that matter */
    float last_step; /* the error that is left is about its square */
    bool is_given;   /* as for a surface that a user gives, which a search's limits do not bind */
    float margin;    /* from 0 to 1: how far inside the Python's limits a solution must lie */
} Options;

typedef struct {
    Lanes fos;
    Mask status;
    Lanes scale;    /* λ */
    Lanes estimate; /* Bishop's factor, where the method starts from it */
} Solution;

Solution bishop(const Slices *slices, Options options);
Solution janbu(const Slices *slices, Options options);
/* With a constant side function, it is Spencer's method. */
Solution morgenstern_price(Slices *slices, bool is_half_sine, Options options);

#endif
