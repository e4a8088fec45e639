"""Fixtures for tests on real ROS 2 nodes. Run them through scripts/test or scripts/with-ros."""

import pytest
from harness import Ros, confine_to_this_machine, free_domain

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
