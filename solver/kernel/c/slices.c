/* Each step is one pass over all the slices, so that its loop is short and has no branch. */
#include "slices.h"

#include "base_properties.h"
#include "point_loads.h"

#define MOST_LOST 1e-3f /* of the width of a slip, in one sliver */

static void set_bases(const Space *space, const Edges *edges, Slices *slices) {
    /* The angle of a shorter base is rounding. But a tiny slip must not lose its strength so. */
    Lanes sliver = minimum(all(16 * space->hair), slices->width * MOST_LOST);
    const Edge *head = edges->at;
    for (Slice *slice = slices->at, *end = slice + slices->count; slice < end; slice++, head++) {
        Lanes run = head[1].x - head->x, fall = head->z - head[1].z;
        Mask is_real = (run > 0) & (run + absolute(fall) > sliver);
        slice->middle = head->x + run * 0.5f;
        slice->base_level = head->z - fall * 0.5f;
        slice->width = only(is_real, run);
        slice->tan_base = only(is_real, fall / run);
        slice->intercept = slice->tan_friction = slice->highest_friction = all(0);
    }
}

static void set_weights(const Model *model, Slices *slices) {
    float kh = model->kh, with_kv = 1 + model->kv;
    Lanes total = {0}, moment = {0}, area = {0};
    for (Slice *slice = slices->at, *end = slice + slices->count; slice < end; slice++) {
        Lanes weight = slice->stress * slice->width;
        slice->loads = (Forces){with_kv * weight, kh * weight,
                                -0.5f * kh * slice->stress_moment * slice->width};
        slice->overburden = slice->stress;
        total += weight;
        moment += weight * slice->middle;
        area += slice->covers[0].height * slice->width;
    }
    slices->weight = total;
    slices->centre_of_mass = moment / total;
    slices->area = area;
}

/* The pivot is the circle's centre, or else a point one chord's length out from its middle. */
static void measure(const Edges *edges, Slices *slices) {
    const Edge *head = edges->at, *toe = &edges->at[edges->count - 1];
    Lanes fall = head->z - toe->z;
    slices->head_x = head->x;
    slices->width = toe->x - head->x;
    slices->gradient = fall / slices->width;
    slices->has_centre = edges->has_centre;
    slices->pivot_x = edges->has_centre ? edges->centre_x : (head->x + toe->x) / 2 + fall;
    slices->pivot_z = edges->has_centre ? edges->centre_z : (head->z + toe->z) / 2 + slices->width;
}

void slice_surfaces(const Space *space, const Edges *edges, Slices *slices) {
    slices->count = edges->count - 1;
    slices->has_passive = space->model->has_passive;
    slices->is_impenetrable = (Mask){0};
    measure(edges, slices);
    set_bases(space, edges, slices);
    weigh(space, edges, slices);
    set_weights(space->model, slices);
    add_surface_loads(space, edges, slices);
    set_strength(space, edges, slices);
    add_point_loads(space, edges, slices);
    for (Slice *slice = slices->at, *end = slice + slices->count; slice < end; slice++) {
        Lanes strength =
            slice->loads.vertical * slice->tan_friction + slice->width * slice->intercept;
        slice->drive = slice->loads.vertical * slice->tan_base + slice->loads.horizontal;
        slice->resistance = strength * (1 + slice->tan_base * slice->tan_base);
        slice->friction_slope = slice->tan_base * slice->tan_friction;
    }
}
