#include "polylines.h"

/* Steeper ends lock the mass, and the methods' roots there belong to the algebra. */
#define STEEPEST_HEAD 5.67 /* tan 80° */
#define STEEPEST_TOE 1.428 /* tan 55° */
#define FLATTEST 0.002f    /* depth over width */

/* Trials that wait to be solved together. */
typedef struct {
    Shape shape;
    Slicing slicing;
    int count;
    Trial *trials[LANES];
    Polyline lines[LANES];
    double x[LANES][MOST_INNER + 2], z[LANES][MOST_INNER + 2];
} Waiting;

static void put_in_order(double *fractions, int inner) {
    double before = 0;
    for (int i = 0; i < inner; i++)
        before = fractions[i] = clipped(fractions[i], before + CLOSEST, 1 - CLOSEST * (inner - i));
}

/* The sags of a string drawn tight under the vertices, which leaves none bulging upward. */
static void make_taut(const double *fractions, double *sags, int inner) {
    double x[MOST_INNER + 2] = {0}, sag[MOST_INNER + 2] = {0};
    int top = 0;
    for (int i = 0; i <= inner; i++) {
        double next_x = i < inner ? fractions[i] : 1, next_sag = i < inner ? sags[i] : 0;
        while (top > 0 && (sag[top] - sag[top - 1]) * (next_x - x[top]) < (next_sag - sag[top]) * (x[top] - x[top - 1]))
            top--;
        top++;
        x[top] = next_x;
        sag[top] = next_sag;
    }
    for (int i = 0, k = 1; top <= inner && i < inner; i++) {
        while (k < top && x[k] < fractions[i]) k++;
        sags[i] = sag[k - 1] + (sag[k] - sag[k - 1]) * (fractions[i] - x[k - 1]) / (x[k] - x[k - 1]);
    }
}

static void outline_between(Shape shape, const Trial *trial, Place entry, Place exit, Polyline *line) {
    const double *fractions = trial->numbers + SHAPE, *sags = fractions + shape.inner;
    double width = exit.x - entry.x, rise = exit.z - entry.z;
    line->count = shape.inner + 2;
    line->x[0] = entry.x;
    line->z[0] = entry.z;
    for (int i = 0; i < shape.inner; i++) {
        line->x[i + 1] = entry.x + fractions[i] * width;
        line->z[i + 1] = entry.z + fractions[i] * rise - sags[i] * width;
    }
    line->x[shape.inner + 1] = exit.x;
    line->z[shape.inner + 1] = exit.z;
}

void outline(Shape shape, const Trial *trial, Polyline *line) {
    Place entry = place_at(shape.space, trial->numbers[ENTRY]);
    outline_between(shape, trial, entry, place_at(shape.space, trial->numbers[EXIT]), line);
}

/* Multiplies the sags of the batch as little as keeps it under the ground and within the limits on
 * depth. That loses no trial, and lands on a limit exactly. Returns the multiples, or NaN. */
static Lanes stretch(const Space *space, Edges *edges) {
    const Edge *first = edges->at, *last = &edges->at[edges->count - 1];
    float hair = space->hair, shallowest = (float)space->least_depth;
    float deepest = (float)space->task->limits.depth.high;
    Lanes slope = (last->z - first->z) / (last->x - first->x);
    Lanes thinnest = maximum(FLATTEST * (last->x - first->x), all(shallowest + 2 * hair));
    Lanes to_ground = {0}, to_depth = all(INFINITY), most = all(1e3f);
    for (const Edge *edge = first; edge <= last; edge++) {
        Lanes chord = first->z + slope * (edge->x - first->x);
        Lanes per_hang = 1 / maximum(chord - edge->z, all(hair));
        Lanes above = chord - edge->level[GROUND], soil = edge->level[GROUND] - edge->level[FLOOR];
        to_ground = maximum(only(above > 4 * hair, (above + 2 * hair) * per_hang), to_ground);
        to_depth = where(soil >= shallowest - hair, minimum((above + thinnest) * per_hang, to_depth), to_depth);
        most = where(soil > deepest, minimum((above + deepest - 2 * hair) * per_hang, most), most);
    }
    Lanes least = maximum(to_ground, to_depth), multiple = minimum(maximum(least, all(1)), most);
    Mask is_possible = least <= most;
    multiple = where(is_possible, multiple, all(1));
    for (Edge *edge = edges->at + 1; any(multiple != 1) && edge < last; edge++) {
        Lanes hang = first->z + slope * (edge->x - first->x) - edge->z;
        edge->z -= (multiple - 1) * hang;
    }
    return where(is_possible, multiple, all(NAN));
}

static bool has_gentle_ends(Shape shape, Trial *trial, const Polyline *line) {
    const double *fractions = fractions_of(trial), *sags = sags_of(shape, trial);
    int last = shape.inner - 1;
    double slope = (line->z[last + 2] - line->z[0]) / (line->x[last + 2] - line->x[0]);
    return slope - sags[0] / fractions[0] >= -STEEPEST_HEAD &&
           slope + sags[last] / (1 - fractions[last]) <= STEEPEST_TOE;
}

static void solve_waiting(Waiting *waiting) {
    const Space *space = waiting->shape.space;
    Polyline lines[LANES];
    for (int lane = 0; lane < LANES; lane++) lines[lane] = waiting->lines[lane < waiting->count ? lane : 0];
    cut_polylines(space, lines, waiting->slicing, &batch);
    Lanes multiple = stretch(space, &batch);
    Mask wanted = {0};
    for (int lane = 0; lane < waiting->count; lane++) {
        if (isnan(multiple[lane])) continue;
        double *sags = sags_of(waiting->shape, waiting->trials[lane]);
        for (int i = 0; i < waiting->shape.inner; i++) sags[i] *= multiple[lane];
        wanted[lane] = -has_gentle_ends(waiting->shape, waiting->trials[lane], &lines[lane]);
    }
    if (any(wanted)) {
        Evaluation solved = evaluate(space, space->task->method, wanted, care_of(waiting->slicing));
        Mask belongs = beyond_target(space, space->task->targets, &solved) <= 0;
        for (int lane = 0; lane < waiting->count; lane++)
            if (belongs[lane]) waiting->trials[lane]->fos = solved.fos[lane];
    }
    waiting->count = 0;
}

void solve_trials(Shape shape, Trial *trials, int count, Slicing slicing) {
    const Space *space = shape.space;
    Waiting waiting = {.shape = shape, .slicing = slicing};
    for (Trial *trial = trials; trial < trials + count; trial++) {
        double *ends = trial->numbers;
        trial->fos = INFINITY;
        ends[ENTRY] = clipped(ends[ENTRY], space->entry.low, space->entry.high);
        ends[EXIT] = clipped(ends[EXIT], space->exit.low, space->exit.high);
        Place entry = place_at(space, ends[ENTRY]), exit = place_at(space, ends[EXIT]);
        if (!allowed(space, entry, exit) || !is_admitted(space, space->task->targets, entry, exit)) continue;
        put_in_order(fractions_of(trial), shape.inner);
        make_taut(fractions_of(trial), sags_of(shape, trial), shape.inner);
        int lane = waiting.count++;
        waiting.trials[lane] = trial;
        waiting.lines[lane] = (Polyline){0, waiting.x[lane], waiting.z[lane]};
        outline_between(shape, trial, entry, exit, &waiting.lines[lane]);
        if (waiting.count == LANES) solve_waiting(&waiting);
    }
    if (waiting.count) solve_waiting(&waiting);
}
