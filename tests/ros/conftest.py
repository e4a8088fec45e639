"""Fixtures for tests on real ROS 2 nodes. Run them through scripts/test or scripts/with-ros."""

import contextlib

import pytest
from harness import PauseWatch, Ros, SafetyFailure, confine_to_this_machine, free_domain

confine_to_this_machine()


@pytest.fixture
def domain():
    """A ROS domain id that no other test is using."""
    with free_domain() as domain_id:
        yield domain_id


@pytest.fixture
def ros(domain, tmp_path):
    """An rclpy observer that starts executables in its domain, and ends them afterwards."""
    with Ros(domain, tmp_path) as session:
        yield session


@pytest.fixture(scope="session")
def pause_watch():
    with contextlib.closing(PauseWatch()) as watch:
        yield watch


@pytest.fixture(autouse=True)
def note_pauses(request, pause_watch):
    before = pause_watch.count()
    yield
    request.node.was_paused = pause_watch.count() > before


def pytest_itemcollected(item):
    """Rounds that the whole machine slept through say nothing about a node, so try once more."""
    item.was_paused = False
    item.add_marker(
        pytest.mark.flaky(reruns=1, condition=lambda: item.was_paused, rerun_except=[SafetyFailure])
    )
