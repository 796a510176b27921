import pytest
from fastapi.testclient import TestClient

from hazard_api.http.app import create_app
from tests.http.live import serving


@pytest.fixture(scope="session")
def client():
    """The service with the bundled maps and the default limits."""
    with TestClient(create_app()) as client:
        yield client


@pytest.fixture(scope="session")
def live_url():
    with serving() as url:
        yield url
