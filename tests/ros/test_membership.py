"""Real nodes join, merge, split, leave and drop through their services."""

import signal
from concurrent.futures import ThreadPoolExecutor

from harness import HIGH, Vehicle, assert_guarantees, levels_so_far, unavailable, wait_for
from platoon_agreement.srv import Drop
from testbed import Fleet, ask, current_round, insist, why_unavailable

ACCEPTING = {"accept_joins": True}
START = [[1, 2], [3], [4, 5]]
# What it shows; who asks, for what, about whom; and the platoons afterwards. It ends as it starts.
TOUR = [
    ("join at the tail", 3, "join", 2, [[1, 2, 3], [4, 5]]),
    ("merge at the tail", 4, "join", 3, [[1, 2, 3, 4, 5]]),
    ("the leader leaves", 1, "leave", None, [[1], [2, 3, 4, 5]]),
    ("join in the middle", 1, "join", 3, [[2, 3, 1, 4, 5]]),
    ("split", 1, "split", None, [[2, 3], [1, 4, 5]]),
    ("merge in the middle", 1, "join", 2, [[2, 1, 4, 5, 3]]),
    ("leave from the middle", 1, "leave", None, [[2], [1], [4, 5, 3]]),
    ("leave from the tail", 3, "leave", None, [[2], [1], [4, 5], [3]]),
    ("join a lone vehicle", 2, "join", 1, [[1, 2], [3], [4, 5]]),
    ("join again", 3, "join", 2, [[1, 2, 3], [4, 5]]),
    ("merge again", 4, "join", 3, [[1, 2, 3, 4, 5]]),
    ("drop", 1, "drop", 3, [[1, 2], [4, 5]]),
]
# A vehicle that waits for a core misses rounds that no change is to blame for. So a step that is
# over its bound gets further tries. The guarantees must hold in all of them.
TRIES = 3


def start_platoons(ros, platoons, params=ACCEPTING):
    vehicles = {
        number: Vehicle(ros, number, {"members": members} | params)
        for members in platoons
        for number in members
    }
    for vehicle in vehicles.values():
        vehicle.start()
    return vehicles


def settled(vehicles, platoons):
    """The first round from now on in which every vehicle agrees within its platoon."""
    now = current_round()

    def rounds(number, members):
        levels = vehicles[number].levels[-400:]
        return {m.round for m in levels if list(m.members) == members and not m.fallback}

    def find():
        common = set.intersection(*(rounds(it, members) for members in platoons for it in members))
        return [number for number in common if number >= now]

    def what():
        return (
            f"{platoons}, not {[list(v.levels[-1].members) for v in vehicles.values() if v.levels]}"
        )

    return min(wait_for(find, what))


def check_guarantees(vehicles):
    assert_guarantees(levels_so_far(vehicles.values()))


def go_on_tour(vehicles, ros_of):
    """For each step: the rounds that it took, and the most rounds of fallback that it cost."""
    costs = {}
    for name, caller, service, about, platoons in TOUR:
        if service == "drop":
            vehicles[about].process.signal(signal.SIGSTOP)
            vehicles[caller].wait_for(fallback=True, limited_by=about)
        asked = current_round()
        insist(ros_of(caller), vehicles[caller], service, about)
        done = settled(vehicles, platoons)
        fallbacks = (
            sum(m.fallback for m in vehicles[number].levels[:] if asked < m.round <= done)
            for members in platoons
            for number in members
            if number != caller
        )
        costs[name] = (done - asked, max(fallbacks))
        if service == "drop":
            vehicles[about].process.signal(signal.SIGCONT)
            settled(vehicles, START)
    return costs


def check_tours(vehicles, ros_of, most_rounds, most_fallbacks):
    over = {name for name, *_ in TOUR}
    for _ in range(TRIES):
        costs = go_on_tour(vehicles, ros_of)
        print(costs)
        over = {it for it in over if costs[it][0] > most_rounds or costs[it][1] > most_fallbacks}
        if not over:
            break
    check_guarantees(vehicles)
    assert not over, costs


def test_at_15_percent_loss_every_change_completes_within_a_second(tmp_path):
    if why := why_unavailable():
        unavailable(why)
    with Fleet(tmp_path, range(1, 6), ACCEPTING, platoons=START) as fleet:
        fleet.wait_for_level(HIGH)
        with fleet.radio.dropping(0.15):
            check_tours(fleet.vehicles, fleet.agents.get, most_rounds=10, most_fallbacks=10)
            fleet.wait_for_level(HIGH)


def test_on_a_clean_link_a_change_costs_the_others_at_most_three_rounds_of_fallback(ros):
    vehicles = start_platoons(ros, START)
    settled(vehicles, START)
    check_tours(vehicles, lambda _: ros, most_rounds=10, most_fallbacks=3)


def test_a_refusal_says_why_and_changes_nothing(ros):
    key = ros.folder / "key"
    key.write_text("0123456789abcdef")
    vehicles = (
        start_platoons(ros, [[1, 2], [3]])
        | start_platoons(ros, [[4]], {"accept_joins": False})
        | start_platoons(ros, [[5]], ACCEPTING | {"high.headway": 0.6})
        | start_platoons(ros, [[6]], ACCEPTING | {"key_file": str(key)})
    )
    platoons = [[1, 2], [3], [4], [5], [6]]
    settled(vehicles, platoons)
    refusals = [
        (3, "leave", None, "alone already"),
        (1, "split", None, "leads its platoon already"),
        (2, "join", 3, "only a leader"),
        (1, "join", 2, "in this platoon already"),
        (3, "join", 0, "ids start at 1"),
        (1, "drop", 1, "call leave"),
        (1, "drop", 3, "not in this platoon"),
        (3, "join", 99, "timed out without hearing vehicle 99"),
        (3, "join", 6, "same key_file"),
        (3, "join", 4, "set accept_joins"),
        (3, "join", 5, "level table"),
    ]
    for caller, service, about, words in refusals:
        answer = ask(ros, vehicles[caller], service, about)
        # A vehicle that DDS has yet to find gives a time-out, rather than its own refusal.
        for _ in range(10):
            if "timed out" in answer.message and words not in answer.message:
                answer = ask(ros, vehicles[caller], service, about)
        assert (answer.success, words in answer.message) == (False, True), answer.message

    settled(vehicles, platoons)
    for members in platoons:
        views = {(m.epoch, *m.members) for it in members for m in vehicles[it].levels[:]}
        assert views == {(0, *members)}
    check_guarantees(vehicles)


def test_a_member_that_is_heard_cannot_be_dropped(ros):
    # In rounds this long, a busy machine does not make a member silent.
    vehicles = start_platoons(ros, [[1, 2]], {"round_length": 0.5})
    vehicles[1].wait_for(fallback=False)
    answer = ros.call("/v1/agreement/drop", Drop, vehicle_id=2)
    assert (answer.success, "only a silent member" in answer.message) == (False, True)
    assert list(vehicles[1].wait_for(fallback=False).members) == [1, 2]


def test_two_joins_at_once_settle_on_one_result(ros):
    vehicles = start_platoons(ros, [[1, 2], [3], [4]])
    settled(vehicles, [[1, 2], [3], [4]])
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda joiner: insist(ros, vehicles[joiner], "join", 2), [3, 4]))

    def platoons():
        views = {tuple(vehicle.levels[-1].members) for vehicle in vehicles.values()}
        agreed = not any(vehicle.levels[-1].fallback for vehicle in vehicles.values())
        each_once = sorted(number for view in views for number in view) == [1, 2, 3, 4]
        return agreed and each_once and (1, 2) not in views and views

    longest = max(wait_for(platoons, "one result"), key=len)
    assert longest in [(1, 2, 3), (1, 2, 4), (1, 2, 3, 4), (1, 2, 4, 3)]
    check_guarantees(vehicles)


def test_a_restart_finds_its_way_back_only_while_it_is_named(ros):
    vehicles = start_platoons(ros, [[1, 2], [3]])
    settled(vehicles, [[1, 2], [3]])
    insist(ros, vehicles[3], "join", 1)
    settled(vehicles, [[1, 3, 2]])

    def restart(number, while_dead=lambda: None):
        vehicles[number].process.stop(signal.SIGKILL)
        survivor = vehicles[1 if number != 1 else 2]
        survivor.wait_for(fallback=True, limited_by=number)
        while_dead()
        # The new node may gossip before this observer has found it.
        check_guarantees(vehicles)
        vehicles[number].levels.clear()
        vehicles[number].start()

    # A founder, whose members parameter is out of date, and a joiner, which has none.
    for number in (1, 3):
        restart(number)
        settled(vehicles, [[1, 3, 2]])

    def drop():
        insist(ros, vehicles[1], "drop", 2)
        settled(vehicles, [[1, 3]])

    restart(2, drop)
    settled(vehicles, [[1, 3], [2]])
    vehicles[2].wait_rounds(10)
    settled(vehicles, [[1, 3], [2]])
    assert not any(list(m.members) == [1, 2] and not m.fallback for m in vehicles[2].levels[:])
    check_guarantees(vehicles)
