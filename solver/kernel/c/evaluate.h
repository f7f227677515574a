/* Factors of safety for eight surfaces, and the tests that a searched surface must pass. */
#ifndef EVALUATE_H
#define EVALUATE_H

#include "edges.h"

typedef struct {
    Lanes fos; /* infinite for a surface that is refused, or was not wanted */
    Lanes centre_of_mass;
    Lanes unsolved; /* Bishop's factor, where the method has no admissible solution */
} Evaluation;

typedef enum {
    ROUGH,   /* to rank trials */
    CLOSE,   /* the same, on fine slices */
    EXACT,   /* as the Python will solve it */
    AS_GIVEN /* as the Python would if a user gave it */
} Care;

/* The surfaces in hand. There is one batch at a time, so every search cuts them here. */
extern Edges batch;

/* Solves the batch, and counts its surfaces in the task. */
Evaluation evaluate(const Space *space, Method method, Mask wanted, Care care);

/* For the batch just solved: how far each centre of mass lies outside the target's range. */
Lanes beyond_target(const Space *space, const Target *target, const Evaluation *solved);

/* Keeps the lowest estimate among the target's circles that have no solution. */
void note_unsolved(Target *target, const Evaluation *solved, Mask belongs);

static inline Slicing fine(const Task *task) { return (Slicing){task->slices, AT_VERTICES}; }
static inline Care care_of(Slicing slicing) {
    return slicing.breaks == AT_VERTICES ? CLOSE : ROUGH;
}

#endif
