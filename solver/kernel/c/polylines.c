#include "polylines.h"

/* Steeper ends lock the mass, and the methods' roots there belong to the algebra. */
#define STEEPEST_HEAD 5.67f /* tan 80° */
#define STEEPEST_TOE 1.428f /* tan 55° */
#define FLATTEST 0.002f     /* depth over width */

void put_in_lane(Shape shape, const Trial *trial, Trials *trials, int lane) {
    for (int end = ENTRY; end <= EXIT; end++) trials->ends[end][lane] = trial->numbers[end];
    for (int i = SHAPE; i < SHAPE + 2 * shape.inner; i++)
        trials->numbers[i][lane] = (float)trial->numbers[i];
}

Trial trial_in_lane(Shape shape, const Trials *trials, int lane) {
    Trial trial = {.numbers = {trials->ends[ENTRY][lane], trials->ends[EXIT][lane]},
                   .fos = trials->fos[lane]};
    for (int i = SHAPE; i < SHAPE + 2 * shape.inner; i++)
        trial.numbers[i] = trials->numbers[i][lane];
    return trial;
}

void outline(Shape shape, const Trial *trial, Polyline *line) {
    Place entry = place_at(shape.space, trial->numbers[ENTRY]);
    Place exit = place_at(shape.space, trial->numbers[EXIT]);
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

static void put_in_order(Lanes *fractions, int inner) {
    Lanes before = {0};
    for (int i = 0; i < inner; i++)
        before = fractions[i] =
            clip(fractions[i], before + (float)CLOSEST, all(1 - (float)(CLOSEST * (inner - i))));
}

/* Leaves no vertex bulging upward. Each segment's slope becomes the mean of the least before it and
 * the greatest after it, which changes no polyline that is concave already. */
static void make_concave(const Lanes *fractions, Lanes *sags, int inner) {
    Lanes runs[MOST_INNER + 1], slopes[MOST_INNER + 1], least[MOST_INNER + 1],
        most = all(-INFINITY);
    for (int i = 0; i <= inner; i++) {
        runs[i] = (i < inner ? fractions[i] : all(1)) - (i ? fractions[i - 1] : all(0));
        slopes[i] = ((i < inner ? sags[i] : all(0)) - (i ? sags[i - 1] : all(0))) / runs[i];
        least[i] = i ? minimum(slopes[i], least[i - 1]) : slopes[i];
    }
    Lanes left_over = {0}, sag = {0};
    for (int i = inner; i >= 0; i--) {
        most = maximum(slopes[i], most);
        slopes[i] = (least[i] + most) * 0.5f;
        left_over += slopes[i] * runs[i];
    }
    for (int i = 0; i < inner; i++) {
        sag += (slopes[i] - left_over) * runs[i];
        sags[i] = sag;
    }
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
        to_depth = where(soil >= shallowest - hair,
                         minimum((above + thinnest) * per_hang, to_depth), to_depth);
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

static inline bool may_join(const Space *space, Place entry, Place exit) {
    return allowed(space, entry, exit) && is_admitted(space, space->task->targets, entry, exit);
}

/* Returns the lanes whose ends are admitted, and sets their chords. */
static Mask place_ends(const Space *space, Trials *trials, const Trial *usual, Chords *chords) {
    Place entries[LANES], exits[LANES];
    Mask admitted = {0};
    for (int lane = 0; lane < LANES; lane++) {
        double own_entry = clipped(trials->ends[ENTRY][lane], space->entry.low, space->entry.high);
        double own_exit = clipped(trials->ends[EXIT][lane], space->exit.low, space->exit.high);
        for (int attempt = 0; attempt < 4 && !admitted[lane]; attempt++) {
            trials->ends[ENTRY][lane] = attempt & 2 ? usual->numbers[ENTRY] : own_entry;
            trials->ends[EXIT][lane] = attempt & 1 ? usual->numbers[EXIT] : own_exit;
            entries[lane] = place_at(space, trials->ends[ENTRY][lane]);
            exits[lane] = place_at(space, trials->ends[EXIT][lane]);
            admitted[lane] = -may_join(space, entries[lane], exits[lane]);
        }
    }
    *chords = chords_between(entries, exits);
    return admitted & (chords->exit_x > chords->entry_x);
}

void solve_trials(Shape shape, Trials *trials, const Trial *usual, Slicing slicing) {
    const Space *space = shape.space;
    int inner = shape.inner;
    Lanes *fractions = trials->numbers + SHAPE, *sags = fractions + inner;
    Chords chords;
    Mask wanted = place_ends(space, trials, usual, &chords);
    trials->fos = all(INFINITY);
    if (!any(wanted)) return;
    put_in_order(fractions, inner);
    make_concave(fractions, sags, inner);

    Lanes width = chords.exit_x - chords.entry_x, rise = chords.exit_z - chords.entry_z;
    Lanes x[MOST_INNER + 2] = {chords.entry_x}, z[MOST_INNER + 2] = {chords.entry_z};
    for (int i = 0; i < inner; i++) {
        x[i + 1] = chords.entry_x + fractions[i] * width;
        z[i + 1] = chords.entry_z + fractions[i] * rise - sags[i] * width;
    }
    x[inner + 1] = chords.exit_x;
    z[inner + 1] = chords.exit_z;
    cut_polylines(space, &(Polylines){inner + 2, x, z}, slicing, &batch);
    Lanes multiple = stretch(space, &batch), slope = rise / width;
    for (int i = 0; i < inner; i++) sags[i] *= multiple;
    wanted &= slope - sags[0] / fractions[0] >= -STEEPEST_HEAD;
    wanted &= slope + sags[inner - 1] / (1 - fractions[inner - 1]) <= STEEPEST_TOE;
    if (!any(wanted)) return;
    Evaluation solved = evaluate(space, space->task->method, wanted, care_of(slicing));
    trials->fos =
        where(beyond_target(space, space->task->targets, &solved) <= 0, solved.fos, trials->fos);
}
