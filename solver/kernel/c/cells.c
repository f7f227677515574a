/* The lowest circle that starts at each of many places, as in solver/search/circular/cells.py. */
#include "arc_range.h"
#include "circle_search.h"
#include "message.h"

/* All of these are empirical. */
enum { DEPTHS = 3, ROUNDS = 3, VERTICES = 12, SEED_SLICES = 10, SLICES = 14 };
static const float SEED_DEPTHS[DEPTHS] = {0.1f, 0.35f, 0.7f};
static const float MARGINS[ROUNDS] = {0.1f, 0.03f, 0}; /* with which the searches are pruned */

typedef struct {
    double x, first_head, last_toe;
} Cell;

/* The last strip that starts at or before x. */
static int strip_at(const Model *model, double x) {
    int low = 0, high = model->strips;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (model->nodes[middle] <= x)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* Each place has the same shares of its own reach, whatever its neighbours are. */
static void lowest_seeds(const Space *space, Cell cell, double size, Circle lowest[DEPTHS]) {
    for (int row = 0; row < DEPTHS; row++) lowest[row] = (Circle){.space = space, .fos = INFINITY};
    double entry = along_at(space, own_x(space, cell.x - 0.75 * size)), exit[LANES];
    double toe = size / 2,
           growth = pow(greater(cell.last_toe - cell.x, size) / toe, 1.0 / (LANES - 1));
    Place entries[LANES], exits[LANES];
    Mask wanted = {0};
    entry = clipped(entry, space->entry.low, space->entry.high);
    for (int lane = 0; lane < LANES; lane++) {
        exit[lane] =
            clipped(along_at(space, own_x(space, cell.x + toe)), space->exit.low, space->exit.high);
        entries[lane] = place_at(space, entry);
        exits[lane] = place_at(space, exit[lane]);
        wanted[lane] = -allowed(space, entries[lane], exits[lane]);
        toe *= growth;
    }
    ArcRange range;
    find_arc_range(space, chords_between(entries, exits), VERTICES, &range);
    wanted &= range.is_open;
    for (int row = 0; row < DEPTHS && any(wanted); row++) {
        Lanes bulge = bulge_at(&range, all(SEED_DEPTHS[row]));
        cut_arcs(space, &range.chords, bulge, (Slicing){SEED_SLICES, EVEN}, &batch);
        Lanes fos = evaluate(space, space->task->method, wanted, ROUGH).fos;
        for (int lane = 0; lane < LANES; lane++)
            if (fos[lane] < lowest[row].fos)
                lowest[row] =
                    (Circle){space, entry, exit[lane], SEED_DEPTHS[row], bulge[lane], fos[lane]};
    }
}

/* One search from each depth, since a seam or the rock may give a second minimum. */
static Circle lowest_circle(const Space *space, Cell cell, double size) {
    Circle seeds[DEPTHS];
    PatternSearch searches[DEPTHS];
    int count = 0;
    lowest_seeds(space, cell, size, seeds);
    for (int row = 0; row < DEPTHS; row++)
        if (seeds[row].fos < INFINITY) searches[count++] = starting_at(seeds[row], 1.5);
    Poll poll = {space->task->method, {SLICES, AT_VERTICES}, VERTICES};
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < count; i++) step(&searches[i], space->task->targets, poll);
        count = prune(searches, count, MARGINS[round]);
    }
    return count ? searches[0].best : seeds[0];
}

static void put_cell(const Task *whole, Cell cell, double size) {
    const Model *model = whole->model;
    Task task = *whole;
    task.limits.entry = (Span){cell.first_head, cell.x};
    task.limits.exit = (Span){lesser(cell.x + size / 2, cell.last_toe), cell.last_toe};
    int first = strip_at(model, cell.first_head),
        last = strip_at(model, cell.last_toe - 100 * model->tiny);
    Space *space = make_space(&task, 1, NULL, first, last > first ? last + 1 : first + 1);
    Circle best = lowest_circle(space, cell, size);
    put_number(task.tried[NOT_DRIVEN] > 0 && task.tried[OK] == 0);
    put_number(best.fos);
    if (best.fos < INFINITY)
        put_circle(best);
    else
        for (int i = 0; i < 5; i++) put_number(0);
}

void search_cells(Task *task) {
    double size = take_between(1e-3, 1e6, "the size of a cell");
    int count = take_whole(0, 1000000, "the number of cells");
    for (int i = 0; i < count; i++) {
        const double *given = take_numbers(3);
        int mark = memory_mark();
        put_cell(task, (Cell){given[0], given[1], given[2]}, size);
        release(mark);
    }
}
