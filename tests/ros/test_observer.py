"""The observer that judges the other tests can fail."""

import pytest
from harness import violations
from platoon_agreement.msg import MemberDatum, ServiceLevel


def run(*outputs):
    """One string per vehicle, one character per round.

    A digit is an agreed level, m the fallback after a miss, f any other fallback, and - silence.
    """
    members = list(range(1, len(outputs) + 1))
    snapshot = [MemberDatum(vehicle_id=member, level=1) for member in members]
    return [
        ServiceLevel(
            vehicle_id=vehicle,
            round=number,
            members=members,
            offered_level=1,
            level=int(output) if output.isdigit() else 0,
            fallback=not output.isdigit(),
            missing=members if output == "m" else [],
            snapshot=snapshot if output.isdigit() else [],
        )
        for vehicle, row in zip(members, outputs, strict=True)
        for number, output in enumerate(row)
        if output != "-"
    ]


def test_a_miss_and_a_crash_that_are_corrected_pass():
    assert violations(run("111f111mmmmm", "11mf11------")) == []


@pytest.mark.parametrize(
    ("guarantee", "first", "second"),
    [
        ("G1", "11111111", "11mm1111"),
        ("G1", "11111111", "11------"),
        ("G2", "11011111", "11111111"),
        ("G3", "11211111", "11211111"),
        ("G4", "11111111", "11m11111"),
        ("G5", "111f1111", "111f1111"),
    ],
)
def test_each_violation_is_caught(guarantee, first, second):
    assert any(line.startswith(guarantee) for line in violations(run(first, second)))
