#include "base_properties.h"

static void add_saturated(const Edges *edges, int index, const Stratum *stratum, Slices *slices) {
    for (int i = 0; i < slices->count; i++) {
        Slice *slice = &slices->at[i];
        Lanes wet = cover_of(&edges->at[i], stratum->water, 0).height;
        Lanes top = minimum(slice->covers[index].height, wet);
        Lanes bottom = minimum(slice->covers[index + 1].height, wet);
        slice->stress += stratum->saturated_gain * (top - bottom);
        slice->stress_moment += stratum->saturated_gain * (top * top - bottom * bottom);
    }
}

/* The share of a base that is under a line. An arc can dip into a stratum that its chord passes
 * over, and a search would make use of that. */
static inline Lanes share_of_arc(const Edges *edges, const Edge *head, int line, float hair,
                                 Lanes of_chord) {
    const Edge *toe = head + 1;
    Lanes at_head = head->level[line] - head->z - hair, at_toe = toe->level[line] - toe->z - hair;
    Lanes first = power_of(edges, head, at_head), last = power_of(edges, toe, at_toe);
    Lanes length_squared = length_squared_of(head, line);
    Mask meets = (minimum(at_head, at_toe) < 0) & (4 * minimum(first, last) < length_squared);
    if (!any(meets)) return of_chord;
    meets &= maximum(head->level[line], toe->level[line]) < edges->centre_z;
    meets &= toe->x - head->x > 4 * hair;
    /* A base on the floor is straight, and a stratum that has thinned out there is not entered. */
    meets &= maximum(head->z - head->level[FLOOR], toe->z - toe->level[FLOOR]) > 2 * hair;
    meets &= maximum(head->level[line] - head->level[FLOOR], toe->level[line] - toe->level[FLOOR]) >
             hair;
    Overlap under = overlap_of(first, last, length_squared);
    Lanes share = positive_part(minimum(under.to, all(1)) - positive_part(under.from));
    return where(meets, share, of_chord);
}

/* Every boundary adds its change of unit weight to all the ground between it and the base. */
void weigh(const Space *space, const Edges *edges, Slices *slices) {
    const Stratum *strata = space->model->strata;
    int count = space->model->stratum_count;
    float uppermost = strata[0].unit_weight, hair = space->hair;
    const Edge *head = edges->at;
    Slice *end = slices->at + slices->count;
    for (Slice *slice = slices->at; slice < end; slice++, head++) {
        Lanes height = positive_part((head[0].level[GROUND] + head[1].level[GROUND]) * 0.5f -
                                     slice->base_level);
        slice->covers[0] = (Cover){all(1), height};
        slice->covers[count] = (Cover){all(0), all(0)};
        slice->stress = uppermost * height;
        slice->stress_moment = uppermost * height * height;
    }
    for (int index = 1; index < count; index++) {
        float change = strata[index].unit_weight - strata[index - 1].unit_weight;
        int top = strata[index].top;
        head = edges->at;
        for (Slice *slice = slices->at; slice < end; slice++, head++) {
            /* The hair gives a base that lies on a boundary the material above it. */
            Cover cover = slice->covers[index] = cover_of(head, top, hair);
            if (edges->is_curved)
                slice->covers[index].share = share_of_arc(edges, head, top, hair, cover.share);
            slice->stress += change * cover.height;
            slice->stress_moment += change * cover.height * cover.height;
        }
    }
    for (int index = 0; index < count; index++)
        if (strata[index].saturated_gain > 0) add_saturated(edges, index, &strata[index], slices);
}

static Lanes grid_pressure(const Space *space, const Slice *slice) {
    const Model *model = space->model;
    const PressureGrid *grid = &model->grid;
    double columns_per_x = (grid->columns - 1) / (model->nodes[model->strips] - model->nodes[0]);
    /* Columns are counted in the direction of sliding, so that a mirror image rounds alike. */
    double start = own_x(space, model->nodes[space->direction > 0 ? 0 : model->strips]);
    Lanes pressure = {0};
    for (int lane = 0; lane < LANES; lane++) {
        double across =
            clipped((slice->middle[lane] - start) * columns_per_x, 0, grid->columns - 1.001);
        for (int passed = (int)across; passed <= (int)across + 1; passed++) {
            int column = space->direction > 0 ? passed : grid->columns - 1 - passed;
            double down =
                sqrt(slice->covers[0].height[lane] / grid->depths[column]) * (grid->rows - 1);
            down = clipped(down, 0, grid->rows - 1.001);
            const double *above = &grid->pressures[column * grid->rows + (int)down];
            double value = above[0] + (down - (int)down) * (above[1] - above[0]);
            pressure[lane] += (float)(value * (1 - fabs(across - passed)));
        }
    }
    return pressure;
}

static inline Lanes head_of_water(const Edge *head, int water) {
    Lanes wet = cover_of(head, water, 0).height;
    Lanes mean = (head[0].level[water] - head[0].z + (head[1].level[water] - head[1].z)) * 0.5f;
    return where(wet > 0, wet, mean);
}

/* The square of the cosine of a line's slope. */
static inline Lanes flatness(const Edge *head, int line) {
    Lanes run = head[1].x - head[0].x, rise = head[1].level[line] - head[0].level[line];
    return run * run / (run * run + rise * rise + 1e-20f);
}

/* As if every base lay in this stratum. It is negative for suction. */
static void set_pore_pressure(const Space *space, const Edges *edges, const Stratum *stratum,
                              Slices *slices) {
    PressureSource source = stratum->source;
    float given = stratum->pressure, water_weight = space->model->water_weight;
    int water = stratum->water;
    const Edge *head = edges->at;
    for (Slice *slice = slices->at, *end = slice + slices->count; slice < end; slice++, head++) {
        if (source == PIEZOMETRIC)
            slice->pore_pressure = water_weight * head_of_water(head, water);
        else if (source == CONSTANT)
            slice->pore_pressure = all(given);
        else if (source == RU)
            slice->pore_pressure = given * slice->stress;
        else if (source == PHREATIC)
            slice->pore_pressure =
                water_weight * head_of_water(head, water) * flatness(head, water);
        else
            slice->pore_pressure = grid_pressure(space, slice);
    }
}

typedef struct {
    Lanes cohesion, tan_friction;
} Strength;

/* Of the part of a base that lies in one stratum, the share that its roots reach. */
static inline Lanes rooted_share(const Edge *head, const Cover *own, float root_depth) {
    Lanes too_deep = maximum(cover_of(head, GROUND, root_depth).share, own[1].share);
    return positive_part(own->share - too_deep) / maximum(own->share - own[1].share, all(1e-20f));
}

/* What bedding, a gradient, suction and roots make of a soil's strength. */
static Strength varied(const Space *space, int index, const Edge *head, const Slice *slice) {
    const Stratum *stratum = &space->model->strata[index];
    Lanes across =
        slice->tan_base * stratum->bedding_cosine + (float)space->direction * stratum->bedding_sine;
    Lanes share = across * across / (1 + slice->tan_base * slice->tan_base);
    Lanes cohesion = stratum->cohesion + (stratum->across_cohesion - stratum->cohesion) * share;
    Lanes below = positive_part((float)(stratum->datum - space->origin_z) - slice->base_level);
    if (stratum->datum_is_ground) below = slice->covers[0].height;
    cohesion = positive_part(cohesion + stratum->cohesion_gradient * below);
    Lanes suction = clip(-slice->pore_pressure, all(0), all(stratum->suction_limit));
    cohesion += suction * stratum->suction_tan_friction;
    cohesion +=
        stratum->root_cohesion * rooted_share(head, &slice->covers[index], stratum->root_depth);
    return (Strength){cohesion, stratum->tan_friction +
                                    (stratum->across_tan_friction - stratum->tan_friction) * share};
}

/* Pressure is capped at the total vertical stress. */
static inline void add_strength(Slice *slice, int index, Strength strength, float hair) {
    Lanes share =
        only(slice->width > 0, slice->covers[index].share - slice->covers[index + 1].share);
    Lanes pressure = clip(slice->pore_pressure, all(0), slice->overburden);
    slice->intercept += share * (strength.cohesion - pressure * strength.tan_friction);
    slice->tan_friction += share * strength.tan_friction;
    /* A stratum that has pinched out keeps a hair's share, which must not refuse a steep toe. */
    Mask is_there = slice->covers[index].height - slice->covers[index + 1].height > 2 * hair;
    slice->highest_friction =
        maximum(only(is_there & (share > 0), strength.tan_friction), slice->highest_friction);
}

static bool has_same_water(const Stratum *first, const Stratum *second) {
    return first->source == second->source && first->water == second->water &&
           first->pressure == second->pressure;
}

void set_strength(const Space *space, const Edges *edges, Slices *slices) {
    Slice *end = slices->at + slices->count;
    for (int index = 0; index < space->model->stratum_count; index++) {
        const Stratum *stratum = &space->model->strata[index];
        if (index == 0 || !has_same_water(stratum, stratum - 1))
            set_pore_pressure(space, edges, stratum, slices);
        if (stratum->impenetrable) {
            for (const Slice *slice = slices->at; slice < end; slice++)
                slices->is_impenetrable |=
                    (slice->covers[index].share > slice->covers[index + 1].share) &
                    (slice->width > 0);
        } else if (stratum->is_plain) {
            Strength strength = {all(stratum->cohesion), all(stratum->tan_friction)};
            for (Slice *slice = slices->at; slice < end; slice++)
                add_strength(slice, index, strength, space->hair);
        } else {
            for (int i = 0; i < slices->count; i++)
                add_strength(&slices->at[i], index,
                             varied(space, index, &edges->at[i], &slices->at[i]), space->hair);
        }
    }
}
