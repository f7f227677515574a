"""The released `hotspots` table: stretches of one side that are under their target."""

from road_sides import cutting, hillside, register, road, slip, station


def hotspots(*roads, ranking="factor"):
    return register(*roads, ranking=ranking).hotspots()


def test_a_stretch_runs_over_every_kind_of_slope_until_the_target_is_met():
    stations = hillside(1.4), cutting(1.1), hillside(1.2), cutting(1.5), cutting(1.3)
    first, second = hotspots(road(*stations, start=100))
    assert (first.route, first.side, first.start, first.end) == ("A", "left", 100, 160)
    assert (first.worst.fos, len(first.samples)) == (1.1, 3)
    assert first.points[:, 1].tolist() == [100, 120, 140, 160]
    assert (second.start, second.end) == (180, 200)


def test_a_stretch_ends_with_its_route_and_at_a_station_with_no_slip():
    roads = road(cutting(1), station(), cutting(1)), road(cutting(1), route="B")
    assert [(spot.route, spot.start) for spot in hotspots(*roads)] == [
        ("A", 0),
        ("A", 40),
        ("B", 0),
    ]


def test_the_worst_slip_is_the_furthest_short_of_its_own_target():
    shaken = station(slip(1.0, required=1.1, load_case="Earthquake"))
    (spot,) = hotspots(road(shaken, cutting(1.2), cutting(1.2)))
    assert (spot.worst.fos, spot.worst.section_id) == (1.2, spot.samples[1].section_id)


def test_the_furthest_short_comes_first_and_then_the_longer():
    roads = [
        road(station(slip(1.0, required=1.1)), route="d"),
        road(cutting(1.2), route="c", start=500),
        road(cutting(1.2), cutting(1.4), route="b"),
        road(cutting(1.1), route="a"),
    ]
    assert [spot.route for spot in hotspots(*roads)] == list("abcd")


def sampled(fos, probability, index):
    return cutting(fos, probability=probability, reliability_index=index)


def test_a_stretch_has_its_highest_probability_and_its_lowest_index():
    stations = sampled(1, 0.2, 0.9), sampled(1, 0.4, 0.7), cutting(1), sampled(1, 0.3, 0.5)
    (spot,) = hotspots(road(*stations, sampled(1, 0.1, 1.3)))
    assert (spot.probability, spot.reliability_index) == (0.4, 0.5)


def test_by_probability_the_unsampled_come_first_and_then_the_likeliest():
    stations = {
        "d": sampled(0.9, 0.0, 4.0),
        "c": sampled(1.0, 0.0, 3.0),
        "b": sampled(1.1, 1.0, 5.0),
        "a": cutting(1.4),
    }
    roads = [road(own, route=name) for name, own in stations.items()]
    assert [spot.route for spot in hotspots(*roads, ranking="probability")] == list("abcd")
    assert [spot.route for spot in hotspots(*roads)] == list("dcba")
